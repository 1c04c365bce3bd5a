"""Walks along the links that Python asks for."""

import numpy as np

from wcsg.compiling.decorators import kernel
from wcsg.model.arrays import Flags, Ints
from wcsg.solvers.core.network import Network


def nearest_sites(network: Network, centre: int, count: int) -> Ints:
    """Return the `count` sites with the fewest hops to `centre`, the nearest first."""
    queue = np.full(max(1, min(count, len(network.cost))), centre, np.int64)
    return queue[: _spread(network, queue, np.zeros(len(network.cost), bool))]


@kernel
def _spread(network: Network, queue: Ints, met: Flags) -> int:
    met[queue[0]], size, done = True, 1, 0
    while done < size < len(queue):
        site = queue[done]
        done += 1
        for other in network.link[network.link_start[site] : network.link_start[site + 1]]:
            if not met[other] and size < len(queue):
                met[other], queue[size] = True, other
                size += 1
    return size


def is_connected(network: Network, sites: Ints) -> bool:
    members = np.zeros(len(network.cost), bool)
    members[sites] = True
    return pieces(network, members, sites)[0] == 1


def pieces(network: Network, members: Flags, starts: Ints) -> tuple[int, Ints]:
    """Return how many connected pieces of `members` hold one of `starts`, and each site's piece or
    -1.
    """
    piece, queue = np.full((2, len(members)), -1, np.int32)
    return _label_pieces(network, members, starts.astype(np.int64), piece, queue), piece


@kernel
def _label_pieces(network: Network, members: Flags, starts: Ints, piece: Ints, queue: Ints) -> int:
    count = 0
    for start in starts:
        if members[start] and piece[start] < 0:
            piece[start], queue[0], size = count, start, 1
            while size > 0:
                size -= 1
                site = queue[size]
                for i in range(network.link_start[site], network.link_start[site + 1]):
                    other = network.link[i]
                    if members[other] and piece[other] < 0:
                        piece[other], queue[size] = count, other
                        size += 1
            count += 1
    return count
