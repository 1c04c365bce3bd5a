"""Searching on for a better plan while the bound falls, among the sites that the bound favours."""

import threading
from collections.abc import Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import replace
from typing import Any

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.incumbent import Incumbent
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.search import improve, work_at_effort_1
from wcsg.solvers.task import Monitor, Task

_FIRST_EFFORT, _GROWTH, _MOST_EFFORT = 0.2, 1.4, 12.0
_LANE_WORK = 8  # that takes as long as a unit of the search's
_FAVOURED = 2, 7  # times a plan's size: how many sites a search gets
_WHOLE_FIELD_EVERY = 4  # searches
_REST_STEP, _LONGEST_REST = 0.5, 5.0  # after searches in vain, as multiples of their work
_POLL_SECONDS = 0.02


class Improver:
    """One search at a time runs beside the lanes.

    Its plan is taken when the lanes have done as much work, not when it happens to be ready, so
    the outcome does not depend on which thread is faster.
    """

    def __init__(
        self, task: Task, incumbent: Incumbent, scaled: ScaledProblem, pool: Executor
    ) -> None:
        self._incumbent, self._pool, self._monitor = incumbent, pool, task.monitor
        self._size, self._work = scaled.usual_size, _LANE_WORK * work_at_effort_1(scaled)
        self._cancel, self._random = threading.Event(), np.random.RandomState(task.seed)
        self._task = replace(task, monitor=Monitor(cancel=self._cancel), threads=1)
        self._search: Future[Ints] | None = None
        self._count, self._effort, self._rest, self._due = 0, _FIRST_EFFORT, 0.0, 0.0

    def step(self, work: float, favoured: Floats | None, core_to_spare: bool) -> None:
        """Take a search's plan or begin the next, between turns.

        `work` is all that the lanes have done.
        """
        if self._search is not None and work >= self._due:
            self._rest = 0 if self.finish() else min(self._rest + _REST_STEP, _LONGEST_REST)
            self._due = work + self._rest * self._work * self._effort
            self._effort = min(self._effort * _GROWTH, _MOST_EFFORT)
        plan = self._incumbent.sites
        ready = self._search is None and (core_to_spare or work >= self._due)
        if ready and favoured is not None and plan is not None and len(plan):
            self._search = self._begin(plan, favoured)
            self._due = work + self._work * self._effort

    def finish(self) -> bool:
        """Wait for the search, and say whether its plan is the best so far."""
        before = self._incumbent.value
        if self._search is not None:
            self.await_all([self._search])
            self._incumbent.offer(self._search.result())
            self._search = None
        return self._incumbent.value > before

    def await_all(self, futures: Sequence[Future[Any]]) -> None:
        """Wait for these, and meanwhile pass a stop on to the search, which may hold the only
        thread.
        """
        while wait(futures, _POLL_SECONDS).not_done:
            if self._monitor.stopped:
                self._cancel.set()
        for future in futures:
            future.result()

    def close(self) -> None:
        self._cancel.set()

    def _begin(self, plan: Ints, favoured: Floats) -> Future[Ints]:
        self._count += 1
        ranked = np.argsort(-favoured, kind="stable")
        among = ranked[: int(self._size * self._random.uniform(*_FAVOURED))]
        task = replace(self._task, effort=self._effort, seed=int(self._random.randint(2**31)))
        where = among if self._count % _WHOLE_FIELD_EVERY else None
        presolved, rounded = self._incumbent.presolved, ranked[: self._size]
        return self._pool.submit(improve, task, presolved, task.goal, plan, [rounded], where)
