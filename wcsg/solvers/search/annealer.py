"""The Python side of an annealing run."""

from dataclasses import dataclass

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.core.network import Network, common_step
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.search.annealing import anneal
from wcsg.solvers.search.moves.grafting import new_tree
from wcsg.solvers.search.state import empty_state
from wcsg.solvers.search.workspace import LEAST_COST, MOST_WEIGHT, new_workspace
from wcsg.solvers.task import Goal

_SWAPPING, _DENSE = 0.7, 8  # swaps get their full share of the work from this many cells a site


@dataclass(frozen=True)
class Run:
    start: Ints  # need not be connected, within the cap or above the floor
    goal: Goal
    price: float
    work: int = 0
    seed: int = 0
    heat: tuple[float, float] = (1.0, 1.0)
    aim: int | None = None  # the goal's own unless given
    leaps: int = 0  # to distant rich sites, before the first move


class Annealer:
    """It holds the working arrays for runs on one network, one run at a time."""

    def __init__(self, network: Network, usual_price: float, usual_cost: float) -> None:
        self.network = network
        self._state, self._workspace = empty_state(network), new_workspace(network)
        self._tree = new_tree(network)
        self._required = np.flatnonzero(network.required)
        settings = self._workspace.run
        settings.usual_price, settings.usual_cost = usual_price, usual_cost
        settings.step = common_step(network.cost[~network.required])
        cells_a_site = len(network.cover) / len(network.cost)
        settings.swapping = _SWAPPING * min(1.0, cells_a_site / _DENSE) ** 2
        settings.all_weight = network.weight.sum()

    def set_stop(self, stop: bool) -> None:
        self._workspace.run.stop = stop

    def __call__(self, run: Run) -> Candidate | None:
        settings, goal = self._workspace.run, run.goal
        own_aim = LEAST_COST if goal.cheapest else MOST_WEIGHT
        settings.aim = own_aim if run.aim is None else run.aim
        settings.cap, settings.floor, settings.price = goal.cap, goal.floor, run.price
        settings.work, (settings.hot, settings.cold) = run.work, run.heat
        settings.leaps = run.leaps
        self._state.now.random = run.seed
        start = np.concatenate([run.start, self._required], dtype=np.int64)
        anneal(self.network, self._state, self._workspace, self._tree, start)
        if settings.best_size < 0:
            return None
        sites = np.sort(self._workspace.best[: settings.best_size])
        return Candidate(sites, settings.best_weight, settings.best_cost, settings.price)
