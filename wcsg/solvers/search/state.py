"""The plan that the kernels change, with the counts that make each change cheap and undoable."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from wcsg.compiling.decorators import helper, inline, record, signed, view
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.network import Network, cover_matrix

_TOTALS = np.dtype(
    [
        ("weight", float),
        ("cost", float),
        ("size", int),
        ("logged", int),
        ("work", int),  # list entries looked at: a clock that is the same on every machine
        ("random", np.uint64),
    ]
)


class State(NamedTuple):
    now: Any  # a record of _TOTALS
    members: Ints  # the first `now.size` are the plan
    place: Ints  # of each site in `members`, or -1
    neighbours: Ints  # each member's links to members, at the start of its slot in the link list
    neighbour_count: Ints
    seen: Ints  # by how many members each cell is
    seen_by: Ints  # the exclusive or of those members, which is the member if there is one
    gain: Floats  # the uncovered weight that each site sees
    loss: Floats  # the weight that only this member sees
    log: Ints  # the sites added or removed since the last commit


class Drawing(Protocol):
    """Any state whose record holds a `random` number."""

    @property
    def now(self) -> Any: ...


class Kept(Drawing, Protocol):
    """What this state has in common with that of the search under rules."""

    @property
    def neighbours(self) -> Ints: ...
    @property
    def neighbour_count(self) -> Ints: ...


def empty_state(network: Network) -> State:
    sites, cells = len(network.cost), len(network.weight)
    return State(
        now=record(_TOTALS),
        members=np.zeros(sites, np.uint32),
        place=np.full(sites, -1, np.int32),
        neighbours=np.zeros(len(network.link), np.uint32),
        neighbour_count=np.zeros(sites, np.uint32),
        seen=np.zeros(cells, np.int32),
        seen_by=np.zeros(cells, np.uint32),
        gain=cover_matrix(network) @ network.weight,
        loss=np.zeros(sites),
        log=np.zeros(8 * sites + 64, np.uint32),
    )


@inline
def uniform(state: Drawing) -> float:
    """From 0 up to 1, by a 64-bit linear congruential generator with Knuth's constants."""
    step = state.now.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state.now.random = step
    return signed(step >> np.uint64(11)) * 2.0**-53


@inline
def below(state: Drawing, limit: int) -> int:
    return int(uniform(state) * limit)


@view
def neighbours_of(network: Network, state: Kept, site: int) -> Ints:
    start = network.link_start[site]
    return state.neighbours[start : start + state.neighbour_count[site]]


@view
def links_of(network: Network, site: int) -> Ints:
    return network.link[network.link_start[site] : network.link_start[site + 1]]


@view
def cells_of(network: Network, site: int) -> Ints:
    return network.cover[network.cover_start[site] : network.cover_start[site + 1]]


@inline
def _shift_gain(network: Network, state: State, cell: int, change: float) -> None:
    covering = network.covering[network.covering_start[cell] : network.covering_start[cell + 1]]
    state.now.work += len(covering) >> 2
    for site in covering:
        state.gain[site] += change


@inline
def toggle(network: Network, state: State, site: int) -> None:
    """Add the site to the plan, or remove it if it is in."""
    now = state.now
    state.log[min(now.logged, len(state.log) - 1)] = site
    now.logged += 1
    now.work += 8 + len(cells_of(network, site))
    if state.place[site] < 0:
        _add_site(network, state, site)
    else:
        _remove_site(network, state, site)


@inline
def _add_site(network: Network, state: State, site: int) -> None:
    now = state.now
    state.members[now.size], state.place[site] = site, now.size
    now.size += 1
    now.cost += network.cost[site]
    now.work += len(links_of(network, site)) >> 1
    for other in links_of(network, site):
        if state.place[other] >= 0:
            state.neighbours[network.link_start[site] + state.neighbour_count[site]] = other
            state.neighbours[network.link_start[other] + state.neighbour_count[other]] = site
            state.neighbour_count[site] += 1
            state.neighbour_count[other] += 1
    for cell in cells_of(network, site):
        weight = network.weight[cell]
        if state.seen[cell] == 0:
            now.weight += weight
            state.loss[site] += weight
            _shift_gain(network, state, cell, -weight)
        elif state.seen[cell] == 1:
            state.loss[state.seen_by[cell]] -= weight
        state.seen[cell] += 1
        state.seen_by[cell] ^= site


@inline
def _remove_site(network: Network, state: State, site: int) -> None:
    now = state.now
    now.size -= 1
    last = state.members[now.size]
    state.members[state.place[site]], state.place[last] = last, state.place[site]
    state.place[site] = -1
    now.cost -= network.cost[site]
    for other in neighbours_of(network, state, site):
        theirs, i = neighbours_of(network, state, other), 0
        while theirs[i] != site:
            i += 1
        theirs[i] = theirs[len(theirs) - 1]
        state.neighbour_count[other] -= 1
        now.work += i >> 2
    state.neighbour_count[site], state.loss[site] = 0, 0.0
    for cell in cells_of(network, site):
        weight = network.weight[cell]
        state.seen[cell] -= 1
        state.seen_by[cell] ^= site
        if state.seen[cell] == 0:
            now.weight -= weight
            _shift_gain(network, state, cell, weight)
        elif state.seen[cell] == 1:
            state.loss[state.seen_by[cell]] += weight


@inline
def log_is_full(state: State) -> bool:
    """True early enough that a path, a trim and the undoing of it all still fit."""
    return state.now.logged > len(state.members) + 16


@helper
def undo(network: Network, state: State) -> None:
    for i in range(state.now.logged - 1, -1, -1):
        toggle(network, state, signed(state.log[i]))
    state.now.logged = 0
