"""Several algorithms' results for one problem, side by side."""

from collections.abc import Sequence

import pandas as pd

from wcsg.model.reduction import Problem
from wcsg.model.result import Result
from wcsg.solvers.table import ALGORITHMS
from wcsg.studies.proofs import beats, judged
from wcsg.studies.wording import amount, percent, share_covered


def best_of(results: Sequence[Result]) -> Result:
    """The first of the best."""
    best = results[0]
    for result in results:
        best = result if beats(result, best) else best
    return best


def judged_together(results: Sequence[Result]) -> list[Result]:
    """Each with the tightest bound that any of them brings."""
    bounded = [result for result in results if result.gap is not None]
    proof = min(bounded, key=lambda r: r.upper_bound or -(r.lower_bound or 0), default=None)
    return [judged(result, proof) for result in results]


def gap_basis(results: Sequence[Result]) -> str:
    """What the table's gaps are measured from."""
    if any(result.status == "optimal" for result in results):
        return "the proved optimum"
    if any(result.gap is not None for result in results):
        return "a proved bound, so the true gap may be smaller"
    return "the best plan here, which is not proved optimal"


def comparison_table(problem: Problem, results: Sequence[Result]) -> pd.DataFrame:
    results = judged_together(results)
    best = best_of(results)

    def gap(result: Result) -> float | None:
        if result.gap is not None or not result.has_plan:
            return result.gap
        if result.share is None:
            return 1 - result.covered_weight / best.covered_weight if best.covered_weight else 0.0
        return 1 - best.cost / result.cost if result.cost else 0.0

    return pd.DataFrame(
        {
            "algorithm": ALGORITHMS[result.algorithm].title,
            "status": result.status,
            "weight": result.covered_weight,
            "share": share_covered(problem, result.covered_weight),
            "sensors": len(result.sensors),
            "cost": result.cost,
            "seconds": result.seconds,
            "gap": gap(result),
        }
        for result in results
    )


def readable(table: pd.DataFrame) -> pd.DataFrame:
    """The comparison table as text."""
    outcomes = {"optimal": "proved best", "feasible": "valid plan", "infeasible": "impossible"}
    text = table.assign(
        status=[outcomes.get(status, "no plan found") for status in table.status],
        weight=table.weight.map(amount),
        share=table.share.map(percent),
        cost=table.cost.map(amount),
        seconds=table.seconds.map("{:.3f}".format),
        gap=["" if pd.isna(gap) else f"{gap:.1%}" for gap in table.gap],
    )
    return text.drop(columns="cost") if (table.cost == table.sensors).all() else text
