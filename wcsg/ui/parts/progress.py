"""Showing a job while it runs, and offering it again after a stop."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from wcsg.compiling.preparing import statement_of_wait
from wcsg.model.result import Result
from wcsg.solvers.table import ALGORITHMS
from wcsg.ui.session import jobs, solving
from wcsg.ui.session.queues import LONG, QUICK, Job


def watch(job: Job, name: str, draw: Callable[[], None] | None = None, every: float = 0.3) -> None:
    """A progress bar and a Stop button, above whatever `draw` adds. Reruns the page at the end."""

    @st.fragment(run_every=every)
    def bar() -> None:
        if job.finished.is_set():
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="bottom"):
            compiled = job.compiled
            st.progress(min(job.fraction if compiled is None else compiled, 1.0), _status(job))
            stop = {"icon": ":material/stop:", "help": "Keeps what has been found so far."}
            st.button("Stop", f"stop-{name}", on_click=job.cancel.set, **stop)  # type: ignore[arg-type]
        if draw:
            draw()

    bar()


def offer_rerun(name: str, text: str, forget: Callable[[str], None] = jobs.drop) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(text, width="content")
        st.button("Run again", f"again-{name}", on_click=forget, args=[name])


def awaiting(algorithm: str) -> None:
    """What became of a plan that `solving.obtain` did not return."""
    job = jobs.find(algorithm)
    if job and not (job.finished.is_set() and job.value is None):
        watch(job, algorithm)
    elif job:
        title = ALGORITHMS[algorithm].title
        offer_rerun(algorithm, f"{title} was stopped before it had a plan.")
    else:  # it has finished meanwhile
        st.rerun()


def outcome(name: str, inputs: jobs.Inputs, work: Callable[[Job], Result]) -> Result | None:
    """The result of a search beside the current plan's, or None while its job is shown."""
    fresh = jobs.find(name) is None
    job = jobs.start(name, inputs, work, long=solving.is_large())
    if not jobs.wait(job, 1.5 if fresh else 0):
        watch(job, name)
    elif job.value is None:
        offer_rerun(name, "Stopped before there was a plan.")
    return job.value if job.finished.is_set() else None


def stream(
    name: str,
    inputs: jobs.Inputs,
    items: Callable[[Job], Iterable[Any]],
    most: int,
    status: str,
    ruled: bool = False,
) -> Job:
    """A job that gathers up to about `most` results of the search in its `partial`."""
    ruled = ruled or solving.is_ruled()

    def work(job: Job) -> None:
        job.status = status
        for item in items(job):
            job.partial.append(item)
            job.fraction = len(job.partial) / most

    return jobs.start(name, inputs, work, long=ruled or solving.is_large())


def _status(job: Job) -> str:
    if job.cancel.is_set():
        return "Stopping…"
    if place := LONG.place(job) or QUICK.place(job):
        waited = time.monotonic() - job.submitted
        return f"The server is busy. You are number {place} in line and have waited {waited:.0f} s."
    if job.compiled is not None:
        return statement_of_wait()
    return job.status or "Starting…"
