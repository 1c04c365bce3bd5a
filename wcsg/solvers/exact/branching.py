"""Nodes of the branch-and-bound tree, and how one is split in two."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.relaxation.formulation import Box, Model
from wcsg.solvers.exact.relaxation.relaxation import Snapshot

_SPLIT_ROOT = 0.1  # the least share of the root on either side of a branch on it
_DOUBTFUL_CELL = 0.015  # while there is one, only dear sites are branched on
_CROWDED = 1.2  # the sum of values in a group of which only one may be chosen
_DEAR = 3  # times the usual cost
_SITE_PRIOR = 0.35  # a usual site's expected fall, against a usual cell's
_PRIOR_TRIALS = 0.65  # what the expectation counts for beside real trials


class Branching(NamedTuple):
    """The branching that made a node, so that the fall of its bound can be put down to it."""

    variable: int
    up: bool
    moved: float
    bound: float


@dataclass
class Node:
    bound: float  # valid at all times, so that a run can stop anywhere
    box: Box
    start: Snapshot | None = None
    first_start: Snapshot | None = None  # the one that the tree's first node left
    depth: int = 0
    branching: Branching | None = None

    def child(self, start: Snapshot) -> "Node":
        box = Box(self.box.lower.copy(), self.box.upper.copy())
        return Node(self.bound, box, start, self.first_start or start, self.depth + 1)


class PseudoCosts:
    """A record of how far branching down and up on each variable has lowered the bound."""

    def __init__(self, model: Model, usual_cost: float) -> None:
        self.records = np.zeros((2, 2, model.way_start[0]))  # falls and trials, each down and up
        weight, cost = model.network.weight, model.network.cost / usual_cost
        relative = 1e-6 + weight * len(weight) / (weight.sum() or 1)
        self._prior = np.append(1e-6 + _SITE_PRIOR * cost, relative)
        self.dear = cost > _DEAR

    def record(self, branching: Branching, bound: float) -> None:
        fall = max(branching.bound - bound, 0) / max(branching.moved, 0.05)
        self.records[:, int(branching.up), branching.variable] += fall, 1

    def score(self, variables: Ints, value: Floats) -> Floats:
        """Return the product of the two expected falls.

        Weight or cost stands in for missing trials.
        """
        (falls, trials), prior = self.records[:, :, variables], self._prior[variables]
        usual = (falls.sum(axis=1) + 1e-300) / (trials @ prior + 1e-300)
        expected = (falls + _PRIOR_TRIALS * usual[:, None] * prior) / (trials + _PRIOR_TRIALS)
        down, up = np.sqrt(expected)
        return np.asarray(down * up * (value * (1 - value)) ** 0.6)


def split(
    model: Model, node: Node, value: Floats, start: Snapshot, pseudo_costs: PseudoCosts
) -> list[Node]:
    """Return two children, the likelier last, or none if every site is decided."""
    sites, ways = len(model.rank), int(model.way_start[0])
    undecided = node.box.upper[:ways] & ~node.box.lower[:ways]
    if not undecided[:sites].any():
        return []
    down, up = node.child(start), node.child(start)

    # First a split root, which weakens every cut.
    roots = model.way_start[:-1]
    rooted_by = np.cumsum(np.bincount(model.rank, value[roots] * node.box.upper[roots]))
    rank = int(np.abs(rooted_by - 0.5).argmin())
    if _SPLIT_ROOT < rooted_by[rank] < rooted_by[-1] - _SPLIT_ROOT:
        down.box.upper[:sites] &= model.rank > rank
        up.box.upper[roots] &= model.rank <= rank
        return [down, up]

    value = value[:ways].clip(1e-6, 1 - 1e-6)
    doubt = np.minimum(value, 1 - value) * undecided
    if doubt[sites:].max(initial=0) > _DOUBTFUL_CELL:
        undecided[:sites] &= pseudo_costs.dear
    variables = np.flatnonzero(undecided)
    variable = int(variables[pseudo_costs.score(variables, value[variables]).argmax()])
    down.box.upper[variable], up.box.lower[variable] = False, True
    down.branching = Branching(variable, False, value[variable], node.bound)
    up.branching = Branching(variable, True, 1 - value[variable], node.bound)
    return [down, up] if value[variable] >= 0.5 else [up, down]


def keep_apart(group: Ints, node: Node, value: Floats, start: Snapshot) -> list[Node] | None:
    """Return the children if the relaxation takes too much of sites that exclude each other."""
    lower, upper = node.box.lower[: len(group)], node.box.upper[: len(group)]
    taken = np.bincount(group, lower)[group]
    if (taken > 1).any():
        return []
    if (ousted := (taken > 0) & upper & ~lower).any():
        child = node.child(start)
        child.box.upper[: len(group)] &= ~ousted
        return [child]
    share = np.where(upper & ~lower, value.clip(max=1), 0)
    crowded = np.bincount(group, share)[group]
    if crowded.max() < _CROWDED:
        return None
    site = int(np.lexsort((share, crowded))[-1])
    down, up = node.child(start), node.child(start)
    up.box.upper[: len(group)] &= group != group[site]
    down.box.upper[site], up.box.upper[site], up.box.lower[site] = False, True, True
    return [down, up]
