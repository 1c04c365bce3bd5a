"""Where the search begins: the paper's plans, and a greedy one on each island that could win."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.islands import IslandBounds
from wcsg.solvers.core.network import (
    cover_matrix,
    link_matrix,
    totals,
)
from wcsg.solvers.core.presolve import Presolved
from wcsg.solvers.paper.heuristics import greedy, group_based, profit_based
from wcsg.solvers.search.greedy import grow_greedily, join_required
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.task import Monitor, Task

_TIME_SHARE = 0.15  # of what is left, for each of the two kinds
_PATIENCE = 0.5  # seconds in which a stop is not heeded, which is enough for all but huge fields
_PROBING_WORK = 2e7  # links and coverage pairs, summed over the greedy plans
_MOST_PROBES = 24
_SMOOTHING_WORK = 2e7


def paper_plans(task: Task, presolved: Presolved) -> Iterator[Ints]:
    own = replace(task, monitor=_briefly(task.monitor))
    for heuristic in (profit_based, group_based, greedy):
        if not own.monitor.stopped and (nodes := heuristic(own).nodes) is not None:
            yield presolved.sites_of(nodes)


def greedy_plans(task: Task, presolved: Presolved, islands: IslandBounds) -> Iterator[Ints]:
    """Yield a plan from the richest spot of each island, the most promising first.

    There is always one. Joining what is required may take it over the cap.
    """
    network, required_cell, goal = presolved.network, presolved.required_cell, task.goal
    scaled, monitor = ScaledProblem.of(network, required_cell, goal), _briefly(task.monitor)
    promise = richness(scaled) + 2 * (cover_matrix(network) @ required_cell) + 4 * network.required
    promise[network.pendant] = -1
    probes = np.clip(_PROBING_WORK // (1 + len(network.link) + len(network.cover)), 2, _MOST_PROBES)
    best = -np.inf
    for island in np.argsort(-islands.weight, kind="stable")[: int(probes)]:
        if islands.weight[island] <= best:
            return
        sites = np.flatnonzero(islands.of_site == island)
        plan: Ints = sites[[promise[sites].argmax()]]
        if required_cell.any() or network.required.any():
            plan = join_required(network, required_cell, int(plan[0]))
        plan = grow_greedily(scaled.network, plan, scaled.goal)
        yield plan
        weight, cost = totals(network, plan)
        if not goal.cheapest and cost <= goal.cap:
            best = max(best, weight)
        if monitor.stopped:
            return


def richness(scaled: ScaledProblem) -> Floats:
    """Return about how much weight there is within a plan's reach of each site, from 0 to 1."""
    network = scaled.network
    links, covering = link_matrix(network).astype(np.float32), np.diff(network.covering_start)
    # A crowd of sites that all see the same cells is not rich, but neither is a lone site.
    crowding = np.maximum(1, covering / np.median(covering)) if len(covering) else 1
    around = cover_matrix(network) @ (network.weight / crowding)
    around = (around / (around.max() or 1)).astype(np.float32)
    degree = (1 + np.diff(network.link_start)).astype(np.float32)
    for _ in range(int(np.clip(_SMOOTHING_WORK // (1 + links.nnz), 1, scaled.usual_size / 2 + 1))):
        around = (around + links @ around) / degree
    return np.asarray(around.astype(float) / (around.max() or 1))


def _briefly(monitor: Monitor) -> Monitor:
    return replace(monitor.part(_TIME_SHARE), patience=_PATIENCE)
