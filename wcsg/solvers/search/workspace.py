"""What one annealing run is asked for, and the working arrays of its moves."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import inline, record
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.cut_vertices import (
    DepthFirstTree,
    new_depth_first_tree,
)
from wcsg.solvers.core.heap import Heap, new_heap
from wcsg.solvers.core.members import (
    member_at,
)
from wcsg.solvers.core.network import Network, cover_matrix
from wcsg.solvers.search.state import State

# What makes one plan better than another.
MOST_WEIGHT, LEAST_COST, BEST_AT_PRICE = 0, 1, 2

_RUN = np.dtype(
    [
        ("aim", int),
        ("cap", float),
        ("floor", float),
        ("all_weight", float),
        ("price", float),  # the weight that a unit of cost is worth
        ("usual_price", float),
        ("usual_cost", float),  # of a site
        ("hot", float),  # temperatures, in usual sites' worth
        ("cold", float),
        ("step", float),  # that all costs are multiples of, or 0
        ("work", int),
        ("leaps", int),  # to make before the first move
        ("swapping", float),  # the work on swaps, for each unit spent on other moves
        ("stop", int),  # set from another thread
        # The present move.
        ("stamp", int),
        ("sources", int),
        ("border", int),
        ("move", int),
        ("noise", float),
        ("pull", float),
        # The best plan of the run.
        ("best_size", int),
        ("best_weight", float),
        ("best_cost", float),
    ]
)


_OVERTIME = 30_000_000  # work: a fraction of a second


class Workspace(NamedTuple):
    run: Any  # a record of _RUN
    best: Ints
    mark: Ints  # equal to `run.stamp` for the sites that the present walk has met
    queue: Ints  # of a walk; the first `run.sources` are where paths may start
    border: Ints  # the members beside what was ruined
    parent: Ints
    spent: Floats
    earned: Floats
    avoided: Ints  # equal to `run.move` for the sites that new paths should avoid
    shared: Floats  # the weight that both ends of a link cover; negative until it is needed
    per_weight: Floats  # 1 over all the weight that each site covers
    tree: DepthFirstTree  # for finding the cut vertices
    is_cut: Flags
    heap: Heap


def new_workspace(network: Network) -> Workspace:
    size = len(network.cost)
    return Workspace(
        run=record(_RUN),
        best=np.zeros(size, np.int64),
        mark=np.zeros(size, np.int64),
        queue=np.zeros(size, np.uint32),
        border=np.zeros(size, np.uint32),
        parent=np.zeros(size, np.int32),
        spent=np.zeros(size),
        earned=np.zeros(size),
        avoided=np.zeros(size, np.int64),
        shared=np.full(len(network.link), -1.0, np.float32),
        per_weight=1 / np.maximum(cover_matrix(network) @ network.weight, 1e-300),
        tree=new_depth_first_tree(network),
        is_cut=np.zeros(size, bool),
        heap=new_heap(size),
    )


@inline
def must_end(state: State, workspace: Workspace) -> bool:
    """Return whether the run was stopped, or is far past its work, as on a huge plan in many
    pieces.
    """
    return bool(workspace.run.stop != 0 or state.now.work > 2 * workspace.run.work + _OVERTIME)


@inline
def begin_walk(workspace: Workspace) -> None:
    workspace.run.stamp += 1
    workspace.run.sources = 0


@inline
def meet(workspace: Workspace, site: int) -> None:
    """Queue the site, unless this walk has met it."""
    run = workspace.run
    if workspace.mark[site] != run.stamp:
        workspace.mark[site] = run.stamp
        workspace.queue[run.sources] = site
        run.sources += 1


@inline
def is_valid(network: Network, state: State, workspace: Workspace) -> bool:
    now, run = state.now, workspace.run
    lone_pendant = now.size == 1 and network.pendant[member_at(state.members, 0)]
    return now.cost <= run.cap and now.weight >= run.floor and not lone_pendant


@inline
def keep_if_best(network: Network, state: State, workspace: Workspace) -> None:
    now, run = state.now, workspace.run
    more, cheaper = now.weight - run.best_weight, run.best_cost - now.cost
    if run.aim == MOST_WEIGHT:
        better = more > 0 or (more == 0 and cheaper > 0)
    elif run.aim == LEAST_COST:
        better = cheaper > 0 or (cheaper == 0 and more > 0)
    else:
        better = more + run.price * cheaper >= 0
    if (better or run.best_size < 0) and is_valid(network, state, workspace):
        run.best_size, run.best_weight, run.best_cost = now.size, now.weight, now.cost
        for i in range(now.size):
            workspace.best[i] = member_at(state.members, i)
