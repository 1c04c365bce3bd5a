"""The linear relaxation's working arrays, and how one node hands them on to the next."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats
from wcsg.solvers.exact.relaxation.cuts import add_first_rows
from wcsg.solvers.exact.relaxation.flow import empty_flow
from wcsg.solvers.exact.relaxation.formulation import Box, Model
from wcsg.solvers.exact.relaxation.rounds import begin_rounds, new_rounds, run_rounds
from wcsg.solvers.exact.relaxation.rows import empty_rows, restore, store
from wcsg.solvers.exact.relaxation.scaling import first_iterate

_MOST_CUT_TERMS = 6_000_000
_STEP = 5_000_000  # work: a few milliseconds


class Scales(NamedTuple):
    cost: float  # of a usual site
    price: float  # weight per cost
    size: int  # of a plan


@dataclass(frozen=True)
class Snapshot:
    """The state that another relaxation needs to take over. Its cuts hold only within its box."""

    rows: tuple[np.ndarray, ...]
    prices: tuple[float, ...]
    centre: Floats
    on_site: Floats

    @cached_property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self.rows, self.centre, self.on_site))


class Relaxation:
    def __init__(self, model: Model, scales: Scales) -> None:
        self._model, self._size = model, scales.size
        self._point, self._flow = first_iterate(model, *scales), empty_flow(model)
        variables = len(self._point.value)
        first_terms = int(np.diff(model.way_start)[model.network.covering].sum())
        terms = first_terms + min(_MOST_CUT_TERMS, 200 * variables) + variables
        self._rows = empty_rows(6 * int(model.way_start[0]) + 200, terms)
        self._rounds = new_rounds(model)

    @property
    def value(self) -> Floats:
        return self._point.value

    def start(self, box: Box, snapshot: Snapshot | None, bound: float, depth: int) -> None:
        """Begin on a node. Only the first node of all has no snapshot."""
        point = self._point
        if snapshot is None:
            add_first_rows(self._model, box, self._rows, point.value, self._flow)
        else:
            restore(self._rows, snapshot.rows)
            point.centre[:], point.on_site[:] = snapshot.centre, snapshot.on_site
            for number, value in enumerate(snapshot.prices):
                point.prices[number] = value
        point.prices["sweeps"] = 0
        begin_rounds(self._rounds, self._size, depth, bound)

    def snapshot(self) -> Snapshot:
        point = self._point
        arrays = point.centre.copy(), point.on_site.copy()
        return Snapshot(store(self._rows), point.prices.item(), *arrays)

    def step(self, box: Box, cutoff: float) -> tuple[float, int, bool]:
        """Work on the box for a while. Return a bound, the work done, and whether that was all."""
        parts = self._model, box, self._rows, self._point, self._flow, self._rounds
        work = run_rounds(*parts, float(cutoff), _STEP)
        return float(self._rounds.now["bound"]), work, bool(self._rounds.now["done"])
