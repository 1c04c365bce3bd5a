"""Work that runs beside the pages, on threads that all visitors share."""

import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from wcsg.compiling.cores import usable_cores
from wcsg.compiling.preparing import while_compiling
from wcsg.model.errors import InputError

ABANDONED_AFTER = 8.0  # seconds without its visitor: long enough to ride out a reconnection


@dataclass(eq=False)
class Job:
    """Work that runs on a thread of its own, with its progress and its outcome."""

    work: Callable[["Job"], Any]
    has_visitor: Callable[[], bool] = lambda: True
    cancel: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)
    submitted: float = field(default_factory=time.monotonic)
    started: float | None = None
    # Written by the work while it runs.
    fraction: float = 0.0
    status: str = ""
    found: list[Any] = field(default_factory=list)  # the results so far, for a page to show
    compiled_fraction: float | None = None  # None unless the work is waiting for the compiler
    # The outcome. A job cancelled before it started has neither.
    value: Any = None
    error: InputError | None = None

    def report_compiling(self, fraction: float) -> None:
        """Note the compiler's progress, and end the wait if the job has been cancelled."""
        self.compiled_fraction = fraction if fraction < 1 else None
        if self.cancel.is_set():
            raise _CancelledWhileCompiling


class _CancelledWhileCompiling(Exception):
    """Raised to end a job that was cancelled while it waited for the compiler."""


class JobQueue:
    """A queue that runs `capacity` jobs at a time, in the order in which they came."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._lock = threading.Lock()
        self._waiting: list[Job] = []
        self._running: list[Job] = []
        self._watching = False

    def submit(self, job: Job) -> None:
        with self._lock:
            self._waiting.append(job)
            if not self._watching:
                self._watching = True
                threading.Thread(
                    target=self._cancel_abandoned, name="wcsg-watch", daemon=True
                ).start()
        self._advance()

    def position_of(self, job: Job) -> int:
        """Return the job's place in the line, from 1, or 0 if it is not waiting."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def _advance(self) -> None:
        """Remove the cancelled jobs from the line, and start as many others as fit."""
        with self._lock:
            for job in [job for job in self._waiting if job.cancel.is_set()]:
                self._waiting.remove(job)
                job.finished.set()
            while self._waiting and len(self._running) < self.capacity:
                job = self._waiting.pop(0)
                job.started = time.monotonic()
                self._running.append(job)
                threading.Thread(target=self._run, args=[job], name="wcsg-job", daemon=True).start()

    def _run(self, job: Job) -> None:
        try:
            with while_compiling(job.report_compiling):
                job.value = job.work(job)
        except _CancelledWhileCompiling:
            pass
        except InputError as error:
            # A copy has no traceback, which would hold on to the arrays.
            job.error = type(error)(error.message)
        except Exception as error:
            logging.getLogger("wcsg").exception("A job failed.")
            job.error = InputError(
                f"The computation failed ({type(error).__name__}). Your settings are kept: try "
                "another algorithm or a smaller field. The server's log has the details."
            )
        finally:
            with self._lock:
                self._running.remove(job)
            job.finished.set()
            self._advance()

    def _cancel_abandoned(self) -> None:
        """While there are jobs, cancel those whose tab was closed or whose server is ending."""
        last_seen: dict[Job, float] = {}
        while True:
            with self._lock:
                jobs = self._running + self._waiting
                if not jobs:
                    self._watching = False
                    return
            now = time.monotonic()
            last_seen = {job: now if job.has_visitor() else last_seen.get(job, now) for job in jobs}
            for job, seen in last_seen.items():
                if now - seen > ABANDONED_AFTER or not threading.main_thread().is_alive():
                    job.cancel.set()
            self._advance()
            time.sleep(0.25)


def _capacity() -> int:
    setting = os.environ.get("WCSG_MAX_JOBS", "")
    return max(1, int(setting)) if setting.isdecimal() else max(2, usable_cores() // 2)


# Two queues, so that nobody's slider waits behind someone else's proof.
QUICK, LONG = JobQueue(_capacity()), JobQueue(_capacity())
