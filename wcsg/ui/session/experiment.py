"""The visitor's experiments: the job that runs one, and the rows of all so far.

A row names its study, settings, field and algorithm, so any run goes on from those that fit it.
"""

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from wcsg.files.results_csv import HEADER, key_of, rows_bytes, rows_in
from wcsg.model.errors import InputError
from wcsg.studies.experiments import Row, Study, run_trial, trials_of, unchecked_trials, unfinished
from wcsg.ui.session import attachments, jobs
from wcsg.ui.session.extra_state import extra_state
from wcsg.ui.session.queues import Job

JOB = "experiment"

_ATTACHMENT, _FILE = "experiment", "rows.csv"
_ROWS_KEPT = 50_000  # more than the largest sweep has
_STORING_SECONDS = 10  # of a running experiment's work, which a reload can lose at most


@dataclass
class _Work:
    rows: dict[tuple[str, ...], Row] = field(default_factory=dict)  # the job's thread adds to them
    running: "Experiment | None" = None
    stored: bytes = b""  # the attachment as it was last read or written
    stored_at: float = 0.0


@dataclass(frozen=True)
class Experiment:
    """A study with its number of fields for each point."""

    study: Study
    fields: int

    @cached_property
    def _row_keys(self) -> list[tuple[str, ...]]:
        trials = unchecked_trials([self.study], self.fields)
        return [key for trial in trials for key in trial.row_keys]

    @property
    def row_count(self) -> int:
        """The number of rows that it has when it is finished."""
        return len(self._row_keys)

    def rows(self) -> list[Row]:
        """Return the rows that are done."""
        done = _work().rows.copy()
        return [done[key] for key in self._row_keys if key in done]

    def start(self) -> None:
        """Start a job for the rows that are missing."""
        work = _work()
        trials = trials_of([self.study], self.fields)
        remaining = unfinished(trials, set(work.rows))

        def run(job: Job) -> None:
            for done, trial in enumerate(remaining, len(trials) - len(remaining)):
                job.status = f"Field {done + 1:,} of {len(trials):,}"
                job.fraction = done / len(trials)
                rows = run_trial(trial, threads=None, cancel=job.cancel)
                if job.cancel.is_set():  # these rows may be of runs that were cut short
                    return
                work.rows.update({key_of(row): row for row in rows})

        jobs.drop(JOB)
        # It depends on nothing in the scenario, and so goes on while other pages are in use.
        jobs.start(JOB, lambda _: None, run, long=True)
        work.running = self

    def running_job(self) -> Job | None:
        """Return the job that is at work on this experiment, if there is one.

        A job for another study is stopped. One that differs only in its algorithms goes on with
        those that are chosen now.
        """
        job, running = jobs.find(JOB), _work().running
        if job and running and running != self:
            jobs.drop(JOB)
            was_at_work = not job.finished.is_set() and not job.cancel.is_set()
            with_these = replace(running.study, algorithms=self.study.algorithms)
            if was_at_work and Experiment(with_these, running.fields) == self:
                self.start()
        job = jobs.find(JOB)
        return job if job and not job.finished.is_set() else None


def store_rows() -> None:
    """Attach the newest rows of all experiments to the visitor's state, for after a reload."""
    work = _work()
    for key in list(work.rows)[:-_ROWS_KEPT]:
        del work.rows[key]
    work.stored_at = time.monotonic()
    if work.rows and (data := HEADER + rows_bytes(work.rows.copy().values())) != work.stored:
        attachments.put(_ATTACHMENT, {_FILE: data})
        work.stored = data


def is_due_for_storing() -> bool:
    return time.monotonic() - _work().stored_at > _STORING_SECONDS


def _work() -> _Work:
    """Return the visitor's work, with any rows that a stored state has brought."""
    work, data = extra_state(_Work), attachments.get(_ATTACHMENT).get(_FILE, b"")
    if data and data != work.stored:
        work.stored = data
        with suppress(InputError):  # damaged rows are simply run again
            work.rows.update({key_of(row): row for row in rows_in(data, _FILE)})
    return work
