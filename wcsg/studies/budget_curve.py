"""What each budget buys, and what each share of the weight costs."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wcsg.model.errors import LARGEST_NUMBER
from wcsg.model.problem import Problem, SteinerProblem
from wcsg.model.result import Result
from wcsg.physics.reduction import as_graph, solvable
from wcsg.plans.plan import Plan
from wcsg.plans.tables import plan_totals
from wcsg.solvers.solve import solve
from wcsg.solvers.table import ALGORITHMS, BASELINE, DEFAULT_ALGORITHM

USUAL_CURVES = (DEFAULT_ALGORITHM, BASELINE)
POINTS = 20
SHARES = (0.5, 0.8, 0.9, 1.0)
_CURVE_EFFORT = 0.18  # little, since each point starts from the one before
_SECONDS_A_POINT = 3
_SHARE_EFFORT = 0.45


@dataclass(frozen=True)
class Point:
    """A plan for `budget`; if the result has a share, the cheapest plan found for that."""

    budget: float
    result: Result


def budget_curve(
    problem: Problem,
    algorithms: Sequence[str],
    seed: int = 0,
    cancel: threading.Event | None = None,
) -> Iterator[Point]:
    """Yield the points from a small budget up to one that covers all, then the other shares.

    The problem's own budget plays no part. The search starts each point from the last, so its
    curve never falls.
    """
    to_solve = solvable(problem)

    def stopped() -> bool:
        return cancel is not None and cancel.is_set()

    def cheapest(share: float, start: Result | None) -> Point:
        result = solve(
            to_solve, seed=seed, share=share, effort=_SHARE_EFFORT, warm_start=start, cancel=cancel
        )
        return Point(result.cost, result)

    everything = cheapest(1.0, None)
    yield everything
    if not everything.result.has_plan:
        return
    searched: list[Result] = []
    graph = as_graph(to_solve)
    for budget in budgets_up_to(graph, everything.budget):
        capped = replace(problem, budget=budget) if problem.devices else graph.with_budget(budget)
        for algorithm in algorithms:
            if stopped():
                return
            last = searched[-1] if searched else None
            start = everything.result if budget >= everything.budget else last
            result = solve(
                capped, algorithm, seed=seed, effort=_CURVE_EFFORT, warm_start=start, cancel=cancel
            )
            if result.has_plan:
                if algorithm == DEFAULT_ALGORITHM:
                    searched.append(result)
                yield Point(budget, result)
    for share in SHARES[:-1]:
        if stopped():
            return
        floor = share * everything.result.covered_weight
        yield cheapest(share, next((r for r in searched if r.covered_weight >= floor), None))


def budgets_around(plan: Plan) -> list[Point]:
    """Return a few points from half the plan's cost to twice it, the plan itself among them."""
    result = replace(plan.result, share=None)
    has_whole_costs = (plan.reduced.cost % 1 == 0).all()
    if not result.has_plan:
        return []
    spent = max(result.cost, plan.problem.budget if plan.result.share is None else 0)
    points, last = [Point(spent, replace(result, algorithm=DEFAULT_ALGORITHM))], result
    for times in (0.5, 0.75, 1.1, 1.25, 1.5, 2):
        budget = (
            math.ceil(times * spent - 1e-9) if has_whole_costs else float(f"{times * spent:.3g}")
        )
        if budget not in (point.budget for point in points):
            problem = replace(plan.problem, budget=min(budget, LARGEST_NUMBER))
            found = solve(
                problem, time_limit=_SECONDS_A_POINT, effort=_CURVE_EFFORT, warm_start=last
            )
            last = found if times > 1 and found.has_plan else last
            points.append(Point(budget, found))
    return in_order(points)


def in_order(points: Iterable[Point]) -> list[Point]:
    """Sort the points that have a plan: the budgets, then the shares, each from the least."""
    planned = (point for point in points if point.result.has_plan)
    return sorted(planned, key=lambda point: (point.result.share or 0, point.budget))


def curve_table(problem: Problem, points: Sequence[Point]) -> pd.DataFrame:
    """Return a row for each point.

    `goal` is the share of what can be reached, in the rows that are the cheapest for a share.
    """
    return pd.DataFrame(
        {
            "algorithm": ALGORITHMS[point.result.algorithm].title,
            "budget": point.budget,
            **plan_totals(problem, point.result),
            "goal": np.nan if point.result.share is None else point.result.share,
        }
        for point in points
    )


def point_count(algorithms: Sequence[str]) -> int:
    """Return how many points `budget_curve` yields at most."""
    return POINTS * len(algorithms) + len(SHARES)


def budgets_up_to(graph: SteinerProblem, most: float) -> list[float]:
    least = float(graph.cost[graph.required].sum()) if not graph.has_choices else 0.0
    budgets = np.linspace(least, most, POINTS + 1)[1:-1]
    has_whole_costs = (graph.cost % 1 == 0).all()
    rounded = np.ceil(budgets).tolist() if has_whole_costs else [float(f"{b:.3g}") for b in budgets]
    return sorted({b for b in rounded if least <= b < most} | {most})


def weight_per_cost(points: Sequence[Point], budget: float) -> float:
    """Return the slope of the best curve just above `budget`, which is 0 once it is flat."""
    best: dict[float, float] = {}
    for point in points:
        if point.result.share is None:
            best[point.budget] = max(best.get(point.budget, 0.0), point.result.covered_weight)
    budgets = sorted({0.0, *best})
    weights = np.maximum.accumulate([best.get(b, 0.0) for b in budgets])
    above = int(np.searchsorted(budgets, budget, "right"))
    if above == len(budgets):
        return 0.0
    return float((weights[above] - weights[above - 1]) / (budgets[above] - budgets[above - 1]))
