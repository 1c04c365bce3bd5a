"""`search` from start to finish."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.core.islands import could_win, island_bounds, presolved_for
from wcsg.solvers.core.network import totals
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.core.presolve import Presolved
from wcsg.solvers.search.large import shrink_and_settle
from wcsg.solvers.search.population import evolve
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.schedule import Schedule
from wcsg.solvers.search.starts import greedy_plans, paper_plans
from wcsg.solvers.search.tidying import Tidier, needed_nodes
from wcsg.solvers.task import Goal, Outcome, Task, too_costly_to_join

_WORK_AT_EFFORT_1 = 2.1e7  # for plans of up to _USUAL_SIZE sensors; larger ones get more
_USUAL_SIZE = 100
_USUAL_PAIRS, _MOST_FOR_PAIRS = 2_500, 3.6  # more links and coverage pairs get more, too
_PAPER_STARTS_UP_TO = 5_000  # sites, under rules: there the paper's plans are slow, and no baseline
_WINDOWS_ABOVE = 500  # sensors
_WINDOWS_ABOVE_ON_ROUTES = 3_000  # between required sites, which windows are too small to change


def search(task: Task) -> Outcome:
    """Run the heuristic. Given time, it is never worse than the paper's three."""
    presolved = presolved_for(task)
    sites, note = find_sites(task, presolved)
    if sites is None:
        return Outcome(None, note=note)
    proved = _covers_all(task, presolved, sites)
    return Outcome(needed_nodes(task.plain, presolved, sites), proved=proved)


def find_sites(task: Task, presolved: Presolved) -> tuple[Ints | None, str]:
    """Return the best plan found in the presolved network, or why there is none."""
    network, required_cell, goal = presolved.network, presolved.required_cell, task.goal
    if not network.required.any() and not required_cell.any():
        affordable = (network.cost <= goal.cap) & ~network.pendant
        if not (network.weight.any() and affordable.any()):
            return np.empty(0, np.int64), ""
    islands = island_bounds(network, required_cell, goal)
    task.checkpoint()
    starts = list(greedy_plans(task, presolved, islands))
    if not task.graph.constraints or len(network.cost) <= _PAPER_STARTS_UP_TO:
        starts += paper_plans(task, presolved)

    def merit(sites: Ints) -> tuple[object, ...]:
        weight, cost = totals(network, sites)
        return goal.allows(weight, cost), goal.rank(weight, cost)

    sites = max(starts, key=merit)
    if totals(network, sites)[1] > goal.cap:
        sites = _join_cheaply(task, presolved, starts)
        if (cost := totals(network, sites)[1]) > goal.cap:
            return None, too_costly_to_join(task.plain, cost)
    if task.warm_start is not None:
        starts.append(presolved.sites_of(task.warm_start))

    sites = improve(task, presolved, goal, sites, starts, could_win(network, islands, goal, sites))
    if _covers_all(task, presolved, sites) and network.weight.any():
        same_weight = Goal(floor=float(totals(network, sites)[0] * (1 - 1e-14)))
        sites = improve(_brief(task), presolved, same_weight, sites, [])
    return sites, ""


def improve(
    task: Task,
    presolved: Presolved,
    goal: Goal,
    plan: Ints,
    others: list[Ints],
    among: Ints | None = None,
) -> Ints:
    """Return a plan no worse than the valid `plan`, made of its sites and those `among`.

    The `others` are further starts, which need not be valid.
    """
    if task.is_urgent:
        return plan
    among = np.arange(len(presolved.node)) if among is None else np.union1d(among, plan)
    part = presolved.restricted(among)
    own, *rest = (np.flatnonzero(np.isin(among, sites)) for sites in (plan, *others))
    scaled = ScaledProblem.of(part.network, part.required_cell, goal).scaled_to(own)
    tidier = Tidier(scaled)
    starts = [tidier(sites) for sites in (own, *rest) if not task.is_urgent]
    best = _best_of_runs(task, part, scaled, list(filter(None, starts)))
    if best is not None and part.covers_required_cells(best.sites):
        found = among[tidier.topped_up(best.sites)]
        plan = max(found, plan, key=lambda sites: goal.rank(*totals(presolved.network, sites)))
    task.monitor.report(*totals(presolved.network, plan), fraction=1.0)
    return plan


def _covers_all(task: Task, presolved: Presolved, sites: Ints) -> bool:
    """Return whether it covers all. Then no plan does better, though one may cost less."""
    everything = task.islands.reachable_weight * (1 - 1e-14)
    return not task.goal.cheapest and totals(presolved.network, sites)[0] >= everything


def _brief(task: Task) -> Task:
    return replace(task, effort=min(1.0, 1.0 if task.effort is None else task.effort))


def _join_cheaply(task: Task, presolved: Presolved, starts: list[Ints]) -> Ints:
    """Return the cheapest network found that holds all that is required, whatever it covers."""
    required_cells = presolved.network._replace(weight=presolved.required_cell.astype(float))
    quiet = replace(task, monitor=replace(task.monitor, callback=None, history=[]))
    goal = Goal(floor=float(presolved.required_cell.sum()))
    return improve(
        _brief(quiet), replace(presolved, network=required_cells), goal, starts[0], starts[1:]
    )


def _best_of_runs(
    task: Task, presolved: Presolved, scaled: ScaledProblem, starts: list[Candidate]
) -> Candidate | None:
    monitor, goal = task.monitor, scaled.goal
    best = max(starts, key=scaled.rank, default=None)
    weight, cost = totals(presolved.network, best.sites) if best else (None, None)
    monitor.report(weight, cost)
    unbeatable = scaled.network.weight.sum()
    if not presolved.required_cell.any():
        unbeatable = min(unbeatable, task.islands.reachable_weight)
    with closing(Schedule(monitor, _work(task, scaled), task.seed, task.threads)) as schedule:
        for found in _runs(scaled, schedule, starts):
            if best is None or scaled.rank(found) > scaled.rank(best):
                best = found
                if presolved.covers_required_cells(best.sites):
                    weight, cost = totals(presolved.network, best.sites)
            monitor.report(weight, cost, fraction=schedule.fraction)
            if not goal.cheapest and best.weight >= unbeatable:
                break
    return best


def _runs(
    scaled: ScaledProblem, schedule: Schedule, starts: list[Candidate]
) -> Iterator[Candidate]:
    if schedule.fraction >= 1:
        return
    most = _WINDOWS_ABOVE_ON_ROUTES if scaled.network.required.sum() > 1 else _WINDOWS_ABOVE
    if scaled.usual_size <= most or not starts or not len(scaled.network.weight):
        yield from evolve(scaled, schedule, starts)
    else:
        yield from shrink_and_settle(scaled, schedule, starts)


def _work(task: Task, scaled: ScaledProblem) -> float:
    if task.effort is None and task.monitor.time_limit is not None:
        return math.inf
    return work_at_effort_1(scaled) * (1.0 if task.effort is None else task.effort)


def work_at_effort_1(scaled: ScaledProblem) -> float:
    network = scaled.network
    larger = (scaled.usual_size / _USUAL_SIZE) ** 0.9
    pairs = len(network.link) + len(network.cover)
    denser = min(_MOST_FOR_PAIRS, math.sqrt(pairs / _USUAL_PAIRS))
    smaller = min(1.0, len(network.cost) / 100)
    return _WORK_AT_EFFORT_1 * max(1.0, larger, denser) * smaller
