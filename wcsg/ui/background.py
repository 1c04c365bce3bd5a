"""One visitor's jobs: starting them, showing their progress, and dropping the stale ones."""

import time
from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from wcsg.studies.scenario import Scenario
from wcsg.ui.jobs import LONG, QUICK, Job
from wcsg.ui.state import session

Inputs = Callable[[Scenario], Hashable]


def start(name: str, inputs: Inputs, work: Callable[[Job], Any], *, long: bool) -> Job:
    """The visitor's job of this name, started if there is none.

    `inputs` picks from a scenario what the work depends on; the job is dropped when that changes.
    """
    state = session()
    if name not in state.jobs:
        context = get_script_run_ctx()
        visitor = context.session_id if context and runtime.exists() else None
        job = Job(work, lambda: visitor is None or _is_connected(visitor))
        began_with = inputs(state.scenario)
        state.jobs[name] = job, lambda scenario: inputs(scenario) == began_with
        (LONG if long else QUICK).submit(job)
    return state.jobs[name][0]


def _is_connected(visitor: str) -> bool:
    return not runtime.exists() or bool(runtime.get_instance().is_active_session(visitor))


def find(name: str) -> Job | None:
    return session().jobs[name][0] if name in session().jobs else None


def drop(name: str) -> None:
    if job := find(name):
        job.cancel.set()
        del session().jobs[name]


def drop_stale() -> None:
    state = session()
    for name, (_, still_wanted) in list(state.jobs.items()):
        if not still_wanted(state.scenario):
            drop(name)


def wait(job: Job, seconds: float) -> bool:
    """Whether the job finished in time. Raises its error if it has one."""
    end = time.monotonic() + seconds
    while time.monotonic() < end and not job.finished.wait(0.02):
        session()  # reading the state lets Streamlit end this run if the user has moved on
    if job.error:
        raise job.error.with_traceback(None)
    return job.finished.is_set()


def watch(job: Job, name: str, draw: Callable[[], None] | None = None, every: float = 0.3) -> None:
    """A progress bar and a Stop button, above whatever `draw` adds. Reruns the page at the end."""

    @st.fragment(run_every=every)
    def progress() -> None:
        if job.finished.is_set():
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.progress(min(job.fraction, 1.0), _status(job))
            stop = {"icon": ":material/stop:", "help": "Keeps what has been found so far."}
            st.button("Stop", f"stop-{name}", on_click=job.cancel.set, **stop)  # type: ignore[arg-type]
        if draw:
            draw()

    progress()


def offer_rerun(name: str, text: str, forget: Callable[[str], None] = drop) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(text, width="content")
        st.button("Run again", f"again-{name}", on_click=forget, args=[name])


def _status(job: Job) -> str:
    if job.cancel.is_set():
        return "Stopping…"
    if place := LONG.place(job) or QUICK.place(job):
        waited = time.monotonic() - job.submitted
        return f"The server is busy. You are number {place} in line and have waited {waited:.0f} s."
    return job.status or "Starting…"
