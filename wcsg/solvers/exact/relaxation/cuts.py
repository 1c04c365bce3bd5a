"""Finding violated rows of the two families that are too large to write down.

Reach: a set S that holds all the sites of a covered cell, or a chosen site, is entered from outside
or holds the root:  z(c) <= x(ways into S). With S just the cell's sites, this says that a sensor
adds only what its parent does not cover. Those first rows are always there.

Feed: in a breadth-first tree, a parent is the root or has its own parent out of the child's
range:  x(e) <= x(ways into the tails of e from out of range of e's site).
"""

import numpy as np

from wcsg.compiling.decorators import helper, inline, kernel, signed
from wcsg.model.arrays import Floats
from wcsg.solvers.exact.relaxation.flow import Flow, gather, lay_out
from wcsg.solvers.exact.relaxation.formulation import Box, Model, sites_of_cell, tails_of
from wcsg.solvers.exact.relaxation.rows import Rows, finish_row

_GROWTH = 0.11  # of the rows' terms, in one round
_NESTED = 3  # cuts around one target
_THINNEST = 0.02  # of the violation, and at most 0.001: thinner ways carry no flow
_LAP = 0.7  # of the tour, in one round


@kernel
def add_first_rows(model: Model, box: Box, rows: Rows, value: Floats, flow: Flow) -> None:
    for cell in range(len(model.rank), signed(model.way_start[0])):
        count = _queue_target(model, box, flow, cell)
        flow.now.stamp += 1
        for site in flow.queue[:count]:
            flow.mark[site] = flow.now.stamp
        _write_row(model, box, rows, value, flow, cell, count, model.last_rank[cell], np.inf)
    rows.size[1] = rows.size[0]


@helper
def add_cuts(
    model: Model,
    box: Box,
    rows: Rows,
    value: Floats,
    flow: Flow,
    violation: float,
    feeding: bool,
    work: int,
) -> int:
    """Add cuts until the work is done or the rows have grown enough, and return how many.

    Required sites come first. The tour then goes on from where it was, in hops so long that a few
    rounds see every part of the field.
    """
    now, before, stops = flow.now, rows.size[0], 0
    terms = signed(rows.start[before])
    most_terms, now.work = terms + 2000 + int(_GROWTH * terms), 0
    lay_out(model, value, min(1e-3, _THINNEST * violation), flow)
    if feeding:
        _add_feed_rows(model, box, rows, value, flow, violation, (terms + most_terms) // 2)
    work += now.work
    for site in range(len(model.rank)):
        if model.network.required[site] and now.work < work // 2:
            _add_reach_rows(model, box, rows, value, flow, site, violation)
    while stops < len(model.tour) and now.work <= work and rows.start[rows.size[0]] <= most_terms:
        stops += 1
        now.place += now.hop * (0.5 + (now.place * 7.31) % 1) if now.hop > 1 else 1  # unevenly
        now.place %= len(model.tour)
        target = model.tour[int(now.place)]
        if target >= len(model.rank) or box.lower[target]:
            _add_reach_rows(model, box, rows, value, flow, target, violation)
    now.hop = max(1.0, 0.7 * now.hop + 0.3 * _LAP * len(model.tour) / (stops + 1))
    return int(rows.size[0] - before)


@inline
def _queue_target(model: Model, box: Box, flow: Flow, target: int) -> int:
    """Queue the site itself, or the sites that may still cover the cell. Return how many."""
    flow.queue[0], count = target, 1
    if target >= len(model.rank):
        count = 0
        for site in sites_of_cell(model, target):
            flow.queue[count] = site
            count += box.upper[site]
    return count


@helper
def _add_reach_rows(
    model: Model, box: Box, rows: Rows, value: Floats, flow: Flow, target: int, violation: float
) -> None:
    """Add a few cuts around the target, each behind the one before."""
    wanted, last_rank = min(value[target], 1.0) - violation, model.last_rank[target]
    count = _queue_target(model, box, flow, target) if wanted > 0 else 0
    for _ in range(_NESTED if count else 0):
        size = gather(flow, count, wanted)
        if size == 0:
            return
        for node in flow.queue[:size]:
            if node >= len(model.rank):  # a pooled way lies inside only with all its tails
                size = _queue_tails(model, box, flow, signed(node), size)
        first, below = signed(rows.start[rows.size[0]]), wanted + violation / 2
        end = _write_row(model, box, rows, value, flow, target, size, last_rank, below)
        count = size
        for way in rows.way[first:end]:
            count = _queue_tails(model, box, flow, signed(way), count)
        if count == size:
            return


@inline
def _queue_tails(model: Model, box: Box, flow: Flow, way: int, size: int) -> int:
    for tail in tails_of(model, way):
        if flow.mark[tail] != flow.now.stamp and box.upper[tail]:
            flow.mark[tail], flow.queue[size] = flow.now.stamp, tail
            size += 1
    flow.now.work += len(tails_of(model, way))
    return size


@inline
def _add_feed_rows(
    model: Model, box: Box, rows: Rows, value: Floats, flow: Flow, violation: float, most_terms: int
) -> None:
    network = model.network
    for site in range(len(model.rank)):
        if value[site] <= violation or rows.start[rows.size[0]] > most_terms:
            continue
        flow.now.stamp += 1
        flow.mark[site] = flow.now.stamp
        for other in network.link[network.link_start[site] : network.link_start[site + 1]]:
            flow.mark[other] = flow.now.stamp
        for way in range(signed(model.way_start[site]) + 1, signed(model.way_start[site + 1])):
            if value[way] > violation:
                count, below = 0, value[way] - violation
                for tail in tails_of(model, way):
                    flow.queue[count] = tail
                    count += box.upper[tail]
                _write_row(model, box, rows, value, flow, way, count, model.rank[site], below)


@helper
def _write_row(
    model: Model,
    box: Box,
    rows: Rows,
    value: Floats,
    flow: Flow,
    left: int,
    count: int,
    last_rank: int,
    below: float,
) -> int:
    """List the ways into the first `count` queued sites, and return where the list ends.

    Those are the ways from unmarked sites, or as an early enough root. They become a row if their
    values add up to less than `below`.
    """
    end, total, work = signed(rows.start[rows.size[0]]), 0.0, 0
    if rows.size[0] == len(rows.mean) or end + len(value) > len(rows.way):
        return end
    for site in flow.queue[:count]:
        if site >= len(model.rank):
            continue
        root = signed(model.way_start[site])
        if box.upper[root] and model.rank[site] <= last_rank:
            rows.way[end], end, total = root, end + 1, total + value[root]
        for way in range(root + 1, signed(model.way_start[site + 1])):
            if box.upper[way]:
                for tail in tails_of(model, way):
                    work += 2
                    if flow.mark[tail] != flow.now.stamp and box.upper[tail]:
                        rows.way[end], end, total = way, end + 1, total + value[way]
                        break
        work += 4 + signed(model.way_start[site + 1]) - root
    flow.now.work += work
    if total < below:
        finish_row(rows, left, end)
    return end
