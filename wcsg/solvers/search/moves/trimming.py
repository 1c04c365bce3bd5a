"""The last part of a move: taking out the sensors that give least for their cost."""

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.core.cut_vertices import (
    ROOT,
    UNVISITED,
    hangs_on_parent,
    search_depth_first,
)
from wcsg.solvers.core.members import (
    all_members,
    member_at,
    neighbours_of,
)
from wcsg.solvers.core.network import Network, cells_of
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.search.state import State, toggle
from wcsg.solvers.search.workspace import Workspace, begin_walk, meet, must_end

_LONGEST_CHAIN = 8


@helper
def trim(network: Network, state: State, workspace: Workspace, threshold: float) -> None:
    """Remove sensors until the cap is met, then those that earn at most `threshold` per cost.

    The plan stays connected, and above the floor if it was.
    """
    run, now = workspace.run, state.now
    stale = True
    while now.size > 1 and not must_end(state, workspace):
        if stale:
            _mark_cut_sites(network, state, workspace)
        bar = np.inf if now.cost > run.cap else threshold
        site, length = _weakest(network, state, workspace, bar)
        if length == 0:
            return
        stale = state.members.neighbour_count[site] > 1  # losing a leaf makes no other site a cut
        for _ in range(length):
            neighbour = signed(neighbours_of(network, state.members, site)[0])
            toggle(network, state, site)
            site = neighbour


@helper
def drop_idle(network: Network, state: State, workspace: Workspace) -> None:
    """Remove sensors until each one left covers a cell alone or holds the plan together."""
    now, size = state.now, -1
    while size != now.size and now.size > 1:
        size = now.size
        _mark_cut_sites(network, state, workspace)
        for i in range(size - 1, -1, -1):
            site = member_at(state.members, min(i, now.size - 1))
            while _is_idle(network, state, workspace, site):
                neighbour = signed(neighbours_of(network, state.members, site)[0])
                toggle(network, state, site)
                site = neighbour


@inline
def _is_idle(network: Network, state: State, workspace: Workspace, site: int) -> bool:
    if state.loss[site] > 0 or not _may_go(network, state, site, state.now.size):
        return False
    if state.members.neighbour_count[site] == 1:
        return True
    if workspace.is_cut[site] or must_end(state, workspace):
        return False
    begin_walk(workspace)
    meet(workspace, neighbours_of(network, state.members, site)[0])
    workspace.is_cut[site] = not walk_gets_around(network, state, workspace, site)
    return not workspace.is_cut[site]


@inline
def walk_gets_around(network: Network, state: State, workspace: Workspace, site: int) -> bool:
    """Return whether the walk that is queued meets all the site's neighbours without passing
    through it.
    """
    run, done = workspace.run, 0
    workspace.mark[site] = run.stamp
    for neighbour in neighbours_of(network, state.members, site):
        while workspace.mark[neighbour] != run.stamp:
            if done == run.sources:
                return False
            neighbours = neighbours_of(network, state.members, workspace.queue[done])
            for other in neighbours:
                meet(workspace, other)
            state.now.work += 1 + (len(neighbours) >> 1)
            done += 1
    return True


@inline
def _weakest(network: Network, state: State, workspace: Workspace, bar: float) -> tuple[int, int]:
    """Return the site, or chain from a leaf, whose removal loses least per cost, up to `bar`."""
    now, run = state.now, workspace.run
    spare, least_cost = max(0.0, now.weight - run.floor), 1e-9 * run.usual_cost
    weakest, length, first = 0, 0, random_below(state, now.size)
    now.work += now.size
    for i in range(first - now.size, first):
        site = member_at(state.members, i if i >= 0 else i + now.size)
        leaf = state.members.neighbour_count[site] == 1
        if (workspace.is_cut[site] and not leaf) or not _may_go(network, state, site, now.size):
            continue
        luck = 1.0 + 0.35 * run.noise * uniform(state)
        ratio, size = state.loss[site] / (network.cost[site] + least_cost), 1
        if state.loss[site] > spare:
            continue
        if leaf and ratio > 0:
            ratio, size = _weakest_chain(network, state, site, bar / luck, spare, least_cost)
        if ratio * luck <= bar:
            weakest, length, bar = site, size, ratio * luck
            if ratio == 0:
                break
    return weakest, length


@inline
def _may_go(network: Network, state: State, site: int, size: int) -> bool:
    """Return whether the site can leave a connected plan of `size`, apart from what it connects."""
    if network.required[site] or size < 2:
        return False
    if size == 2:  # a pendant site must not be left alone
        for neighbour in neighbours_of(network, state.members, site):
            if network.pendant[neighbour]:
                return False
    return True


@inline
def _weakest_chain(
    network: Network, state: State, leaf: int, bar: float, spare: float, least_cost: float
) -> tuple[float, int]:
    """Return the least loss per cost of the first few sites on the way in from `leaf`, and how
    many.
    """
    loss, cost = state.loss[leaf], network.cost[leaf] + least_cost
    best, length, size = loss / cost, 1, 1
    before, site = leaf, signed(neighbours_of(network, state.members, leaf)[0])
    while size < _LONGEST_CHAIN and state.members.neighbour_count[site] == 2:
        if not _may_go(network, state, site, state.now.size - size):
            break
        size += 1
        loss, cost = loss + state.loss[site], cost + network.cost[site]
        if loss / cost < best and loss <= spare:
            best, length = loss / cost, size
        neighbours = neighbours_of(network, state.members, site)
        before, site = site, signed(neighbours[0]) + signed(neighbours[1]) - before
    state.now.work += 2 * size
    if length == 1 or best > bar:
        return best, length
    # The sum above misses cells that two sites of the chain share.
    loss, cost = _unsee_chain(network, state, leaf, length, 1)
    _unsee_chain(network, state, leaf, length, -1)
    alone = state.loss[leaf] / (network.cost[leaf] + least_cost)
    ratio = loss / (cost + least_cost)
    return (ratio, length) if ratio < alone and loss <= spare else (alone, 1)


@inline
def _unsee_chain(
    network: Network, state: State, leaf: int, length: int, step: int
) -> tuple[float, float]:
    """Lower the counts of the chain's cells by `step`. Return the weight lost, and its cost."""
    loss = cost = 0.0
    before, site = signed(-1), leaf
    for _ in range(length):
        cost += network.cost[site]
        state.now.work += len(cells_of(network, site)) >> 1
        for cell in cells_of(network, site):
            state.seen[cell] -= step
            loss += network.weight[cell] if state.seen[cell] == 0 else 0.0
        neighbours = neighbours_of(network, state.members, site)
        before, site = (
            site,
            signed(neighbours[len(neighbours) - 1] if neighbours[0] == before else neighbours[0]),
        )
    return loss, cost


@helper
def _mark_cut_sites(network: Network, state: State, workspace: Workspace) -> None:
    """Mark the members whose loss would split the plan."""
    tree, root = workspace.tree, member_at(state.members, 0)
    for member in all_members(state.members):
        tree.order[member], workspace.is_cut[member] = UNVISITED, False
    tree.visited[0] = root
    count, steps = search_depth_first(network, state.members, tree, 1)
    branches = 0
    for site in tree.visited[1:count]:
        if tree.parent[site] == ROOT:
            branches += 1
        else:
            workspace.is_cut[tree.parent[site]] |= hangs_on_parent(tree, site)
    workspace.is_cut[root] = branches > 1
    state.now.work += steps
