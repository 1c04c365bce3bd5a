"""The plan that the kernels change, with the counts that make each change cheap and undoable."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.members import (
    Members,
    add_member,
    is_member,
    no_members,
    remove_member,
)
from wcsg.solvers.core.network import Network, cells_of, cover_matrix, links_of, sites_covering


class State(NamedTuple):
    members: Members
    now: Any  # the members' record
    seen: Ints  # how many members cover each cell
    seen_by: Ints  # the exclusive or of those members, which is the member if there is one
    gain: Floats  # the uncovered weight that each site covers
    loss: Floats  # the weight that only this member covers


def empty_state(network: Network) -> State:
    members, cells = no_members(network), len(network.weight)
    return State(
        members,
        members.now,
        seen=np.zeros(cells, np.int32),
        seen_by=np.zeros(cells, np.uint32),
        gain=cover_matrix(network) @ network.weight,
        loss=np.zeros(len(network.cost)),
    )


@inline
def toggle(network: Network, state: State, site: int) -> None:
    """Add the site to the plan, or remove it if it is in."""
    state.now.work += 8 + len(cells_of(network, site))
    if is_member(state.members, site):
        _remove_site(network, state, site)
    else:
        _add_site(network, state, site)


@inline
def _add_site(network: Network, state: State, site: int) -> None:
    add_member(network, state.members, site)
    state.now.work += len(links_of(network, site)) >> 1
    for cell in cells_of(network, site):
        weight = network.weight[cell]
        if state.seen[cell] == 0:
            state.now.weight += weight
            state.loss[site] += weight
            _shift_gain(network, state, cell, -weight)
        elif state.seen[cell] == 1:
            state.loss[state.seen_by[cell]] -= weight
        state.seen[cell] += 1
        state.seen_by[cell] ^= site


@inline
def _remove_site(network: Network, state: State, site: int) -> None:
    work = remove_member(network, state.members, site)
    state.now.work += work
    state.loss[site] = 0.0
    for cell in cells_of(network, site):
        weight = network.weight[cell]
        state.seen[cell] -= 1
        state.seen_by[cell] ^= site
        if state.seen[cell] == 0:
            state.now.weight -= weight
            _shift_gain(network, state, cell, weight)
        elif state.seen[cell] == 1:
            state.loss[state.seen_by[cell]] += weight


@inline
def _shift_gain(network: Network, state: State, cell: int, change: float) -> None:
    sites = sites_covering(network, cell)
    state.now.work += len(sites) >> 2
    for site in sites:
        state.gain[site] += change


@inline
def log_is_full(state: State) -> bool:
    """Return true early enough that a path, a trim and the undoing of it all still fit."""
    return bool(state.now.logged > len(state.gain) + 16)


@helper
def undo(network: Network, state: State) -> None:
    for i in range(state.now.logged - 1, -1, -1):
        toggle(network, state, signed(state.members.log[i]))
    state.now.logged = 0
