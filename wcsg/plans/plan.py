"""A result beside its problem, with what views and exports need to know of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from wcsg.model.arrays import Flags, Ints
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem, SteinerProblem
from wcsg.model.result import Result
from wcsg.physics.devices import NO_DEVICE, held_devices
from wcsg.physics.reduction import as_graph, by_sites, with_own_edges
from wcsg.solvers.table import DEFAULT_ALGORITHM


@dataclass(frozen=True)
class Routes:
    """The plan as trees of fewest hops. Both arrays hold -1 for nodes outside them."""

    parent: Ints
    hops: Ints

    @property
    def edges(self) -> Ints:
        child = np.flatnonzero(self.parent >= 0)
        return np.column_stack([self.parent[child], child])


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    reduced: SteinerProblem
    result: Result

    @classmethod
    def of(cls, problem: Problem, result: Result) -> "Plan":
        return cls(problem, as_graph(problem), result)

    @classmethod
    def empty(cls, problem: Problem) -> "Plan":
        """For drawing a problem that has no plan yet."""
        return cls.of(problem, Result(DEFAULT_ALGORITHM, "unknown"))

    @cached_property
    def graph(self) -> SteinerProblem:
        """With one node a site, even where there are devices."""
        placements = self.result.placements
        graph = by_sites(self.problem, self.reduced, placements)
        return with_own_edges(self.problem, graph, placements)

    @cached_property
    def held(self) -> Ints:
        """For each site the number of its device, or `NO_DEVICE`."""
        if isinstance(self.problem, Instance):
            return held_devices(self.problem, self.result.placements)
        return np.full(len(self.problem.ids), NO_DEVICE)

    @cached_property
    def sensors(self) -> Ints:
        """As node numbers, which for a field are site numbers."""
        return self.graph.numbers_of(self.result.sensors)

    @cached_property
    def holds(self) -> Flags:
        """Which nodes are sensors or covered terminals."""
        holds = np.zeros(len(self.graph.ids), bool)
        holds[self.sensors] = holds[self.graph.numbers_of(self.result.covered)] = True
        return holds

    @property
    def covered(self) -> Flags:
        """Which terminals are covered; for a field, which critical cells."""
        return self.holds[self.graph.terminal]

    @cached_property
    def radio(self) -> sparse.csr_array:
        """The links among the sensors, numbered as in `sensors`."""
        return self.graph.adjacency[self.sensors][:, self.sensors]

    @property
    def links(self) -> Ints:
        """Every pair of sensors in range of each other."""
        return self.sensors[np.column_stack(sparse.triu(self.radio).nonzero())]

    @property
    def route_links(self) -> Ints:
        """The links that the routes use."""
        edges = self.routes.edges
        return edges[~self.graph.terminal[edges[:, 1]]]

    @property
    def gateways(self) -> Ints:
        """Those with an uplink, or else the first required sensor. Numbered as in `sensors`."""
        return np.flatnonzero(self.graph.gateways[self.sensors])

    @cached_property
    def routes(self) -> Routes:
        """Rooted at the gateways or, without one, at a sensor in the middle of the network."""
        parent, hops = np.full((2, len(self.graph.ids)), -1)
        if not len(self.sensors):
            return Routes(parent, hops)
        distance, before = self._paths_from(self._roots())
        hops[self.sensors] = distance
        parent[self.sensors] = np.where(before < 0, -1, self.sensors[before.clip(0)])

        leaves = np.flatnonzero(self.holds & self.graph.terminal)
        nearest_first = self.sensors[np.argsort(distance, kind="stable")]
        seen_by = self.graph.adjacency[leaves][:, nearest_first]
        seen_by.sort_indices()
        parent[leaves] = nearest_first[seen_by.indices[seen_by.indptr[:-1]]]
        hops[leaves] = hops[parent[leaves]] + 1
        return Routes(parent, hops)

    @cached_property
    def senders(self) -> Ints:
        """For each node, how many other sensors' routes pass through it or end there."""
        routes, count = self.routes, np.zeros(len(self.graph.ids), np.int64)
        for node in self.sensors[np.argsort(-routes.hops[self.sensors], kind="stable")].tolist():
            if routes.parent[node] >= 0:
                count[routes.parent[node]] += count[node] + 1
        return count

    def _roots(self) -> Ints:
        """The middle sensor's farthest is the nearest, or without a hop limit nearly so."""
        if len(self.gateways):
            return self.gateways
        nearest, middle = np.zeros(len(self.sensors)), (np.inf, 0)
        for _ in range(len(nearest) if self.graph.max_hops is not None else 6):
            trial = int(nearest.argmin())  # no sensor's farthest is nearer than this says
            if nearest[trial] >= middle[0]:
                break
            hops = self._paths_from(np.array([trial]))[0]
            middle, nearest[trial] = min(middle, (hops.max(), trial)), np.inf
            nearest = np.maximum(nearest, self._paths_from(np.array([hops.argmax()]))[0])
        return np.array([middle[1]])

    def _paths_from(self, sources: Ints) -> tuple[np.ndarray, np.ndarray]:
        options = {"unweighted": True, "return_predecessors": True, "min_only": True}
        return dijkstra(self.radio, indices=sources, **options)[:2]
