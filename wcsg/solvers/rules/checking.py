"""Surveys of a given set of sites, for Python's use."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from wcsg.compiling.decorators import kernel
from wcsg.model.arrays import Ints
from wcsg.solvers.core.members import is_member
from wcsg.solvers.core.network import link_matrix
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.rules.network import UNLIMITED, RuledNetwork, nodes_of, satisfied, totals_of
from wcsg.solvers.rules.routing import NO_ROUTE, count_unrouted
from wcsg.solvers.rules.state import (
    RuledState,
    change_by,
    empty_ruled_state,
    remove_all,
    toggle,
    undo_to,
)
from wcsg.solvers.task import Goal


class RouteChecker:
    def __init__(self, ruled: RuledNetwork) -> None:
        self.ruled, self.state = ruled, empty_ruled_state(ruled)
        self.links = link_matrix(ruled.network)

    def routed_part(self, sites: Ints, centre: int = -1) -> Ints:
        _check_routes(self.ruled, self.state, sites.astype(np.int64), int(centre))
        return np.asarray(sites[self.state.depth[sites] != NO_ROUTE])

    def centre_of(self, sites: Ints) -> int:
        """Return the site that is fewest hops from the others or, without a hop limit, the best
        linked.
        """
        ruled = self.ruled
        sites = sites[~ruled.network.pendant[sites]]
        if ruled.rooted or not len(sites):
            return -1
        links = self.links[sites][:, sites]
        if ruled.max_hops == UNLIMITED or len(sites) > 2_000:
            return int(sites[np.diff(links.indptr).argmax()])
        hops = dijkstra(links, unweighted=True).clip(max=UNLIMITED)
        return int(sites[np.lexsort((hops.sum(axis=1), (hops > ruled.max_hops).sum(axis=1)))[0]])

    def plan_of(self, sites: Ints, goal: Goal) -> Candidate | None:
        """Return these sites as a plan, if they are a valid one for the goal."""
        ruled, centre = self.ruled, self.centre_of(sites)
        weight, cost = totals_of(ruled, sites)
        single = len(np.unique(ruled.group[sites])) == len(sites)
        if not (
            single
            and goal.allows(weight, cost)
            and satisfied(ruled, sites)[ruled.required_cell].all()
        ):
            return None
        routed = len(self.routed_part(sites, centre)) == len(sites)
        return Candidate(sites, weight, cost, centre=centre) if routed else None


@kernel
def _check_routes(ruled: RuledNetwork, state: RuledState, sites: Ints, centre: int) -> None:
    same = state.now.size == len(sites)
    for site in sites:
        same = same and is_member(state.members, site)
    if not same:
        remove_all(ruled, state)
        for site in sites:
            toggle(ruled, state, site)
    state.now.centre, state.now.unrouted = centre, -1
    count_unrouted(ruled, state)


_WORK_AFTER_A_STOP = 1e8  # which only plans of thousands of sensors use up


def needed_nodes(ruled: RuledNetwork, plan: Candidate, stopped: bool) -> Ints:
    """Return the plan's nodes in the graph, without any that could be dropped at no loss."""
    state = empty_ruled_state(ruled)
    state.worth[:] = 1
    work = _WORK_AFTER_A_STOP if stopped else np.inf
    _tidy(ruled, state, plan.sites.astype(np.int64), int(plan.centre), work)
    return nodes_of(ruled, np.sort(state.members.sites[: state.now["size"]]))


@kernel
def _tidy(ruled: RuledNetwork, state: RuledState, sites: Ints, centre: int, work: float) -> None:
    """Leave in the state these sites without any that could be dropped at no loss."""
    now = state.now
    remove_all(ruled, state)
    for site in sites:
        toggle(ruled, state, site)
    now.centre, size = centre, -1
    while size != now.size:
        size = now.size
        for site in sites:
            if now.work > work:
                return
            if is_member(state.members, site) and change_by(ruled, state, site, -1) == 0:
                now.logged, centre = 0, now.centre
                toggle(ruled, state, site)
                if count_unrouted(ruled, state):
                    undo_to(ruled, state, 0)
                    now.centre = centre
