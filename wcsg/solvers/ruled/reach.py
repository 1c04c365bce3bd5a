"""The largest plan that the rules allow, if cost were no object and a site held all its devices."""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wcsg.model.arrays import Flags, Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.network import cover_matrix
from wcsg.solvers.ruled.checking import Found, Surveyor
from wcsg.solvers.ruled.layout import UNLIMITED, Layout, layout_of, satisfied, totals_of
from wcsg.solvers.ruled.survey import ROOT

_ALWAYS_TRIED = 8  # sets, even after a stop


def usable_layout(graph: SteinerProblem) -> Layout:
    """Without the sites that the rules keep from every gateway."""
    layout = layout_of(graph, ~graph.terminal)
    if layout.rooted:
        sound = sound_nodes(graph, layout)
        if sound.sum() < (~layout.network.pendant).sum():
            return layout_of(graph, sound)
    return layout


def sound_nodes(graph: SteinerProblem, layout: Layout, centre: int = -1) -> Flags:
    """Of the graph. `centre` is one of the layout's sites, where there are no gateways."""
    sound = np.zeros(len(graph.ids), bool)
    sound[layout.node[Surveyor(layout).sound_part(np.arange(len(layout.node)), centre)]] = True
    return sound & ~graph.terminal


def largest_plan(layout: Layout, stopped: Callable[[], bool] = lambda: False) -> Found | None:
    """None if no plan holds all that is required. After a stop, the largest so far."""
    return next(iter(deque(growing_plans(layout, stopped), maxlen=1)), None)


def growing_plans(layout: Layout, stopped: Callable[[], bool]) -> Iterator[Found]:
    """Each covers more than the last."""
    most = -1.0
    sets = _largest_sets(layout, lambda: most)
    for tried, (sites, centre) in enumerate(sets):
        weight, cost = totals_of(layout, sites)
        if weight > most and satisfied(layout, sites)[layout.must].all():
            most = weight
            yield Found(sites, weight, cost, centre)
        if tried > _ALWAYS_TRIED and stopped():
            return


def _largest_sets(layout: Layout, to_beat: Callable[[], float]) -> Iterator[tuple[Ints, int]]:
    """With their centres. Every plan lies within one of them, or has no more weight to gain."""
    surveyor, every = Surveyor(layout), np.arange(len(layout.node))
    tickets = every[layout.network.pendant]
    yield (every if layout.rooted else tickets), -1
    if layout.rooted or not len(every):
        return
    island = connected_components(surveyor.links, directed=False)[1]
    on_island = sparse.csr_array((np.ones(len(every), bool), (island, every)))
    around = (on_island @ cover_matrix(layout.network)) @ layout.network.weight
    for number in np.argsort(-around, kind="stable"):
        sites = every[(island == number) & ~layout.network.pendant]
        if around[number] <= to_beat():
            return
        all_of_it = totals_of(layout, np.append(sites, tickets))[0]
        centres = sites[
            np.argsort(-np.diff(layout.network.link_start)[sites].astype(int), kind="stable")
        ]
        for centre in centres.tolist()[: 1 if layout.max_hops == UNLIMITED else None]:
            for part, middle in _around(surveyor, every, centre):
                yield np.union1d(part, tickets), middle
            if to_beat() >= all_of_it:
                break


def _around(surveyor: Surveyor, every: Ints, centre: int) -> Iterator[tuple[Ints, int]]:
    """The sites in reach of the centre, or for two routes each block that may be a plan."""
    layout, tally = surveyor.layout, surveyor.tally
    tally.block[:] = -1
    sound = surveyor.sound_part(every, centre)
    reached = np.flatnonzero(tally.block[:-1] >= 0)
    if not len(reached):
        yield sound, centre
        return
    reached = reached[np.argsort(tally.block[reached], kind="stable")]
    firsts, starts = np.unique(tally.block[reached], return_index=True)
    for top, part in zip(tally.parent[firsts].tolist(), np.split(reached, starts[1:]), strict=True):
        if top == ROOT or layout.max_hops == UNLIMITED:
            yield np.append(part, centre if top == ROOT else top), centre if top == ROOT else top


def weight_in_reach(graph: SteinerProblem) -> tuple[float, bool]:
    from wcsg.solvers.ruled.prepared import PreparedProblem

    return PreparedProblem(graph).weight_in_reach()
