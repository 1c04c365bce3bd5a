"""Where to start when there is no gateway, and so a plan may lie around any site."""

import numpy as np
from scipy import sparse

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.network import cover_matrix, link_matrix
from wcsg.solvers.rules.network import RuledNetwork

_SAMPLE, _MOST_ENTRIES = 300, 4_000_000
_MOST_HOPS = 12  # hops: beyond that, what lies around a site says little of it
_FILL = 0.6  # of a usual sensor's cells, which are new to a plan


def likely_centres(
    ruled: RuledNetwork, size: int, count: int, random: np.random.RandomState
) -> Ints:
    """Return centres for plans of `size` sensors: those with most in reach, then others apart."""
    network, links = ruled.network, link_matrix(ruled.network)
    relays = np.flatnonzero(~network.pendant)
    many = int(np.clip(_MOST_ENTRIES / (len(links.indices) + len(ruled.need) + 1) * 4, 8, _SAMPLE))
    sites = random.permutation(relays)[:many]
    promise = _promise(ruled, sites, size)
    for _ in range(2):  # uphill from the best
        near = np.setdiff1d(links[sites[np.argsort(-promise, kind="stable")[:6]]].indices, sites)
        near = random.permutation(near)[: many // 3]
        sites, promise = np.append(sites, near), np.append(promise, _promise(ruled, near, size))
    chosen: list[int] = []
    taken = np.zeros(len(ruled.node), bool)
    for site in sites[np.argsort(-promise, kind="stable")].tolist():
        if len(chosen) < count and (not taken[site] or len(chosen) < count // 3):
            chosen.append(site)
            near = links[[site]].indices
            taken[near] = taken[links[near].indices] = True
    return np.array(chosen, np.int64)


def _promise(ruled: RuledNetwork, sites: Ints, size: int) -> Floats:
    """Return the weight of the heaviest cells in reach of each, as many as a plan can cover."""
    network, links = ruled.network, link_matrix(ruled.network)
    rows = np.arange(len(sites))
    reach = rim = sparse.csr_array((rows >= 0, (rows, sites)), (len(sites), len(ruled.node)))
    for _ in range(min(ruled.max_hops, _MOST_HOPS, size // 2 + 1)):
        rim = (rim @ links) > reach
        reach = reach + rim
    heaviest = np.argsort(-network.weight, kind="stable")
    covering = (reach @ cover_matrix(network).astype(np.int32)).toarray()[:, heaviest]
    met = covering >= np.minimum(ruled.need[heaviest], 2)
    most = _FILL * size * np.diff(network.cover_start).mean() / ruled.need.min(initial=100)
    return np.asarray((met & (met.cumsum(axis=1) <= most + 1)) @ network.weight[heaviest])
