from dataclasses import replace

import pytest

from tests.cases import corridor, figure2
from tests.ui.driving import by_label, open_app, settle, traces
from wcsg import Device
from wcsg.fields.generator import PATTERNS, Recipe


def texts(app):
    return " ".join(element.value for element in app.main.markdown)


@pytest.mark.parametrize("source", ["paper", figure2()], ids=["field", "graph"])
def test_compare_shows_gaps_and_the_difference(source):
    app = open_app(source, "compare")
    assert list(app.dataframe[0].value.Gap) == ["0.0%", "0.0%", "16.0%", "36.0%"]
    app.session_state["session"].options.update(first="gba", second="ga")
    app.session_state["compare-view"] = "Difference"
    assert "of weight 5 that Greedy (GA) misses" in texts(settle(app))


def test_compare_goes_on_when_exhaustive_refuses():
    app = open_app(page="compare")
    app.session_state["session"].options["compare"] = ["pba", "exhaustive"]
    assert "too large for the exhaustive" in settle(app).info[0].value
    assert list(app.dataframe[0].value.Algorithm) == ["Profit-based (PBA)"]


def test_adopting_a_point_sets_budget_and_plan_and_keeps_the_curve():
    app = open_app(corridor([9, 5, 2, 0, 4], 1), "budget")
    assert "takes 1 more sensor, and adds a weight of 5," in texts(app)
    assert [metric.value for metric in app.metric] == ["2", "3", "5", "5"]
    curve = app.session_state["session"].jobs["curve"].job
    by_label(app.button, "Adopt this plan").click()
    state = settle(app).session_state["session"]
    assert (state.scenario.budget, state.jobs["curve"].job) == (2, curve)
    assert "the plan's 2 sensors" in texts(app)


def test_a_sweep_runs_on_request_and_refuses_bad_values():
    app = open_app("paper")
    options = app.session_state["session"].options
    options.update({"study": "sweep", "parameter": "budget", "algorithms of sweep": ["ga", "pba"]})
    settle(app.switch_page("pages/experiments.py"))
    assert not app.get("plotly_chart")
    by_label(app.button, "Run").click()
    assert traces(settle(app)) == {"Greedy (GA)", "Profit-based (PBA)"}
    assert list(app.dataframe[0].value.Budget) == ["25", "50", "75", "100"]
    by_label(app.text_input, "Values").set_value("5, many")
    by_label(settle(app).button, "Run").click()
    assert "must be a number, not 'many'" in settle(app).error[0].value


@pytest.mark.parametrize(
    ("parameter", "values"), [("pattern", list(PATTERNS)), ("size", ["20", "25", "30"])]
)
def test_the_usual_sweeps_run_from_a_whole_area(parameter, values):
    app = open_app(Recipe(pattern="area", critical_cells=400), algorithm="pba")
    options = app.session_state["session"].options
    options.update({"study": "sweep", "parameter": parameter, "algorithms of sweep": ["pba"]})
    by_label(settle(app.switch_page("pages/experiments.py")).button, "Run").click()
    assert list(settle(app).dataframe[0].value.iloc[:, 0]) == values


def test_how_it_works_follows_its_own_budget():
    app = open_app(page="method")
    assert [metric.value for metric in app.metric] == ["16", "21", "25", "25"]
    by_label(app.main.select_slider, "Budget").set_value(2)
    assert [metric.value for metric in settle(app).metric] == ["9", "9", "13", "13"]


def test_a_damaged_links_message_outlasts_the_first_run():
    app = open_app()
    app.query_params["s"] = "1.broken"
    assert "damaged" in settle(settle(app)).error[0].value
    by_label(app.slider, "Budget").set_value(3)
    assert not settle(app).error and "s" not in app.query_params


def test_a_budget_below_the_gateways_cost_with_nothing_to_cover():
    app = open_app(corridor([0, 0], 0, required=[1, 0]), "budget")
    assert "No plan was found that covers anything, whatever" in app.warning[0].value
    assert "Nothing has a weight" in texts(app)


def test_rules_that_no_plan_can_meet_are_named_and_can_be_lifted():
    app = open_app("paper", "budget")
    by_label(app.button, "Plan to survive").click()
    assert "(Sensors a cell needs: 2; A spare route)" in settle(app).warning[0].value
    assert "only one site sees it, and it needs 2" in texts(app) and not app.metric
    by_label(app.button, "Lift the rules").click()
    assert not settle(app).warning and len(app.metric) == 4


def test_with_a_share_the_next_step_starts_from_the_plans_own_cost():
    app = open_app(corridor([9, 5, 2], 50), "budget", share=0.5)
    assert "beyond this plan's cost of 1 takes 1 more sensor" in texts(app)


def test_a_chosen_point_is_not_carried_to_another_field():
    app = open_app(corridor([9, 5, 2], 1), "budget")
    state = app.session_state["session"]
    state.options["point"] = 0  # as older links have it
    assert by_label(settle(app).main.selectbox, "Plan").value.endswith("share 1.0")
    state.open(corridor([1, 2, 3, 4], 1))
    assert by_label(settle(app).main.selectbox, "Plan").value == "next"
    assert "Covers 70% of the weight with 2 sensors" in texts(app)


def test_how_it_works_explains_a_sensor_for_the_first_cell():
    app = open_app(page="method")
    app.session_state["session"].options.update({"method range": 0.8, "method algorithm": "pba"})
    assert "so it gets one sensor of its own" in settle(app).info[0].value


def test_the_budget_page_escapes_a_devices_name():
    field = replace(corridor([9, 5], 3), devices=(Device("$a$ *b*", 2),), currency="[c]")
    shown = texts(open_app(field, "budget"))
    assert r"2 x \$a\$ \*b\* at a cost of 6 \[c\]" in shown and "$a$" not in shown


def test_a_rule_is_priced_by_the_algorithms_plan_and_not_by_an_adopted_one():
    # Within one hop, the best three sites cover 30, and so does the best plan without the rule.
    app = open_app(replace(corridor([10, 10, 10, 0, 10, 10, 9], 3), max_hops=1), "budget")
    app.button("adopt 0").click()
    assert "The hop limit costs nothing here." in texts(settle(app))
