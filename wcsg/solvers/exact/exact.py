"""`exact` from start to finish: a plan from the search, then a bound that closes in on it."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from wcsg.model.result import Progress
from wcsg.solvers.core.islands import could_win, island_bounds, presolved_for
from wcsg.solvers.core.network import totals
from wcsg.solvers.exact.incumbent import Incumbent
from wcsg.solvers.exact.quick_bound import quick_bound
from wcsg.solvers.exact.tree import falling_bounds
from wcsg.solvers.search.search import find_sites
from wcsg.solvers.search.tidying import needed_nodes
from wcsg.solvers.task import Outcome, Task

_SEARCH_SHARE = 0.5  # of a time limit, at most, before the bound gets its turn


def exact(task: Task) -> Outcome:
    """Find a plan and a bound, which make a proof when they meet.

    An effort of 0 skips the search.
    """
    presolved, goal, monitor = presolved_for(task), task.goal, task.monitor
    incumbent = Incumbent(presolved, goal)
    incumbent.offer(np.empty(0, np.int64))
    most = 0 if goal.cheapest else task.islands.reachable_weight
    bound = min(quick_bound(presolved.network, goal), most)
    if task.effort != 0:
        incumbent = _searched(task, incumbent, abs(incumbent.tighten(bound)))

    _report(task, incumbent, bound)
    if bound >= incumbent.cutoff and not monitor.stopped:
        with closing(falling_bounds(task, incumbent, bound)) as bounds:
            for bound in bounds:
                _report(task, incumbent, bound)

    proved = bound < incumbent.cutoff
    shown = None if proved else abs(incumbent.tighten(bound))
    if incumbent.sites is None:
        unknown = "Stopped before a network that joins the required sites was found or ruled out."
        return Outcome(None, proved, shown, "" if proved else unknown)
    return Outcome(needed_nodes(task.plain, incumbent.presolved, incumbent.sites), proved, shown)


def _searched(task: Task, incumbent: Incumbent, bound: float) -> Incumbent:
    """Return the search's plan, on a network without the sites that it rules out."""
    presolved, goal, monitor = incumbent.presolved, task.goal, task.monitor

    def report(now: Progress) -> None:
        monitor.report(now.covered_weight, now.cost, bound)

    own = replace(monitor.part(_SEARCH_SHARE), callback=report, history=[])
    effort = 1.0 if task.effort is None else task.effort
    sites, _ = find_sites(replace(task, monitor=own, effort=effort), presolved)
    if sites is not None and len(sites):
        if not monitor.stopped:
            islands = island_bounds(presolved.network, presolved.required_cell, goal)
            among = could_win(presolved.network, islands, goal, sites)
            incumbent, sites = (
                Incumbent(presolved.restricted(among), goal),
                among.searchsorted(sites),
            )
        incumbent.offer(sites)
    return incumbent


def _report(task: Task, incumbent: Incumbent, bound: float) -> None:
    shown = abs(incumbent.tighten(bound))
    if incumbent.sites is not None:
        task.monitor.report(*totals(incumbent.presolved.network, incumbent.sites), shown)
    elif bound >= incumbent.cutoff:
        task.monitor.report(None, None, shown)
