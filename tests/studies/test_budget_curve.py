import threading
from dataclasses import replace

import pytest

import wcsg
from tests.cases import corridor
from tests.plans.worked import farm, farm_plan, plan_of, rows, street, street_plan, totals
from wcsg import Result
from wcsg.physics.verify import verify
from wcsg.plans.plan import Plan
from wcsg.studies.budget_curve import (
    Point,
    budget_curve,
    budgets_around,
    budgets_up_to,
    curve_table,
    in_order,
    next_step,
    point_count,
    what_more_buys,
)


def test_the_curve_never_falls_and_ends_at_all_that_can_be_reached():
    field = wcsg.generate(3)
    points = list(budget_curve(wcsg.reduce(field), ["search"]))
    curve = [p for p in points if p.result.share is None]
    weights = [p.result.covered_weight for p in curve]
    assert len(curve) == 20 and weights == sorted(weights)
    for point in points:
        plan = verify(replace(field, budget=point.budget), point.result.placements)
        assert plan.covered_weight == point.result.covered_weight
    shares = {p.result.share: p for p in points if p.result.share}
    assert weights[-1] == shares[1].result.covered_weight
    for share in (0.5, 0.8, 0.9):
        first = next(p for p in curve if p.result.covered_weight >= share * weights[-1])
        assert shares[share].budget <= first.budget


@pytest.mark.parametrize("algorithms", [[], ["search"]])
@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (
            plan_of(corridor([9, 5, 2], 1), "s0"),
            "The next step found beyond the budget of 1 takes 1 more sensor, and adds a weight of "
            "5, or 31% of all there is.",
        ),
        # s2 sees nothing, so one more sensor adds nothing.
        (
            plan_of(street(budget=2), "s0 s1"),
            "takes 2 more sensors, and adds a weight of 2, or 10%",
        ),
        (
            plan_of(street(budget=100), "s0 s1", share=0.4),
            "beyond this plan's cost of 2 takes 2 more sensors",
        ),
        # A hub and three cameras cost 195, and a hub between two of them 160.
        (
            plan_of(farm(budget=170), {"s2": "camera", "s3": "hub", "s4": "camera"}),
            "the budget of 170 EUR takes 25 EUR more, and adds a weight of 4, or 20%",
        ),
        (
            farm_plan(),
            "Nothing: the budget of 200 EUR pays for all that can be reached. Even within the "
            "budget, a plan covers 10 more than the current one.",
        ),
        (
            Plan.of(street(budget=0), Result("search", "infeasible")),
            "takes 1 more sensor, and adds a weight of 5,",
        ),
    ],
)
def test_the_next_step_is_a_real_plan(plan, words, algorithms):
    step = next_step(plan, list(budget_curve(plan.problem, algorithms)))
    assert words in what_more_buys(plan, step)
    if point := step.point:
        found = verify(replace(plan.problem, budget=point.budget), point.result.placements)
        assert (found.covered_weight, found.cost) == (point.result.covered_weight, point.budget)


def test_the_search_is_not_credited_with_an_adopted_plan():
    plan = plan_of(street(), "s0", algorithm="search", origin="adopted")
    assert {p.budget: p.result.covered_weight for p in budgets_around(plan)}[4] == 10


def test_each_budget_and_each_share_has_a_row():
    field = corridor([9, 5, 2], 0)
    table = curve_table(field, in_order(budget_curve(field, ["pba"])))
    # The shares of 16 are 8, 12.8, 14.4 and 16.
    assert rows(table, "budget", "weight", "share", "goal") == [
        [1, 9, 9 / 16, None],
        [2, 14, 14 / 16, None],
        [3, 16, 1, None],
        [1, 9, 9 / 16, 0.5],
        [2, 14, 14 / 16, 0.8],
        [3, 16, 1, 0.9],
        [3, 16, 1, 1],
    ]


def test_a_cancelled_curve_yields_no_more():
    cancel = threading.Event()
    points = budget_curve(street(), ["pba"], cancel=cancel)
    assert next(points).budget == 5
    cancel.set()
    assert list(points) == []


def test_budgets_take_twenty_even_steps_from_what_is_required():
    assert budgets_up_to(wcsg.reduce(street()), 41) == list(range(3, 42, 2))
    budgets = budgets_up_to(wcsg.reduce(corridor([1], 1, cost=0.5)), 2)
    assert budgets == pytest.approx([step / 10 for step in range(1, 21)])
    assert point_count(["search", "pba"]) == 2 * 20 + 4


def test_budgets_around_a_plan_run_from_half_to_twice():
    points = [(p.budget, p.result.covered_weight) for p in budgets_around(street_plan())]
    assert points == [(2, 8), (3, 8), (4, 10), (5, 20), (6, 20), (8, 20)]
    assert budgets_around(Plan.empty(street())) == []


def test_points_without_a_plan_are_left_out():
    planned = Point(2, totals(8, 2))
    assert in_order([planned, Point(0, Result("pba", "infeasible"))]) == [planned]
