"""The paper's baseline (section 5.6): try every connected set of sites, each exactly once."""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import inline, kernel
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.errors import Refusal
from wcsg.solvers.task import Outcome, Task

# In edges and nodes looked at: about two seconds. Any instance of 20 sites and 100 cells fits.
WORK_LIMIT = 400_000_000
_WORK_PER_CALL = 20_000_000
STOPPED = "Stopped before every connected set was tried."


class WalkGraph(NamedTuple):
    start: Ints
    neighbour: Ints
    cost: Floats
    profit: Floats
    terminal: Flags
    required: Flags
    roots: Ints


class Walk(NamedTuple):
    """A depth-first walk over connected sets, which can pause and go on."""

    queue: Ints  # the root, then the nodes beside the set, in the order in which they were met
    queued: Flags  # a finished root stays marked, so that later sets leave it out
    beside: Ints  # how many chosen nodes each free terminal touches
    taken: Ints  # by depth: the place in the queue of the node taken
    queue_size: Ints  # by depth
    totals: Floats  # by depth: weight, cost, required nodes held
    position: Ints  # depth, next place to try, next root
    best: Ints
    best_totals: Floats  # weight, cost, size (-1 before the first)


def exhaustive(task: Task) -> Outcome:
    """Find the optimum in exponential time, or raise a Refusal if there are too many sets."""
    problem, goal, size = task.plain, task.goal, len(task.plain.ids)
    roots = np.flatnonzero(task.usable & problem.required)[:1]
    graph = WalkGraph(
        problem.adjacency.indptr.astype(np.int64),
        problem.adjacency.indices.astype(np.int32),
        problem.cost.copy(),
        problem.profit.copy(),
        problem.terminal.copy(),
        problem.required.copy(),
        roots if len(roots) else np.flatnonzero(task.usable),
    )
    needed = int(problem.required.sum())
    queue, beside, taken, queue_size, best = np.zeros((5, size + 2), np.int64)
    empty_is_plan = not needed and goal.floor <= 0
    walk = Walk(
        *(queue, np.zeros(size, bool), beside, taken, queue_size, np.zeros((size + 2, 3))),
        *(np.zeros(3, np.int64), best, np.array([0.0, 0.0, 0.0 if empty_is_plan else -1.0])),
    )
    for _ in range(WORK_LIMIT // _WORK_PER_CALL):
        finished = _walk(graph, walk, goal.cap, goal.floor, needed)
        if finished or task.monitor.stopped:
            break
    else:
        raise too_large(int(task.usable.sum()))
    count = int(walk.best_totals[2])
    note = "" if finished else STOPPED
    return Outcome(walk.best[:count] if count >= 0 else None, proved=finished, note=note)


def too_large(sites: int) -> Refusal:
    return Refusal(
        f"This instance is too large for the exhaustive search: its {sites:,} sites form too many "
        "connected sets. Use 'exact' for a proof, or about 20 sites at most, or a budget of a few "
        "sensors."
    )


@kernel
def _walk(graph: WalkGraph, walk: Walk, cap: float, floor: float, needed: int) -> bool:
    """Go on for a while; true when every set has been tried."""
    depth, place, root = walk.position[0], walk.position[1], walk.position[2]
    work = 0
    while work < _WORK_PER_CALL:
        work += 1
        if place < walk.queue_size[depth]:
            node = walk.queue[place]
            cost = walk.totals[depth, 1] + graph.cost[node]
            beaten = cap == np.inf and walk.best_totals[2] >= 0 and cost > walk.best_totals[1]
            if cost <= cap and not beaten:
                work += 8 + 2 * (graph.start[node + 1] - graph.start[node])
                _take(graph, walk, depth, place)
                depth += 1
                if walk.totals[depth, 2] == needed and walk.totals[depth, 0] >= floor:
                    _keep_if_best(walk, depth, cap == np.inf)
            place += 1
        elif depth > 0:
            depth -= 1
            _give_back(graph, walk, depth)
            place = walk.taken[depth] + 1
        elif root < len(graph.roots):
            walk.queue[0], walk.queue_size[0], place = graph.roots[root], 1, 0
            walk.queued[graph.roots[root]] = True
            root += 1
        else:
            return True
    walk.position[0], walk.position[1], walk.position[2] = depth, place, root
    return False


@inline
def _take(graph: WalkGraph, walk: Walk, depth: int, place: int) -> None:
    node, size = walk.queue[place], walk.queue_size[depth]
    weight = walk.totals[depth, 0] + graph.profit[node]
    held = walk.totals[depth, 2] + graph.required[node]
    if not graph.terminal[node]:
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.neighbour[arc]
            if graph.terminal[other] and graph.cost[other] == 0:
                walk.beside[other] += 1
                if walk.beside[other] == 1:
                    weight += graph.profit[other]
                    held += graph.required[other]
            elif not walk.queued[other]:
                walk.queued[other] = True
                walk.queue[size] = other
                size += 1
    walk.taken[depth] = place
    walk.queue_size[depth + 1] = size
    walk.totals[depth + 1, 0] = weight
    walk.totals[depth + 1, 1] = walk.totals[depth, 1] + graph.cost[node]
    walk.totals[depth + 1, 2] = held


@inline
def _give_back(graph: WalkGraph, walk: Walk, depth: int) -> None:
    node = walk.queue[walk.taken[depth]]
    for place in range(walk.queue_size[depth], walk.queue_size[depth + 1]):
        walk.queued[walk.queue[place]] = False
    if not graph.terminal[node]:
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.neighbour[arc]
            if graph.terminal[other] and graph.cost[other] == 0:
                walk.beside[other] -= 1


@inline
def _keep_if_best(walk: Walk, depth: int, cheapest: bool) -> None:
    more = walk.totals[depth, 0] - walk.best_totals[0]
    cheaper = walk.best_totals[1] - walk.totals[depth, 1]
    if abs(more) <= 1e-13 * walk.best_totals[0]:  # the same cells, added up in another order
        more = 0.0
    gain = (cheaper, more) if cheapest else (more, cheaper)
    smaller = gain == (0.0, 0.0) and depth < walk.best_totals[2]
    if gain > (0.0, 0.0) or smaller or walk.best_totals[2] < 0:
        walk.best_totals[0], walk.best_totals[1] = walk.totals[depth, 0], walk.totals[depth, 1]
        walk.best_totals[2] = depth
        for level in range(depth):
            walk.best[level] = walk.queue[walk.taken[level]]
