"""The Experiments page: the paper's studies, or a sweep of one's own, charted as they run."""

from collections.abc import Hashable
from dataclasses import replace

import streamlit as st

from wcsg.fields.generator import Recipe
from wcsg.figures.charts import experiment_chart
from wcsg.files.results_csv import HEADER, rows_bytes
from wcsg.model.settings import SHARE, stated
from wcsg.model.words import count
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.studies.experiments import (
    PARAMETERS,
    PRESETS,
    Row,
    Study,
    parameter_title,
    parse_value,
    run_trial,
    summarise,
    summary_table,
    trials_of,
)
from wcsg.studies.scenario import Scenario
from wcsg.ui.parts import options, progress, sharing, sidebar
from wcsg.ui.parts.widgets import PATTERNS_HELP, chart, download, table
from wcsg.ui.session import jobs
from wcsg.ui.session.queues import Job
from wcsg.ui.session.state import session

_FIELDS = {5: "Quick (5)", 25: "Careful (25)", 100: "As the paper (100)"}


def show() -> None:
    st.header("Experiments", anchor=False)
    titles = {name: study.title for name, study in PRESETS.items()}
    titles["sweep"] = "A sweep of your own"
    with st.container(horizontal=True):
        name = options.one_of(st.selectbox, "Study", "study", titles, width=380)
        hint = "Every algorithm runs on the same seeded random fields."
        fields = options.one_of(
            st.segmented_control,
            "Fields for each point",
            "fields",
            _FIELDS,
            required=True,
            help=hint,
        )
    if name == "sweep":
        study = _own_study()
    else:
        study = PRESETS[name]
        st.caption(_describe_settings(study))
    offered = [each for each in ALGORITHMS if each in (*study.algorithms, *PAPER_HEURISTICS)]
    chosen = options.algorithms(f"algorithms of {name}", offered, study.algorithms)
    study = replace(study, algorithms=tuple(chosen))

    state, wanted = session(), repr((study, fields))
    if state.experiment != wanted:
        jobs.drop("experiment")
    # A quick preset starts by itself, so that the page arrives with a chart.
    quick = name != "sweep" and fields == min(_FIELDS)
    job = jobs.find("experiment")
    with st.container(horizontal=True):
        running = job is not None and not job.finished.is_set()
        asked = st.button(
            "Run", type="primary", icon=":material/play_arrow:", disabled=running or not chosen
        )
        sharing.link_button()
    if chosen and (asked or (quick and job is None)):
        jobs.drop("experiment")
        job, state.experiment = _start(study, fields), wanted
    if job is None:
        st.caption("Press Run to start. The chart fills in as results arrive.")
    elif not jobs.wait(job, 0):
        progress.show_job(
            job, "experiment", lambda: _show_results(study, list(job.found)), every=1.0
        )
    else:
        _show_results(study, job.found, final=True)


def _describe_settings(study: Study) -> str:
    if "size" in study.base:
        return "The paper's settings: 3 x 3 cells, 5 of them critical (weights 1 to 10), 18 sites."
    budget = "no budget" if "share" in study.base else "75 sensors"
    return (
        "The paper's settings, but for the one that varies: 20 x 20 cells, 100 of them critical "
        f"with weights from 1 to 100, 800 sites, ranges of √2 and 1 cell sides, and {budget}."
    )


def _own_study() -> Study:
    sidebar.show(("field", "sensors", "goal"))
    scenario = session().scenario
    with st.container(horizontal=True):
        titles = {name: parameter_title(name) for name in PARAMETERS}
        parameter = options.one_of(st.selectbox, "Vary", "parameter", titles, width=260)
        usual = PARAMETERS[parameter].sweep or _usual_sides(scenario)
        box = {"width": 560, "help": PATTERNS_HELP} if parameter == "pattern" else {"width": 360}
        text = options.text("Values, separated by commas", f"values of {parameter}", usual, **box)
    if isinstance(scenario.source, Recipe):
        st.caption("The other settings are the sidebar's, but for any rules.")
        base = _sidebar_settings(scenario)
    else:
        st.caption(
            "The other settings are the paper's; with a random field in the sidebar, they are its."
        )
        base = {}
    values = tuple(
        parse_value(value) for value in text.lower().replace(";", ",").split(",") if value.strip()
    )
    return Study("sweep", "Sweep", parameter, values, base)


def _usual_sides(scenario: Scenario) -> str:
    """Return sides from the field's own up, since a smaller one may not hold its critical cells."""
    recipe = scenario.source if isinstance(scenario.source, Recipe) else Recipe()
    return ", ".join(str(max(recipe.rows, recipe.cols) + more) for more in (0, 5, 10))


def _sidebar_settings(scenario: Scenario) -> dict[str, object]:
    settings = vars(scenario.source) | stated(scenario.settings) | {SHARE.name: scenario.share}
    return {
        name: value for name, value in settings.items() if name in PARAMETERS and value is not None
    }


def _start(study: Study, fields: int) -> Job:
    trials = trials_of([study], fields)

    def work(job: Job) -> None:
        for done, trial in enumerate(trials):
            job.status, job.fraction = f"Field {done + 1:,} of {len(trials):,}", done / len(trials)
            rows = run_trial(trial, threads=None, cancel=job.cancel)
            if job.cancel.is_set():  # these rows may be of runs that were cut short
                return
            job.found += rows

    def inputs(_: Scenario) -> Hashable:
        return None  # it goes on while other pages are in use

    return jobs.start("experiment", inputs, work, long=True)


def _show_results(study: Study, rows: list[Row], final: bool = False) -> None:
    if not rows:
        return
    summary = summarise(study, rows)
    chart(experiment_chart(study, summary), "experiment" if final else "growing experiment")
    fields = count(int(summary.fields.min()), "field")
    st.caption(f"Means over {fields} or more a point. The bars are 95% confidence intervals.")
    if final:
        titles = {name: algorithm.title for name, algorithm in ALGORITHMS.items()}
        table(summary_table(study, summary).rename(columns=titles))
        download("Raw rows (CSV)", f"{study.name}.csv", lambda: HEADER + rows_bytes(rows))
