"""What one annealing run is asked for, and the working arrays of its moves."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.compiling import inline
from wcsg.solvers.heap import Heap, new_heap
from wcsg.solvers.network import Network
from wcsg.solvers.search.state import record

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
        ("work", int),
        ("stop", int),  # set from another thread
        # The present move.
        ("stamp", int),
        ("sources", int),
        ("wounds", int),
        ("shunned", int),
        ("noise", float),
        ("pull", float),
        # The best plan of the run.
        ("best_size", int),
        ("best_weight", float),
        ("best_cost", float),
    ]
)


class Scratch(NamedTuple):
    run: Any  # a record of _RUN
    best: Ints
    mark: Ints  # equal to `run.stamp` for the sites that the present walk has met
    queue: Ints  # of a walk; the first `run.sources` are where paths may start
    wounds: Ints  # the members beside what was ruined
    parent: Ints
    spent: Floats
    earned: Floats
    path_cells: Ints  # 64 bits: the cells on the path to a site, by their number modulo 64
    site_cells: Ints  # likewise a site's own cells
    order: Ints  # for finding cut sites
    low: Ints
    next_mate: Ints
    is_cut: Flags
    heap: Heap


def new_scratch(network: Network) -> Scratch:
    size = len(network.cost)
    site_cells = np.zeros(size, np.int64)
    owner = np.repeat(np.arange(size), np.diff(network.cover_start))
    np.bitwise_or.at(site_cells, owner, np.int64(1) << (network.cover.astype(np.int64) & 63))
    return Scratch(
        run=record(_RUN),
        best=np.zeros(size, np.int64),
        mark=np.zeros(size, np.int64),
        queue=np.zeros(size, np.uint32),
        wounds=np.zeros(size, np.uint32),
        parent=np.zeros(size, np.int32),
        spent=np.zeros(size),
        earned=np.zeros(size),
        path_cells=np.zeros(size, np.int64),
        site_cells=site_cells,
        order=np.zeros(size, np.int32),
        low=np.zeros(size, np.int32),
        next_mate=np.zeros(size, np.uint32),
        is_cut=np.zeros(size, bool),
        heap=new_heap(size),
    )


@inline
def begin_walk(scratch: Scratch) -> None:
    scratch.run.stamp += 1
    scratch.run.sources = 0


@inline
def meet(scratch: Scratch, site: int) -> None:
    """Queue the site, unless this walk has met it."""
    run = scratch.run
    if scratch.mark[site] != run.stamp:
        scratch.mark[site] = run.stamp
        scratch.queue[run.sources] = site
        run.sources += 1
