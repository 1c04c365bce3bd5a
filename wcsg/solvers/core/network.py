"""The plain form that `search` and `exact` work on: sites that cost and link, cells that weigh."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from wcsg.compiling.decorators import view
from wcsg.model.arrays import Flags, Floats, Ints


class Network(NamedTuple):
    """Each list is in compressed rows: site u links to `link[link_start[u]:link_start[u + 1]]`."""

    link_start: Ints
    link: Ints
    cover_start: Ints
    cover: Ints  # the cells of each site
    covering_start: Ints
    covering: Ints  # the sites of each cell
    cost: Floats
    weight: Floats
    required: Flags
    pendant: Flags  # stands for a paid terminal: it has one link, and is no plan by itself


def network_of(
    links: sparse.csr_array,
    covers: sparse.csr_array,
    cost: Floats,
    weight: Floats,
    required: Flags,
    pendant: Flags,
) -> Network:
    """Return the network of a sites x sites and a sites x cells matrix."""

    def lists(matrix: sparse.csr_array) -> tuple[Ints, Ints]:
        # Unsigned, so that kernels index without a check for negative numbers.
        matrix.sort_indices()
        return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)

    return Network(
        *lists(links),
        *lists(covers),
        *lists(covers.T.tocsr()),
        np.array(cost, float),
        np.array(weight, float),
        np.array(required, bool),
        np.array(pendant, bool),
    )


@view
def links_of(network: Network, site: int) -> Ints:
    return network.link[network.link_start[site] : network.link_start[site + 1]]


@view
def cells_of(network: Network, site: int) -> Ints:
    return network.cover[network.cover_start[site] : network.cover_start[site + 1]]


@view
def sites_covering(network: Network, cell: int) -> Ints:
    return network.covering[network.covering_start[cell] : network.covering_start[cell + 1]]


def link_matrix(network: Network) -> sparse.csr_array:
    return _matrix(network.link_start, network.link, len(network.cost))


def cover_matrix(network: Network) -> sparse.csr_array:
    return _matrix(network.cover_start, network.cover, len(network.weight))


def _matrix(start: Ints, entries: Ints, width: int) -> sparse.csr_array:
    parts = (np.ones(len(entries), bool), entries.view(np.int32), start.view(np.int32))
    return sparse.csr_array(parts, shape=(len(start) - 1, width))


def rows_of(start: Ints, entries: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """Return the entries of these rows, and for each the place of its row in `rows`."""
    first = start[rows].astype(np.int64)
    sizes = start[rows + 1] - first
    owner = np.repeat(np.arange(len(rows)), sizes)
    return entries[np.arange(len(owner)) + (first - np.cumsum(sizes) + sizes)[owner]], owner


def covered_cells(network: Network, sites: Ints) -> Flags:
    covered = np.zeros(len(network.weight), bool)
    if 2 * len(sites) > len(network.cost):  # then it is quicker to go through all pairs
        chosen = np.zeros(len(network.cost), bool)
        chosen[sites] = True
        return np.asarray(chosen @ cover_matrix(network))
    covered[rows_of(network.cover_start, network.cover, sites)[0]] = True
    return covered


def totals(network: Network, sites: Ints) -> tuple[float, float]:
    """Return the weight and the cost of these sites."""
    weight = network.weight[covered_cells(network, sites)].sum()
    return float(weight), float(network.cost[sites].sum())


def common_step(values: Floats) -> float:
    """Return the largest number of up to six decimals that all values are multiples of, or 0."""
    for digits in range(7):
        scaled = np.abs(values) * 10**digits
        whole = np.round(scaled)
        # Beyond these sums, rounding could pass for a step, or swallow one.
        if (
            whole.sum() < (1e12 if digits else 2**50)
            and (np.abs(scaled - whole) <= 4e-16 * whole).all()
        ):
            return float(int(np.gcd.reduce(whole.astype(np.int64))) / 10**digits)
    return 0.0
