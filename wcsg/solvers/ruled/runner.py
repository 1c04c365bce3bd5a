"""Runs of the annealing on one layout, several at a time."""

import queue
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.ruled.annealing import anneal
from wcsg.solvers.ruled.checking import Found
from wcsg.solvers.ruled.course import Course, new_course
from wcsg.solvers.ruled.layout import Layout, worth_of_sites
from wcsg.solvers.ruled.tally import Tally, empty_tally
from wcsg.solvers.task import Goal, Monitor

_POLL_SECONDS, _PATIENT_POLLS = 0.02, 15


class Run(NamedTuple):
    start: Ints  # need not be valid
    centre: int
    work: float = 0.0
    heat: tuple[float, float] = (1.0, 1.0)
    seed: int = 0
    price: float = 0.0  # a guess is made for 0


class Runner:
    def __init__(self, layout: Layout, goal: Goal, monitor: Monitor, threads: int) -> None:
        self.layout, self.goal, self._monitor = layout, goal, monitor
        network = layout.network
        cost, worth = network.cost, worth_of_sites(layout)
        payable = (cost > 0) & (cost <= goal.cap) & ~network.required
        useful = payable & (worth > 0)
        self.usual_cost = (
            float(np.median(cost[useful if useful.any() else payable])) if payable.any() else 1.0
        )
        self._price = float(np.median(worth[useful] / cost[useful])) if useful.any() else 1.0
        self._enough = float(network.weight.sum())
        self._idle: queue.SimpleQueue[tuple[Tally, Course]] = queue.SimpleQueue()
        self._courses: list[Course] = []
        self.pool = ThreadPoolExecutor(threads, "wcsg-ruled")

    def close(self) -> None:
        self.pool.shutdown()

    def __call__(self, runs: Sequence[Run], patient: bool = False) -> list[Found]:
        """Their best plans, in the runs' order. `patient` ones get a moment even after a stop."""
        futures = [self.pool.submit(self.run, run, patient) for run in runs]
        polls = _PATIENT_POLLS if patient else 0
        while wait(futures, _POLL_SECONDS).not_done:
            polls -= self._monitor.stopped
            if polls < 0:
                for course in self._courses:
                    course.run.stop = 1
        return [found for future in futures if (found := future.result()) is not None]

    def run(self, run: Run, patient: bool = False) -> Found | None:
        """Do one run on this thread, and return its best plan."""
        if self._monitor.stopped and not patient:
            return None
        try:
            tally, course = self._idle.get_nowait()
        except queue.Empty:
            tally, course = empty_tally(self.layout), new_course(self.layout)
            self._courses.append(course)
        self._prepare(tally, course, run)
        self._anneal(tally, course, run)
        now = course.run
        sites = np.sort(course.best[: max(now.best_size, 0)])
        found = Found(sites, now.best_weight, now.best_cost, now.best_centre, now.usual_price)
        valid = now.best_size >= 0
        self._idle.put((tally, course))
        return found if valid else None

    def worth_of_cells(self) -> Floats:
        """Return what each cell counts for in a run. One that must be covered outweighs all."""
        weight = self.layout.network.weight
        worth = np.full(len(weight), 0.5) if self._must_cover_all() else weight.copy()
        worth[self.layout.must] += 1e3 * self._usual_price() * self.usual_cost * 50
        return worth

    def _anneal(self, tally: Tally, course: Course, run: Run) -> None:
        anneal(self.layout, tally, course, run.start.astype(np.int64), int(run.centre))

    def _must_cover_all(self) -> bool:
        weight = self.layout.network.weight
        lightest = weight[weight > 0].min(initial=np.inf)
        return bool(self.goal.cheapest and self.goal.floor >= self._enough - 0.5 * lightest)

    def _usual_price(self) -> float:
        return 1.0 / self.usual_cost if self._must_cover_all() else self._price

    def _prepare(self, tally: Tally, course: Course, run: Run) -> None:
        goal, now, usual = self.goal, course.run, self._usual_price()
        now.cap, now.floor, now.enough = goal.cap, goal.floor, self._enough * (1 - 1e-14)
        now.weighs = self._must_cover_all()
        now.price = now.usual_price = usual if now.weighs else run.price or usual
        now.least_price, now.most_price = 1e-4 * usual, 1e4 * usual
        now.usual_cost, now.work, (now.hot, now.cold) = self.usual_cost, run.work, run.heat
        now.stop = 0
        tally.worth[:] = self.worth_of_cells()
        tally.now.random, tally.now.partial = (
            run.seed,
            (0.25, 0.5, 0.7)[run.seed % 3] if not now.weighs else 1.0,
        )
