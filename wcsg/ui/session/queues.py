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
    work: Callable[["Job"], Any]
    attended: Callable[[], bool] = lambda: True  # whether its visitor is still there
    cancel: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)
    submitted: float = field(default_factory=time.monotonic)
    started: float | None = None
    # Written by the work while it runs.
    fraction: float = 0.0
    status: str = ""
    partial: list[Any] = field(default_factory=list)
    # The end. A job cancelled before it started has neither.
    value: Any = None
    error: InputError | None = None
    compiled: float | None = None  # while the work waits for the compiler, how much that has done

    def wait_for_compiler(self, fraction: float) -> None:
        self.compiled = fraction if fraction < 1 else None
        if self.cancel.is_set():
            raise _GaveUp


class _GaveUp(Exception):
    """A job was cancelled while it waited for the compiler."""


class JobQueue:
    """Runs `capacity` jobs at a time, in the order they came."""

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
                threading.Thread(target=self._watch, name="wcsg-watch", daemon=True).start()
        self._advance()

    def place(self, job: Job) -> int:
        """From 1 for the next to start; 0 if it is not waiting."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def _advance(self) -> None:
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
            with while_compiling(job.wait_for_compiler):
                job.value = job.work(job)
        except _GaveUp:
            pass
        except InputError as error:
            job.error = type(error)(str(error))  # without the traceback, which holds the arrays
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

    def _watch(self) -> None:
        """While there are jobs, cancel those whose tab was closed or whose server is ending."""
        last_seen: dict[Job, float] = {}
        while True:
            with self._lock:
                jobs = self._running + self._waiting
                if not jobs:
                    self._watching = False
                    return
            now = time.monotonic()
            last_seen = {j: now if j.attended() else last_seen.get(j, now) for j in jobs}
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
