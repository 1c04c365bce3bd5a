"""What a reload brings back, and what deleting takes away."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.cases import ROOT
from tests.ui.driving import by_label, open_app, settle
from wcsg.fields.generator import Recipe
from wcsg.files.link import Shared
from wcsg.files.saved_state import PackedSource, save_state
from wcsg.files.store import Store
from wcsg.solvers.solve import solve
from wcsg.studies.scenario import Scenario

SMALL = Recipe(3, 8, 8, 20, sites=120)


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("WCSG_STORE", str(tmp_path))
    return Store(tmp_path)


def opened(address):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.query_params["k"] = address
    return settle(app)


def test_a_proof_and_its_better_plan_outlive_a_reload():
    app = open_app(SMALL, algorithm="ga", budget=10.0)
    by_label(app.button, "Prove it").click()
    again = opened(settle(app).session_state["session"].state_ids[-1])
    assert "short of the best" in again.info[0].value
    by_label(again.button, "Show the better plan").click()
    assert "no plan can do better" in settle(again).header[0].value


def test_deleting_everything_takes_the_open_field_too(store):
    app = settle(open_app(SMALL.build()).switch_page("pages/saved.py"))
    by_label(app.button, "Yes, delete").click()
    owner = settle(app).session_state["session"].owner
    assert store.entries(owner) == []
    settle(app.switch_page("pages/compare.py"))
    assert {entry.field for entry in store.entries(owner)} == {Recipe().build().name}


def test_a_state_that_another_tab_deleted_is_saved_again_when_used(store):
    app = open_app(SMALL)
    state = app.session_state["session"]
    store.delete(state.owner)
    assert store.get(settle(app).session_state["session"].state_ids[-1])


def test_a_kept_disc_plan_is_shown_with_what_it_delivers(store):
    app = open_app(SMALL, "compare")
    owner = app.session_state["session"].owner
    for name, on_discs in (("discs", True), ("terrain", False)):
        scenario = Scenario.of("valley", algorithm="pba", on_discs=on_discs)
        shared = Shared(scenario, solve(scenario.problem, "pba"))
        store.rename(owner, save_state(store, owner, shared, PackedSource.of("valley")), name)
    app.session_state["compare-what"] = "Kept plans"
    covered = settle(app).dataframe[0].value.loc["Weight covered"]
    assert ["on the real ground" in covered[name] for name in ("discs", "terrain")] == [True, False]
    assert not app.sidebar.slider
