"""Maximum flow by Dinic's algorithm, from a set of nodes to the graph's last node."""

from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.compiling import helper, inline, signed

TINY = 1e-9


class Flow(NamedTuple):
    start: Ints
    head: Ints
    twin: Ints  # of each arc, its reverse
    room: Floats
    level: Ints  # after `push_flow`, at least 0 on the sources' side of a minimum cut
    next_arc: Ints
    queue: Ints
    path: Ints


def flow_graph(nodes: int, tail: Ints, head: Ints) -> tuple[Flow, Ints]:
    """The graph with no room on any arc, and where each given arc is in it."""
    order = np.argsort(np.append(tail, head), kind="stable")
    place = np.argsort(order)
    start = np.searchsorted(np.append(tail, head)[order], np.arange(nodes + 1))
    heads, twins = np.append(head, tail)[order], np.roll(place, len(tail))[order]
    arcs = start.astype(np.uint32), heads.astype(np.uint32), twins.astype(np.uint32)
    return Flow(*arcs, np.zeros(len(order)), *np.zeros((4, nodes), np.int32)), place[: len(tail)]


@helper
def push_flow(flow: Flow, sources: Ints, wanted: float) -> tuple[float, int]:
    """Push up to `wanted` more. Returns how much went, and the work done."""
    pushed, work = 0.0, 0
    while pushed < wanted:
        work += _find_levels(flow, sources)
        if flow.level[len(flow.level) - 1] < 0:
            break
        for source in sources:
            amount = 1.0
            while pushed < wanted and amount > 0:
                amount = _augment(flow, signed(source))
                pushed += amount
    return pushed, work


@inline
def _find_levels(flow: Flow, sources: Ints) -> int:
    level, sink, size, work = flow.level, len(flow.level) - 1, 0, 0
    for node in range(len(level)):
        level[node] = -1
    for node in sources:
        level[node], flow.queue[size] = 0, node
        size += 1
    i = 0
    while i < size and level[sink] < 0:
        node = flow.queue[i]
        i += 1
        work += signed(flow.start[node + 1]) - signed(flow.start[node])
        for arc in range(flow.start[node], flow.start[node + 1]):
            if flow.room[arc] > TINY and level[flow.head[arc]] < 0:
                level[flow.head[arc]], flow.queue[size] = level[node] + 1, flow.head[arc]
                size += 1
    for node in flow.queue[:size]:
        flow.next_arc[node] = flow.start[node]
    return work + len(level) // 8


@inline
def _augment(flow: Flow, source: int) -> float:
    """Fill one path that climbs the levels, and say how much it took."""
    node, depth, sink = source, 0, len(flow.level) - 1
    while node != sink:
        arc = flow.next_arc[node]
        if arc == flow.start[node + 1]:
            if depth == 0:
                return 0.0
            depth -= 1
            node = signed(flow.head[flow.twin[flow.path[depth]]])
            flow.next_arc[node] += 1
        elif flow.room[arc] > TINY and flow.level[flow.head[arc]] == depth + 1:
            flow.path[depth], depth, node = arc, depth + 1, signed(flow.head[arc])
        else:
            flow.next_arc[node] += 1
    amount = np.inf
    for arc in flow.path[:depth]:
        amount = min(amount, flow.room[arc])
    for arc in flow.path[:depth]:
        flow.room[arc] -= amount
        flow.room[flow.twin[arc]] += amount
    return amount
