"""The integer program. All variables are 0 or 1:

    y(v)  site v is chosen            z(c)  cell c is covered
    x(e)  entry e leads into the tree r(j)  the j-th candidate is the root; p(j) = r(0) + ... + r(j)

    maximise  sum weight(c) z(c)   with  sum cost(v) y(v) <= budget
    (or minimise that cost with that weight at least the floor), subject to

    y(v) = r(v) + x(entries of v)           a chosen site is the root or has one parent
    z(c) <= y(sites that cover c)
    p(last) = 1,  y(candidate j) <= p(j)    the root is the plan's first candidate
    z(c) <= p(last candidate that covers c)
    y(v) <= x(entries from v)               for a mere relay, which must have a child

and to the two families of cuts.py, added as they are violated. Some optimal plan has no sensor to
spare; as a breadth-first tree from its first candidate, it meets all of these.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.exact.entries import Entries, entries_of
from wcsg.solvers.network import Network, cover_matrix, covered_cells, rows_of
from wcsg.solvers.task import Goal


class Columns(NamedTuple):
    """Where each kind of variable starts. The sites come first."""

    cells: int
    prefixes: int
    roots: int
    entries: int
    end: int


@dataclass(frozen=True)
class Formulation:
    network: Network
    entries: Entries
    columns: Columns
    rank: Ints  # of each site among the candidates for the root, or -1
    last_rank: Ints  # of the candidates that can be the root of a plan that covers each cell
    objective: Floats  # to maximise
    rows: sparse.csr_array  # rows @ variables <= limits, with equality where `equal`
    limits: Floats
    equal: Flags
    lower: Flags
    upper: Flags


def formulate(network: Network, must: Flags, goal: Goal, incumbent: Ints) -> Formulation:
    sites, cells = len(network.cost), len(network.weight)
    required = np.flatnonzero(network.required)
    candidates = required[:1] if len(required) else _candidates(network, must, incumbent)
    entries = entries_of(network, _pools(network), int(required[0]) if len(required) else None)
    count = len(candidates)
    columns = Columns(*np.cumsum([sites, cells, count, count, len(entries.head)]).tolist())
    rank = np.full(sites, -1)
    rank[candidates] = np.arange(count)
    seer, cell = rows_of(network.seer_start, network.seer, np.arange(cells))
    last_rank = np.zeros(cells, np.int64)
    np.maximum.at(last_rank, cell, np.where(rank[seer] < 0, count - 1, rank[seer]))

    objective = np.zeros(columns.end)
    lower, upper = np.zeros(columns.end, bool), np.ones(columns.end, bool)
    y, z = slice(sites), slice(columns.cells, columns.prefixes)
    lower[y], upper[y] = network.required, network.cost <= goal.cap
    lower[z] = must | (network.weight > (network.weight.sum() - goal.floor) * (1 + 1e-9))
    lower[columns.roots - 1] = True
    limit_row = np.zeros(columns.end)
    if goal.cheapest:
        objective[y], limit_row[z], limit = -network.cost, -network.weight, -goal.floor
    else:
        objective[z], limit_row[y], limit = network.weight, network.cost * upper[y], goal.cap
        limit = _tightest_cap(limit_row[y], goal.cap)
    scale = math.ldexp(1, -math.frexp(np.abs(limit_row).max())[1])  # a power of 2 rounds nothing

    equalities, inequalities = _tree_rows(network, entries, columns, candidates, last_rank)
    rows = sparse.vstack([equalities, inequalities, sparse.csr_array([scale * limit_row])], "csr")
    limits = np.append(np.zeros(rows.shape[0] - 1), scale * limit)
    equal = np.arange(rows.shape[0]) < equalities.shape[0]
    return Formulation(
        network, entries, columns, rank, last_rank, objective, rows, limits, equal, lower, upper
    )


def common_step(values: Floats) -> float:
    """The largest number that all values are multiples of, if it has at most six decimals; or 0."""
    for digits in range(7):
        scaled = np.abs(values) * 10**digits
        whole = np.round(scaled)
        if whole.sum() < 1e12 and (np.abs(scaled - whole) <= 4e-16 * whole).all():
            return int(np.gcd.reduce(whole.astype(np.int64))) / 10**digits
    return 0.0


def _tightest_cap(cost: Floats, cap: float) -> float:
    """No plan can use the part of a budget that is less than the costs' common step."""
    step = common_step(cost)
    return min(cap, math.floor(cap / step + 1e-11) * step * (1 + 1e-13)) if step else cap


def _pools(network: Network) -> int:
    """How many entries a site gets at most."""
    size = len(network.cost)
    degree = len(network.link) / size
    nearly_complete = degree > max(20, size / 8)  # then almost any set of sites is connected
    if nearly_complete or degree * len(network.link) > 5e7:
        return 1
    return 24 if degree <= 12 else 6


def _candidates(network: Network, must: Flags, incumbent: Ints) -> Ints:
    """The sites of which every useful plan holds one, those of the likeliest cells first.

    Choosing a root deletes all earlier candidates, so a good order soon leaves nothing to find.
    """
    worth = network.weight * (1 + 2 * covered_cells(network, incumbent))
    cells = np.lexsort((-worth, ~must))
    seers = rows_of(network.seer_start, network.seer, cells)[0].astype(np.int64)
    pendant = network.pendant[seers]
    seers[pendant] = network.link[network.link_start[seers[pendant]]]
    return seers[np.sort(np.unique(seers, return_index=True)[1])]


def _tree_rows(
    network: Network, entries: Entries, columns: Columns, candidates: Ints, last_rank: Ints
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The rows that equal 0, and those that are at most 0."""

    def block(height: int, *terms: tuple[Ints, Ints, int]) -> sparse.csr_array:
        row, column = (np.concatenate([term[i] for term in terms]) for i in range(2))
        value = np.concatenate([np.full(len(term[0]), float(term[2])) for term in terms])
        return sparse.csr_array((value, (row, column)), shape=(height, columns.end))

    site, cell, j = (np.arange(n) for n in (columns.cells, len(last_rank), len(candidates)))
    z, p, r = columns.cells + cell, columns.prefixes + j, columns.roots + j
    x = np.arange(columns.entries, columns.end)
    seer, seen = cover_matrix(network).nonzero()
    relay = (np.diff(network.cover_start) == 0) & ~network.required
    relay[candidates] = False
    children = (entries.tail, np.repeat(x, np.diff(entries.tail_start)), -1)
    early = np.flatnonzero(last_rank < len(j) - 1)
    equalities = [
        block(len(site), (site, site, 1), (candidates, r, -1), (entries.head, x, -1)),
        block(len(j), (j, p, 1), (j, r, -1), (j[1:], p[:-1], -1)),
    ]
    inequalities = [
        block(len(cell), (cell, z, 1), (seen, seer, -1)),
        block(len(j), (j, candidates, 1), (j, p, -1)),
        block(len(cell), (cell, z, 1), (cell, p[last_rank], -1))[early],
        block(len(site), (site, site, 1), children)[np.flatnonzero(relay)],
    ]
    return sparse.vstack(equalities, "csr"), sparse.vstack(inequalities, "csr")
