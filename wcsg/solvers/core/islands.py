"""Ruling out sites: those that the budget cannot reach, and islands that cannot win."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.network import Network, cover_matrix, link_matrix, totals
from wcsg.solvers.core.presolve import Presolved, presolve
from wcsg.solvers.task import Goal, Task

_ROUNDING = 1 + 1e-9


class IslandBounds(NamedTuple):
    of_site: Ints
    weight: Floats  # within the cap; -inf where no plan can meet the goal


def presolved_for(task: Task, one_of: Ints | None = None) -> Presolved:
    """Return the task's network, without the sites that no plan within the budget can hold."""
    whole = presolve(task.plain, task.usable, task.checkpoint, one_of)
    task.checkpoint()
    part = whole.restricted(np.flatnonzero(_affordable(whole.network, task.goal.cap)))
    if part is not whole and (part.required_cell.any() or part.network.required.any()):
        joins = (island_bounds(part.network, part.required_cell, task.goal).weight > -np.inf).any()
        return part if joins else whole  # which can still say what joining would cost
    return part


def could_win(network: Network, islands: IslandBounds, goal: Goal, plan: Ints) -> Ints:
    """Return the plan's sites, and all that a plan as good can hold."""
    weight, cost = totals(network, plan)
    bound = islands.weight[islands.of_site]
    if goal.cheapest:
        could = (bound > -np.inf) & _affordable(network, cost * _ROUNDING)
    else:
        could = bound * _ROUNDING >= weight
    could[plan] = True
    return np.flatnonzero(could)


def _affordable(network: Network, cap: float) -> Flags:
    """Return whether a site fits in beside the required ones, with a path to them."""
    cost = network.cost * ~network.required
    if cap < np.inf and network.required.any():
        cap -= network.cost[network.required].sum() * (1 - 1e-12)
        lengths = link_matrix(network).astype(float)
        lengths.data = cost[lengths.indices]
        cost = dijkstra(lengths, indices=np.flatnonzero(network.required), min_only=True)
    fits = (cost <= cap) | network.required
    fits[network.pendant] &= fits[network.link[network.link_start[:-1][network.pendant]]]
    return fits


def island_bounds(network: Network, required_cell: Flags, goal: Goal) -> IslandBounds:
    """Return the lesser of all the weight around an island, and its best sites' without their
    overlaps.
    """
    count, island = connected_components(link_matrix(network), connection="strong")
    sites, covers = np.arange(len(island)), cover_matrix(network)
    on_island = sparse.csr_array((np.ones(len(sites), bool), (island, sites)), (count, len(sites)))
    seen = on_island @ covers
    bound = seen @ network.weight
    if not goal.cheapest:
        best = _best_sites(island, count, covers @ network.weight, network.cost, goal.cap)
        bound = np.minimum(bound, best * _ROUNDING)
    has_required_cells = seen @ required_cell.astype(int) == required_cell.sum()
    has_required = np.bincount(island, network.required, count) == network.required.sum()
    suits = has_required_cells & has_required & (bound * _ROUNDING >= goal.floor)
    return IslandBounds(island, np.where(suits, bound, -np.inf))


def _best_sites(island: Ints, count: int, worth: Floats, cost: Floats, cap: float) -> Floats:
    """Return each island's bound from a knapsack, in which the last site may be taken in part."""
    ratio = np.divide(worth, cost, out=np.full(len(cost), np.inf), where=cost > 0)
    order = np.lexsort((-ratio, island))
    island, worth, cost = island[order], worth[order], cost[order]
    before = np.cumsum(cost) - cost
    before -= before[np.searchsorted(island, island)]
    room = cap + 1e-12 * cost.sum() - before  # the margin covers the rounding of those sums
    part = np.divide(room, cost, out=np.ones(len(cost)), where=cost > 0).clip(0, 1)
    return np.bincount(island, worth * part, count).astype(float)
