"""From the graph problem to the smallest Network that has the same optimum, and back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wcsg.compiling.decorators import inline, kernel
from wcsg.model import limits
from wcsg.model.arrays import Flags, Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.core.network import Network, cover_matrix, covered_cells, link_matrix, network_of

_DOMINANCE_WORK = 40_000_000  # list entries looked at: a fraction of a second


@dataclass(frozen=True)
class Presolved:
    network: Network
    required_cell: Flags  # the cells that stand for required terminals
    node: Ints  # of each site, in the graph problem
    site: Ints  # that stands in for each non-terminal node; -1 if none does
    group: Ints | None = None  # if sites exclude each other: a plan holds at most one of each

    def nodes_of(self, sites: Ints) -> Ints:
        return np.unique(self.node[sites])

    def sites_of(self, nodes: Ints) -> Ints:
        """Return sites that cover no less than these nodes and cost no more."""
        chosen = np.zeros(len(self.node) + 1, bool)
        chosen[self.site[nodes]] = True
        network = self.network
        copies = np.flatnonzero(network.pendant & np.isin(self.node, nodes))
        copies = copies[chosen[network.link[network.link_start[copies]]]]
        chosen[copies[np.unique(self.node[copies], return_index=True)[1]]] = True
        return np.flatnonzero(chosen[:-1])

    def restricted(self, sites: Ints) -> "Presolved":
        """Return the part with only these sites, which are in order, and their cells."""
        network = self.network
        if len(sites) == len(self.node):
            return self
        cells = np.flatnonzero(covered_cells(network, sites) | self.required_cell)
        part = network_of(
            _columns(link_matrix(network)[sites], sites),
            _columns(cover_matrix(network)[sites], cells),
            network.cost[sites],
            network.weight[cells],
            network.required[sites],
            network.pendant[sites],
        )
        number = np.full(len(self.node) + 1, -1)
        number[sites] = np.arange(len(sites))
        group = None if self.group is None else self.group[sites]
        return Presolved(
            part, self.required_cell[cells], self.node[sites], number[self.site], group
        )

    def is_exclusive(self, sites: Ints) -> bool:
        """Return whether no two of these sites exclude each other."""
        return self.group is None or len(np.unique(self.group[sites])) == len(sites)

    def covers_required_cells(self, sites: Ints) -> bool:
        return not self.required_cell.any() or bool(
            covered_cells(self.network, sites)[self.required_cell].all()
        )


def presolve(
    problem: SteinerProblem,
    usable: Flags,
    checkpoint: Callable[[], None] = lambda: None,
    one_of: Ints | None = None,
) -> Presolved:
    """Keep the `usable` non-terminals that no neighbour dominates, and merge equal cells.

    `one_of` groups nodes that exclude each other. Then none can be relied on to stand in.
    """
    checkpoint()
    network, required_cell, node = _plain_form(problem, usable)
    checkpoint()
    size = len(node)
    stand_in = np.arange(size)
    if one_of is None:
        _find_dominated(network, stand_in, np.full(size, -1), np.full(len(required_cell), -1))
    while (stand_in != stand_in[stand_in]).any():
        stand_in = stand_in[stand_in]
    kept = np.flatnonzero(stand_in == np.arange(size))
    site = np.full(len(problem.ids), -1)
    site[node[~network.pendant]] = np.searchsorted(kept, stand_in[~network.pendant])

    checkpoint()
    covers = cover_matrix(network)[kept]
    first, group = _equal_columns(covers)
    smaller = network_of(
        _columns(link_matrix(network)[kept], kept),
        _columns(covers, first),
        network.cost[kept],
        np.bincount(group, network.weight, len(first)).astype(float),
        network.required[kept],
        network.pendant[kept],
    )
    required_cells, rivals = np.bincount(group, required_cell, len(first)) > 0, None
    if one_of is not None:
        rivals = np.append(one_of, np.arange(len(one_of), len(problem.ids)))[node]
        rivals[network.pendant] = len(problem.ids) + np.flatnonzero(network.pendant)
    return Presolved(smaller, required_cells, node[kept], site, rivals)


def _plain_form(problem: SteinerProblem, usable: Flags) -> tuple[Network, Flags, Ints]:
    """Return the problem as a network, with its required cells and each site's node.

    A non-terminal's own profit becomes a cell that only it covers. A terminal with a cost becomes a
    cell too, and beside each of its neighbours a pendant site that bears the cost. Such a site has
    one link and cannot relay, so no solver needs a rule for that.
    """
    relays = np.flatnonzero(usable)
    matters = (problem.profit > 0) | (problem.required & problem.terminal)
    around, terminals = problem.adjacency[relays], problem.terminal & matters
    paid = np.flatnonzero(terminals & (problem.cost > 0))
    site, which = around[:, paid].nonzero() if len(paid) else (paid, paid)
    node = np.concatenate([relays, paid[which]])
    size, copies = len(node), len(relays) + np.arange(len(site))
    if len(copies):
        limits.check_pairs(around.nnz // 2 + len(copies))

    earning, free = np.flatnonzero(matters[node]), terminals & (problem.cost == 0)
    free = np.flatnonzero(free & (problem.adjacency @ usable))
    earners, cell = np.unique(node[earning], return_inverse=True)
    cells, covers, links = np.append(free, earners), around[:, free], around[:, relays]
    if len(earners):
        covers.resize((size, len(cells)))
        covers = covers + _matrix(earning, len(free) + cell, covers.shape)
    if len(copies):
        links.resize((size, size))
        hooks = _matrix(site, copies, (size, size))
        links = links + hooks + hooks.T
    pendant = problem.terminal[node]
    required = problem.required[node] & ~pendant
    network = network_of(
        links, covers, problem.cost[node], problem.profit[cells], required, pendant
    )
    return network, (problem.required & problem.terminal)[cells], node


def _matrix(rows: Ints, cols: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows), bool), (rows, cols)), shape=shape)


def _columns(matrix: sparse.csr_array, kept: Ints) -> sparse.csr_array:
    """Return the `kept` columns, whose numbers must be in order."""
    return matrix if len(kept) == matrix.shape[1] else matrix[:, kept]


def _equal_columns(covers: sparse.csr_array) -> tuple[Ints, Ints]:
    """Return one cell of each set with the same sites, in their old order, and each cell's set."""
    # Two different sets of sites have the same 128-bit sum with negligible probability.
    tags = np.random.RandomState(0).randint(0, 2**64, (covers.shape[0], 2), np.uint64)
    sums = np.ascontiguousarray(covers.T.astype(np.uint64) @ tags).view("V16").ravel()
    _, first, group = np.unique(sums, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[group]


@kernel
def _find_dominated(network: Network, stand_in: Ints, linked: Ints, covered: Ints) -> None:
    """Point each site at a neighbour that costs no more and has all of its links and cells.

    That neighbour can take the site's place in any plan. `linked` and `covered` are working arrays.
    """
    work, changed = 0, True
    while changed and work < _DOMINANCE_WORK:
        changed = False
        for strong in range(len(stand_in)):
            if stand_in[strong] != strong or network.pendant[strong] or work > _DOMINANCE_WORK:
                continue
            near = network.link[network.link_start[strong] : network.link_start[strong + 1]]
            linked[strong] = strong
            for site in near:
                linked[site] = strong
            for i in range(network.cover_start[strong], network.cover_start[strong + 1]):
                covered[network.cover[i]] = strong
            for site in near:
                open_to_it = stand_in[site] == site and network.cost[site] >= network.cost[strong]
                if open_to_it and not network.required[site] and not network.pendant[site]:
                    within, looked = _within(network, site, strong, stand_in, linked, covered)
                    work += looked
                    if within:
                        stand_in[site], changed = strong, True


@inline
def _within(
    network: Network, site: int, strong: int, stand_in: Ints, linked: Ints, covered: Ints
) -> tuple[bool, int]:
    looked = 1
    for i in range(network.cover_start[site], network.cover_start[site + 1]):
        looked += 1
        if covered[network.cover[i]] != strong:
            return False, looked
    for i in range(network.link_start[site], network.link_start[site + 1]):
        looked += 1
        other = network.link[i]
        if linked[other] != strong and stand_in[other] == other:
            return False, looked
    return True, looked
