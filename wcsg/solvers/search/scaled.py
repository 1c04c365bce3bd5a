"""A network and goal as the kernels need them: exact arithmetic, and one kind of constraint."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.network import Network, rows_of
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.search.annealer import Annealer
from wcsg.solvers.task import Goal

_OUTLIER = 10.0  # times the median: no sensor counts for more in the scales


@dataclass(frozen=True)
class ScaledProblem:
    network: Network
    goal: Goal
    own_weight: Floats  # without the bonus on required terminals
    usual_price: float = 1.0  # weight per cost
    usual_cost: float = 1.0  # of a site
    usual_size: int = 30  # of a plan

    @classmethod
    def of(cls, network: Network, required_cell: Flags, goal: Goal) -> "ScaledProblem":
        own, floor, total = network.weight, goal.floor, network.weight.sum()
        if goal.cheapest and floor > total - own.min(initial=np.inf):
            own, floor = np.ones(len(own)), float(len(own))  # all cells matter alike
        elif not total:
            own = np.ones(len(own))
        # A required terminal outweighs all else, so a plan that misses one is never preferred.
        bonus = 2 * own.sum()
        weight = _on_grid(own + bonus * required_cell)
        if goal.cheapest:
            floor = min(floor + bonus * required_cell.sum(), weight.sum())
        cost = _on_grid(np.minimum(network.cost, 2 * goal.cap + 1))
        return cls(network._replace(cost=cost, weight=weight), Goal(goal.cap, floor), own)

    def scaled_to(self, sample: Ints) -> "ScaledProblem":
        """Return it with the scales of this plan.

        One dear site or one heavy cell hardly moves them.
        """
        network, goal = self.network, self.goal
        optional = network.cost * ~network.required
        paid = _without_outliers(optional[sample] if optional[sample].any() else optional)
        usual_cost = float(paid.mean()) if len(paid) else 1.0

        cell, sensor = rows_of(network.cover_start, network.cover, sample)
        shares = np.bincount(sensor, self.own_weight[cell] / np.bincount(cell)[cell]).astype(float)
        earned = _without_outliers(shares if shares.any() else self.own_weight)
        size: float = max(1, len(sample))
        per_site = max(earned.sum() / size, earned.mean() / 8) if len(earned) else 1.0
        if not goal.cheapest:  # the sample may have stopped short
            unspent = max(0.0, goal.cap - network.cost[sample].sum())
            size = min(size + unspent / usual_cost, max(size, len(network.weight)), len(optional))
        price = per_site / usual_cost
        return replace(self, usual_price=price, usual_cost=usual_cost, usual_size=round(size))

    def annealer(self, network: Network | None = None) -> Annealer:
        """Return an annealer for the whole network, or for a part of it."""
        return Annealer(
            self.network if network is None else network, self.usual_price, self.usual_cost
        )

    def rank(self, candidate: Candidate) -> tuple[float, float]:
        return self.goal.rank(candidate.weight, candidate.cost)


def _without_outliers(values: Floats) -> Floats:
    """Return the positive values, with the far largest cut down."""
    values = values[values > 0]
    return np.minimum(values, _OUTLIER * np.median(values)) if len(values) else values


def _on_grid(values: Floats) -> Floats:
    """Round up to multiples of one power of two, so fine that only sums notice: they are exact.

    Running totals then never drift, however many sensors come and go.
    """
    step = math.ldexp(1.0, max(math.frexp(values.sum())[1] - 52, -1074))
    return np.ceil(values / step) * step
