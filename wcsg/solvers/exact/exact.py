"""`exact` from start to finish: a plan from the search, then a bound that closes in on it."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.model.result import Progress
from wcsg.solvers.exact.formulation import Formulation, formulate
from wcsg.solvers.exact.incumbent import Incumbent
from wcsg.solvers.exact.lane import Lane, Repair
from wcsg.solvers.exact.node import Node
from wcsg.solvers.exact.quick_bound import quick_bound
from wcsg.solvers.network import totals
from wcsg.solvers.presolve import presolve
from wcsg.solvers.search.annealer import Run
from wcsg.solvers.search.landscape import Landscape
from wcsg.solvers.search.search import find_sites
from wcsg.solvers.search.tidying import needed_nodes
from wcsg.solvers.task import Outcome, Task

MAX_SITES = 8_000  # after presolving; beyond these the relaxation would take hours to say anything
MAX_PAIRS = 1_500_000
_SEARCH_EFFORT = 2.0
_LANES = 2  # whatever the number of cores, so that the plan does not depend on it
_ROUND = 1_500_000  # the work that a lane does between exchanges: about a quarter of a second
_MOST_STORED = 20_000_000  # numbers in waiting nodes, beyond which lanes go depth first


def exact(task: Task) -> Outcome:
    """A plan and a bound at any time, and a proof when they meet. Effort 0 skips the search."""
    presolved, goal = presolve(task.problem, task.usable), task.goal
    network = presolved.network
    incumbent = Incumbent(presolved, goal)
    incumbent.offer(np.empty(0, np.int64))
    bound = min(quick_bound(network, goal), 0 if goal.cheapest else task.islands.reachable_weight)
    too_large = len(network.cost) > MAX_SITES or len(network.link) + len(network.cover) > MAX_PAIRS
    if task.effort != 0 or too_large:
        sites, _ = find_sites(
            _search_task(task, abs(incumbent.tighten(bound)), too_large), presolved
        )
        if sites is not None:
            incumbent.offer(sites)

    def report(bound: float) -> None:
        if incumbent.sites is not None:
            weight, cost = totals(network, incumbent.sites)
            task.monitor.report(weight, cost, abs(incumbent.tighten(bound)))
        elif bound >= incumbent.cutoff:
            task.monitor.report(None, None, abs(incumbent.tighten(bound)))

    report(bound)
    if not too_large and bound >= incumbent.cutoff and not task.monitor.stopped:
        bound = _branch_and_cut(task, incumbent, bound, report)

    proved, note = bound < incumbent.cutoff, ""
    if too_large and not proved:
        note = (
            f"This instance is too large to prove: the limit is {MAX_SITES:,} useful sites and "
            f"{MAX_PAIRS:,} links and coverage pairs. The bound is valid, but loose, since it "
            "ignores that sensors must link."
        )
    shown = None if proved else abs(incumbent.tighten(bound))
    if incumbent.sites is None:
        unknown = "Stopped before a network that joins the required sites was found or ruled out."
        return Outcome(None, proved, shown, "" if proved else note or unknown)
    return Outcome(needed_nodes(task.problem, presolved, incumbent.sites), proved, shown, note)


def _search_task(task: Task, bound: float, takes_all_time: bool) -> Task:
    """The search reports as part of this run, and as a rule leaves it half of the time."""
    monitor = task.monitor

    def report(now: Progress) -> None:
        monitor.report(now.covered_weight, now.cost, bound)

    limit = monitor.time_limit
    if limit is not None and not takes_all_time:
        limit -= monitor.remaining / 2
    own = replace(monitor, time_limit=limit, callback=report, history=[])
    return replace(task, monitor=own, effort=_SEARCH_EFFORT if task.effort is None else task.effort)


def _branch_and_cut(
    task: Task, incumbent: Incumbent, bound: float, report: Callable[[float], None]
) -> float:
    """Improve the incumbent until all nodes are settled or time is up; returns the last bound.

    Lanes work in rounds of equal work and trade nodes and plans only between them, so the outcome
    does not depend on which thread is faster.
    """
    presolved = incumbent.presolved
    known = np.empty(0, np.int64) if incumbent.sites is None else incumbent.sites
    model = formulate(presolved.network, presolved.must, task.goal, known)
    lanes = [Lane(model, incumbent, _repairer(task, incumbent, known)) for _ in range(_LANES)]
    waiting, shared = _first_nodes(model, bound), lanes[0].history.tally.copy()
    with ThreadPoolExecutor(min(task.threads, _LANES), "wcsg-exact") as pool:
        while bound >= incumbent.cutoff and not task.monitor.stopped:
            _deal(waiting, lanes)
            list(pool.map(lambda lane: lane.run(_ROUND, lambda: task.monitor.stopped), lanes))
            shared += sum(lane.history.tally - shared for lane in lanes)
            for lane in lanes:
                lane.incumbent.share_with(incumbent)
            for lane in lanes:
                incumbent.share_with(lane.incumbent)
                lane.history.tally[:] = shared
            waiting = [n for lane in lanes for n in lane.waiting if n.bound >= incumbent.cutoff]
            unsettled = waiting + [lane.current for lane in lanes if lane.current]
            bound = max((node.bound for node in unsettled), default=-math.inf)
            report(bound)
    return bound


def _first_nodes(model: Formulation, bound: float) -> list[Node]:
    """Rooted at the first cell, or without its sites: so that both lanes start at once."""
    whole, column = Node(bound, model.lower.copy(), model.upper.copy()), model.columns.prefixes
    column += int(model.last_rank.min(initial=0))
    if model.lower[column]:
        return [whole]
    return [whole.child(column, up) for up in (False, True)]


def _deal(waiting: list[Node], lanes: list[Lane]) -> None:
    """Share out the nodes, the most promising in turn, to idle lanes first."""
    stored = sum(len(node.upper) + (node.start.cuts.nnz if node.start else 0) for node in waiting)
    crowded = stored > _MOST_STORED
    waiting = sorted(waiting, key=lambda node: node.depth if crowded else node.bound, reverse=True)
    for i, lane in enumerate(sorted(lanes, key=lambda lane: lane.current is not None)):
        lane.waiting, lane.depth_first = waiting[i :: len(lanes)][::-1], crowded


def _repairer(task: Task, incumbent: Incumbent, known: Ints) -> Repair | None:
    """Turns the sites that a relaxation favours into a plan, by a short run of the search."""
    if task.effort == 0:
        return None
    presolved = incumbent.presolved
    land = Landscape.of(presolved.network, presolved.must, task.goal, known)
    annealer, random = land.annealer(), np.random.RandomState(task.seed)

    def repair(value: Floats) -> Ints:
        sites = np.flatnonzero(value > random.uniform(0.2, 0.6))
        seed = int(random.randint(2**31))
        run = Run(sites, land.goal, 0.7 * land.usual_price, 400_000, seed, (0.3, 0.08))
        found = annealer(run) if len(sites) else None
        return sites if found is None else found.sites

    return repair
