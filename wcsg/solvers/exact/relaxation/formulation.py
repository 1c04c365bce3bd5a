"""The integer program. A plan is a tree whose links point away from its root. All are 0 or 1:

    y(v)  site v is chosen       x(e)  v is entered by way e: as the root, or from a parent
    z(c)  cell c is covered

    maximise  sum weight(c) z(c)   with  sum cost(v) y(v) <= budget
    (or minimise that cost with that weight at least the floor), subject to

    y(v) = x(ways into v)        x(ways as the root) = 1

and to the rows of cuts.py, added as they are violated. The root is the plan's first site in a fixed
order of candidates. Some optimal plan, as a breadth-first tree from there, meets all of these.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import depth_first_order

from wcsg.compiling.decorators import view
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.network import Network, common_step, covered_cells, link_matrix, rows_of
from wcsg.solvers.exact.relaxation.ways import ways_from_parents
from wcsg.solvers.task import Goal


class Model(NamedTuple):
    """Variables are numbered sites first, then cells, then ways."""

    network: Network
    way_start: Ints  # site v's ways start here, with the one as the root
    tail_start: Ints  # of each variable; only ways from a parent have tails
    tail: Ints  # the possible parents
    rank: Ints  # of each site among the candidates for the root; past the last if it is none
    last_rank: Ints  # of the roots of plans that hold each site, or cover each cell
    tour: Ints  # all sites and cells, each near the one before
    cap: float
    floor: float


class Box(NamedTuple):
    """The bounds on the variables in one node of the tree. A variable is open while it may be 1."""

    lower: Flags
    upper: Flags


def formulate(
    network: Network, required_cell: Flags, goal: Goal, incumbent: Ints
) -> tuple[Model, Box]:
    sites, cells = len(network.cost), len(network.weight)
    required = np.flatnonzero(network.required)
    required_cell = required_cell | (
        network.weight > (network.weight.sum() - goal.floor) * (1 + 1e-9)
    )
    candidates = required[:1] if len(required) else _candidates(network, required_cell, incumbent)
    ways = ways_from_parents(network, int(required[0]) if len(required) else None)
    way_start = sites + cells + np.cumsum(np.append(0, 1 + np.bincount(ways.site, minlength=sites)))
    tails = np.zeros(way_start[-1], np.int64)
    tails[sites + cells + ways.site + 1 + np.arange(len(ways.site))] = ways.tail_count

    rank = np.full(sites, len(candidates))
    rank[candidates] = np.arange(len(candidates))
    seen, first_covering = (
        np.flatnonzero(np.diff(network.covering_start)),
        network.covering_start[:-1],
    )
    last_rank, near = np.zeros((2, sites + cells), np.int64)
    last_rank[:sites], near[:sites] = rank, np.arange(sites)
    last_rank[sites + seen] = np.maximum.reduceat(
        rank[network.covering], first_covering[seen].astype(int)
    )
    near[sites + seen] = network.covering[first_covering[seen]]

    lower, upper = np.zeros(len(tails), bool), np.ones(len(tails), bool)
    lower[:sites] = network.required
    lower[sites : sites + cells] = required_cell
    upper[way_start[:-1]] = rank < len(candidates)
    model = Model(
        network,
        way_start.astype(np.uint32),
        np.append(0, np.cumsum(tails)).astype(np.uint32),
        ways.tail,
        rank,
        last_rank,
        np.argsort(_walk_order(network)[near], kind="stable"),
        float(goal.cap if goal.cheapest else _tightest_cap(network.cost, goal.cap)),
        float(goal.floor),
    )
    return model, Box(lower, upper)


@view
def tails_of(model: Model, way: int) -> Ints:
    return model.tail[model.tail_start[way] : model.tail_start[way + 1]]


@view
def sites_of_cell(model: Model, cell: int) -> Ints:
    """Return the sites that cover a cell, which is given by its variable."""
    network = model.network
    row = cell - len(network.cost)
    return network.covering[network.covering_start[row] : network.covering_start[row + 1]]


def _tightest_cap(cost: Floats, cap: float) -> float:
    """Return the cap rounded down to the costs' common step, since no plan can use the rest."""
    step = common_step(cost[cost <= cap])
    return min(cap, math.floor(cap / step + 1e-11) * step * (1 + 1e-13)) if step else cap


def _candidates(network: Network, required_cell: Flags, incumbent: Ints) -> Ints:
    """Return the sites of which every useful plan holds one, those of the likeliest cells first.

    Cells that every plan covers come first, the one with the fewest sites before all. Choosing a
    root deletes all earlier candidates, so a good order soon leaves nothing to find.
    """
    worth = network.weight * (1 + 2 * covered_cells(network, incumbent))
    cells = np.lexsort(
        (np.where(required_cell, np.diff(network.covering_start), -worth), ~required_cell)
    )
    covering = rows_of(network.covering_start, network.covering, cells)[0].astype(np.int64)
    pendant = network.pendant[covering]
    covering[pendant] = network.link[network.link_start[covering[pendant]]]
    first_seen = np.full(len(network.cost), len(covering))
    np.minimum.at(first_seen, covering, np.arange(len(covering)))
    return np.asarray(covering[np.sort(first_seen[first_seen < len(covering)])])


def _walk_order(network: Network) -> Ints:
    """Return each site's place in a depth-first walk over the island of the best-linked site."""
    size = len(network.cost)
    walk = depth_first_order(link_matrix(network), np.diff(network.link_start).argmax())[0]
    place = size + np.arange(size)
    place[walk] = np.arange(len(walk))
    return place
