"""What each rule costs against the plan without it, and what each hop limit allows."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wcsg.model.errors import TooManyPairs
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.model.settings import RULES, rules_in
from wcsg.model.words import amount, percent
from wcsg.plans.plan import Plan
from wcsg.plans.wording import money, share_covered
from wcsg.solvers.solve import solve
from wcsg.solvers.table import DEFAULT_ALGORITHM

MOST_LIMITS = 10
_TOO_LARGE = "the field has more pairs than the limit allows"
_EFFORT, _CURVE_EFFORT = 0.6, 0.25


@dataclass(frozen=True)
class Variant:
    """The plan with one rule set to this value."""

    rule: str
    value: object
    result: Result


def without_each_rule(plan: Plan, cancel: threading.Event | None = None) -> Iterator[Variant]:
    for name in rules_in(plan.problem.settings):
        value = RULES[name].default
        result = _solved(plan, name, value, plan.result, _EFFORT, cancel)
        if cancel is not None and cancel.is_set():
            return
        yield Variant(name, value, result)


def hop_curve(plan: Plan, cancel: threading.Event | None = None) -> Iterator[Variant]:
    """For the budget: without a limit, and then from one hop up to what that plan takes.

    Each starts from the last, so the curve never falls.
    """
    plan = replace(plan, result=replace(plan.result, share=None))
    free = _solved(plan, "max_hops", None, plan.result, _EFFORT, cancel)
    yield Variant("max_hops", None, free)
    widest = Plan.of(replace(plan.problem, max_hops=None), free) if free.has_plan else plan
    hops = widest.routes.hops
    deepest, last = max(1, int(hops[~plan.graph.terminal].max(initial=0))), None
    limits = {*np.geomspace(1, deepest, MOST_LIMITS).round().astype(int).tolist()}
    for limit in sorted(limits | {plan.problem.max_hops or 1}):
        start = (
            widest.result
            if limit >= deepest
            else plan.result
            if limit == plan.problem.max_hops
            else last
        )
        last = _solved(plan, "max_hops", limit, start, _CURVE_EFFORT, cancel)
        if cancel is not None and cancel.is_set():
            return
        yield Variant("max_hops", limit, last)


def _solved(
    plan: Plan,
    rule: str,
    value: object,
    start: Result | None,
    effort: float,
    cancel: threading.Event | None,
) -> Result:
    changed: dict[str, Any] = {rule: value}
    options: dict[str, Any] = {
        "share": plan.result.share,
        "seed": plan.result.seed,
        "effort": effort,
    }
    try:
        return solve(replace(plan.problem, **changed), warm_start=start, cancel=cancel, **options)
    except TooManyPairs:  # only the rule kept the field within the limit
        return Result(DEFAULT_ALGORITHM, "unknown", note=_TOO_LARGE)


def price_of_rule(problem: Problem, result: Result, variant: Variant) -> str:
    """One sentence."""
    rule = {
        "max_hops": "The hop limit",
        "coverage": f"A coverage of {problem.coverage}",
        "two_routes": "The spare route",
    }[variant.rule]
    free = variant.result
    share = percent(share_covered(problem, free.covered_weight))
    if free.note == _TOO_LARGE:
        return f"{rule} cannot be priced: without it, {_TOO_LARGE}."
    if not free.has_plan:
        return f"{rule} is not what is in the way."
    if not result.has_plan:
        return f"{rule} is in the way: without it, a plan covers {share}."
    lost, dearer = max(0.0, free.covered_weight - result.covered_weight), result.cost - free.cost
    costs = [f"a weight of {amount(lost)}"] * (lost > 0 and (result.share is None or dearer <= 0))
    if dearer > 0 and (result.share is not None or not lost):
        costs.append(f"{money(problem, dearer)} more{' sensors' * problem.counts_sensors}")
    without = f"without it, a plan covers {share} at a cost of {money(problem, free.cost)}"
    return f"{rule} costs {costs[0]}: {without}." if costs else f"{rule} costs nothing here."
