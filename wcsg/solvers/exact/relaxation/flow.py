"""How much of the root can be brought to a set of sites, along the ways of a fractional tree.

The root's value lies on the sites as stock. Stock that is moved for one set stays where it is: that
changes the value of no cut, and the next set is usually near by.
"""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, record, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.relaxation.formulation import Model, tails_of

_TINY = 1e-6
_ENDLESS = 9.0
_MOST_ARCS = 2_000_000
_NOW = np.dtype(
    [
        ("stamp", int),
        ("work", int),
        ("place", float),  # on the tour of targets
        ("hop", float),  # from one target to the next
    ]
)


class Flow(NamedTuple):
    """Nodes are the sites, and the ways with several tails. Both go by their variables' numbers."""

    first: Ints  # of each node's arcs
    last: Ints
    other: Ints
    twin: Ints
    room: Floats  # for stock to come in from `other`
    stock: Floats
    mark: Ints  # equal to the stamp for the nodes of the set
    level: Ints
    queue: Ints
    now: Any  # a record of _NOW


def empty_flow(model: Model) -> Flow:
    nodes = int(model.way_start[-1])
    first, last, level, queue = np.zeros((4, nodes), np.uint32)
    other, twin = np.zeros((2, min(_MOST_ARCS, 2 * (nodes + len(model.tail)))), np.uint32)
    room, stock, mark = np.zeros(len(other)), np.zeros(nodes), np.zeros(nodes, np.int64)
    return Flow(first, last, other, twin, room, stock, mark, level, queue, record(_NOW))


@helper
def lay_out(model: Model, value: Floats, least: float, flow: Flow) -> None:
    """Make arcs of the ways whose value is above `least`, or above more if they are too many."""
    while True:
        for node in range(len(flow.first)):
            flow.last[node], flow.stock[node] = 0, 0.0
        _visit_arcs(model, value, least, flow, False)
        arcs = 0
        for node in range(len(flow.first)):
            count = flow.last[node]
            flow.first[node] = flow.last[node] = arcs
            arcs += count
        if arcs <= len(flow.other):
            break
        least *= 3
    _visit_arcs(model, value, least, flow, True)
    flow.now.work += 2 * len(value) + 4 * arcs


@helper
def _visit_arcs(model: Model, value: Floats, least: float, flow: Flow, write: bool) -> None:
    """Count each node's arcs or, the second time, `write` them."""
    for site in range(len(model.rank)):
        flow.stock[site] = value[model.way_start[site]]
        for way in range(signed(model.way_start[site]) + 1, signed(model.way_start[site + 1])):
            if value[way] <= least:
                continue
            tails = tails_of(model, way)
            if len(tails) == 1:
                _add_arc(flow, site, signed(tails[0]), value[way], write)
                continue
            _add_arc(flow, site, way, value[way], write)
            for tail in tails:
                if value[tail] > least:
                    _add_arc(flow, way, signed(tail), _ENDLESS, write)
            flow.now.work += len(tails)


@inline
def _add_arc(flow: Flow, head: int, tail: int, room: float, write: bool) -> None:
    there, back = flow.last[head], flow.last[tail]
    flow.last[head], flow.last[tail] = there + 1, back + 1
    if write:
        flow.other[there], flow.twin[there], flow.room[there] = tail, back, room
        flow.other[back], flow.twin[back], flow.room[back] = head, there, 0.0


@helper
def gather(flow: Flow, count: int, wanted: float) -> int:
    """Bring stock to the first `count` nodes of the queue, and return 0 once they hold `wanted`.

    Otherwise return the size of the queue, which is then a set that little more can enter.
    """
    while True:
        flow.now.stamp += 1
        lack = wanted
        for node in flow.queue[:count]:
            flow.mark[node], flow.level[node] = flow.now.stamp, 0
            lack -= flow.stock[node]
        flow.now.work += count
        if lack <= 0:
            return 0
        size, found = _spread(flow, count, 1.5 * lack)
        if found < 0.1 * lack:
            return size
        _pull_in(flow, count, size)


@inline
def _spread(flow: Flow, size: int, enough: float) -> tuple[int, float]:
    """Walk outwards until `enough` stock is met. Return the queue's size, and the stock met."""
    stamp, done, found, work = flow.now.stamp, 0, 0.0, 0
    while done < size and found < enough:
        node = flow.queue[done]
        done += 1
        work += 2 + signed(flow.last[node]) - signed(flow.first[node])
        for arc in range(flow.first[node], flow.last[node]):
            other = flow.other[arc]
            if flow.room[arc] > _TINY and flow.mark[other] != stamp:
                flow.mark[other], flow.level[other] = stamp, flow.level[node] + 1
                flow.queue[size] = other
                size, found = size + 1, found + flow.stock[other]
    flow.now.work += 5 * work
    return size, found


@inline
def _pull_in(flow: Flow, count: int, size: int) -> None:
    """Pass all stock on towards the set, the farthest first, as far as there is room."""
    for place in range(size - 1, count - 1, -1):
        node = flow.queue[place]
        for arc in range(flow.first[node], flow.last[node]):
            if flow.stock[node] <= 0:
                break
            other = flow.other[arc]
            if flow.mark[other] == flow.now.stamp and flow.level[other] < flow.level[node]:
                moved = min(flow.stock[node], flow.room[flow.twin[arc]])
                flow.room[flow.twin[arc]] -= moved
                flow.room[arc] += moved
                flow.stock[node] -= moved
                flow.stock[other] += moved
