"""Handing out the search's runs, and knowing how much of its effort or time is left.

A batch's content depends only on earlier batches, never on which thread finished first, so a
fixed effort gives the same plan on any number of cores.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from typing import TypeVar

import numpy as np

from wcsg.solvers.core.pool import Candidate, RunPool
from wcsg.solvers.search.annealer import Annealer, Run
from wcsg.solvers.task import Monitor

Item = TypeVar("Item")
Made = TypeVar("Made")

BATCH = 4
_WORK_PER_SECOND = 1.6e8  # roughly, on two cores: only sizes the runs under a time limit


class Schedule:
    def __init__(self, monitor: Monitor, work: float, seed: int, threads: int) -> None:
        """Plan for this much `work`, which is infinite when only the time limit ends the search."""
        self.monitor, self.random = monitor, np.random.RandomState(seed)
        self.pool = RunPool(monitor, min(threads, BATCH))
        self._work, self._done, self._began = work, 0, monitor.seconds

    def begin(self) -> None:
        """Count the time from now: what came before was preparation."""
        self._began = self.monitor.seconds

    def close(self) -> None:
        self.pool.close()

    @property
    def horizon(self) -> float:
        """An estimate of all the work that there will be."""
        seconds = math.inf if self.monitor.time_limit is None else self.monitor.time_limit
        return min(self._work, seconds * _WORK_PER_SECOND)

    @property
    def fraction(self) -> float:
        """The fraction of the search that is done, which is 1 or more at the end."""
        if self.monitor.stopped or not self._work:
            return 1.0
        spent = self.monitor.seconds - self._began
        return max(self._done / self._work, spent / (spent + max(self.monitor.remaining, 1e-9)))

    def seed(self) -> int:
        return int(self.random.randint(2**63, dtype=np.int64))

    def batch(self, do: Callable[[Item], Made], items: Sequence[Item], work: int) -> list[Made]:
        """Return `do` of each item, in order. `work` is what they cost together."""
        made = self.pool.map(do, items)
        self._done += work
        return made

    def stream(
        self, make: Callable[[], Annealer], next_run: Callable[[], Run]
    ) -> Iterator[Candidate]:
        """Yield the plans of runs on one network, in order. A batch is always under way."""
        do = self.pool.sharing(make)
        pending: deque[Future[Candidate | None]] = deque()
        while True:
            while len(pending) < BATCH and self.fraction < 1:
                run = next_run()
                pending.append(self.pool.submit(do, run))
                self._done += run.work
            if not pending:
                return
            if found := self.pool.result(pending.popleft()):
                yield found
