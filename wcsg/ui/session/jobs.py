"""One visitor's jobs: starting them, waiting for them, and dropping those no longer wanted."""

import time
from collections.abc import Callable, Hashable
from typing import Any

from wcsg.studies.scenario import Scenario
from wcsg.ui.session.queues import LONG, QUICK, Job
from wcsg.ui.session.state import StartedJob, session
from wcsg.ui.session.streamlit_internals import visitor_presence

Inputs = Callable[[Scenario], Hashable]


def start(name: str, inputs: Inputs, work: Callable[[Job], Any], *, long: bool) -> Job:
    """Return the visitor's job of this name, and start it if there is none.

    `inputs` picks from a scenario what the work depends on. The job is dropped when that changes.
    """
    state = session()
    if name not in state.jobs:
        job = Job(work, visitor_presence())
        began_with = inputs(state.scenario)
        state.jobs[name] = StartedJob(job, lambda scenario: inputs(scenario) == began_with)
        queue = LONG if long else QUICK
        queue.submit(job)
    return state.jobs[name].job


def find(name: str) -> Job | None:
    started = session().jobs.get(name)
    return started.job if started else None


def drop(name: str) -> None:
    """Cancel the job of this name, if there is one, and forget it."""
    if job := find(name):
        job.cancel.set()
        del session().jobs[name]


def drop_stale() -> None:
    """Drop the jobs whose inputs have changed since they began."""
    state = session()
    for name, started in list(state.jobs.items()):
        if not started.is_wanted_for(state.scenario):
            drop(name)


def drop_failed() -> None:
    """Drop the jobs that ended in an error, so that they are tried again."""
    for name, started in list(session().jobs.items()):
        if started.job.error:
            drop(name)


def wait(job: Job, seconds: float) -> bool:
    """Return whether the job finished within this time. Raise its error if it failed."""
    end = time.monotonic() + seconds
    while time.monotonic() < end and not job.finished.wait(0.02):
        session()  # reading the state lets Streamlit end this run if the user has moved on
    if job.error:
        raise job.error.with_traceback(None)
    return job.finished.is_set()


def restart_on_change(job_name: str, key: Hashable) -> None:
    """Drop the job if `key` has changed. That is for inputs which the scenario does not hold."""
    session().cached(f"key of {job_name}", key, lambda: drop(job_name))
