"""Finding violated rows of the two families that are too large to write down.

Reach: a set S that holds all the sites of a covered cell, or a required site, is entered from
outside or holds the root:  z(c) <= x(entries into S) + r(S).

Feed: in a breadth-first tree, a parent is the root or has its own parent out of the child's
range:  x(e) <= sum over the tails u of e of  r(u) + x(entries of u from out of range of e's head).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.compiling import helper, inline, kernel
from wcsg.solvers.exact.entries import Entries
from wcsg.solvers.exact.flow import Flow, flow_graph, push_flow
from wcsg.solvers.exact.formulation import Columns, Formulation
from wcsg.solvers.network import Network, rows_of

_VIOLATION = 0.02  # smaller ones are left to branching
_CREEP = 1e-3
_MOST_WORK = 12_000_000  # arcs looked at in one pass: a fraction of a second
_BUFFER = 400_000  # coefficients found in one round


class Rows(NamedTuple):
    """Rows being written, each of which is at most 0."""

    start: Ints
    column: Ints
    value: Floats
    used: Ints  # rows, coefficients
    open: Flags  # the columns not fixed at 0; the others are left out


class Targets(NamedTuple):
    """What must be reached: the cells, then the required sites."""

    column: Ints
    start: Ints
    site: Ints
    last_rank: Ints


class Point(NamedTuple):
    """A solution of the relaxation, with what is needed to read it."""

    value: Floats
    columns: Columns
    entries: Entries
    rank: Ints


class Separator:
    def __init__(self, model: Formulation) -> None:
        self._model, network = model, model.network
        required = np.flatnonzero(network.required)
        self._targets = Targets(
            np.append(np.arange(model.columns.cells, model.columns.prefixes), required),
            np.append(network.seer_start, len(network.seer) + 1 + np.arange(len(required))),
            np.append(network.seer, required),
            np.append(model.last_rank, np.zeros(len(required), np.int64)),
        )
        size = _BUFFER + model.columns.end
        self._rows = Rows(
            np.zeros(size, np.int32),
            np.zeros(size, np.int32),
            np.zeros(size),
            np.zeros(2, np.int64),
            model.upper.copy(),
        )
        self._random = np.random.RandomState(0)
        # Several cuts a cell save rounds, but where many sites see each cell they clog the simplex.
        self._nested = 3 if len(network.seer) <= 6 * len(network.weight) else 1
        self._mark = np.full(len(network.cost), -1)

    def violated(self, value: Floats, upper: Flags) -> tuple[sparse.csr_array, int]:
        """Rows that `value` breaks, valid within the bounds `upper`, and the work it took."""
        model, rows, targets = self._model, self._rows, self._targets
        point = Point(value, model.columns, model.entries, model.rank)
        rows.used[:], rows.open[:] = 0, upper
        _feed_rows(model.network, point, rows, self._mark)

        # The solution's own arcs quickly show which targets lack flow. For those, a little room on
        # every open arc picks cuts with few terms, unless it hides the lack altogether.
        wanting = np.flatnonzero((value * upper)[targets.column] > _VIOLATION)
        wanting, before, work = self._random.permutation(wanting), rows.used[0], 0
        for creep, nested in ((0.0, 0), (_CREEP, self._nested), (0.0, self._nested)):
            if not len(wanting) or rows.used[0] > before:
                break
            flow, capacity, root_arc = self._flow(value, upper, creep)
            count, spent = _reach_rows(
                point, targets, wanting, flow, capacity, root_arc, rows, nested
            )
            wanting = wanting if nested else wanting[:count]
            work += spent + 10 * len(capacity)
        count, size = rows.used
        parts = rows.value[:size].copy(), rows.column[:size].copy(), rows.start[: count + 1].copy()
        return sparse.csr_array(parts, shape=(count, model.columns.end)), work

    def _flow(self, value: Floats, upper: Flags, creep: float) -> tuple[Flow, Floats, Ints]:
        """The entries, reversed: from a site through a node for a pooled entry to its tails."""
        model = self._model
        entries, columns, sites = model.entries, model.columns, model.columns.cells
        room = (value[columns.entries :] + creep) * (upper[columns.entries :] & upper[entries.head])
        used = np.flatnonzero(room > 1e-7)
        pooled = used[np.diff(entries.tail_start)[used] > 1]
        to = entries.tail[entries.tail_start[used]]
        to[np.searchsorted(used, pooled)] = sites + np.arange(len(pooled))
        tail, pool = rows_of(entries.tail_start, entries.tail, pooled)
        tail, pool = tail[upper[tail]], pool[upper[tail]]
        candidates = np.flatnonzero(model.rank >= 0)
        sink = sites + len(pooled)
        flow, place = flow_graph(
            sink + 1,
            np.concatenate([candidates, entries.head[used], sites + pool]),
            np.concatenate([np.full(len(candidates), sink), to, tail]),
        )
        capacity = np.zeros(len(flow.room))
        roots = value[columns.roots + model.rank[candidates]]
        capacity[place] = np.concatenate([roots, room[used], np.full(len(tail), 9.0)])
        return flow, capacity, place[: len(candidates)][np.argsort(model.rank[candidates])]


@kernel
def _reach_rows(
    point: Point,
    targets: Targets,
    chosen: Ints,
    flow: Flow,
    capacity: Floats,
    root_arc: Ints,
    rows: Rows,
    nested: int,
) -> tuple[int, int]:
    """Write up to `nested` rows for each chosen target, one cut behind the other.

    The targets that too little flow reaches move to the front. Returns their number and the work.
    """
    count = work = 0
    for i in range(len(chosen)):
        target = chosen[i]
        if work > _MOST_WORK or rows.used[1] > _BUFFER:
            break
        for arc in range(len(capacity)):
            flow.room[arc] = capacity[arc]
        for arc in root_arc[targets.last_rank[target] + 1 :]:
            flow.room[arc] = 0.0
        sources = targets.site[targets.start[target] : targets.start[target + 1]]
        wanted = point.value[targets.column[target]] - _VIOLATION
        for depth in range(max(1, nested)):
            pushed, spent = push_flow(flow, sources, wanted)
            wanted, work = wanted - pushed, work + spent + len(capacity) // 4
            if wanted <= 0 or rows.used[1] > _BUFFER:
                break
            if depth == 0:
                chosen[i], chosen[count] = chosen[count], target
                count += 1
            if nested:
                _write_reach_row(point, targets, target, flow.level, rows)
                _fill_cut(flow, capacity)
    return count, work


@inline
def _fill_cut(flow: Flow, capacity: Floats) -> None:
    """Give the cut's arcs room, so that the next cut shares none of them."""
    for node in range(len(flow.level)):
        if flow.level[node] >= 0:
            for arc in range(flow.start[node], flow.start[node + 1]):
                if flow.level[flow.head[arc]] < 0 and capacity[arc] > 0:
                    flow.room[arc] += 1.0


