from dataclasses import replace

from tests.cases import corridor, figure2
from tests.plans.worked import (
    farm_plan,
    measured_meadow,
    plan_of,
    radio_meadow,
    ring,
    street_plan,
)
from wcsg.plans.failures import failures_of
from wcsg.plans.risks import failure_risks, question, risks_of


def test_the_question_states_goal_field_and_ranges():
    assert question(street_plan()) == (
        "Cover the most weight for at most 4 sensors. The field: 1 x 5 cells of 1, 4 of them "
        "critical, and 5 sites. Each sensor sees up to 0.75, and links up to 1."
    )
    assert question(street_plan(share=0.5)).startswith(
        "Find the cheapest network that covers 50% of what can be reached."
    )
    assert question(plan_of(figure2(), "v1")) == (
        "Cover the most profit for at most 5 nodes. A graph of 13 nodes, with 4 terminals."
    )


def test_the_question_states_what_each_device_can_do():
    asked = question(farm_plan())
    assert asked.startswith("Cover the most weight for at most 200 EUR.")
    assert "Each camera sees up to 0.75, and links up to 1. Each relay sees nothing," in asked
    assert "sees up to 75 m, and links as measured." in question(plan_of(measured_meadow(), "a"))


def test_the_question_states_the_rules():
    assert question(plan_of(ring(max_hops=2, coverage=2, two_routes=True), "a b c d")).endswith(
        "No route may take more than 2 hops. A cell counts only if 2 sensors cover it. "
        "Every sensor must have a spare route."
    )


def test_the_risks_of_a_chain():
    assert risks_of(street_plan()) == [
        "Of the plan's 4 sensors, 3 would cut others off by failing.",
        "The worst failure, that of s0, loses a weight of 10, or 100% of what is covered.",
        "Gateways aside, the worst, that of s1, loses a weight of 5, or 50%.",
        "The longest route takes 3 hops. Check that your radios allow so many.",
        "All reports pass through one gateway.",
    ]


def test_risks_can_leave_out_the_users_ids():
    plan = street_plan()
    assert failure_risks(plan, failures_of(plan), named=False)[1:] == [
        "The worst failure loses a weight of 10, or 100% of what is covered.",
        "Gateways aside, the worst loses a weight of 5, or 50%.",
    ]


def test_two_sensors_that_see_the_same_cells_risk_nothing():
    field = replace(corridor([1, 1], 2), sensing_range=1.6)
    assert risks_of(plan_of(field, "s0 s1")) == [
        "Of the plan's 2 sensors, 0 would cut others off by failing.",
        "No single failure loses any weight.",
    ]


def test_thin_links_are_counted():
    last = risks_of(plan_of(radio_meadow(), "a b c"))[-1]
    assert last == "1 of the 2 links on its routes has under 6 dB to spare."
    last = risks_of(plan_of(radio_meadow(max_path_loss=90), "a b c"))[-1]
    assert last == "0 of the 2 links on its routes have under 6 dB to spare."


def test_a_plan_with_devices_counts_devices():
    assert risks_of(farm_plan())[0].startswith("Of the plan's 4 devices, 3 would")


def test_a_budget_is_in_sensors_money_or_cost():
    assert "for at most 1 sensor." in question(plan_of(corridor([1], 1), "s0"))
    assert "for a total cost of at most 14." in question(plan_of(corridor([1], 14, cost=2), "s0"))


def test_a_gateway_whose_failure_loses_nothing_is_no_exception():
    field = replace(corridor([1, 1], 2, uplink=[1, 1]), sensing_range=1.6)
    assert risks_of(plan_of(field, "s0 s1"))[1] == "No single failure loses any weight."
