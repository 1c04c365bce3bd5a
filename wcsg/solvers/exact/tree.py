"""The branch-and-bound tree, and the lanes that share it.

A lane is one thread's line of work through the tree. Lanes work in turns of equal work and trade
nodes and plans only between turns, so the outcome does not depend on which thread is faster.
"""

import bisect
import copy
import math
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np

from wcsg.model.arrays import Floats
from wcsg.solvers.exact.branching import Node, PseudoCosts, keep_apart, split
from wcsg.solvers.exact.improver import Improver
from wcsg.solvers.exact.incumbent import Incumbent
from wcsg.solvers.exact.relaxation.formulation import Model, formulate
from wcsg.solvers.exact.relaxation.relaxation import Relaxation, Scales
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.task import Monitor, Task

_NODE_WORK = 300_000  # what Python takes for one


class Lane:
    def __init__(self, model: Model, incumbent: Incumbent, scales: Scales) -> None:
        self.incumbent, self.pseudo_costs = copy.copy(incumbent), PseudoCosts(model, scales.cost)
        self.waiting: list[Node] = []  # the next one last
        self.current: Node | None = None
        self.depth_first = False
        self.favoured: Floats | None = None  # each site's value in a recent relaxation
        self.work = 0
        self._model, self._relaxation = model, Relaxation(model, scales)
        self._steps: Iterator[int] = iter(())

    def run(self, work: float, monitor: Monitor) -> None:
        end = self.work + work
        while self.work < end and not monitor.stopped:
            if self.current is None:
                if not self.waiting:
                    return
                self.current = self.waiting.pop()
                self._steps = self._process(self.current)
            spent = next(self._steps, None)
            if spent is None:
                self.current = None
            self.work += spent or _NODE_WORK

    def _process(self, node: Node) -> Iterator[int]:
        """Bound the node, and unless that settles it, put its two children on the waiting list."""
        relaxation, incumbent, sites = self._relaxation, self.incumbent, len(self._model.rank)
        if node.bound < incumbent.cutoff:
            return
        relaxation.start(node.box, node.start, node.bound, node.depth)
        done = False
        while not done:
            node.bound, work, done = relaxation.step(node.box, incumbent.cutoff)
            self.favoured = relaxation.value[:sites].copy()
            yield work
        if node.branching:
            self.pseudo_costs.record(node.branching, max(node.bound, incumbent.cutoff))
        if node.bound < incumbent.cutoff:
            return
        value = relaxation.value[:sites]
        if np.abs(value - value.round()).max() < 0.4:
            incumbent.offer(np.flatnonzero(value > 0.5))
        start, group = relaxation.snapshot(), incumbent.presolved.group
        children = None if group is None else keep_apart(group, node, value, start)
        if children is None:
            children = split(self._model, node, relaxation.value, start, self.pseudo_costs)
        if not children:
            incumbent.offer(np.flatnonzero(node.box.lower[:sites]))
        place = bisect.bisect(self.waiting, node.bound, key=lambda other: other.bound)
        place = len(self.waiting) if self.depth_first else place
        self.waiting[place:place] = children


_LANES = 2  # whatever the number of cores, so that the plan does not depend on it
_FIRST_TURN, _LONGEST_TURN = 1e7, 1e8  # in work; the latter takes about a tenth of a second
_MOST_BYTES = 80 * 2**20  # in the waiting nodes' snapshots, and as much again in their boxes


def falling_bounds(task: Task, incumbent: Incumbent, bound: float) -> Generator[float, None, None]:
    """Yield a bound after each turn, until it meets the incumbent or the run is stopped."""
    network, required_cell, monitor = (
        incumbent.presolved.network,
        incumbent.presolved.required_cell,
        task.monitor,
    )
    known = np.empty(0, np.int64) if incumbent.sites is None else incumbent.sites
    model, box = formulate(network, required_cell, task.goal, known)
    if monitor.stopped:
        return
    scaled = ScaledProblem.of(network, required_cell, task.goal).scaled_to(known)
    scales = Scales(scaled.usual_cost, scaled.usual_price, scaled.usual_size)
    tree = _Tree(Node(bound, box), [Lane(model, incumbent, scales) for _ in range(_LANES)])
    turn = _FIRST_TURN
    with (
        ThreadPoolExecutor(min(task.threads, _LANES + 1), "wcsg-exact") as pool,
        closing(Improver(task, incumbent, scaled, pool)) as improver,
    ):
        while tree.unsettled and not monitor.stopped:
            tree.deal()
            improver.await_all([pool.submit(lane.run, turn, monitor) for lane in tree.lanes])
            turn = min(_LONGEST_TURN, 1.05 * turn)
            tree.collect(incumbent)
            if tree.unsettled and task.effort != 0:
                improver.step(tree.work, tree.favoured, len(tree.unsettled) < _LANES)
                tree.collect(incumbent)
            yield tree.bound
        if tree.unsettled:
            improver.finish()
            yield tree.bound


class _Tree:
    def __init__(self, first: Node, lanes: list[Lane]) -> None:
        self.lanes, lanes[0].waiting = lanes, [first]
        self._records = lanes[0].pseudo_costs.records.copy()

    @property
    def unsettled(self) -> list[Node]:
        return [node for lane in self.lanes for node in (*lane.waiting, lane.current) if node]

    @property
    def bound(self) -> float:
        return max((node.bound for node in self.unsettled), default=-math.inf)

    @property
    def work(self) -> int:
        return sum(lane.work for lane in self.lanes)

    @property
    def favoured(self) -> Floats | None:
        """The sites' values in the most promising node that is being worked on."""
        lanes = sorted(
            self.lanes, key=lambda lane: -lane.current.bound if lane.current else math.inf
        )
        return next((lane.favoured for lane in lanes if lane.favoured is not None), None)

    def collect(self, incumbent: Incumbent) -> None:
        """Let all know the best plan and the history, and drop the nodes that the plan settles."""
        self._records += sum(lane.pseudo_costs.records - self._records for lane in self.lanes)
        for lane in self.lanes:
            lane.incumbent.share_with(incumbent)
        cutoff = incumbent.cutoff
        for lane in self.lanes:
            incumbent.share_with(lane.incumbent)
            lane.pseudo_costs.records[:] = self._records
            lane.waiting = [node for node in lane.waiting if node.bound >= cutoff]
            if lane.current and lane.current.bound < cutoff:
                lane.current = None

    def deal(self) -> None:
        """Share out the nodes, the most promising in turn, to idle lanes first."""
        waiting = [node for lane in self.lanes for node in lane.waiting]
        crowded = sum(2 * len(node.box.upper) for node in waiting) > _MOST_BYTES
        waiting.sort(key=lambda node: node.depth if crowded else node.bound)
        waiting.reverse()
        _forget_cuts(waiting)
        for i, lane in enumerate(sorted(self.lanes, key=lambda lane: lane.current is not None)):
            lane.waiting, lane.depth_first = waiting[i :: len(self.lanes)][::-1], crowded


def _forget_cuts(waiting: list[Node]) -> None:
    """Give nodes beyond the memory allowed the first node's cuts, which hold in every box."""
    stored, last = 0, None
    for node in waiting:
        if stored > _MOST_BYTES:
            node.start = node.first_start
        elif node.start is not None and node.start is not last:
            stored, last = stored + node.start.nbytes, node.start
