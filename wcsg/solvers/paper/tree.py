"""The tree that the three heuristics grow: how it starts, takes a path and ends."""

from typing import Literal

import numpy as np

from wcsg.model.arrays import Flags, Ints
from wcsg.model.result import Step
from wcsg.solvers.paper.frontier import Frontier, Ratios
from wcsg.solvers.task import Outcome, Task, too_costly_to_join


class Tree:
    """The tree starts as the heaviest usable target, or as a cheap one through the required nodes.

    A target that the sensors already cover is struck off, since a path to it from the tree would
    add nothing. With `revisits` it stays: the greedy algorithm's path to it may add sensors.
    """

    def __init__(self, task: Task, revisits: bool = False) -> None:
        self._revisits = revisits
        self.task, self.problem = task, task.plain
        problem, size = task.plain, len(task.plain.ids)
        self.holds = np.zeros(size, bool)  # chosen nodes, and the free terminals beside them
        self.cost = self.weight = 0.0
        self.sensors: list[int] = []
        self.steps: list[Step] = []
        self.lone: int | None = None  # the first terminal, until a sensor holds it
        self._free = problem.terminal & (problem.cost == 0)

        usable = task.usable
        self.wanted = self._targets(usable)
        if problem.required.any():
            self._join_required(usable)
        elif self.wanted.any() and (task.goal.floor > 0 or not task.goal.cheapest):
            self._start(usable)
        self.frontier = Frontier(problem, np.ones(size), self.wanted)
        self.frontier.add(self.sensors if self.lone is None else [self.lone])

    @property
    def growing(self) -> bool:
        """The paper's loop condition, or for the second goal that the share is not yet met."""
        goal = self.task.goal
        wants_more = self.weight < goal.floor if goal.cheapest else self.cost < self.problem.budget
        return bool(self.steps) and wants_more and not self.task.monitor.stopped

    def take(self, path: list[int], ratios: Ratios = ()) -> bool:
        """Add the path to the target at its end, or say that it does not fit."""
        new = [node for node in path if not self.holds[node]]
        added = sum(self.problem.cost[node] for node in new)
        fits = self.cost + added <= self.task.goal.cap
        if fits:
            self._add(new)
            self.wanted[path[-1]] = False
            self.lone = None
        if new:
            self._record("path" if fits else "too_costly", path[-1], path, added, ratios)
        return fits

    def outcome(self) -> Outcome:
        problem, goal = self.problem, self.task.goal
        if self.lone is not None:
            self._hold_lone(self.lone)
        if self.cost > goal.cap:
            return Outcome(None, note=too_costly_to_join(problem, self.cost))
        if self.weight < goal.floor:
            return Outcome(None, note="Stopped before the share was covered. Allow more time.")
        nodes = np.flatnonzero(self.holds & ~self._free)
        return Outcome(nodes, note=self._island_note(), steps=tuple(self.steps))

    def _targets(self, usable: Flags) -> Flags:
        problem = self.problem
        terminals = problem.terminal & (problem.profit > 0) & (problem.adjacency @ usable)
        others = usable & (problem.profit > 0)
        if self.task.goal.cheapest:  # a share of all the profit may need either kind
            return np.asarray(terminals | others)
        return terminals if terminals.any() else others

    def _start(self, usable: Flags) -> None:
        problem, targets = self.problem, np.flatnonzero(self.wanted)
        for node in targets[np.argsort(-problem.profit[targets], kind="stable")].tolist():
            covering = self._sites_covering(node, usable) if problem.terminal[node] else None
            price = problem.cost[node] + (0 if covering is None else problem.cost[covering].min())
            if price <= self.task.goal.cap:
                self.lone = node if problem.terminal[node] else None
                self._add([node])
                self.wanted[node] = False
                self._record("start", node, self.sensors, self.cost)
                return

    def _sites_covering(self, terminal: int, usable: Flags) -> Ints:
        around = self._neighbours(terminal)
        return around[usable[around]]

    def _hold_lone(self, terminal: int) -> None:
        """Add the one sensor that the first terminal needs to count, when no path has fitted."""
        covering = self._sites_covering(terminal, self.task.usable)[::-1]
        self.take([int(covering[self.problem.cost[covering].argmin()]), terminal])

    def _join_required(self, usable: Flags) -> None:
        """Join the required nodes by cheapest paths, the nearest first."""
        problem = self.problem
        missing = problem.required.copy()
        length = problem.cost + 1e-6 * (problem.cost.max() or 1.0)  # a free site is still a step
        frontier = Frontier(problem, length, missing)
        first = int(np.argmax(missing & ~problem.terminal))
        if problem.terminal[first] or not missing[first]:
            covering = self._sites_covering(int(np.argmax(missing)), usable)
            first = int(covering[problem.cost[covering].argmin()])
        path, left = [first], int(missing.sum())
        while True:
            self._add([node for node in path if not self.holds[node]])
            left -= int(missing[path].sum())
            missing[path] = False
            if not left:
                break
            frontier.add([node for node in path if not problem.terminal[node]])
            radius = float(length.mean())
            while not len(near := frontier.targets(frontier.spread(radius))):
                radius *= 2
            path = frontier.path_to(int(near[frontier.labels.distance[near].argmin()]))
        self._record("required", None, self.sensors, self.cost)

    def _add(self, nodes: list[int]) -> None:
        problem = self.problem
        for node in nodes:
            if self.holds[node]:
                continue
            gained = [node]
            if not problem.terminal[node]:
                self.sensors.append(node)
                around = self._neighbours(node)
                gained += [t for t in around[self._free[around]].tolist() if not self.holds[t]]
            self.cost += problem.cost[node]
            for held in gained:
                self.holds[held] = True
                self.wanted[held] &= self._revisits
                self.weight += problem.profit[held]

    def _neighbours(self, node: int) -> Ints:
        adjacency = self.problem.adjacency
        return np.asarray(adjacency.indices[adjacency.indptr[node] : adjacency.indptr[node + 1]])

    def _record(
        self,
        kind: Literal["required", "start", "path", "too_costly"],
        target: int | None,
        path: list[int],
        added: float,
        ratios: Ratios = (),
    ) -> None:
        ids, terminal = self.problem.ids, self.problem.terminal
        self.steps.append(
            Step(
                kind,
                None if target is None else ids[target],
                tuple(ids[node] for node in path if not terminal[node]),
                float(added),
                float(self.cost),
                float(self.weight) if self.sensors else 0.0,
                tuple((ids[node], ratio) for node, ratio in ratios),
            )
        )

    def _island_note(self) -> str:
        islands = self.task.islands
        if not self.sensors or self.task.goal.cheapest:
            return ""
        here = islands.weight[islands.of_node[self.sensors[0]]]
        if here >= islands.reachable_weight / 2:
            return ""
        return (
            "This heuristic starts at the heaviest cell, which lies on a small island of sites: "
            f"links from there reach a weight of only {here:,.10g}, against "
            f"{islands.reachable_weight:,.10g} elsewhere. The search compares the islands."
        )
