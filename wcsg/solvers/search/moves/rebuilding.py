"""Changing a few paths: ruin the plan somewhere, reconnect it, and grow it again."""

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.core.members import (
    all_members,
    is_member,
    member_at,
    neighbours_of,
    random_member,
)
from wcsg.solvers.core.network import Network
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.search.moves.paths import NO_PATH, add_path, find_path
from wcsg.solvers.search.state import State, log_is_full, toggle
from wcsg.solvers.search.workspace import Workspace, begin_walk, meet, must_end

_LOOK_FURTHER = 0.04  # the odds that growth tries the whole plan without needing to
_MOST_RIVALS = 20  # of which a leap goes to the richest
_LEAP_GROWTH, _LEAP_PATIENCE = 0.4, 600  # the most that a plan grows where it lands


@inline
def ruin(
    network: Network, state: State, workspace: Workspace, count: int, chain: bool, avoid: bool
) -> None:
    """Remove up to `count` members around a random one, and the relays that then lead nowhere.

    A `chain` ends at the plan's forks. With `avoid`, new paths keep off the centre or the chain.
    """
    run, to_remove, size, i = workspace.run, workspace.border, 0, 0
    begin_walk(workspace)
    meet(workspace, random_member(state.members))
    while i < run.sources and size < count:
        site, i = workspace.queue[i], i + 1
        neighbours = neighbours_of(network, state.members, site)
        if chain and i > 1 and len(neighbours) > 2:
            continue
        if not network.required[site]:
            to_remove[size], size = site, size + 1
        if avoid and (chain or i == 1):
            workspace.avoided[site] = run.move
        first = random_below(state, len(neighbours))
        state.now.work += len(neighbours)
        for j in range(first - len(neighbours), first):
            meet(workspace, neighbours[j])

    begin_walk(workspace)
    for site in to_remove[:size]:
        _remove_noting_neighbours(network, state, workspace, signed(site))
    i = 0
    while i < run.sources:
        site, i = workspace.queue[i], i + 1
        useless = state.members.neighbour_count[site] <= 1 and state.loss[site] == 0
        if useless and is_member(state.members, site) and not network.required[site]:
            _remove_noting_neighbours(network, state, workspace, signed(site))
    for i in range(run.sources):
        workspace.border[i] = workspace.queue[i]
    run.border = run.sources


@inline
def _remove_noting_neighbours(
    network: Network, state: State, workspace: Workspace, site: int
) -> None:
    if state.now.size > 1:
        for neighbour in neighbours_of(network, state.members, site):
            meet(workspace, neighbour)
        toggle(network, state, site)


@inline
def _spread(network: Network, state: State, workspace: Workspace, first: int, most: int) -> None:
    """Go on with a walk along the plan's links, from place `first` in its queue."""
    run, i = workspace.run, first
    while i < run.sources and run.sources < most:
        neighbours = neighbours_of(network, state.members, workspace.queue[i])
        state.now.work += 2 + len(neighbours)
        for neighbour in neighbours:
            meet(workspace, neighbour)
        i += 1


@helper
def reconnect(network: Network, state: State, workspace: Workspace, drop_up_to: int) -> bool:
    """Join the plan's fragments, the smallest first. False if that proves impossible.

    One of at most `drop_up_to` members is dropped instead, as is one that no path leaves.
    """
    run, now = workspace.run, state.now
    while not must_end(state, workspace):
        fragments, first, size = 0, 0, now.size + 1
        begin_walk(workspace)
        for member in all_members(state.members):
            if workspace.mark[member] != run.stamp:
                before = run.sources
                meet(workspace, member)
                _spread(network, state, workspace, before, now.size)
                fragments += 1
                if run.sources - before < size:
                    first, size = before, run.sources - before
        if fragments <= 1:
            return True
        needed = False
        for i in range(size):
            workspace.queue[i] = workspace.queue[first + i]
            needed |= network.required[workspace.queue[i]]
        run.sources, end = size, NO_PATH
        if needed or size > drop_up_to:
            end = find_path(network, state, workspace, np.inf, signed(-1))[0]
        if end != NO_PATH:
            add_path(network, state, workspace, end)
        elif needed:
            return False
        else:
            for site in workspace.queue[:size]:
                toggle(network, state, signed(site))
            drop_up_to = 0
        if fragments == 2:
            return True
    return False


@inline
def gather_sources(network: Network, state: State, workspace: Workspace, most: int) -> None:
    """Let paths start at about `most` members beside the last ruin, or near a random member."""
    begin_walk(workspace)
    for site in workspace.border[: workspace.run.border]:
        if is_member(state.members, site) and workspace.run.sources < most:
            meet(workspace, site)
    if workspace.run.sources == 0:
        meet(workspace, random_member(state.members))
    _spread(network, state, workspace, signed(0), most)


@helper
def grow(
    network: Network,
    state: State,
    workspace: Workspace,
    limit: float,
    threshold: float,
    patience: int,
) -> None:
    """Add paths up to a cost of `limit`, while the floor is unmet or they beat `threshold`.

    Once the sources have no such path, the whole plan is tried: always below the floor, else
    now and then.
    """
    run, now = workspace.run, state.now
    while now.weight < run.all_weight and not must_end(state, workspace) and not log_is_full(state):
        short = now.weight < run.floor
        if now.cost >= limit and not short:
            return
        end, ratio = find_path(network, state, workspace, limit - now.cost, patience)
        if end != NO_PATH and (short or ratio >= threshold):
            add_path(network, state, workspace, end)
        elif run.sources < now.size and (short or uniform(state) < _LOOK_FURTHER):
            for i in range(now.size):
                workspace.queue[i] = member_at(state.members, i)
            run.sources = now.size
            patience += 10 * now.size
        else:
            return


@inline
def leap(network: Network, state: State, workspace: Workspace) -> None:
    """Run a path to a rich site anywhere, and settle around it whatever the budget.

    Growth alone never crosses poor ground to a distant village.
    """
    run, now = workspace.run, state.now
    far = random_below(state, len(state.gain))
    for _ in range(int(_MOST_RIVALS ** uniform(state))):
        rival = random_below(state, len(state.gain))
        far = rival if state.gain[rival] > state.gain[far] else far
    begin_walk(workspace)
    meet(workspace, far)
    if not is_member(state.members, far):
        toggle(network, state, far)
        end = find_path(network, state, workspace, np.inf, signed(-1))[0]
        if end == NO_PATH:
            toggle(network, state, far)
            return
        add_path(network, state, workspace, end)
    run.sources, now.logged = 1, 0
    limit = now.cost + _LEAP_GROWTH * min(run.cap, now.cost)
    grow(network, state, workspace, limit, run.price, signed(_LEAP_PATIENCE))
