"""The greedy, group-based and profit-based algorithms (the paper's section 4).

None has an approximation guarantee. Paths are shortest in hops, and the first one that does not
fit ends the run. docs/algorithms.md lists where the paper needed interpreting.
"""

from collections.abc import Callable, Iterator

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.paper.frontier import Ratios
from wcsg.solvers.paper.tree import Tree
from wcsg.solvers.task import Outcome, Task

_RATIOS_KEPT = 3

Choice = tuple[int, Ratios]


def greedy(task: Task) -> Outcome:
    """Run Algorithm 1, which goes from the last target straight to the next heaviest."""
    tree = Tree(task, revisits=True)
    for group in _heaviest_first(tree):
        if not tree.growing:
            break
        path: list[int] = []
        queue = _by_distance(tree, group)
        while queue and (tree.growing or not task.goal.cheapest):
            path, was_lone = tree.frontier.path_to(queue.pop()), tree.lone is not None
            if not tree.take(path):
                return tree.outcome()
            if was_lone:  # the first terminal now has its one neighbour, where paths leave from
                tree.frontier.restart([path[1]])
                queue = _by_distance(tree, group)
        if path:
            tree.frontier.restart([path[-2] if task.plain.terminal[path[-1]] else path[-1]])
    return tree.outcome()


def group_based(task: Task) -> Outcome:
    """Run Algorithm 2, which goes from anywhere on the tree to the next heaviest target."""
    tree = Tree(task)
    groups = _heaviest_first(tree)
    group = next(groups, None)

    def choose() -> Choice | None:
        nonlocal group
        while group is not None:
            if (target := _nearest(tree, group)) is not None:
                return target, ()
            group = next(groups, None)
        return None

    return _grow(tree, choose)


def profit_based(task: Task) -> Outcome:
    """Run Algorithm 3, which goes from the tree to the target with the best ratio, equation (1)."""
    tree, problem = Tree(task), task.plain
    relays = ~problem.terminal & ~tree.holds
    least_cost = problem.cost[relays].min(initial=np.inf)
    relay_profit = problem.profit[relays].max(initial=0.0)
    top_profit = problem.profit.max(initial=0.0)

    def choose() -> Choice | None:
        radius = 4.0
        while True:
            settled = tree.frontier.spread(radius)
            ratios = tree.frontier.best_ratios(settled, tree.weight, _RATIOS_KEPT)
            # A farther target needs at least `radius` new sensors.
            beyond = ((tree.weight + top_profit) / radius + relay_profit) / least_cost
            if settled == np.inf or (len(ratios) == _RATIOS_KEPT and ratios[-1][1] >= beyond):
                return (ratios[0][0], ratios) if ratios else None
            radius *= 2

    # With free sites the ratio is infinite, and any target may be the best.
    with np.errstate(divide="ignore", invalid="ignore"):
        return _grow(tree, choose)


def _grow(tree: Tree, choose: Callable[[], Choice | None]) -> Outcome:
    """Run the loop that Algorithms 2 and 3 share."""
    while tree.growing and (choice := choose()):
        target, ratios = choice
        before, was_lone = len(tree.sensors), tree.lone is not None
        if not tree.take(tree.frontier.path_to(target), ratios):
            break
        new = tree.sensors[before:]
        if was_lone:
            tree.frontier.restart(new)
        else:
            tree.frontier.add(new)
    return tree.outcome()


def _heaviest_first(tree: Tree) -> Iterator[Ints]:
    """Return the targets, in groups of equal profit."""
    targets = np.flatnonzero(tree.wanted)
    targets = targets[np.argsort(-tree.problem.profit[targets], kind="stable")]
    ends = np.flatnonzero(np.diff(tree.problem.profit[targets])) + 1
    return iter(np.split(targets, ends) if len(targets) else [])


def _nearest(tree: Tree, group: Ints) -> int | None:
    """Return the group's wanted target with the fewest hops, if any can be reached."""
    frontier, profit = tree.frontier, tree.problem.profit
    small = len(group) <= 256  # else the targets near the tree are the shorter list
    if small and not tree.wanted[group].any():
        return None
    radius = settled = 2.0
    while settled < np.inf:
        settled = frontier.spread(radius)
        near = frontier.targets(settled, group if small else None)
        if len(near := near[profit[near] == profit[group[0]]]):
            return int(near[np.lexsort((-near, frontier.labels.distance[near]))[0]])
        radius *= 2
    return None


def _by_distance(tree: Tree, group: Ints) -> list[int]:
    """Return the group's wanted targets that can be reached, the nearest last."""
    frontier, count, radius = tree.frontier, tree.wanted[group].sum(), 8.0
    while True:
        settled = frontier.spread(radius)
        near = frontier.targets(settled, group)
        if len(near) == count or settled == np.inf:
            return [int(node) for node in near[np.lexsort((near, -frontier.labels.distance[near]))]]
        radius *= 1.5
