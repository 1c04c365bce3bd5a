"""What one run's proof or bound says about the other plans for the same problem and goal.

Any result with a bound, or one that rules out every plan, serves as a proof.
"""

from collections.abc import Iterable
from dataclasses import replace

from wcsg.model.result import Origin, Result, Status
from wcsg.model.words import amount_rounded_down, amount_rounded_up, percent, percent_at_most

_ROUNDING = 1e-12  # by which the same cells may differ when added up in another order


def best_proof(results: Iterable[Result]) -> Result | None:
    """Return the result that says most of the others: a settled one, or the tightest bound."""
    results = list(results)
    settled = [result for result in results if is_settled(result)]
    if settled:
        return settled[0]
    bounded = [r for r in results if r.upper_bound is not None or r.lower_bound is not None]
    return min(bounded, key=lambda r: r.upper_bound or -(r.lower_bound or 0), default=None)


def is_settled(result: Result) -> bool:
    """Return whether it is proved that the plan is the best, or that there is none."""
    return result.status in ("optimal", "infeasible")


def judged(result: Result, proof: Result | None) -> Result:
    """Return the result with the proof's bound, and so with its true gap."""
    if proof is None or is_settled(result):
        return result
    if proof.status == "infeasible":
        return replace(result, status="infeasible", note=proof.note)
    if not result.has_plan:
        return result
    if (upper := proof.upper_bound) is not None:
        if result.covered_weight >= upper * (1 - _ROUNDING):
            return replace(result, status="optimal", upper_bound=result.covered_weight)
        return replace(result, upper_bound=upper)
    if (lower := proof.lower_bound) is not None:
        if result.cost <= lower * (1 + _ROUNDING):
            return replace(result, status="optimal", lower_bound=result.cost)
        return replace(result, lower_bound=lower)
    return result


def without_claims(result: Result) -> Result:
    """Return only what the verifier can confirm: the plan, but no proof or bound."""
    status: Status = "feasible" if result.has_plan else "unknown"
    origin: Origin = "adopted" if result.origin == "adopted" else "solved"
    return replace(
        result, status=status, upper_bound=None, lower_bound=None, note="", origin=origin
    )


def for_a_budget(result: Result) -> Result:
    """Return the plan as one for a budget. A proof that it is the cheapest says nothing of that."""
    if result.share is None:
        return result
    return replace(without_claims(result), share=None)


def has_claims(result: Result) -> bool:
    """Return whether it says anything that the verifier cannot confirm."""
    return is_settled(result) or result.upper_bound is not None or result.lower_bound is not None


def beats(proof: Result, result: Result) -> bool:
    """Return whether the first result has a better plan for the goal than the second."""
    if not (proof.has_plan and result.has_plan):
        return proof.has_plan
    if proof.share is None:
        return proof.covered_weight > result.covered_weight * (1 + _ROUNDING)
    return proof.cost < result.cost * (1 - _ROUNDING)


def verdict(result: Result, proof: Result) -> str:
    """Return a sentence or two on `result`, after the exact algorithm has run."""
    if proof.status == "infeasible":
        return "Proved: no plan meets these settings."
    bound = proof.upper_bound if proof.share is None else proof.lower_bound
    if bound is None:
        return "The proof ended before it could say anything."
    text = f"Proved: no plan within this budget covers more than {amount_rounded_up(bound)}."
    if proof.share is not None:
        text = f"Proved: no plan for this goal costs less than {amount_rounded_down(bound)}."
    result = judged(result, proof)
    if result.gap is None:
        return text
    if result.status == "optimal":
        return f"{text} This plan achieves that."
    if proof.status == "optimal":
        return f"{text} This plan is {percent(result.gap)} short of the best."
    return f"{text} This plan is at most {percent_at_most(result.gap)} short of the best."
