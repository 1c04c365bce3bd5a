"""The linear relaxation in HiGHS, and bounds that hold whatever its tolerances did.

No objective value or status of the library is believed. Any multipliers on the rows give a valid
bound, since every variable lies between 0 and 1 (Neumaier and Shcherbina, 2004), so each bound is
worked out here from the multipliers and our own copy of the rows.
"""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from wcsg.model.arrays import Flags, Floats
from wcsg.solvers.exact.formulation import Formulation

_Status = highspy.HighsModelStatus
_ROUNDING = 4e-15  # of the sum of all terms' sizes
_STEEPEST_EDGE_UP_TO = 6_000  # rows: beyond, setting up its weights cannot be interrupted in time


@dataclass(frozen=True)
class Solution:
    bound: float  # -inf if nothing is feasible
    gain: Floats  # how raising each variable from 0 to 1 changes that bound's sum
    value: Floats | None  # the optimum, if it was reached
    paused: bool  # at the iteration limit: solving again goes on
    cut_off: bool  # because the library saw the bound pass the cutoff
    work: int


@dataclass(frozen=True)
class Snapshot:
    """The cuts and the basis with which another Relaxation can take over."""

    cuts: sparse.csr_array
    basis: Any


class Relaxation:
    def __init__(self, model: Formulation) -> None:
        self._model, size = model, model.columns.end
        self._scale = math.ldexp(1, 8 - math.frexp(np.abs(model.objective).max())[1])
        self._highs = highs = highspy.Highs()
        steepest_edge = model.rows.shape[0] <= _STEEPEST_EDGE_UP_TO
        options = {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "simplex_dual_edge_weight_strategy": 2 if steepest_edge else 1,
            "simplex_scale_strategy": 0,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        self._lower, self._upper = np.zeros(size, bool), np.ones(size, bool)
        highs.addVars(size, np.zeros(size), np.ones(size))
        highs.changeColsCost(size, np.arange(size, dtype=np.int32), -self._scale * model.objective)
        self._add(model.rows, np.where(model.equal, model.limits, -np.inf), model.limits)
        self._fixed = model.rows.shape[0]
        self._transposed, self._sizes = model.rows.T.tocsr(), abs(model.rows).sum(axis=1)
        self.cuts = sparse.csr_array((0, size))

    def restrict(self, lower: Flags, upper: Flags) -> None:
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        bounds = lower[changed].astype(float), upper[changed].astype(float)
        self._highs.changeColsBounds(len(changed), changed, *bounds)
        self._lower, self._upper = lower.copy(), upper.copy()

    def add_cuts(self, cuts: sparse.csr_array) -> None:
        count = cuts.shape[0]
        self._add(cuts, np.full(count, -np.inf), np.zeros(count))
        self.cuts = sparse.vstack([self.cuts, cuts], "csr")

    def drop_slack_cuts(self, value: Floats) -> None:
        self._drop(self.cuts @ value < -1e-6)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.cuts, self._highs.getBasis())

    def restore(self, snapshot: Snapshot | None) -> None:
        """Cuts hold only below the node that found them, so all others go."""
        if snapshot is None or snapshot.cuts is not self.cuts:
            self._drop(np.ones(self.cuts.shape[0], bool))
        if snapshot is None:
            return
        if snapshot.cuts is not self.cuts:
            self.add_cuts(snapshot.cuts)
            self.cuts = snapshot.cuts
        if snapshot.basis.valid:
            self._highs.setBasis(snapshot.basis)

    def solve(self, iterations: int, cutoff: float) -> Solution:
        """Stop early at `iterations`, or when the bound seems to have fallen below `cutoff`."""
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.setOptionValue("objective_bound", -self._scale * cutoff)
        highs.run()
        status, answer = highs.getModelStatus(), highs.getSolution()
        rows = self._fixed + self.cuts.shape[0]
        steps = max(0, highs.getInfoValue("simplex_iteration_count")[1])
        work = (steps + 15) * (rows + (self._model.rows.nnz + self.cuts.nnz) // 25)
        duals = -np.array(answer.row_dual) / self._scale if answer.dual_valid else np.zeros(rows)
        bound, gain = self._bound(self._model.objective, duals)
        if status == _Status.kInfeasible and bound >= cutoff:
            _, found, ray = highs.getDualRay()
            if found and self._bound(np.zeros(len(gain)), -np.array(ray))[0] < 0:
                bound = -np.inf
        value = np.array(answer.col_value).clip(0, 1) if status == _Status.kOptimal else None
        paused, cut_off = status == _Status.kIterationLimit, status == _Status.kObjectiveBound
        return Solution(bound, gain, value, paused, cut_off, work)

    def _bound(self, objective: Floats, multipliers: Floats) -> tuple[float, Floats]:
        model = self._model
        multipliers = np.nan_to_num(multipliers, posinf=0, neginf=0)
        on_rows, on_cuts = multipliers[: self._fixed], multipliers[self._fixed :].clip(0)
        on_rows = np.where(model.equal, on_rows, on_rows.clip(0))
        gain = objective - self._transposed @ on_rows - on_cuts @ self.cuts
        terms = np.append(
            gain[np.where(gain > 0, self._upper, self._lower)], on_rows[-1] * model.limits[-1]
        )
        sizes = (np.abs(on_rows) * self._sizes).sum() + (on_cuts * np.diff(self.cuts.indptr)).sum()
        return float(terms.sum() + _ROUNDING * (sizes + np.abs(terms).sum())), gain

    def _add(self, rows: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        lists = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data
        if (
            self._highs.addRows(len(lower), lower, upper, rows.nnz, *lists)
            == highspy.HighsStatus.kError
        ):
            raise RuntimeError("HiGHS refused the model's rows.")

    def _drop(self, which: Flags) -> None:
        if which.any():
            rows = (self._fixed + np.flatnonzero(which)).astype(np.int32)
            self._highs.deleteRows(len(rows), rows)
            self.cuts = self.cuts[np.flatnonzero(~which)]
