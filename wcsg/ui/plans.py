"""The current scenario's plans: kept once found, else on their way as jobs."""

from collections.abc import Hashable
from dataclasses import replace

import streamlit as st

from wcsg.model.result import Progress, Result
from wcsg.solvers.solve import solve
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.studies.plan import Plan
from wcsg.studies.scenario import Scenario
from wcsg.studies.wording import amount
from wcsg.ui import background, warmup
from wcsg.ui.jobs import Job
from wcsg.ui.state import session

STOPPED = "Stopped early: this is the best plan found until then."

_PATIENCE = 0.9  # seconds for which a page waits for a plan rather than show a progress bar
_LARGE = 5_000  # nodes, from which solving counts as a long job


def result_key(scenario: Scenario, algorithm: str) -> Hashable:
    """Everything that this algorithm's result depends on."""
    dials = (scenario.effort, scenario.seed) if algorithm == "search" else ()
    return scenario.problem.digest, scenario.share, algorithm, *dials


def known(algorithm: str) -> Plan | None:
    """The algorithm's plan, if it is there already."""
    state = session()
    key, job = result_key(state.scenario, algorithm), background.find(algorithm)
    if job and job.finished.is_set() and job.value:
        state.keep(key, job.value)
        background.drop(algorithm)
    result = state.results.get(key)
    return Plan(state.scenario.problem, state.graph, result) if result else None


def obtain(algorithm: str, patience: float = _PATIENCE) -> Plan | None:
    """The algorithm's plan, or None while its job runs or after it was stopped empty-handed."""
    if plan := known(algorithm):
        return plan
    state = session()
    scenario, large = state.scenario, len(state.graph.ids) > _LARGE
    quick = algorithm in PAPER_HEURISTICS or (not large and scenario.effort <= 1)
    job = background.start(
        algorithm,
        lambda now: (result_key(now, algorithm), now.algorithm),
        lambda job: _solve(job, scenario, algorithm),
        long=not quick,
    )
    background.wait(job, patience if quick and not warmup.is_compiling(algorithm) else 0)
    return known(algorithm)


def show_progress(algorithm: str) -> None:
    """What became of a plan that `obtain` did not return."""
    job = background.find(algorithm)
    if job and not (job.finished.is_set() and job.value is None):
        background.watch(job, algorithm)
    else:
        offer_rerun(algorithm, f"{ALGORITHMS[algorithm].title} was stopped before it had a plan.")


def offer_rerun(algorithm: str, text: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(text, width="content")
        st.button("Run again", f"again-{algorithm}", on_click=forget, args=[algorithm])


def forget(algorithm: str) -> None:
    background.drop(algorithm)
    session().results.pop(result_key(session().scenario, algorithm), None)


def adopt(result: Result) -> None:
    """Make this the plan on show for the current field, budget and goal."""
    state = session()
    state.change(algorithm=result.algorithm, share=result.share)
    background.drop(result.algorithm)
    state.keep(result_key(state.scenario, result.algorithm), result)


def _solve(job: Job, scenario: Scenario, algorithm: str) -> Result | None:
    title = ALGORITHMS[algorithm].title

    def report(now: Progress) -> None:
        job.fraction = now.fraction or 0.0
        if now.covered_weight is not None and now.cost is not None:
            job.status = (
                f"{title}: best so far is a weight of {amount(now.covered_weight)} at a cost of "
                f"{amount(now.cost)}."
            )

    if not warmup.wait_for(algorithm, job):
        return None
    job.status = f"{title} is at work…"
    choices = replace(scenario, algorithm=algorithm).solver_choices
    result = solve(scenario.problem, **choices, progress=report, cancel=job.cancel)
    cut_short = job.cancel.is_set() and result.status == "feasible"
    return replace(result, note=STOPPED) if cut_short else result
