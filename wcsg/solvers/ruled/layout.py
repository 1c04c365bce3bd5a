"""A problem with rules as flat arrays."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.network import Network, cover_matrix, network_of, rows_of

UNLIMITED = 1 << 20  # hops


class Layout(NamedTuple):
    network: Network  # whose pendant sites are the tickets
    need: Ints  # of each cell, in units
    must: Flags
    units: Ints  # of each site: 1, but for a ticket so many that its cell cannot do without it
    group: Ints  # a plan holds at most one site of each
    gateway: Flags
    far: Ints  # the fewest hops to a gateway in any plan; 0 without gateways or a hop limit
    node: Ints  # in the graph problem
    max_hops: int
    two_routes: bool
    rooted: bool  # whether there are gateways


def layout_of(graph: SteinerProblem, usable: Flags) -> Layout:
    """A non-terminal's own profit becomes a cell, and so does each required site."""
    relays = np.flatnonzero(usable & ~graph.terminal & ~graph.forbidden)
    around = graph.adjacency[relays]
    cells = np.flatnonzero(graph.terminal & ((graph.profit > 0) | graph.required))
    seers = np.diff(graph.adjacency[cells][:, relays].indptr)
    kept = (seers >= graph.coverage) | graph.required[cells]
    cells, seers = cells[kept], seers[kept]
    paid, earners = np.flatnonzero(graph.cost[cells] > 0), np.flatnonzero(graph.profit[relays] > 0)
    groups = np.unique(graph.one_of[graph.required & ~graph.terminal])
    bound = np.flatnonzero(np.isin(graph.one_of[relays], groups))

    node, own = np.append(relays, cells[paid]), len(earners) + len(groups)
    size, width = len(node), len(cells) + own
    links, covers = around[:, relays], around[:, cells]
    links.resize((size, size))
    covers.resize((size, width))
    rows = np.concatenate([len(relays) + np.arange(len(paid)), earners, bound])
    of_group = len(earners) + groups.searchsorted(graph.one_of[relays[bound]])
    cols = np.concatenate([paid, len(cells) + np.arange(len(earners)), len(cells) + of_group])
    covers = covers + sparse.csr_array((np.ones(len(rows), bool), (rows, cols)), (size, width))
    need = np.append(np.full(len(cells), graph.coverage), np.ones(own, np.int64))
    need[paid] += seers[paid] + 1
    weight = np.concatenate(
        [graph.profit[cells], graph.profit[relays[earners]], np.zeros(len(groups))]
    )
    must = np.concatenate([graph.required[cells], np.zeros(len(earners), bool), groups >= 0])
    group = np.unique(graph.one_of[node], return_inverse=True)[1]
    alone = np.bincount(group)[group] == 1
    ticket = graph.terminal[node]
    gateway, rooted = graph.gateways[node], bool(graph.gateways.any())
    max_hops = UNLIMITED if graph.max_hops is None or graph.max_hops >= size else graph.max_hops
    return Layout(
        network_of(links, covers, graph.cost[node], weight, graph.required[node] & alone, ticket),
        need.astype(np.int64),
        must,
        np.append(np.ones(len(relays), np.int64), seers[paid] + 1).astype(np.int64),
        group.astype(np.int64),
        gateway,
        _hops_to(links, gateway) if rooted and max_hops < UNLIMITED else np.zeros(size, np.int64),
        node.astype(np.int64),
        max_hops,
        graph.two_routes,
        rooted,
    )


def _hops_to(links: sparse.csr_array, gateway: Flags) -> Ints:
    if not gateway.any():
        return np.full(len(gateway), 2 * UNLIMITED)
    hops = dijkstra(links, indices=np.flatnonzero(gateway), unweighted=True, min_only=True)
    return np.minimum(hops, 2 * UNLIMITED).astype(np.int64)


def satisfied(layout: Layout, sites: Ints) -> Flags:
    """The cells whose need these sites meet."""
    network = layout.network
    cells, owner = rows_of(network.cover_start, network.cover, sites)
    return np.bincount(cells, layout.units[sites][owner], len(layout.need)) >= layout.need


def totals_of(layout: Layout, sites: Ints) -> tuple[float, float]:
    network = layout.network
    return float(network.weight[satisfied(layout, sites)].sum()), float(network.cost[sites].sum())


def worth_of_sites(layout: Layout) -> Floats:
    return np.asarray(cover_matrix(layout.network) @ (layout.network.weight / layout.need))


def nodes_of(layout: Layout, sites: Ints) -> Ints:
    """Without the tickets that buy nothing."""
    network, met = layout.network, satisfied(layout, sites)
    used = ~network.pendant[sites]
    used[~used] = met[network.cover[network.cover_start[sites[~used]]]]
    return layout.node[sites[used]]
