"""Runs of the annealing on one layout, several at a time."""

import queue
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.rules.checking import Found
from wcsg.solvers.rules.network import RuledNetwork, worth_of_sites
from wcsg.solvers.rules.search.annealing import anneal
from wcsg.solvers.rules.state import RuledState, empty_ruled_state
from wcsg.solvers.rules.workspace import RuledWorkspace, new_ruled_workspace
from wcsg.solvers.task import Goal, Monitor

_POLL_SECONDS, _PATIENT_POLLS = 0.02, 15


class RuledRun(NamedTuple):
    start: Ints  # need not be valid
    centre: int
    work: float = 0.0
    heat: tuple[float, float] = (1.0, 1.0)
    seed: int = 0
    price: float = 0.0  # a guess is made for 0


class Runner:
    def __init__(self, ruled: RuledNetwork, goal: Goal, monitor: Monitor, threads: int) -> None:
        self.ruled, self.goal, self._monitor = ruled, goal, monitor
        network = ruled.network
        cost, worth = network.cost, worth_of_sites(ruled)
        payable = (cost > 0) & (cost <= goal.cap) & ~network.required
        useful = payable & (worth > 0)
        self.usual_cost = (
            float(np.median(cost[useful if useful.any() else payable])) if payable.any() else 1.0
        )
        self._price = float(np.median(worth[useful] / cost[useful])) if useful.any() else 1.0
        self._enough = float(network.weight.sum())
        self._idle: queue.SimpleQueue[tuple[RuledState, RuledWorkspace]] = queue.SimpleQueue()
        self._courses: list[RuledWorkspace] = []
        self.pool = ThreadPoolExecutor(threads, "wcsg-ruled")

    def close(self) -> None:
        self.pool.shutdown()

    def __call__(self, runs: Sequence[RuledRun], patient: bool = False) -> list[Found]:
        """Their best plans, in the runs' order. `patient` ones get a moment even after a stop."""
        futures = [self.pool.submit(self.run, run, patient) for run in runs]
        polls = _PATIENT_POLLS if patient else 0
        while wait(futures, _POLL_SECONDS).not_done:
            polls -= self._monitor.stopped
            if polls < 0:
                for workspace in self._courses:
                    workspace.run.stop = 1
        return [found for future in futures if (found := future.result()) is not None]

    def run(self, run: RuledRun, patient: bool = False) -> Found | None:
        """Do one run on this thread, and return its best plan."""
        if self._monitor.stopped and not patient:
            return None
        try:
            state, workspace = self._idle.get_nowait()
        except queue.Empty:
            state, workspace = empty_ruled_state(self.ruled), new_ruled_workspace(self.ruled)
            self._courses.append(workspace)
        self._prepare(state, workspace, run)
        self._anneal(state, workspace, run)
        now = workspace.run
        sites = np.sort(workspace.best[: max(now.best_size, 0)])
        found = Found(sites, now.best_weight, now.best_cost, now.best_centre, now.usual_price)
        valid = now.best_size >= 0
        self._idle.put((state, workspace))
        return found if valid else None

    def worth_of_cells(self) -> Floats:
        """Return what each cell counts for in a run. One that must be covered outweighs all."""
        weight = self.ruled.network.weight
        worth = np.full(len(weight), 0.5) if self._must_cover_all() else weight.copy()
        worth[self.ruled.required_cell] += 1e3 * self._usual_price() * self.usual_cost * 50
        return worth

    def _anneal(self, state: RuledState, workspace: RuledWorkspace, run: RuledRun) -> None:
        anneal(self.ruled, state, workspace, run.start.astype(np.int64), int(run.centre))

    def _must_cover_all(self) -> bool:
        weight = self.ruled.network.weight
        lightest = weight[weight > 0].min(initial=np.inf)
        return bool(self.goal.cheapest and self.goal.floor >= self._enough - 0.5 * lightest)

    def _usual_price(self) -> float:
        return 1.0 / self.usual_cost if self._must_cover_all() else self._price

    def _prepare(self, state: RuledState, workspace: RuledWorkspace, run: RuledRun) -> None:
        goal, now, usual = self.goal, workspace.run, self._usual_price()
        now.cap, now.floor, now.enough = goal.cap, goal.floor, self._enough * (1 - 1e-14)
        now.adapts_worth = self._must_cover_all()
        now.price = now.usual_price = usual if now.adapts_worth else run.price or usual
        now.least_price, now.most_price = 1e-4 * usual, 1e4 * usual
        now.usual_cost, now.work, (now.hot, now.cold) = self.usual_cost, run.work, run.heat
        now.stop = 0
        state.worth[:] = self.worth_of_cells()
        state.now.random, state.now.partial = (
            run.seed,
            (0.25, 0.5, 0.7)[run.seed % 3] if not now.adapts_worth else 1.0,
        )
