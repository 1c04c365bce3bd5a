"""Several algorithms' results for one problem, side by side."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from wcsg.model.errors import Refusal
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.model.settings import RULES, rules_in
from wcsg.model.words import amount, percent
from wcsg.physics.reduction import as_graph, solvable
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan
from wcsg.plans.proofs import beats, best_proof, judged
from wcsg.plans.tables import plan_totals
from wcsg.plans.wording import hardware, money, share_covered
from wcsg.solvers.solve import solve
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS


def able_to_solve(problem: Problem, algorithms: Iterable[str]) -> tuple[list[str], list[str]]:
    """Return the algorithms that know the problem's rules, and why each other is left out.

    If all are left out, refuse with the first one's reason.
    """
    reasons = {name: ALGORITHMS[name].refusal(as_graph(problem).constraints) for name in algorithms}
    if reasons and all(reasons.values()):
        raise Refusal(next(iter(reasons.values())))
    return [name for name in reasons if not reasons[name]], list(filter(None, reasons.values()))


def best_of(results: Sequence[Result]) -> Result:
    """Return the best result, and of equals the first."""
    best = results[0]
    for result in results:
        best = result if beats(result, best) else best
    return best


def judged_together(results: Sequence[Result]) -> list[Result]:
    """Give each result the tightest bound that any of them brings."""
    proof = best_proof(results)
    return [judged(result, proof) for result in results]


def beside_the_paper(plan: Plan, others: Sequence[Result]) -> list[Result]:
    """Return the plan's result, the others, and any of the paper's heuristics that they lack."""
    results = {result.algorithm: result for result in (plan.result, *others)}
    results[plan.result.algorithm] = plan.result
    for name in PAPER_HEURISTICS:
        if name not in results and not ALGORITHMS[name].refusal(plan.reduced.constraints):
            results[name] = solve(
                solvable(plan.problem), name, time_limit=30, share=plan.result.share
            )
    return judged_together(list(results.values()))


def gap_basis(results: Sequence[Result]) -> str:
    """Say what the gaps in the comparison table are measured from."""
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
            **plan_totals(problem, result),
            "seconds": result.seconds,
            "gap": gap(result),
        }
        for result in results
    )


def plans_table(plans: Mapping[str, Plan], delivered: Mapping[str, float | None]) -> pd.DataFrame:
    """Describe named plans, for any problems, in a column each.

    `delivered` is the weight on the real ground, for those that were planned without it.
    """
    return pd.DataFrame({name: _facts(plan, delivered[name]) for name, plan in plans.items()})


def _facts(plan: Plan, delivered: float | None) -> dict[str, str]:
    problem, result, failures = plan.problem, plan.result, failures_of(plan).beside_gateways(plan)
    rules = [
        RULES[name].title if value is True else f"{RULES[name].title}: {value}"
        for name, value in rules_in(problem.settings).items()
    ]
    worst = float(failures.lost.max(initial=0)) / (result.covered_weight or 1)
    share = percent(share_covered(problem, result.covered_weight))
    if delivered is not None:
        share += f", but {percent(share_covered(problem, delivered))} on the real ground"
    return {
        "Weight covered": f"{amount(result.covered_weight)} ({share})",
        "Hardware": hardware(problem, result),
        "Cost": money(problem, result.cost),
        "Planned for": "perfect discs" if problem.has_discs else "the real ground",
        "Rules": "; ".join(rules) or "none",
        "Most hops": str(plan.routes.hops[plan.sensors].max(initial=0)),
        "Sensors that cut others off": str(failures.splits.sum()),
        "A sensor's failure loses": f"up to {percent(worst)}, gateways aside",
    }
