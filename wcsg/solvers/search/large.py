"""The search for large plans: start by covering everything, and shrink to the goal.

A plan grown from one spot stays a blob around it. One that shrinks, while windows keep its paths
short, ends up along the richest veins of the whole field.
"""

from collections.abc import Callable, Iterator

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.core.network import totals
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.search.annealer import Run
from wcsg.solvers.search.greedy import grow_greedily
from wcsg.solvers.search.pruning import prune
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.schedule import BATCH, Schedule
from wcsg.solvers.search.tidying import Tidier
from wcsg.solvers.search.windows import SENSORS, LargePlan
from wcsg.solvers.task import Goal

_SHRINKING = 0.85  # of the search; the rest settles the plan at its goal
_LARGEST_START = 3.0  # times the goal: where shrinking starts at most
_FREE_SENSORS = 8  # the budget that settling keeps free at first, for windows to trade

Annealing = Callable[[Run], Candidate | None]


def shrink_and_settle(
    scaled: ScaledProblem, schedule: Schedule, starts: list[Candidate]
) -> Iterator[Candidate]:
    """Yield valid plans until the effort or the time is used up."""
    whole, best = schedule.pool.sharing(scaled.annealer), max(starts, key=scaled.rank)
    plan = LargePlan(
        scaled, schedule, grow_greedily(scaled.network, best.sites, Goal(floor=np.inf))
    )
    schedule.begin()
    price = 0.85 * scaled.usual_price
    for found in _shrink(scaled, schedule, plan):
        best, price = max(best, found, key=scaled.rank), found.price
        yield found
    plan.become(best.sites)
    yield from _settle(scaled, schedule, plan, whole, price)


def _shrink(scaled: ScaledProblem, schedule: Schedule, plan: LargePlan) -> Iterator[Candidate]:
    goal, tidier = scaled.goal, Tidier(scaled)

    def pruned(excess: float) -> tuple[Ints, float]:
        """Return the plan cut down to `excess` past the goal."""
        too_much = _excess(plan, goal) - excess
        if goal.cheapest:
            return prune(scaled.network, plan.sites, cost=np.inf, weight=too_much)
        return prune(scaled.network, plan.sites, cost=too_much, weight=np.inf)

    def fitted() -> Iterator[Candidate]:
        """Yield the plan fitted to the goal, unless joining the required sites is too dear."""
        if tidy := tidier(pruned(0)[0]):
            sites = grow_greedily(scaled.network, tidy.sites, goal)
            yield Candidate(sites, *totals(scaled.network, sites), price)

    first_excess = min(_excess(plan, goal), (_LARGEST_START - 1) * (goal.floor or goal.cap))
    sites, price = pruned(0.85 * max(first_excess, 0))
    price = max(price, 0.02 * scaled.usual_price) if price else scaled.usual_price
    plan.become(sites)
    yield from fitted()
    while first_excess > 1e-9 * (goal.floor or goal.cap) and schedule.fraction < _SHRINKING:
        for _ in range(1 + len(plan.sites) // (2 * SENSORS * BATCH)):
            if schedule.fraction < _SHRINKING:
                plan.improve(price, Goal(floor=goal.floor))
        excess = 0.85 * first_excess * max(0.0, 1 - schedule.fraction / _SHRINKING) ** 1.5
        if _excess(plan, goal) > excess:
            sites, cut_at = pruned(excess)
            plan.become(sites)
            if cut_at > 0:
                price += 0.3 * (1.03 * cut_at - price)
        else:
            price *= 0.97
        yield from fitted()


def _settle(
    scaled: ScaledProblem, schedule: Schedule, plan: LargePlan, whole: Annealing, price: float
) -> Iterator[Candidate]:
    """Steer the price so that a little is always free to trade, and nothing at the end."""
    goal, began = scaled.goal, schedule.fraction
    pace = 0.01 * min(1.0, 750 / len(plan.sites)) ** 0.5
    while (progress := schedule.fraction) < 1:
        plan.improve(price, goal)
        excess = _excess(plan, goal) / scaled.usual_cost
        free = excess / price if goal.cheapest else -excess
        wanted = 0.5 + _FREE_SENSORS * (1 - progress) / (1 - began)
        if free > wanted:
            price *= 1 + (pace if goal.cheapest else -pace)
        elif not goal.cheapest:
            price *= 1 + pace * (1 - free / wanted)
        yield Candidate(plan.sites, plan.weight, plan.cost, price)
        if schedule.random.random_sample() < 0.1 or progress > 0.97:  # spend what is free
            run = Run(plan.sites, goal, price, 400_000, schedule.seed(), (0.1, 0.05))
            yield from filter(None, schedule.batch(whole, [run], 2 * run.work))


def _excess(plan: LargePlan, goal: Goal) -> float:
    """Return the weight above the floor, or the cost above the cap."""
    return plan.weight - goal.floor if goal.cheapest else plan.cost - goal.cap
