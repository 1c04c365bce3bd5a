"""A binary heap of nodes, smallest key first, in which a node's key can fall."""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import inline
from wcsg.model.arrays import Floats, Ints


class Heap(NamedTuple):
    key: Floats
    node: Ints
    place: Ints  # of each node in the heap, or -1
    size: Ints  # one entry


def new_heap(nodes: int) -> Heap:
    return Heap(
        np.zeros(nodes), np.zeros(nodes, np.int32), np.full(nodes, -1, np.int32), np.zeros(1, int)
    )


@inline
def _put(heap: Heap, place: int, node: int, key: float) -> None:
    heap.key[place] = key
    heap.node[place] = node
    heap.place[node] = place


@inline
def push(heap: Heap, node: int, key: float) -> None:
    """Insert `node`, or lower its key."""
    place = heap.place[node]
    if place < 0:
        place = heap.size[0]
        heap.size[0] += 1
    while place > 0 and heap.key[(place - 1) >> 1] > key:
        above = (place - 1) >> 1
        _put(heap, place, heap.node[above], heap.key[above])
        place = above
    _put(heap, place, node, key)


@inline
def pop(heap: Heap) -> int:
    top = heap.node[0]
    heap.size[0] -= 1
    size = heap.size[0]
    node, key, place = heap.node[size], heap.key[size], 0
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and heap.key[below + 1] < heap.key[below]:
            below += 1
        if heap.key[below] >= key:
            break
        _put(heap, place, heap.node[below], heap.key[below])
        place = below
    _put(heap, place, node, key)
    heap.place[top] = -1
    return int(top)


@inline
def clear(heap: Heap) -> None:
    for place in range(heap.size[0]):
        heap.place[heap.node[place]] = -1
    heap.size[0] = 0
