"""What each budget buys, and what each share of the weight costs."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wcsg.model.problem import SteinerProblem
from wcsg.model.result import Result
from wcsg.solvers.solve import solve

POINTS = 20
SHARES = (0.5, 0.8, 0.9, 1.0)
_CURVE_EFFORT = 0.18  # little, since each point starts from the one before
_SHARE_EFFORT = 0.45


@dataclass(frozen=True)
class Point:
    """A plan for `budget`; if the result has a share, the cheapest plan found for that."""

    budget: float
    result: Result


def budget_curve(
    graph: SteinerProblem,
    algorithms: Sequence[str],
    seed: int = 0,
    cancel: threading.Event | None = None,
) -> Iterator[Point]:
    """The points from a small budget up to one that covers all, then the other shares.

    The graph's own budget plays no part. The search starts each point from the last, so its
    curve never falls.
    """

    def stopped() -> bool:
        return cancel is not None and cancel.is_set()

    def cheapest(share: float, start: Result | None) -> Point:
        options = {"share": share, "effort": _SHARE_EFFORT, "warm_start": start, "cancel": cancel}
        result = solve(graph, "search", None, seed, **options)  # type: ignore[arg-type]
        return Point(result.cost, result)

    everything = cheapest(1.0, None)
    yield everything
    searched: list[Result] = []
    for budget in budgets_up_to(graph, everything.budget) if everything.result.has_plan else ():
        for algorithm in algorithms:
            if stopped():
                return
            last = (
                everything.result
                if budget >= everything.budget
                else next(iter(searched[::-1]), None)
            )
            problem = replace(graph, budget=budget)
            result = solve(
                problem, algorithm, None, seed, effort=_CURVE_EFFORT, warm_start=last, cancel=cancel
            )
            if result.has_plan:
                searched += [result] if algorithm == "search" else []
                yield Point(budget, result)
    for share in SHARES[:-1] if everything.result.has_plan else ():
        if not stopped():
            floor = share * everything.result.covered_weight
            yield cheapest(share, next((r for r in searched if r.covered_weight >= floor), None))


def point_count(algorithms: Sequence[str]) -> int:
    """How many points `budget_curve` yields at most."""
    return POINTS * len(algorithms) + len(SHARES)


def budgets_up_to(graph: SteinerProblem, most: float) -> list[float]:
    least = float(graph.cost[graph.required].sum())
    budgets = np.linspace(least, most, POINTS + 1)[1:-1]
    whole = (graph.cost % 1 == 0).all()
    rounded = np.ceil(budgets).tolist() if whole else [float(f"{b:.3g}") for b in budgets]
    return sorted({b for b in rounded if least <= b < most} | {most})


def weight_per_cost(points: Sequence[Point], budget: float) -> float:
    """The slope of the best curve just above `budget`: 0 once it is flat."""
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
