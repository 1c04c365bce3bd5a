"""Shortest paths from a growing set of sources, worked out only as far as a step needs them.

New sources only shorten paths, so labels carry over from step to step and a step costs about as
much as the area that it changes.
"""

import sys
from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import kernel
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.core.heap import Heap, new_heap, pop, push

Ratios = tuple[tuple[int, float], ...]


class Labels(NamedTuple):
    distance: Floats
    parent: Ints
    spent: Floats  # the cost of the path, without its source
    earned: Floats  # likewise its profit
    reached: Ints  # the labelled nodes, in the order in which they were met
    size: Ints  # one entry: how many those are


class PathGraph(NamedTuple):
    start: Ints
    neighbour: Ints
    terminal: Flags
    length: Floats  # of a step onto each node
    cost: Floats
    profit: Floats


@kernel
def _spread(graph: PathGraph, labels: Labels, heap: Heap, sources: Ints, radius: float) -> None:
    """Add `sources`, then make every label up to `radius` final."""
    for node in sources:
        if labels.distance[node] == np.inf:
            labels.reached[labels.size[0]] = node
            labels.size[0] += 1
        labels.distance[node] = labels.spent[node] = labels.earned[node] = 0.0
        labels.parent[node] = -1
        push(heap, node, 0.0)
    while heap.size[0] > 0 and heap.key[0] < radius:
        node = pop(heap)
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.neighbour[arc]
            distance = labels.distance[node] + graph.length[other]
            known = labels.distance[other]
            # Of equally short paths, the one through the highest-numbered node wins.
            if distance > known or (distance == known and node < labels.parent[other]):
                continue
            if known == np.inf:
                labels.reached[labels.size[0]] = other
                labels.size[0] += 1
            labels.distance[other] = distance
            labels.parent[other] = node
            labels.spent[other] = labels.spent[node] + graph.cost[other]
            labels.earned[other] = labels.earned[node] + graph.profit[other]
            if not graph.terminal[other]:
                push(heap, other, distance)


@kernel
def _rank(
    labels: Labels, wanted: Flags, targets: Ints, radius: float, weight: float, best: Floats
) -> int:
    """Fill `best` with rows of (ratio, hops, node): the greatest ratios, then the fewest hops.

    Also moves the targets still wanted to the front of `targets`, and returns their number.
    """
    count = 0
    for node in targets:
        if not wanted[node]:
            continue
        targets[count], count = node, count + 1
        hops = labels.distance[node]
        ratio = (weight + labels.earned[node]) / labels.spent[node]  # infinite if free
        place = len(best) if hops <= radius else 0
        while place > 0:
            rival = (best[place - 1, 0], -best[place - 1, 1], best[place - 1, 2])
            if (ratio, -hops, float(node)) < rival:
                break
            place -= 1
            for i in range(3 if place + 1 < len(best) else 0):
                best[place + 1, i] = best[place, i]
            best[place, 0], best[place, 1], best[place, 2] = ratio, hops, node
    return count


class Frontier:
    """Paths never pass through a terminal, though one may be the source."""

    def __init__(self, problem: SteinerProblem, length: Floats, wanted: Flags) -> None:
        size, adjacency = len(problem.ids), problem.adjacency
        self._graph = PathGraph(
            adjacency.indptr.astype(np.int64),
            adjacency.indices.astype(np.int32, copy=False),
            # Copies, since numba would compile again for read-only arrays.
            problem.terminal.copy(),
            length.copy(),
            problem.cost.copy(),
            problem.profit.copy(),
        )
        self.labels = Labels(
            np.full(size, np.inf),
            np.zeros(size, np.int64),
            np.zeros(size),
            np.zeros(size),
            np.zeros(size, np.int64),
            np.zeros(1, np.int64),
        )
        self._heap = new_heap(size)
        self._wanted = wanted  # the caller's array, in which it strikes targets off
        self._targets: Ints = np.empty(0, np.int64)
        self._sorted_out = 0

    def restart(self, sources: list[int]) -> None:
        self.labels.distance[self.labels.reached[: self.labels.size[0]]] = np.inf
        self._heap.place[self._heap.node[: self._heap.size[0]]] = -1
        self.labels.size[0] = self._heap.size[0] = self._sorted_out = 0
        self._targets = self._targets[:0]
        self.add(sources)

    def add(self, sources: list[int]) -> None:
        _spread(self._graph, self.labels, self._heap, np.array(sources, np.int64), 0.0)

    def spread(self, radius: float) -> float:
        """Settle labels up to `radius`, and return it, or infinity once all labels are final."""
        _spread(self._graph, self.labels, self._heap, self._targets[:0], float(radius))
        return radius if self._heap.size[0] else np.inf

    def targets(self, radius: float, among: Ints | None = None) -> Ints:
        """Return the wanted nodes within `radius`, of those in `among` if given."""
        if among is None:
            among = self._with_new_labels()
            among = self._targets = among[self._wanted[among]]
        else:
            among = among[self._wanted[among]]
        return among[self.labels.distance[among] <= min(radius, sys.float_info.max)]

    def best_ratios(self, radius: float, weight: float, count: int) -> Ratios:
        """Return the best targets within `radius` by equation (1), for a tree of this weight."""
        targets, best = self._with_new_labels(), np.full((count, 3), -1.0)
        self._targets = targets[: _rank(self.labels, self._wanted, targets, radius, weight, best)]
        return tuple((int(node), ratio) for ratio, _, node in best.tolist() if node >= 0)

    def _with_new_labels(self) -> Ints:
        new = self.labels.reached[self._sorted_out : self.labels.size[0]]
        self._sorted_out += len(new)
        return np.concatenate([self._targets, new])

    def path_to(self, node: int) -> list[int]:
        """Return the path from the source to `node`, with both ends."""
        path = [node]
        while (node := int(self.labels.parent[node])) >= 0:
            path.append(node)
        return path[::-1]
