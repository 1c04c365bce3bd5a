"""The pages with gateways, devices and rules."""

import pytest

from tests.ui.driving import by_label, open_app, settle, traces
from wcsg.fields.generator import Recipe
from wcsg.ui.screens.field import devices

SMALL = Recipe(1, 6, 6, 12, sites=60)


def on_tab(app, key, title):
    app.session_state[key] = title
    return settle(app)


@pytest.mark.parametrize("tab", ["Coverage", "Graph", "Tree", "Steps", "Sensors", "Cells", "Bill"])
def test_every_view_knows_devices(tab):
    app = on_tab(open_app("orchards", effort=0.05), "view", tab)
    assert "1 x gateway, " in app.header[0].value and not app.error
    if tab == "Coverage":
        assert {"sensor", "relay", "gateway", "Uplink"} <= traces(app)


def test_a_preset_gives_a_field_devices_and_undo_takes_them_back():
    app = on_tab(open_app(SMALL, "field", budget=10.0), "field-view", "Devices")
    by_label(app.button, "Start from").click()
    field = on_tab(app, "field-view", "Devices").session_state["session"].scenario.problem
    assert ([d.name for d in field.devices], field.budget) == (["sensor", "relay", "gateway"], 1500)
    assert "from 10 to 1,500" in app.info[0].value
    assert tuple(devices.devices_in(app.dataframe[0].value)) == field.devices
    by_label(app.button, "Undo").click()
    field = settle(app).session_state["session"].scenario.problem
    assert (field.devices, field.budget) == ((), 10)


def test_one_button_plans_to_survive_and_says_what_that_costs():
    app = open_app(SMALL, "budget", budget=14.0, transmission_range=1.6, effort=0.05)
    by_label(app.button, "Plan to survive").click()
    problem = settle(app).session_state["session"].scenario.problem
    assert (problem.two_routes, problem.coverage) == (True, 2)
    assert any("A coverage of 2 costs a weight of" in text.value for text in app.markdown)


def test_the_hop_limit_has_a_chart_and_the_papers_three_are_left_out():
    app = on_tab(open_app(SMALL, budget=12.0, max_hops=2, effort=0.05), "view", "Rules")
    assert traces(app) == {"With this limit", "Without one"}
    app = open_app(SMALL, "compare", max_hops=2, effort=0.05)
    assert "they do not know the rule of a hop limit" in app.info[0].value