@helper
def _write_reach_row(point: Point, targets: Targets, target: int, level: Ints, rows: Rows) -> None:
    """Two identities let each part be written in whichever of two ways has fewer terms.

    They are y(v) = r(v) + x(entries of v), and p(j) = r(0) + ... + r(j).
    """
    entries, columns, last_rank = point.entries, point.columns, targets.last_rank[target]
    balance = 0  # of the possible roots inside against those outside
    for site in range(columns.cells):
        if 0 <= point.rank[site] <= last_rank and rows.open[columns.roots + point.rank[site]]:
            balance += 1 if level[site] >= 0 else -1
    by_prefix = balance > 1
    _write(rows, targets.column[target], 1.0)
    if by_prefix:
        _write(rows, columns.prefixes + last_rank, -1.0)
    for site in range(columns.cells):
        rank = point.rank[site]
        rooted = 0 <= rank <= last_rank
        on_root = 1.0 if rooted and by_prefix else 0.0
        if level[site] >= 0 and rows.open[site]:
            first, last, outer, inner = entries.start[site], entries.start[site + 1], 0, 0
            for entry in range(first, last):
                if rows.open[columns.entries + entry]:
                    crosses = _crosses(entries, entry, level, rows.open)
                    outer, inner = outer + crosses, inner + (not crosses)
            by_site = outer > inner + 1 and site != targets.column[target]
            on_root += by_site - rooted
            if by_site:
                _write(rows, site, -1.0)
            for entry in range(first, last if outer else first):
                if _crosses(entries, entry, level, rows.open) != by_site:
                    _write(rows, columns.entries + entry, 1.0 if by_site else -1.0)
        if rank >= 0 and on_root != 0 and rows.open[site]:
            _write(rows, columns.roots + rank, on_root)
    _end_row(rows)


@inline
def _crosses(entries: Entries, entry: int, level: Ints, is_open: Flags) -> bool:
    for i in range(entries.tail_start[entry], entries.tail_start[entry + 1]):
        if level[entries.tail[i]] < 0 and is_open[entries.tail[i]]:
            return True
    return False


@kernel
def _feed_rows(network: Network, point: Point, rows: Rows, mark: Ints) -> None:
    entries, columns = point.entries, point.columns
    for entry in range(len(entries.head)):
        excess, site = point.value[columns.entries + entry], entries.head[entry]
        if (
            excess <= _VIOLATION
            or not rows.open[columns.entries + entry]
            or rows.used[1] > _BUFFER // 2
        ):
            continue
        mark[site] = site
        for i in range(network.link_start[site], network.link_start[site + 1]):
            mark[network.link[i]] = site
        _write(rows, columns.entries + entry, 1.0)
        for parent in entries.tail[entries.tail_start[entry] : entries.tail_start[entry + 1]]:
            if point.rank[parent] >= 0:
                _write(rows, columns.roots + point.rank[parent], -1.0)
            for feed in range(entries.start[parent], entries.start[parent + 1]):
                for other in entries.tail[entries.tail_start[feed] : entries.tail_start[feed + 1]]:
                    if mark[other] != site and rows.open[other]:
                        _write(rows, columns.entries + feed, -1.0)
                        break
        for i in range(rows.start[rows.used[0]] + 1, rows.used[1]):
            excess -= point.value[rows.column[i]]
        if excess > _VIOLATION:
            _end_row(rows)
        rows.used[1] = rows.start[rows.used[0]]


@inline
def _write(rows: Rows, column: int, value: float) -> None:
    rows.column[rows.used[1]], rows.value[rows.used[1]] = column, value
    rows.used[1] += rows.open[column]


@inline
def _end_row(rows: Rows) -> None:
    rows.used[0] += 1
    rows.start[rows.used[0]] = rows.used[1]
