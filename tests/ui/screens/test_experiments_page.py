import pytest

from tests.ui.driving import by_label, open_app, settle
from wcsg.fields.generator import Recipe
from wcsg.studies.experiments import run_trial
from wcsg.ui.session import experiment

SMALL = Recipe(1, 6, 6, 12, sites=60)


@pytest.fixture
def runs(monkeypatch):
    """The rows that were worked out. The run is stopped during its fourth field."""
    keys = []

    def counted(trial, threads, cancel):
        keys.append(trial.row_keys)
        if len(keys) == 4:
            cancel.set()
        return run_trial(trial)

    monkeypatch.setattr(experiment, "run_trial", counted)
    return keys


def sweep(parameter, values, **choices):
    app = open_app(SMALL, algorithm="pba", **choices)
    app.session_state["session"].options |= {
        "study": "sweep",
        "parameter": parameter,
        f"values of {parameter}": values,
        "algorithms of sweep": ["pba"],
    }
    return settle(app.switch_page("pages/experiments.py"))


def run(app):
    by_label(app.button, "Run").click()
    return settle(app)


def test_nothing_runs_on_arrival():
    app = open_app(page="experiments")
    assert not app.session_state["session"].jobs and not app.get("plotly_chart")


def test_a_stopped_run_says_so_and_goes_on_as_does_another_algorithm(runs):
    app = run(sweep("budget", "3, 6"))
    assert "Not finished: 3 of 10 runs" in app.warning[0].value
    assert not run(app).warning and by_label(app.button, "Run").disabled
    assert len(runs) == 11  # only the field that was cut short ran twice
    app.session_state["session"].options["algorithms of sweep"] = ["pba", "ga"]
    assert "Not finished: 10 of 20 runs" in settle(app).warning[0].value
    assert not run(app).warning
    assert [key[-1] for keys in runs[11:] for key in keys] == ["ga"] * 10
    app.session_state["session"].options["algorithms of sweep"] = ["ga"]
    assert settle(app).dataframe[0].value.shape == (2, 2) and not app.warning


def test_a_share_is_swept_in_per_cent_or_as_a_fraction():
    app = run(sweep("share", "50, 80"))
    table = app.dataframe[0].value
    assert list(table.iloc[:, 0]) == ["50%", "80%"]
    for values in ("50%, 80 %", "0.5, 0.8"):
        by_label(app.text_input, "Values").set_value(values)
        assert settle(app).dataframe[0].value.equals(table)


def test_a_sweep_of_the_budget_sets_the_share_aside_and_says_so():
    app = run(sweep("budget", "1, 20", share=0.5))
    assert "takes no budget" in app.info[0].value
    few, many = (float(cell.split()[0]) for cell in app.dataframe[0].value.iloc[:, 1])
    assert few < many
