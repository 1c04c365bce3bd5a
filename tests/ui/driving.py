"""Helpers that drive the app through AppTest."""

import json

from streamlit.testing.v1 import AppTest

from tests.cases import ROOT
from wcsg.studies.scenario import Scenario
from wcsg.ui.session.state import Session, kind_of

TABS = ("view", "graph-view", "field-view", "compare-view", "compare-what")


def open_app(source=None, page=None, **choices):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if source is not None:
        app.session_state["session"] = Session(Scenario.of(source, **choices), kind_of(source))
    if page:
        app.switch_page(f"pages/{page}.py")
    return settle(app)


def settle(app):
    """Run the page, and again after its jobs until it starts no more."""
    tabs = {key: app.session_state[key] for key in TABS if key in app.session_state}
    while True:
        app.run()
        assert not app.exception, app.exception
        if not app.get("progress"):
            return app
        for started in app.session_state["session"].jobs.values():
            assert started.job.finished.wait(240)
        for key, tab in tabs.items():
            app.session_state[key] = tab


def by_label(widgets, start):
    return next(widget for widget in widgets if widget.label.startswith(start))


def traces(app, index=0):
    return {t.get("name") for t in json.loads(app.get("plotly_chart")[index].proto.spec)["data"]}


def upload(app, *files, label=""):
    box = by_label(app.file_uploader, label)
    chosen = [(name, data, "application/octet-stream") for name, data in files]
    box.set_value(chosen if box.accept_multiple_files else chosen[0])
    return settle(app)
