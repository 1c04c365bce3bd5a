"""The best plan known, and what a bound must exceed to promise a better one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from wcsg.model.arrays import Ints
from wcsg.solvers.core.network import common_step, link_matrix, totals
from wcsg.solvers.core.presolve import Presolved
from wcsg.solvers.task import Goal

# Values that share no decimal step count as equal within this fraction.
_SAME = 1e-11


@dataclass
class Incumbent:
    """Values are to be maximised: the weight, or for the second goal the cost negated."""

    presolved: Presolved
    goal: Goal
    sites: Ints | None = None
    value: float = -math.inf

    def __post_init__(self) -> None:
        network = self.presolved.network
        self._step = common_step(network.cost if self.goal.cheapest else network.weight)
        self._links = link_matrix(network)

    @property
    def cutoff(self) -> float:
        """The value below which a bound rules out a better plan."""
        if self.sites is None:
            return (
                -1 - 2 * float(self.presolved.network.cost.sum()) if self.goal.cheapest else -1e-9
            )
        return self.value + (0.999 * self._step or max(_SAME * abs(self.value), 1e-300))

    def tighten(self, bound: float) -> float:
        """Return the best value that a plan can have under this bound."""
        if bound < self.cutoff:
            return self.value
        if self._step:
            bound = round(math.floor(bound / self._step + 1e-3) * self._step, 6)
        return max(bound, self.value)

    def share_with(self, other: "Incumbent") -> None:
        if self.value > other.value:
            other.sites, other.value = self.sites, self.value

    def offer(self, sites: Ints) -> None:
        """Take the best connected piece of these sites that is a valid and better plan."""
        pieces = [sites]
        if len(sites):
            count, piece = connected_components(self._links[sites][:, sites], connection="strong")
            pieces = [sites[piece == number] for number in range(count)]
        network = self.presolved.network
        for plan in pieces:
            weight, cost = totals(network, plan)
            value = -cost if self.goal.cheapest else weight
            if value > self.value and self.goal.allows(weight, cost) and self._is_whole(plan):
                self.sites, self.value = plan, value

    def _is_whole(self, plan: Ints) -> bool:
        network = self.presolved.network
        lone_pendant = len(plan) == 1 and network.pendant[plan[0]]
        all_required = np.count_nonzero(network.required[plan]) == network.required.sum()
        is_allowed = self.presolved.covers_required_cells(plan) and self.presolved.is_exclusive(
            plan
        )
        return bool(all_required) and not lone_pendant and is_allowed
