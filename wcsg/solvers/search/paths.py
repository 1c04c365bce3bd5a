"""Paths out from the plan: to the next fragment, or to the most new weight for their cost."""

from wcsg.solvers.compiling import helper, inline, signed
from wcsg.solvers.heap import clear, pop, push
from wcsg.solvers.network import Network
from wcsg.solvers.search.scratch import Scratch
from wcsg.solvers.search.state import State, below, cells_of, links_of, toggle, uniform

NO_PATH = -1
_EXACT_UP_TO = 24  # cells of a site; with more, 64 bits no longer tell them apart
_FRESH_GUESS = 0.4  # of such a site's gain, when it may overlap with its path
_SHORTEST = 0.12  # of a site's cost: how far uncovered weight can shorten a step
_DETOUR = 3.5  # in sites: what it is worth to avoid the one just removed


@helper
def find_path(
    network: Network, state: State, scratch: Scratch, room: float, patience: int
) -> tuple[int, float]:
    """The end of a path from the sources that costs at most `room`, and its weight per cost.

    Dijkstra's algorithm, on noisy lengths that uncovered weight shortens. It looks at `patience`
    more links once it has some path. A negative `patience` asks for the nearest other member.
    """
    run, heap = scratch.run, scratch.heap
    run.stamp += 1
    for site in scratch.queue[: run.sources]:
        scratch.mark[site] = run.stamp
        scratch.parent[site] = NO_PATH
        scratch.spent[site] = scratch.earned[site] = 0.0
        scratch.path_cells[site] = 0
    end, best, looked = NO_PATH, 0.0, 0
    first, expanded = below(state, run.sources), 0
    least_cost = 1e-3 * run.usual_cost
    while expanded < run.sources or heap.size[0] > 0:
        if end != NO_PATH and (patience < 0 or looked > patience):
            break
        if expanded < run.sources:
            distance, site = 0.0, signed(scratch.queue[(first + expanded) % run.sources])
            expanded += 1
        else:
            distance, site = heap.key[0], signed(pop(heap))
        looked += len(links_of(network, site))
        for other in links_of(network, site):
            if scratch.mark[other] == run.stamp:
                continue
            if state.place[other] >= 0:
                end = site if patience < 0 else end
                continue
            spent = scratch.spent[site] + network.cost[other]
            if spent > room:
                continue
            gain = _extend(network, state, scratch, site, other)
            cost, luck = network.cost[other] + least_cost, 1.0 + run.noise * uniform(state)
            length = luck * max(_SHORTEST * cost, cost - run.pull * gain)
            if other == run.shunned:
                length, luck = length + _DETOUR * cost, 4.0
            push(heap, signed(other), distance + length)
            state.now.work += 6
            ratio = scratch.earned[other] / (luck * (spent + least_cost))
            if patience >= 0 and gain > 0 and ratio > best:
                end, best = signed(other), ratio
    clear(heap)
    state.now.work += looked + run.sources
    if end == NO_PATH:
        return end, 0.0
    return end, scratch.earned[end] / (scratch.spent[end] + least_cost)


@inline
def _extend(network: Network, state: State, scratch: Scratch, site: int, other: int) -> float:
    """Label `other` as one step past `site`. Returns the weight that it adds to that path."""
    gain, on_path = state.gain[other], scratch.path_cells[site]
    if gain > 0 and on_path & scratch.site_cells[other]:
        cells, fresh = cells_of(network, other), 0.0
        if len(cells) > _EXACT_UP_TO:
            fresh = _FRESH_GUESS * gain
        else:
            state.now.work += len(cells)
            for cell in cells:
                if state.seen[cell] == 0 and not (on_path >> (cell & 63)) & 1:
                    fresh += network.weight[cell]
        gain = max(fresh, gain - scratch.earned[site])
    scratch.mark[other] = scratch.run.stamp
    scratch.parent[other] = site
    scratch.spent[other] = scratch.spent[site] + network.cost[other]
    scratch.earned[other] = scratch.earned[site] + gain
    scratch.path_cells[other] = on_path | scratch.site_cells[other] if gain > 0 else on_path
    return gain


@inline
def add_path(network: Network, state: State, scratch: Scratch, end: int) -> None:
    """Add the path just found. Its sites become sources for the next."""
    site, run = end, scratch.run
    while state.place[site] < 0:
        toggle(network, state, site)
        scratch.queue[run.sources] = site
        run.sources += 1
        site = signed(scratch.parent[site])
