"""The weight that a plan loses when one sensor fails, for all sensors in one pass.

What survives is all that still reaches a gateway or, without gateways, the part that covers most.
A counted cell is lost when none of that sees it, however many sensors it needed to count.

In a depth-first tree, the parts left by a failure are the failed sensor's branches that have no
link past it, and the rest. Their weights come from sums over branches, corrected at common
ancestors so that a cell that two sensors see counts once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.plans.plan import Plan


@dataclass(frozen=True)
class Failures:
    """What each sensor's failure does, in the order of `Plan.sensors`."""

    lost: Floats  # the weight that no longer reaches a gateway
    splits: Flags  # a single point of failure: other sensors are cut off with it

    def beside_gateways(self, plan: Plan) -> "Failures":
        """Return the same failures as if no gateway could fail."""
        other = ~np.isin(np.arange(len(self.lost)), plan.gateways)
        return Failures(self.lost * other, self.splits & other)


def failures_of(plan: Plan) -> Failures:
    size = len(plan.sensors)
    if not size:
        return Failures(np.zeros(0), np.zeros(0, bool))
    # From here on, sensors go by their place in the depth-first order.
    links = _with_root(plan)
    order, before = depth_first_order(links, size if len(plan.gateways) else 0)
    size = len(order)
    place = np.argsort(order)
    parent = np.append(0, place[before[order[1:]]])
    separate = _separate_branches(links[order][:, order], parent)
    sensors_of_cell, weight = _sensors_of_cells(plan, order)
    cell, sensor = sensors_of_cell.nonzero()
    ancestors = _Ancestors(parent)

    # A cell's sensors meet at `top`, the lowest node whose branch holds them all.
    top = ancestors.common(
        sensor[sensors_of_cell.indptr[:-1]], sensor[sensors_of_cell.indptr[1:] - 1]
    )
    again = np.flatnonzero(cell[1:] == cell[:-1])
    counted_twice = np.bincount(
        ancestors.common(sensor[again], sensor[again + 1]), weight[cell[again]], size
    )
    seen_in_branch = _branch_sums(np.bincount(sensor, weight[cell], size) - counted_twice, parent)
    only_in_branch = _branch_sums(np.bincount(top, weight, size), parent)

    # A cell whose sensors meet at the failed sensor survives if one is in a branch still linked.
    below = sensor != top[cell]
    stays_linked = ~separate[ancestors.child_towards(top[cell[below]], sensor[below])]
    saved = np.bincount(cell[below], stays_linked, len(weight)) > 0
    lost = np.bincount(top, weight * ~saved, size) + np.bincount(
        parent, only_in_branch * separate, size
    )
    branches = np.bincount(parent, separate, size)
    if not len(plan.gateways):
        np.minimum.at(lost, parent[separate], weight.sum() - seen_in_branch[separate])
        branches[0] -= 1  # the root has no "rest", so one branch is no split
    lost[lost < 1e-12 * weight.sum()] = 0
    place = place[: len(plan.sensors)]
    return Failures(lost[place].astype(float), branches[place] > 0)


def _with_root(plan: Plan) -> sparse.csr_array:
    """Return the links, and if there are gateways one more sensor that is linked to them all."""
    size, gateways = len(plan.sensors), plan.gateways
    if not len(gateways):
        return plan.radio
    to_gateways = sparse.csr_array(
        (np.ones(len(gateways), bool), (np.zeros_like(gateways), gateways)), (1, size)
    )
    return sparse.csr_array(sparse.block_array([[plan.radio, to_gateways.T], [to_gateways, None]]))


def _sensors_of_cells(plan: Plan, order: Ints) -> tuple[sparse.csr_array, Floats]:
    """Return a matrix of the sensors that cover each cell, and those cells' weights.

    A node's own profit counts as one more cell, which only that node covers.
    """
    graph, sensors = plan.graph, plan.sensors[order[order < len(plan.sensors)]]
    terminals = np.flatnonzero(plan.holds & graph.terminal)
    own = sparse.eye_array(len(sensors), dtype=bool)
    sensors_of_cell = sparse.vstack([graph.adjacency[terminals][:, sensors], own], "csr")
    sensors_of_cell.sort_indices()
    if len(order) > len(sensors):  # the root comes first, and sees nothing
        sensors_of_cell = sparse.csr_array(
            (sensors_of_cell.data, sensors_of_cell.indices + 1, sensors_of_cell.indptr),
            (sensors_of_cell.shape[0], len(order)),
        )
    return sensors_of_cell, graph.profit[np.append(terminals, sensors)]


def _separate_branches(links: sparse.csr_array, parent: Ints) -> Flags:
    """Flag the sensors whose branch has no link to anything above their parent."""
    low = np.arange(len(parent))
    np.minimum.at(low, *links.nonzero())
    for sensor in range(len(parent) - 1, 0, -1):
        low[parent[sensor]] = min(low[parent[sensor]], low[sensor])
    return (low >= parent) & (np.arange(len(parent)) > 0)


def _branch_sums(values: Floats | Ints, parent: Ints) -> Floats:
    sums = values.astype(float)
    for sensor in range(len(parent) - 1, 0, -1):
        sums[parent[sensor]] += sums[sensor]
    return sums


class _Ancestors:
    """An index of the ancestors in a tree whose nodes are numbered in depth-first order.

    There, the common ancestor of a < b is the least parent of the nodes from a + 1 to b.
    """

    def __init__(self, parent: Ints) -> None:
        self._size = len(parent)
        least = [parent]  # row k: the least parent of 2**k places from each place on
        while 2 ** len(least) <= self._size:
            least.append(np.minimum(least[-1], np.roll(least[-1], -(2 ** (len(least) - 1)))))
        self._least = np.array(least)
        self._by_parent = np.sort(parent.astype(np.int64) * self._size + np.arange(self._size))

    def common(self, first: Ints, last: Ints) -> Ints:
        level = np.log2(np.maximum(last - first, 1)).astype(int)
        spans = (
            self._least[level, np.minimum(first + 1, last)],
            self._least[level, last + 1 - 2**level],
        )
        return np.where(first == last, first, np.minimum(*spans))

    def child_towards(self, ancestor: Ints, sensor: Ints) -> Ints:
        """Return the child of each ancestor in whose branch the sensor lies."""
        key = ancestor.astype(np.int64) * self._size + sensor
        return self._by_parent[np.searchsorted(self._by_parent, key, "right") - 1] % self._size
