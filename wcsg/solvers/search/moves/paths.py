"""Paths out from the plan: to the next fragment, or to the most new weight for their cost."""

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.core.heap import clear, pop, push
from wcsg.solvers.core.members import (
    is_member,
)
from wcsg.solvers.core.network import Network, cells_of, links_of
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.search.state import State, toggle
from wcsg.solvers.search.workspace import Workspace

NO_PATH = -1
_SHORTEST = 0.06  # of a site's cost: how far uncovered weight can shorten a step
_DETOUR = 2.2  # in sites: what it is worth to avoid one just removed


@helper
def find_path(
    network: Network, state: State, workspace: Workspace, room: float, patience: int
) -> tuple[int, float]:
    """Return the end of a path from the sources that costs at most `room`, and its weight per cost.

    This is Dijkstra's algorithm, on noisy lengths that uncovered weight shortens. It looks at
    `patience` more links once it has some path. A negative `patience` asks for the nearest other
    member.
    """
    run, heap = workspace.run, workspace.heap
    run.stamp += 1
    for site in workspace.queue[: run.sources]:
        workspace.mark[site] = run.stamp
        workspace.parent[site] = NO_PATH
        workspace.spent[site] = workspace.earned[site] = 0.0
    end, best, looked = NO_PATH, 0.0, 0
    first, expanded = random_below(state, run.sources), 0
    least_cost = 1e-3 * run.usual_cost
    while expanded < run.sources or heap.size[0] > 0:
        if end != NO_PATH and (patience < 0 or looked > patience):
            break
        if expanded < run.sources:
            distance, site = 0.0, signed(workspace.queue[(first + expanded) % run.sources])
            expanded += 1
        else:
            distance, site = heap.key[0], signed(pop(heap))
        looked += len(links_of(network, site))
        for link in range(network.link_start[site], network.link_start[site + 1]):
            other = network.link[link]
            if workspace.mark[other] == run.stamp:
                continue
            if is_member(state.members, other):
                end = site if patience < 0 else end
                continue
            spent = workspace.spent[site] + network.cost[other]
            if spent > room:
                continue
            gain = _fresh_gain(network, state, workspace, site, link)
            workspace.mark[other], workspace.parent[other] = run.stamp, site
            workspace.spent[other], workspace.earned[other] = spent, workspace.earned[site] + gain
            cost, luck = network.cost[other] + least_cost, 1.0 + run.noise * uniform(state)
            length = luck * max(_SHORTEST * cost, cost - run.pull * gain)
            if workspace.avoided[other] == run.move:
                length, luck = length + _DETOUR * cost, 4.0
            push(heap, signed(other), distance + length)
            state.now.work += 6
            ratio = workspace.earned[other] / (luck * (spent + least_cost))
            if patience >= 0 and gain > 0 and ratio > best:
                end, best = signed(other), ratio
    clear(heap)
    state.now.work += looked + run.sources
    if end == NO_PATH:
        return end, 0.0
    return end, workspace.earned[end] / (workspace.spent[end] + least_cost)


@inline
def _fresh_gain(
    network: Network, state: State, workspace: Workspace, site: int, link: int
) -> float:
    """Return about what the link's other end adds once `site` is chosen.

    What is left of their shared cells is taken to be in proportion to what is left of their own.
    """
    other = network.link[link]
    gain = state.gain[other]
    if gain > 0 and state.gain[site] > 0:
        if workspace.shared[link] < 0:
            workspace.shared[link] = _shared_weight(network, site, other)
        left = min(
            state.gain[site] * workspace.per_weight[site], gain * workspace.per_weight[other]
        )
        fresh = gain - workspace.shared[link] * left
        return fresh if fresh > 1e-6 * gain else 0.0
    return float(gain)


@inline
def _shared_weight(network: Network, site: int, other: int) -> float:
    mine, theirs = cells_of(network, site), cells_of(network, other)
    shared, i, j = 0.0, 0, 0
    while i < len(mine) and j < len(theirs):
        my_cell, their_cell = mine[i], theirs[j]
        if my_cell == their_cell:
            shared += network.weight[my_cell]
        i, j = i + (my_cell <= their_cell), j + (their_cell <= my_cell)
    return shared


@inline
def add_path(network: Network, state: State, workspace: Workspace, end: int) -> None:
    """Add the path just found. Its sites become sources for the next."""
    site, run = end, workspace.run
    while not is_member(state.members, site):
        toggle(network, state, site)
        workspace.queue[run.sources] = site
        run.sources += 1
        site = signed(workspace.parent[site])
