"""The Experiments page: the paper's studies, or a sweep of one's own, charted as they run."""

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
    parse_values,
    summarise,
    summary_table,
)
from wcsg.studies.scenario import Scenario
from wcsg.ui.parts import options, progress, sharing, sidebar
from wcsg.ui.parts.widgets import PATTERNS_HELP, chart, download, message, table
from wcsg.ui.session import jobs
from wcsg.ui.session.experiment import JOB, Experiment, is_due_for_storing, store_rows
from wcsg.ui.session.state import session

_FIELDS = {5: "Quick (5)", 25: "Careful (25)", 100: "As the paper (100)"}
_USUAL_SHARES = "25%, 50%, 75%, 100%"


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
    _run_and_show(Experiment(study, fields))


def _run_and_show(experiment: Experiment) -> None:
    job, rows = experiment.running_job(), experiment.rows()
    store_rows()
    is_complete = bool(rows) and len(rows) == experiment.row_count
    with st.container(horizontal=True):
        can_run = job is None and len(rows) < experiment.row_count
        if st.button("Run", type="primary", icon=":material/play_arrow:", disabled=not can_run):
            experiment.start()
            st.rerun()
        sharing.link_button()
    if job:
        progress.show_job(job, JOB, lambda: _show_growing(experiment), every=1.0)
        return
    if (ended := jobs.find(JOB)) and ended.error:
        message("error", str(ended.error))
    if not experiment.study.algorithms:
        st.caption("Choose at least one algorithm.")
    elif not rows:
        st.caption("Press Run to start. The chart fills in as results arrive.")
    elif not is_complete:
        message(
            "warning",
            f"Not finished: {len(rows):,} of {experiment.row_count:,} runs are done. "
            "Press Run to go on from there.",
        )
    _show_results(experiment.study, rows, at_rest=True)


def _show_growing(experiment: Experiment) -> None:
    if is_due_for_storing():
        st.rerun()  # only a run of the whole page saves the visitor's state
    _show_results(experiment.study, experiment.rows())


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
        if parameter == SHARE.name:
            usual = _USUAL_SHARES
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
    base.pop(parameter, None)  # or a change to it in the sidebar would start the rows afresh
    if parameter == "budget" and scenario.share is not None:
        base.pop(SHARE.name, None)
        message(
            "info",
            "The sidebar's goal is a share, which takes no budget. So this sweep goes by the other "
            "goal: the most weight on each budget.",
        )
    typed = [value for value in text.lower().replace(";", ",").split(",") if value.strip()]
    return Study("sweep", "Sweep", parameter, parse_values(parameter, typed), base)


def _usual_sides(scenario: Scenario) -> str:
    """Return sides from the field's own up, since a smaller one may not hold its critical cells."""
    recipe = scenario.source if isinstance(scenario.source, Recipe) else Recipe()
    return ", ".join(str(max(recipe.rows, recipe.cols) + more) for more in (0, 5, 10))


def _sidebar_settings(scenario: Scenario) -> dict[str, object]:
    settings = vars(scenario.source) | stated(scenario.settings) | {SHARE.name: scenario.share}
    # 75 and 75.0 must be the same setting, since the rows are found again by their settings.
    return {
        name: parse_value(str(value))
        for name, value in settings.items()
        if name in PARAMETERS and value is not None
    }


def _show_results(study: Study, rows: list[Row], at_rest: bool = False) -> None:
    if not rows:
        return
    summary = summarise(study, rows)
    figure = experiment_chart(study, summary)
    if study.parameter == SHARE.name:
        figure.update_xaxes(tickformat=".4~%")
    chart(figure, "experiment" if at_rest else "growing experiment")
    fields = count(int(summary.fields.min()), "field")
    st.caption(f"Means over {fields} or more a point. The bars are 95% confidence intervals.")
    if at_rest:
        titles = {name: algorithm.title for name, algorithm in ALGORITHMS.items()}
        table(summary_table(study, summary).rename(columns=titles))
        download("Raw rows (CSV)", f"{study.name}.csv", lambda: HEADER + rows_bytes(rows))
