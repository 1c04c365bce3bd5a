import math
from dataclasses import replace

import pytest

import wcsg
from tests.cases import corridor, figure2
from tests.plans.worked import (
    farm,
    farm_plan,
    meadow,
    measured_meadow,
    radio_meadow,
    result_of,
    street,
    totals,
    walled,
)
from wcsg import Result, Step
from wcsg.plans import wording
from wcsg.plans.wording import headline


def test_a_headline_never_rounds_in_the_plans_favour():
    result = Result("exact", "feasible", ("s0",), (), 1000, 1, upper_bound=1010.1)
    assert headline(corridor([1000, 1], 1), result) == (
        "Covers 99.9% of the weight with 1 sensor; the best plan covers at most 1.1% more."
    )


def test_a_headline_is_fair_to_a_plan_that_has_all_there_is_to_reach():
    field = corridor([1, 0, 0, 4, 0, 0, 3], 1, forbidden=[0, 1, 1, 0, 1, 1, 1])
    result = wcsg.solve(field, "gba")
    assert (
        headline(field, result)
        == "Covers 50% of the weight with 1 sensor: 100% of all that one network can reach."
    )
    names = {trace.name for trace in wcsg.plot(field, result).data}
    assert "Out of reach" in names and "Uncovered cell" not in names


@pytest.mark.parametrize(
    ("claims", "ending"),
    [
        ({}, "."),
        ({"upper_bound": 10, "status": "optimal"}, "; no plan covers more."),
        ({"share": 0.5, "lower_bound": 2.999}, "; no plan for this goal costs less than 2.99."),
        ({"upper_bound": 12.5}, "; the best plan covers at most 25% more."),
        ({"share": 0.5, "lower_bound": 3}, "; no plan for this goal costs less than 3."),
        ({"share": 0.5, "lower_bound": 4, "status": "optimal"}, "; no cheaper plan does."),
    ],
)
def test_a_headline_ends_with_what_is_proved(claims, ending):
    text = headline(street(), totals(10, 4, **claims))
    assert text == f"Covers 50% of the weight with 4 sensors{ending}"


def test_a_headline_tells_impossible_from_not_found():
    assert headline(street(), Result("pba", "infeasible")) == "No plan is possible."
    assert headline(street(), Result("pba", "unknown")) == "No plan was found."


def test_a_headline_says_what_the_rules_leave_in_reach():
    # One hop from s0 reaches 5 + 3, and 6 of 8 is 75%.
    assert headline(street(max_hops=1), totals(6, 1)) == (
        "Covers 30% of the weight with 1 sensor: 75% of all that one network can reach under the "
        "rules."
    )


def test_a_headline_names_devices_and_money():
    assert headline(farm(), farm_plan().result) == (
        "Covers 50% of the weight with 1 x hub, 2 x camera and 1 x relay at a cost of 175 EUR."
    )
    assert headline(figure2(), totals(13, 2)) == "Covers 52% of the profit with 2 nodes."


def test_hardware_tells_gateways_from_other_sensors():
    field = corridor([1, 1, 1], 3, uplink=[1, 0, 0])
    assert wording.hardware(field, result_of(field, "s0 s1 s2")) == "1 gateway and 2 sensors"
    field = replace(field, devices=farm().devices)
    result = result_of(field, {"s0": "camera", "s1": "camera"})
    assert wording.hardware(field, result) == "2 x camera (1 of them a gateway)"
    assert wording.hardware(field, Result("pba", "feasible")) == "0 sensors"


def test_money_is_named_only_where_it_is_no_count_of_sensors():
    priced = corridor([1], 1, cost=2)
    assert [wording.at_a_cost(problem, 1234.5) for problem in (street(), priced, farm())] == [
        "",
        " at a cost of 1,234.5",
        " at a cost of 1,234.5 EUR",
    ]
    assert [wording.budget_title(problem) for problem in (street(), priced, farm())] == [
        "Budget (sensors, n)",
        "Budget (total cost)",
        "Budget (EUR)",
    ]


def test_a_share_is_of_all_the_weight():
    assert wording.share_covered(street(), 5) == 0.25
    assert wording.share_covered(corridor([0], 1), 0) == 0


def test_a_length_has_its_unit_if_that_is_a_plain_word():
    lengths = [wording.length(meadow(units=unit), 1500) for unit in ("m", "", "<b>")]
    assert lengths == ["1,500 m", "1,500", "1,500"]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (meadow(), "1 x 4 cells of 100 m, 3 of them critical, and 3 sites."),
        (walled(), "1 x 2 cells of 10, 2 of them critical, and 1 site, with 1 obstacle."),
        (farm(), "1 x 5 cells of 1, 3 of them critical, and 5 sites, with 3 devices."),
        (figure2(), "A graph of 13 nodes, with 4 terminals."),
    ],
)
def test_a_problem_in_one_sentence(problem, words):
    assert wording.describe(problem) == words


@pytest.mark.parametrize(
    ("problem", "said", "unsaid"),
    [
        (meadow(), "within a disc", "sight line"),
        (walled(), "clear sight line to its centre", "Path loss"),
        (radio_meadow(), "Path loss is that of free space", "between the masts"),
        (measured_meadow(), "Links are as they were measured", "between the masts"),
        (measured_meadow(fill_unmeasured=True), "between the masts", "Path loss"),
    ],
)
def test_the_assumptions_are_those_of_the_model_in_use(problem, said, unsaid):
    assert said in wording.assumptions(problem) and unsaid not in wording.assumptions(problem)


@pytest.mark.parametrize(
    ("algorithm", "step", "words"),
    [
        (
            "ga",
            Step("required", None, (), 3, 3, 0),
            "Joins the required sites by cheap paths, at a cost of 3.",
        ),
        (
            "ga",
            Step("start", (0, 4), (), 1, 1, 10),
            "Starts at cell (0, 4), the heaviest cell within reach.",
        ),
        (
            "gba",
            Step("path", (0, 0), (), 4, 5, 20),
            "Next, cell (0, 0) is the heaviest cell left within reach, so the path runs there "
            "from the nearest sensor. It costs 4 more.",
        ),
        (
            "ga",
            Step("too_costly", (0, 0), (), 4, 1, 10),
            "Stops: cell (0, 0) is the heaviest cell left within reach, so the path runs there "
            "from the last one. It would cost 4 more, which is over the budget.",
        ),
        (
            "pba",
            Step("path", "a", (), 0, 1, 12, (("a", math.inf), ("b", 6.5), ("c", 5))),
            "Next, a has the best ratio of total weight to added cost: free, against 6.5 for b and "
            "5 for c. It costs 0 more.",
        ),
    ],
)
def test_each_step_of_a_heuristic_is_explained(algorithm, step, words):
    assert wording.explain_step(street(), algorithm, step) == words


def test_only_its_own_plans_bear_an_algorithms_title():
    origins = ("solved", "stopped", "adopted", "received")
    titles = [wording.source_title(totals(1, 1, "search", origin=origin)) for origin in origins]
    assert titles == ["Search", "Search", "Adopted plan", "Received plan"]


@pytest.mark.parametrize("name", ["2.8mm 103deg", "T&H hub", "$a$", "battery", "bus"])
def test_names_are_as_typed(name):
    field = replace(corridor([1, 1], 9), devices=(wcsg.Device(name, 2),), currency="R$/m")
    result = result_of(field, {"s0": name, "s1": name})
    assert (
        headline(field, result) == f"Covers 100% of the weight with 2 x {name} at a cost of 6 R$/m."
    )
