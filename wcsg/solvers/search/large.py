"""The search for large plans: start by covering everything, and shrink to the goal.

A plan grown from one spot stays a blob around it. One that shrinks, while windows keep its paths
short, ends up along the richest veins of the whole field.
"""

from collections.abc import Callable, Iterator

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.network import totals
from wcsg.solvers.search.annealer import Candidate, Run
from wcsg.solvers.search.crew import BATCH, Crew
from wcsg.solvers.search.greedy import grow_greedily
from wcsg.solvers.search.landscape import Landscape
from wcsg.solvers.search.pruning import prune
from wcsg.solvers.search.tidying import Tidier
from wcsg.solvers.search.windows import SENSORS, LargePlan
from wcsg.solvers.task import Goal

_SHRINKING = 0.85  # of the search; the rest settles the plan at its goal
_WIDEST = 3.0  # times the goal: where shrinking starts at most
_FREE_SENSORS = 8  # the budget that settling keeps free at first, for windows to trade

Annealing = Callable[[Run], Candidate | None]


def shrink_and_settle(land: Landscape, crew: Crew, starts: list[Candidate]) -> Iterator[Candidate]:
    """Yields valid plans until the crew is done."""
    whole, best = crew.runner(land.annealer), max(starts, key=land.rank)
    plan = LargePlan(land, crew, grow_greedily(land.network, best.sites, Goal(floor=np.inf)))
    crew.begin()
    price = 0.85 * land.usual_price
    for found in _shrink(land, crew, plan):
        best, price = max(best, found, key=land.rank), found.price
        yield found
    plan.become(best.sites)
    yield from _settle(land, crew, plan, whole, price)


def _shrink(land: Landscape, crew: Crew, plan: LargePlan) -> Iterator[Candidate]:
    goal, tidier = land.goal, Tidier(land)

    def pruned(excess: float) -> tuple[Ints, float]:
        """The plan cut down to `excess` past the goal."""
        limits = (np.inf, _excess(plan, goal) - excess)
        return prune(land.network, plan.sites, *(limits if goal.cheapest else limits[::-1]))

    def fitted() -> Iterator[Candidate]:
        """Nothing if the paths between required sites are still too dear."""
        if tidy := tidier(pruned(0)[0]):
            sites = grow_greedily(land.network, tidy.sites, goal)
            yield Candidate(sites, *totals(land.network, sites), price)

    widest = min(_excess(plan, goal), (_WIDEST - 1) * (goal.floor or goal.cap))
    sites, price = pruned(0.85 * max(widest, 0))
    price = max(price, 0.02 * land.usual_price) if price else land.usual_price
    plan.become(sites)
    yield from fitted()
    while widest > 1e-9 * (goal.floor or goal.cap) and crew.fraction < _SHRINKING:
        for _ in range(1 + len(plan.sites) // (2 * SENSORS * BATCH)):
            if crew.fraction < _SHRINKING:
                plan.improve(price, Goal(floor=goal.floor))
        excess = 0.85 * widest * max(0.0, 1 - crew.fraction / _SHRINKING) ** 1.5
        if _excess(plan, goal) > excess:
            sites, cut_at = pruned(excess)
            plan.become(sites)
            price += 0.3 * (1.03 * cut_at - price) * (cut_at > 0)
        else:
            price *= 0.97
        yield from fitted()


def _settle(
    land: Landscape, crew: Crew, plan: LargePlan, whole: Annealing, price: float
) -> Iterator[Candidate]:
    """Steers the price so that a little is always free to trade, and nothing at the end."""
    goal, began = land.goal, crew.fraction
    pace = 0.01 * min(1.0, 750 / len(plan.sites)) ** 0.5
    while (progress := crew.fraction) < 1:
        plan.improve(price, goal)
        excess = _excess(plan, goal) / land.usual_cost
        free = excess / price if goal.cheapest else -excess
        wanted = 0.5 + _FREE_SENSORS * (1 - progress) / (1 - began)
        if free > wanted:
            price *= 1 + (pace if goal.cheapest else -pace)
        elif not goal.cheapest:
            price *= 1 + pace * (1 - free / wanted)
        yield Candidate(plan.sites, plan.weight, plan.cost, price)
        if crew.random.random_sample() < 0.1 or progress > 0.97:  # spend what is free
            run = Run(plan.sites, goal, price, 400_000, crew.seed(), (0.1, 0.05))
            yield from filter(None, crew.batch(whole, [run], 2 * run.work))


def _excess(plan: LargePlan, goal: Goal) -> float:
    """The weight above the floor, or the cost above the cap."""
    return plan.weight - goal.floor if goal.cheapest else plan.cost - goal.cap
