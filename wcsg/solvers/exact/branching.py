"""Which variable to branch on."""

import numpy as np

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.exact.formulation import Formulation


def fractional_columns(model: Formulation, lower: Flags, upper: Flags, value: Floats) -> Ints:
    """The variables worth a branch. First a split root, which weakens every cut; then cells."""
    columns = model.columns
    doubt = np.minimum(value, 1 - value) * (upper & ~lower)
    prefix = columns.prefixes + int(doubt[columns.prefixes : columns.roots].argmax())
    if doubt[prefix] > 0.1:
        return np.array([prefix])
    if (doubt[columns.cells : columns.prefixes] > 0.05).any():
        return columns.cells + np.flatnonzero(doubt[columns.cells : columns.prefixes] > 0.01)
    return np.flatnonzero(doubt[: columns.prefixes] > 1e-6)


def any_open_column(
    model: Formulation, lower: Flags, upper: Flags, value: Floats | None
) -> int | None:
    """For when rounding keeps a node alive with nothing fractional: its bound must still close."""
    end = model.columns.prefixes
    open_columns = np.flatnonzero(upper[:end] & ~lower[:end])
    if not len(open_columns) or open_columns[0] >= model.columns.cells:
        return None
    taken = (lower if value is None else value > 0.5)[open_columns]
    return int(open_columns[np.lexsort((np.abs(model.objective[open_columns]), taken))[-1]])


class History:
    """How far branching down and up on each variable has lowered the bound, per unit moved."""

    def __init__(self, model: Formulation) -> None:
        self.tally = np.zeros((3, model.columns.prefixes))  # down, up, trials
        weight = model.network.weight
        relative = 1e-6 + weight * len(weight) / (weight.sum() or 1)
        self._prior = np.append(np.full(model.columns.cells, 0.5), relative)

    def trials(self, column: int) -> float:
        return self.tally[2, column]

    def record(self, column: int, value: float, down: float, up: float) -> None:
        self.tally[:, column] += (
            max(down, 0) / max(value, 0.05),
            max(up, 0) / max(1 - value, 0.05),
            1,
        )

    def score(self, columns: Ints, value: Floats, tried_only: bool = False) -> Floats:
        """The geometric mean of the two expected drops, guessed from the weight if untried."""
        down, up, trials = self.tally[:, columns]
        guess = self._prior[columns] * value * (1 - value)
        if not trials.any():
            return guess
        tried = np.maximum(trials, 1)
        least = 1e-3 * (down + up).max() / tried.max() + 1e-12
        known = np.sqrt(
            np.maximum(down / tried * value, least) * np.maximum(up / tried * (1 - value), least)
        )
        fit = 0 if tried_only else 1.5 * known[trials > 0].sum() / guess[trials > 0].sum()
        return np.where(trials > 0, known, fit * guess)
