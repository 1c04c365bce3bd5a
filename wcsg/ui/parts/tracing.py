"""Tracing a field's sight lines and links as a job, before a page needs its graph."""

from collections.abc import Hashable

import streamlit as st

from wcsg.compiling.preparing import prepare
from wcsg.figures.maps import field_map
from wcsg.model.instance import Instance
from wcsg.model.problem import SteinerProblem
from wcsg.physics.devices import ground_kernels
from wcsg.physics.hooks import Hooks
from wcsg.physics.reduction import as_graph, is_reduced
from wcsg.solvers.task import StoppedEarly
from wcsg.studies.scenario import Scenario
from wcsg.ui.parts import progress
from wcsg.ui.parts.widgets import chart
from wcsg.ui.session import jobs
from wcsg.ui.session.queues import Job
from wcsg.ui.session.state import session

_JOB = "tracing"
_WAIT_SECONDS = 1.0
_MANY_RAYS = 2e8  # sites times cells, from which it may be a long job


def ensure_graph() -> bool:
    """Return whether the problem's graph is ready. If not, start tracing and show its progress."""
    problem = session().scenario.problem
    if problem.has_discs or not problem.is_traced or is_reduced(problem):
        return True
    long = len(problem.sites) * (len(problem.cells) + len(problem.sites)) > _MANY_RAYS
    is_new = jobs.find(_JOB) is None
    job = jobs.start(_JOB, _inputs, lambda job: _trace(problem, job), long=long)
    if jobs.wait(job, _WAIT_SECONDS if is_new else 0) and job.value:
        return True
    st.header("Looking at the ground…", anchor=False)
    if job.finished.is_set():
        progress.offer_rerun(_JOB, "Stopped. Shorter ranges or larger cells take less time.")
    else:
        progress.show_job(job, _JOB)
    chart(field_map(problem), "untraced")
    return False


def _inputs(scenario: Scenario) -> Hashable:
    return scenario.all_but_budget


def _trace(instance: Instance, job: Job) -> SteinerProblem | None:
    def checkpoint(pairs: int) -> None:
        if job.cancel.is_set():
            raise StoppedEarly

    def report(stage: str, fraction: float) -> None:
        job.status, job.fraction = f"{stage}…", fraction

    prepare(ground_kernels(instance))
    try:
        return as_graph(instance, Hooks(checkpoint, report))
    except StoppedEarly:
        return None
