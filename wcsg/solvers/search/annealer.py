"""The Python side of an annealing run."""

from dataclasses import dataclass

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.network import Network
from wcsg.solvers.search.annealing import anneal
from wcsg.solvers.search.scratch import LEAST_COST, MOST_WEIGHT, new_scratch
from wcsg.solvers.search.state import empty_state
from wcsg.solvers.task import Goal


@dataclass(frozen=True, eq=False)
class Candidate:
    """A valid plan, and the price of a unit of cost that its run ended with."""

    sites: Ints
    weight: float
    cost: float
    price: float


@dataclass(frozen=True)
class Run:
    start: Ints  # need not be connected, within the cap or above the floor
    goal: Goal
    price: float
    work: int = 0
    seed: int = 0
    heat: tuple[float, float] = (1.0, 1.0)
    aim: int | None = None  # the goal's own unless given


class Annealer:
    """Holds the working arrays for runs on one network, one run at a time."""

    def __init__(self, network: Network, usual_price: float, usual_cost: float) -> None:
        self.network = network
        self._state, self._scratch = empty_state(network), new_scratch(network)
        self._required = np.flatnonzero(network.required)
        settings = self._scratch.run
        settings.usual_price, settings.usual_cost = usual_price, usual_cost
        settings.all_weight = network.weight.sum()

    def stop(self) -> None:
        """From any thread: end this run and all later ones at once."""
        self._scratch.run.stop = 1

    def __call__(self, run: Run) -> Candidate | None:
        settings, goal = self._scratch.run, run.goal
        own_aim = LEAST_COST if goal.cheapest else MOST_WEIGHT
        settings.aim = own_aim if run.aim is None else run.aim
        settings.cap, settings.floor, settings.price = goal.cap, goal.floor, run.price
        settings.work, (settings.hot, settings.cold) = run.work, run.heat
        self._state.now.random = run.seed
        start = np.union1d(run.start, self._required).astype(np.int64)
        anneal(self.network, self._state, self._scratch, start)
        if settings.best_size < 0:
            return None
        sites = np.sort(self._scratch.best[: settings.best_size])
        return Candidate(sites, settings.best_weight, settings.best_cost, settings.price)
