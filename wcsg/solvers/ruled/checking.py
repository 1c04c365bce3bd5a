"""Surveys of a given set of sites, for Python's use."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from wcsg.compiling.decorators import kernel
from wcsg.model.arrays import Ints
from wcsg.solvers.network import link_matrix
from wcsg.solvers.ruled.layout import UNLIMITED, Layout, satisfied, totals_of
from wcsg.solvers.ruled.survey import UNSOUND, survey
from wcsg.solvers.ruled.tally import Tally, empty_tally, flip
from wcsg.solvers.task import Goal


class Found(NamedTuple):
    """A plan that obeys the rules."""

    sites: Ints
    weight: float
    cost: float
    centre: int = -1
    price: float = 0.0  # that its run ended with


# The plans of each stage of a search, and the fraction of its work that is done by then.
Stages = Iterator[tuple[list[Found], float]]


def best_first(goal: Goal, plans: list[Found]) -> list[Found]:
    return sorted(plans, key=lambda plan: goal.rank(plan.weight, plan.cost), reverse=True)


class Surveyor:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.tally = layout, empty_tally(layout)
        self.links = link_matrix(layout.network)

    def sound_part(self, sites: Ints, centre: int = -1) -> Ints:
        _survey_of(self.layout, self.tally, sites.astype(np.int64), int(centre))
        return sites[self.tally.depth[sites] != UNSOUND]

    def centre_of(self, sites: Ints) -> int:
        """The one that is fewest hops from the farthest that it can reach, of the best linked."""
        layout = self.layout
        sites = sites[~layout.network.pendant[sites]]
        if layout.rooted or not len(sites):
            return -1
        links = self.links[sites][:, sites]
        if layout.max_hops == UNLIMITED or len(sites) > 2_000:
            return int(sites[np.diff(links.indptr).argmax()])
        hops = dijkstra(links, unweighted=True).clip(max=UNLIMITED)
        return int(sites[np.lexsort((hops.sum(axis=1), (hops > layout.max_hops).sum(axis=1)))[0]])

    def plan_of(self, sites: Ints, goal: Goal) -> Found | None:
        """These sites, if they are a valid plan for the goal."""
        layout, centre = self.layout, self.centre_of(sites)
        weight, cost = totals_of(layout, sites)
        single = len(np.unique(layout.group[sites])) == len(sites)
        if not (
            single and goal.allows(weight, cost) and satisfied(layout, sites)[layout.must].all()
        ):
            return None
        sound = len(self.sound_part(sites, centre)) == len(sites)
        return Found(sites, weight, cost, centre) if sound else None


@kernel
def _survey_of(layout: Layout, tally: Tally, sites: Ints, centre: int) -> None:
    same = tally.now.size == len(sites)
    for site in sites:
        same = same and tally.place[site] >= 0
    if not same:
        while tally.now.size:
            flip(layout, tally, tally.members[tally.now.size - 1])
        for site in sites:
            flip(layout, tally, site)
    tally.now.centre, tally.now.unsound = centre, -1
    survey(layout, tally)
