"""`search` from start to finish."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.network import totals
from wcsg.solvers.paper.heuristics import greedy, group_based, profit_based
from wcsg.solvers.presolve import Presolved, presolve
from wcsg.solvers.search.annealer import Candidate
from wcsg.solvers.search.crew import Crew
from wcsg.solvers.search.landscape import Landscape
from wcsg.solvers.search.large import shrink_and_settle
from wcsg.solvers.search.population import evolve
from wcsg.solvers.search.tidying import Tidier, needed_nodes
from wcsg.solvers.task import Goal, Outcome, Task, too_costly_to_join

_WORK_AT_EFFORT_1 = 1.9e7  # for plans of up to _USUAL_SIZE sensors; larger ones get more
_USUAL_SIZE = 100
_WINDOWS_ABOVE = 250  # sensors
_PAPER_PATIENCE = 5.0  # seconds in which a stop does not cut the paper's heuristics short


def search(task: Task) -> Outcome:
    """A heuristic, without a guarantee beyond never being worse than the paper's three."""
    presolved = presolve(task.problem, task.usable)
    sites, note = find_sites(task, presolved)
    if sites is None:
        return Outcome(None, note=note)
    proved = _covers_all(task, presolved, sites)
    return Outcome(needed_nodes(task.problem, presolved, sites), proved=proved)


def find_sites(task: Task, presolved: Presolved) -> tuple[Ints | None, str]:
    """The best plan found in the presolved network, or why there is none."""
    network, must, goal = presolved.network, presolved.must, task.goal
    if not network.required.any() and not must.any():
        affordable = (network.cost <= goal.cap) & ~network.pendant
        if not (network.weight.any() and affordable.any()):
            return np.empty(0, np.int64), ""
    starts = [presolved.sites_of(nodes) for nodes in _paper_plans(task)]
    if not starts:
        joined = _join_required(task, presolved)
        if (cost := totals(network, joined)[1]) > goal.cap:
            return None, too_costly_to_join(task.problem, cost)
        starts = [joined]
    if task.warm_start is not None:
        starts.append(presolved.sites_of(task.warm_start))

    def merit(sites: Ints) -> tuple[object, ...]:
        weight, cost = totals(network, sites)
        return goal.allows(weight, cost), goal.rank(weight, cost)

    land = Landscape.of(network, must, goal, max(starts, key=merit))
    best = _improve(task, presolved, land, list(filter(None, map(Tidier(land), starts))))
    sites = best.sites if best and presolved.meets_musts(best.sites) else starts[0]
    if _covers_all(task, presolved, sites) and network.weight.any():
        sites = _cheapen(
            task, presolved, Goal(floor=float(totals(network, sites)[0] * (1 - 1e-14))), sites
        )
    return sites, ""


def _covers_all(task: Task, presolved: Presolved, sites: Ints) -> bool:
    """Then no plan within the budget does better, though one may cost less."""
    everything = task.islands.reachable_weight * (1 - 1e-14)
    return not task.goal.cheapest and totals(presolved.network, sites)[0] >= everything


def _cheapen(task: Task, presolved: Presolved, goal: Goal, sites: Ints) -> Ints:
    """A plan that meets this goal of the second kind and costs no more than `sites`."""
    land = Landscape.of(presolved.network, presolved.must, goal, sites)
    start = Tidier(land)(sites)
    brief = replace(task, effort=min(1.0, 1.0 if task.effort is None else task.effort))
    best = _improve(brief, presolved, land, [start]) if start else None
    return sites if best is None else best.sites


def _paper_plans(task: Task) -> Iterator[Ints]:
    for heuristic in (profit_based, group_based, greedy):
        # One of them must finish: a half-grown tree is no plan for the second goal.
        patience = math.inf if heuristic is profit_based else _PAPER_PATIENCE
        nodes = heuristic(replace(task, monitor=replace(task.monitor, patience=patience))).nodes
        if nodes is not None:
            yield nodes


def _join_required(task: Task, presolved: Presolved) -> Ints:
    """The cheapest network found that holds all that is required, whatever else it covers."""
    musts = presolved.network._replace(weight=presolved.must.astype(float))
    quiet = replace(task, monitor=replace(task.monitor, callback=None, history=[]))
    nodes = profit_based(replace(quiet, goal=Goal())).nodes
    assert nodes is not None
    goal = Goal(floor=float(presolved.must.sum()))
    return _cheapen(quiet, replace(presolved, network=musts), goal, presolved.sites_of(nodes))


def _improve(
    task: Task, presolved: Presolved, land: Landscape, starts: list[Candidate]
) -> Candidate | None:
    monitor, goal = task.monitor, land.goal
    best = max(starts, key=land.rank, default=None)
    unbeatable = land.network.weight.sum()
    if not presolved.must.any():
        unbeatable = task.islands.reachable_weight
    with closing(Crew(monitor, _work(task, land), task.seed, task.threads)) as crew:
        weight, cost = totals(presolved.network, best.sites) if best else (None, None)
        monitor.report(weight, cost)
        for found in _runs(task, presolved, land, crew, starts):
            if best is None or land.rank(found) > land.rank(best):
                best = found
                if presolved.meets_musts(best.sites):
                    weight, cost = totals(presolved.network, best.sites)
            monitor.report(weight, cost, fraction=crew.fraction)
            if not goal.cheapest and best.weight >= unbeatable:
                break
    return best


def _runs(
    task: Task, presolved: Presolved, land: Landscape, crew: Crew, starts: list[Candidate]
) -> Iterator[Candidate]:
    if land.usual_size <= _WINDOWS_ABOVE or not task.islands.reachable_weight:
        yield from evolve(land, crew, starts)
    elif crew.fraction < 1:
        # Covering everything takes about as long as all that came before, so it must be worth it.
        everything, monitor = None, task.monitor
        if monitor.remaining > 3 * monitor.seconds:
            cover_all = Goal.of(0, 1.0, task.islands.reachable_weight)
            everything = group_based(replace(task, goal=cover_all)).nodes
        crew.begin()
        sites = None if everything is None else presolved.sites_of(everything)
        yield from shrink_and_settle(land, crew, sites, starts)


def _work(task: Task, land: Landscape) -> float:
    if task.effort is None and task.monitor.time_limit is not None:
        return math.inf
    effort = 1.0 if task.effort is None else task.effort
    larger = max(1.0, land.usual_size / _USUAL_SIZE) ** 0.9
    smaller = min(1.0, len(land.network.cost) / 100)
    return effort * _WORK_AT_EFFORT_1 * larger * smaller
