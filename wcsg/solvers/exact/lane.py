"""One line of work through the branch-and-bound tree, which can pause after every small step."""

import copy
import math
from collections.abc import Callable, Generator
from typing import TypeVar

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.branching import History, any_open_column, fractional_columns
from wcsg.solvers.exact.cuts import Separator
from wcsg.solvers.exact.formulation import Formulation
from wcsg.solvers.exact.incumbent import Incumbent
from wcsg.solvers.exact.node import Node
from wcsg.solvers.exact.relaxation import Relaxation, Snapshot, Solution

Outcome = TypeVar("Outcome")
Steps = Generator[int, None, Outcome]  # each step yields the work that it took
Repair = Callable[[Floats], Ints]

_TAIL = 0.05  # of the gap: cutting goes on while recent rounds close this much
_TRIALS, _TRIAL_ITERATIONS = 4, 40  # for the candidates to branch on
_MOST_PAUSES = 2_000  # of one solve, in case the simplex method cycles


class Lane:
    def __init__(self, model: Formulation, incumbent: Incumbent, repair: Repair | None) -> None:
        self.incumbent, self.history = copy.copy(incumbent), History(model)
        self.waiting: list[Node] = []
        self.current: Node | None = None
        self.depth_first = False
        self._model, self._repair, self._nodes = model, repair, 0
        self._relaxation, self._separator = Relaxation(model), Separator(model)
        self._iterations = int(np.clip(1e6 / model.rows.shape[0], 30, 500))  # between pauses
        self._loaded: Snapshot | None = None
        self._steps: Steps[None] | None = None

    def run(self, work: float, stopped: Callable[[], bool]) -> None:
        while work > 0 and not stopped():
            if self._steps is None:
                if not self.waiting:
                    return
                self.current = self._next_node()
                self._steps = self._process(self.current)
            spent = next(self._steps, None)
            if spent is None:
                self.current = self._steps = None
            work -= spent or 0

    def _next_node(self) -> Node:
        """The newest, which the relaxation is ready for, unless another is more promising."""
        waiting, cutoff = self.waiting, self.incumbent.cutoff
        best = max(range(len(waiting)), key=lambda i: waiting[i].bound)
        worthwhile = waiting[-1].bound - cutoff >= 0.8 * (waiting[best].bound - cutoff)
        return waiting.pop(-1 if worthwhile or self.depth_first else best)

    def _alive(self, node: Node) -> bool:
        return node.propagate(self._model, self.incumbent.cutoff)

    def _process(self, node: Node) -> Steps[None]:
        """Bound the node, and unless that settles it, put its two children on the waiting list."""
        relaxation, sites = self._relaxation, self._model.columns.cells
        if not self._alive(node):
            return
        if node.start is None or node.start is not self._loaded:
            relaxation.restore(node.start)
        self._loaded, self._nodes = None, self._nodes + 1
        value = yield from self._cut(node)
        if not self._alive(node):
            return
        if value is not None:
            relaxation.drop_slack_cuts(value)
            if self._repair and (self._nodes < 8 or self._nodes % 8 == 0):
                self.incumbent.offer(self._repair(value[:sites]))
                yield 50_000
        start = relaxation.snapshot()
        column = None if value is None else (yield from self._choose(node, value, start))
        if column is None:
            column = any_open_column(self._model, node.lower, node.upper, value)
        if column is None:  # every site is decided
            self.incumbent.offer(np.flatnonzero(node.lower[:sites]))
            return
        leans_up = value is None or bool(value[column] >= 0.5)
        self.waiting += [node.child(column, up, start) for up in (not leans_up, leans_up)]
        self._loaded = start

    def _cut(self, node: Node) -> Steps[Floats | None]:
        """Solve and add cuts until they stop paying. Returns the last optimum, if there is one."""
        relaxation, sites = self._relaxation, self._model.columns.cells
        bounds: list[float] = []
        while True:
            solution = yield from self._solve(node)
            value = solution.value
            if value is None or node.bound < self.incumbent.cutoff:
                return None
            bounds.append(solution.bound)
            whole = bool((np.abs(value[:sites] - 0.5) > 0.5 - 1e-6).all())
            if whole:
                self.incumbent.offer(np.flatnonzero(value[:sites] > 0.5))
            node.fix_by_gain(solution, self.incumbent.cutoff)
            if not self._alive(node) or (not whole and self._tails_off(bounds, node.depth)):
                return value
            cuts, work = self._separator.violated(value, node.upper)
            yield work // 10 + 20_000
            if not cuts.shape[0]:
                return value
            # Dropping cuts while the bound stands still could bring the same solutions back.
            if len(bounds) < 2 or bounds[-1] < bounds[-2] - 1e-7 * abs(bounds[-1]):
                relaxation.drop_slack_cuts(value)
            relaxation.add_cuts(cuts)

    def _solve(self, node: Node) -> Steps[Solution]:
        self._relaxation.restrict(node.lower, node.upper)
        stop_at = self.incumbent.cutoff - 1e-5 * abs(self.incumbent.cutoff)
        for _ in range(_MOST_PAUSES):
            solution = self._relaxation.solve(self._iterations, stop_at)
            node.bound = min(node.bound, solution.bound)
            yield solution.work
            if node.bound < self.incumbent.cutoff or not (solution.paused or solution.cut_off):
                break
            if solution.cut_off:  # our own bound does not confirm it
                stop_at = -math.inf
        return solution

    def _tails_off(self, bounds: list[float], depth: int) -> bool:
        # The first nodes often need many rounds before their bound moves at all.
        least, recent = (20, 6) if depth <= 1 else (2, 2)
        if len(bounds) <= least:
            return False
        gap = min(bounds[-1] - self.incumbent.cutoff, abs(bounds[-1]))
        return bounds[-1 - recent] - bounds[-1] <= _TAIL * gap

    def _choose(self, node: Node, value: Floats, start: Snapshot) -> Steps[int | None]:
        """The column to branch on: by past drops of the bound, tried out where there are none."""
        columns = fractional_columns(self._model, node.lower, node.upper, value)
        if len(columns) <= 1:
            return int(columns[0]) if len(columns) else None
        history = self.history
        likely = columns[np.argsort(-history.score(columns, value[columns]))[: 3 * _TRIALS]]
        for column in [c for c in likely.tolist() if not history.trials(c)][:_TRIALS]:
            down = yield from self._try(node, column, False, start)
            up = yield from self._try(node, column, True, start)
            history.record(column, value[column], down, up)
        return int(columns[history.score(columns, value[columns], tried_only=True).argmax()])

    def _try(self, node: Node, column: int, up: bool, start: Snapshot) -> Steps[float]:
        """About how far this branch lowers the bound."""
        child, cutoff = node.child(column, up), self.incumbent.cutoff
        if not self._alive(child):
            return node.bound - cutoff
        self._relaxation.restrict(child.lower, child.upper)
        trial = self._relaxation.solve(_TRIAL_ITERATIONS, cutoff)
        self._relaxation.restore(start)
        yield trial.work
        return node.bound - max(trial.bound, cutoff)
