"""The ways in which a site can be entered from its parent in the tree.

With few links each link is a way of its own, which is the classic directed arc. With many, that
would be too many variables, so a site's neighbours are pooled by direction into a few ways, each
meaning "the parent is one of these". Those are the way's tails. Fewer ways give a smaller model and
a weaker bound.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from wcsg.compiling.decorators import inline, kernel, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.network import Network, link_matrix

# Ways a site, and up to how many ways in all and terms in the first rows that is worth it.
_POOLS = (64, 60_000, 3e6), (24, 60_000, 3e6), (12, np.inf, 2e7)
_POOLING_WORK = 1e9  # about half a second


class Ways(NamedTuple):
    site: Ints  # that each way leads into, in order
    tail_count: Ints
    tail: Ints  # the possible parents of all ways


def ways_from_parents(network: Network, root: int | None) -> Ways:
    """Return the ways into all sites. The neighbours of a fixed `root` hang on it directly."""
    size, most = len(network.cost), _pools(network)
    head = np.repeat(np.arange(size, dtype=np.int32), np.diff(network.link_start))
    tail, keys = network.link, head * most
    keep = ~network.pendant[tail]
    if root is not None:
        beside_root = np.zeros(size, bool)
        beside_root[head[tail == root]] = True
        keep &= (head != root) & ((tail == root) | ~beside_root[head])
    if most > 1:
        pool = np.zeros(len(tail), np.int32)
        _pool_by_direction(network, most, pool, np.zeros(len(tail)), np.full(size, -1))
        keys += pool
    keys, tail = keys[keep], tail[keep]
    counts = np.bincount(keys)
    used = np.flatnonzero(counts)
    return Ways(used // most, counts[used], tail[keys.argsort(kind="stable")] if most > 1 else tail)


def _pools(network: Network) -> int:
    """Return how many ways a site gets at most."""
    degree = np.diff(network.link_start).astype(float)
    if degree.mean() > max(20, len(degree) / 8):
        hops = dijkstra(link_matrix(network), indices=degree.argmax(), unweighted=True)
        if hops[hops < np.inf].max() <= 2:  # then almost any set of sites is connected
            return 1
    for most, most_ways, most_terms in _POOLS:
        ways = np.minimum(degree, most)
        fits = ways.sum() <= most_ways and ways @ np.diff(network.cover_start) <= most_terms
        if fits and (most + 1) * (degree[degree > most] ** 2).sum() <= _POOLING_WORK:
            return most
    return 1


@kernel
def _pool_by_direction(
    network: Network, most: int, pool: Ints, nearness: Floats, mark: Ints
) -> None:
    """Pool each site's links by farthest-point clustering on how many neighbours they share."""
    for site in range(len(network.cost)):
        first, last = signed(network.link_start[site]), signed(network.link_start[site + 1])
        if last - first <= most:
            for i in range(first, last):
                pool[i] = i - first
            continue
        centre = site
        for number in range(-1, most):
            mark[centre] = centre
            for j in range(network.link_start[centre], network.link_start[centre + 1]):
                mark[network.link[j]] = centre
            farthest = first
            for i in range(first, last):
                overlap = _overlap(network, signed(network.link[i]), centre, mark)
                if number <= 0 or overlap > nearness[i]:
                    nearness[i], pool[i] = overlap, number
                if nearness[i] < nearness[farthest]:
                    farthest = i
            centre = signed(network.link[farthest])


@inline
def _overlap(network: Network, site: int, centre: int, mark: Ints) -> float:
    """Return the Jaccard index of the site's neighbours and the centre's, which are marked."""
    shared, either = int(mark[site] == centre), 2
    for j in range(network.link_start[site], network.link_start[site + 1]):
        shared += mark[network.link[j]] == centre
        either += 1
    either += signed(network.link_start[centre + 1]) - signed(network.link_start[centre])
    return shared / (either - shared)
