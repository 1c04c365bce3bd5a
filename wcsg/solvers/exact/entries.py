"""The ways in which a site can be entered from its parent in the tree.

With few links each link is an entry of its own, which is the classic directed arc. With many, that
would be too many variables, so a site's neighbours are pooled by direction into a few entries, each
meaning "the parent is one of these". Fewer entries give a smaller model and a weaker bound.
"""

from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.compiling import inline, kernel, signed
from wcsg.solvers.network import Network


class Entries(NamedTuple):
    start: Ints  # site v has the entries from start[v] up to start[v + 1]
    head: Ints  # the site that each entry leads into
    tail_start: Ints
    tail: Ints  # the possible parents of each entry


def entries_of(network: Network, most: int, root: int | None) -> Entries:
    """At most `most` entries a site. The neighbours of a fixed `root` hang on it directly."""
    size, degree = len(network.cost), np.diff(network.link_start)
    head, tail = np.repeat(np.arange(size), degree), network.link.astype(np.int64)
    pool = np.zeros(len(tail), np.int64)
    if most > 1:
        _pool_by_direction(network, most, pool, np.zeros(len(tail)), np.full(size, -1))
    keep = ~network.pendant[tail]
    if root is not None:
        keep &= (head != root) & ((tail == root) | ~np.isin(head, head[tail == root]))
    keys = head[keep] * most + pool[keep]
    order = np.argsort(keys, kind="stable")
    names, first = np.unique(keys[order], return_index=True)
    start = np.searchsorted(names // most, np.arange(size + 1))
    return Entries(start, names // most, np.append(first, len(keys)), tail[keep][order])


@kernel
def _pool_by_direction(
    network: Network, most: int, pool: Ints, nearness: Floats, mark: Ints
) -> None:
    """Farthest-point clustering, where sites are near each other if they share many neighbours."""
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
    """The Jaccard index of two neighbourhoods, the centre's being marked."""
    shared, either = int(mark[site] == centre), 2
    for j in range(network.link_start[site], network.link_start[site + 1]):
        shared += mark[network.link[j]] == centre
        either += 1
    either += signed(network.link_start[centre + 1]) - signed(network.link_start[centre])
    return shared / (either - shared)
