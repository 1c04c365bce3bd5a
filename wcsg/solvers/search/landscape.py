"""A network and goal as the kernels need them: exact arithmetic, and one kind of constraint."""

import math
from dataclasses import dataclass

import numpy as np

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.network import Network, totals
from wcsg.solvers.search.annealer import Annealer, Candidate
from wcsg.solvers.task import Goal


@dataclass(frozen=True)
class Landscape:
    network: Network
    goal: Goal
    usual_price: float  # weight per cost
    usual_cost: float  # of a site
    usual_size: int  # of a plan

    @classmethod
    def of(cls, network: Network, must: Flags, goal: Goal, sample: Ints) -> "Landscape":
        """`sample` is some plan, which sets the scales."""
        weight, floor, total = network.weight, goal.floor, network.weight.sum()
        if goal.cheapest and floor > total - weight.min(initial=np.inf):
            weight, floor = np.ones(len(weight)), float(len(weight))  # all cells matter alike
        elif not total:
            weight = np.ones(len(weight))
        cost = _on_grid(np.minimum(network.cost, 2 * goal.cap + 1))
        paid = cost[sample][cost[sample] > 0]
        paid = paid if len(paid) else cost[cost > 0]
        usual_cost = float(np.median(paid)) if len(paid) else 1.0

        covered, spent = totals(network._replace(weight=weight, cost=cost), sample)
        size = max(1.0, spent / usual_cost)
        usual_price = max(covered / size, weight.mean() / 8 if weight.any() else 1.0) / usual_cost
        if not goal.cheapest:  # the sample may have stopped short
            size = min(goal.cap / usual_cost, max(size, len(weight)), len(cost))

        # A required terminal outweighs all else, so a plan that misses one is never preferred.
        bonus = 2 * weight.sum()
        weight = _on_grid(weight + bonus * must)
        if goal.cheapest:
            floor = min(floor + bonus * must.sum(), weight.sum())
        network = network._replace(cost=cost, weight=weight)
        return cls(network, Goal(goal.cap, floor), usual_price, usual_cost, max(1, round(size)))

    def annealer(self, network: Network | None = None) -> Annealer:
        """For the whole network, or for a part of it."""
        return Annealer(
            self.network if network is None else network, self.usual_price, self.usual_cost
        )

    def rank(self, candidate: Candidate) -> tuple[float, float]:
        return self.goal.rank(candidate.weight, candidate.cost)


def _on_grid(values: Floats) -> Floats:
    """Rounded up to multiples of one power of two, so fine that only sums notice: they are exact.

    Running totals then never drift, however many sensors come and go.
    """
    step = math.ldexp(1.0, max(math.frexp(values.sum())[1] - 52, -1074))
    return np.ceil(values / step) * step
