"""What one connected network can reach at any cost: the islands of linked sites."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.errors import show
from wcsg.model.placement import Placement
from wcsg.model.problem import SteinerProblem
from wcsg.physics.rooting import rooted


@dataclass(frozen=True)
class Islands:
    """The groups of non-terminals that links join."""

    of_node: Ints  # -1 for terminals and forbidden nodes
    weight: Floats  # all the profit on and around each island
    eligible: Flags  # whether the island reaches every required node

    @property
    def reachable_weight(self) -> float:
        """The most that one connected network can cover, whatever it costs."""
        return float(self.weight[self.eligible].max(initial=0.0))

    def nodes_of(self, chosen: Flags) -> Flags:
        """Return which nodes are on the islands marked in `chosen`."""
        return np.append(chosen, False)[self.of_node]


def find_islands(problem: SteinerProblem) -> Islands:
    """Return the islands, whatever the rules. All islands with an uplink count as one."""
    if (plain := rooted(problem)) is not problem:
        islands = find_islands(plain)
        return replace(islands, of_node=islands.of_node[: len(problem.ids)])
    size, adjacency = len(problem.ids), problem.adjacency
    relay = ~problem.terminal & ~problem.forbidden
    # With no arcs out of terminals, each island is one strongly connected component.
    degree = np.diff(adjacency.indptr)
    from_relay = np.repeat(relay, degree)
    head = adjacency.indices[from_relay]
    start = np.append(0, np.cumsum(degree * relay)).astype(head.dtype)
    arcs = sparse.csr_array((np.ones(len(head)), head, start), shape=(size, size))
    labels = connected_components(arcs, connection="strong")[1]
    names, of_relay = np.unique(labels[relay], return_inverse=True)
    of_node = np.full(size, -1, np.int32)
    of_node[relay] = of_relay

    # Most of a terminal's neighbours share an island, so repeats go before anything is sorted.
    island = of_node[adjacency.indices[~from_relay]]
    terminal = np.repeat(np.arange(size, dtype=np.int32), degree * ~relay)
    new = np.ones(len(island), bool)
    new[1:] = (island[1:] != island[:-1]) | (terminal[1:] != terminal[:-1])
    pairs = np.unique(island[new].astype(np.int64) * size + terminal[new])
    island = np.concatenate([pairs // max(size, 1), of_relay])
    node = np.concatenate([pairs % max(size, 1), np.flatnonzero(relay)])
    weight = np.bincount(island, problem.profit[node], len(names))
    required = np.bincount(island, problem.required[node], len(names))
    return Islands(of_node, weight.astype(float), required == problem.required.sum())


def why_impossible(problem: SteinerProblem, islands: Islands, cap: float) -> str:
    """Return a plain reason that no plan costs at most `cap`, or "" if none is evident."""
    nodes = np.flatnonzero(problem.required)
    nodes = nodes[np.argsort(problem.cost[nodes], kind="stable")]
    required = np.sort(nodes[np.unique(problem.one_of[nodes], return_index=True)[1]])
    if len(required) and not islands.eligible.any():
        sites = required[~problem.terminal[required]]
        island = islands.of_node[: len(problem.ids)]
        served = np.isin(island, island[problem.uplink & ~problem.forbidden])
        alone = sites[~np.isin(problem.one_of[sites], problem.one_of[served])]
        if problem.has_uplinks and len(alone):
            return (
                f"No chain of links joins the required site {_site(problem, alone[0])} to an "
                f"uplink{problem.within_hops}. Raise the transmission range, or add sites or an "
                "uplink."
            )
        apart = sites[island[sites] != island[sites[:1]]]
        if len(apart):
            return (
                f"No chain of links joins the required sites {_site(problem, sites[0])} and "
                f"{_site(problem, apart[0])}{problem.within_hops}. Raise the transmission range, "
                "add sites between them, or stop requiring one."
            )
        return (
            "No connected group of nodes reaches every required terminal. "
            "Add edges, or require fewer terminals."
        )
    cost = problem.cost[required].sum()
    if cost > cap:
        return (
            f"The required sites alone cost {cost:,.10g}, more than the budget of "
            f"{problem.budget:,.10g}. Raise the budget or require fewer sites."
        )
    return ""


def _site(problem: SteinerProblem, node: int) -> str:
    """Return the name of a node's site, for a message."""
    name = problem.ids[node]
    return show(Placement.from_node(name).site if problem.has_choices else name)
