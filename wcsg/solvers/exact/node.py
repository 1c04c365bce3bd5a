"""A node of the branch-and-bound tree: the plans whose variables lie between two sets of bounds."""

from dataclasses import dataclass

import numpy as np

from wcsg.model.arrays import Flags
from wcsg.solvers.exact.formulation import Formulation
from wcsg.solvers.exact.relaxation import Snapshot, Solution
from wcsg.solvers.network import rows_of


@dataclass
class Node:
    bound: float  # valid at all times, so that a run can stop anywhere
    lower: Flags
    upper: Flags
    start: Snapshot | None = None
    depth: int = 0

    def child(self, column: int, up: bool, start: Snapshot | None = None) -> "Node":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[column] = upper[column] = up
        return Node(self.bound, lower, upper, start, self.depth + 1)

    def fix_by_gain(self, solution: Solution, cutoff: float) -> None:
        """Fix each variable whose other value would take the solution's bound below the cutoff."""
        slack = (solution.bound - cutoff) * (1 + 1e-9)
        free = self.upper & ~self.lower
        self.upper[free & (-solution.gain > slack)] = False
        self.lower[free & (solution.gain > slack)] = True

    def propagate(self, model: Formulation, cutoff: float) -> bool:
        """Draw the plain consequences of the bounds. False if no better plan is left here."""
        columns, network, entries, upper = model.columns, model.network, model.entries, self.upper
        sites, roots = upper[: columns.cells], upper[columns.roots : columns.entries]

        # A cell is uncovered only if none of its sites is chosen.
        dark = np.flatnonzero(~upper[columns.cells : columns.prefixes])
        sites[rows_of(network.seer_start, network.seer, dark)[0]] = False

        early = np.flatnonzero(~upper[columns.prefixes : columns.roots]).max(initial=-1)
        late = np.flatnonzero(self.lower[columns.prefixes : columns.roots])[0]
        sites &= (model.rank < 0) | (model.rank > early)
        roots[model.rank[(model.rank >= 0) & ~sites]] = roots[late + 1 :] = False

        if len(entries.head):
            has_tail = np.logical_or.reduceat(sites[entries.tail], entries.tail_start[:-1])
            upper[columns.entries :] &= sites[entries.head] & has_tail
        best = model.objective[np.where(model.objective > 0, upper, self.lower)].sum()
        self.bound = min(self.bound, float(best))
        return self.bound >= cutoff and not (self.lower & ~upper).any()
