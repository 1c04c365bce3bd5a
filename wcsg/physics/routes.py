"""The rules on routes, as the verifier and the scoring of plans both apply them.

Sensors are numbered from 0 here, and a `Network` holds the links among them.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from wcsg.model.arrays import Flags, Floats, Ints, first
from wcsg.model.errors import InputError, show
from wcsg.model.problem import Problem

if TYPE_CHECKING:
    import networkx as nx

_ALL_GATEWAYS = -1
_MOST_CENTRES = 300  # that are tried in a network with no gateway that breaks the hop limit


@dataclass(frozen=True)
class Network:
    links: sparse.csr_array  # in both directions
    gateways: Flags

    @classmethod
    def of_pairs(cls, pairs: Ints, gateways: Flags) -> "Network":
        arcs = np.concatenate([pairs, pairs[:, ::-1]]).astype(np.int32)
        shape = (len(gateways), len(gateways))
        return cls(sparse.csr_array((np.ones(len(arcs)), tuple(arcs.T)), shape=shape), gateways)

    def __len__(self) -> int:
        return len(self.gateways)

    def among(self, sensors: Ints) -> "Network":
        """Return the network of only these sensors, numbered by their places in the list."""
        return Network(self.links[sensors][:, sensors], self.gateways[sensors])

    def parts(self) -> list[Ints]:
        """Return the groups of sensors that links join."""
        if not len(self):
            return []
        part = connected_components(self.links, connection="strong")[1]
        parts = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
        return sorted(parts, key=lambda sensors: sensors[0])

    @cached_property
    def hops_to_gateway(self) -> Floats:
        """Each sensor's hops from the nearest gateway, which are infinite if it reaches none."""
        if not self.gateways.any():
            return np.full(len(self), np.inf)
        return self.hops_from(np.flatnonzero(self.gateways))

    def hops_from(self, sources: Ints | int) -> Floats:
        """Return each sensor's hops from the nearest of these sensors."""
        hops: Floats = dijkstra(self.links, indices=sources, min_only=True, unweighted=True)
        return hops

    def has_centre(self, most: int) -> bool:
        """Return whether some sensor is within `most` hops of all others.

        A sensor that is too far from another rules out all that are too far from that one.
        """
        possible = np.ones(len(self), bool)
        while (centre := first(possible)) is not None:
            hops = self.hops_from(centre)
            if hops.max() <= most:
                return True
            possible &= (hops <= most) & (self.hops_from(int(hops.argmax())) <= most)
        return False

    def blocks(self) -> list[Ints]:
        """Return the largest groups that hold together when any one of their sensors fails.

        In a group, `_ALL_GATEWAYS` stands for the gateways.
        """
        import networkx as nx

        graph = self._with_gateways_as_one()
        groups = [*nx.biconnected_components(graph), *({alone} for alone in nx.isolates(graph))]
        return [np.array(sorted(group)) for group in groups]

    def weak_points(self) -> Flags:
        """Flag the sensors, other than gateways, whose failure would cut others off."""
        import networkx as nx

        weak = list(nx.articulation_points(self._with_gateways_as_one()))
        return np.isin(np.arange(len(self)), weak)

    def with_two_routes(self) -> Flags:
        """Flag the sensors that still reach a gateway when any one other sensor fails."""
        safe = self.gateways.copy()
        for block in self.blocks():
            if block[0] == _ALL_GATEWAYS:
                safe[block[1:]] = True
        return safe

    def _with_gateways_as_one(self) -> "nx.Graph":
        """Return the network with its gateways merged, which is right since they never fail."""
        import networkx as nx

        merged = np.where(self.gateways, _ALL_GATEWAYS, np.arange(len(self)))
        pairs = merged[np.column_stack(sparse.triu(self.links).nonzero())]
        graph = nx.empty_graph(np.unique(merged).tolist())
        graph.add_edges_from((u, v) for u, v in pairs.tolist() if u != v)
        return graph


def check_routes(problem: Problem, network: Network, names: Sequence[Hashable]) -> None:
    """Check that every sensor has a route, and that the routes meet the rules."""
    if not len(network):
        return
    has_gateway = network.gateways.any()
    if problem.has_uplinks:
        if (i := first(np.isinf(network.hops_to_gateway))) is not None:
            raise InputError(f"The sensor {show(names[i])} has no route to a gateway.")
    elif (parts := len(network.parts())) > 1:
        raise InputError(f"The plan's sensors form {parts} separate networks instead of one.")
    if (most := problem.max_hops) is not None:
        if not has_gateway and not network.has_centre(most):
            raise InputError(f"No sensor of the plan is within {most} hops of all others.")
        if has_gateway and (i := first(network.hops_to_gateway > most)) is not None:
            raise InputError(f"The sensor {show(names[i])} is over {most} hops from a gateway.")
    if problem.two_routes and (i := first(network.weak_points())) is not None:
        raise InputError(f"If the sensor {show(names[i])} fails, others have no route left.")


def served_by_gateways(problem: Problem, network: Network) -> Ints:
    """Return the largest set of the sensors that meets the rules among itself.

    Dropping a sensor for one rule may make others break the other rule, so this repeats.
    """
    kept = np.arange(len(network))
    while True:
        part = network.among(kept)
        stays = part.hops_to_gateway <= (
            len(part) if problem.max_hops is None else problem.max_hops
        )
        if problem.two_routes:
            stays &= part.with_two_routes()
        if stays.all():
            return kept
        kept = kept[stays]


def groups_without_gateways(problem: Problem, network: Network) -> Iterator[Ints]:
    """Yield sets of the sensors that meet the rules, for a problem that has no gateway."""
    step = 1 + len(network) // _MOST_CENTRES
    for group in network.blocks() if problem.two_routes else network.parts():
        most = problem.max_hops
        if most is None or len(group) <= most + 1 or network.among(group).has_centre(most):
            yield group
        else:
            for centre in group[::step].tolist():
                yield from _around(network, group, centre, most, problem.two_routes)


def _around(
    network: Network, group: Ints, centre: int, most: int, two_routes: bool
) -> Iterator[Ints]:
    """Yield the largest parts of the group that meet the rules with this centre."""
    near = group[network.among(group).hops_from(int(group.searchsorted(centre))) <= most]
    if not two_routes or len(near) == len(group):
        yield near
        return
    for block in network.among(near).blocks():
        if centre in near[block]:
            yield from _around(network, near[block], centre, most, two_routes)
