"""Cutting whole branches off a large plan, those that earn least for their cost first."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import depth_first_order

from wcsg.compiling.decorators import kernel
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.network import (
    Network,
    link_matrix,
    rows_of,
)


class Branches(NamedTuple):
    """A spanning tree in depth-first order, in which a branch is a run of places."""

    parent: Ints
    size: Ints
    weight: Floats  # of each place's whole branch, as are the next two
    cost: Floats
    required: Ints
    kept: Flags


def prune(network: Network, sites: Ints, cost: float, weight: float) -> tuple[Ints, float]:
    """Remove at most this much cost and weight. Also returns the best weight per cost removed."""
    links = link_matrix(network)[sites][:, sites]
    cell, site = rows_of(network.cover_start, network.cover, sites)
    # Sensors share a cell's weight equally, which never understates what a cut loses.
    share = np.bincount(site, network.weight[cell] / np.bincount(cell)[cell], len(sites))

    def rooted_at(root: int) -> tuple[Ints, Branches]:
        order, parent = depth_first_order(links, root)
        place = np.argsort(order)
        branches = Branches(
            np.append(-1, place[parent[order[1:]]]),
            np.ones(len(order), np.int64),
            share[order].astype(float),
            network.cost[sites[order]],
            network.required[sites[order]].astype(np.int64),
            np.ones(len(order), bool),
        )
        _add_up(branches)
        return order, branches

    order, branches = rooted_at(int(network.required[sites].argmax()))
    if not branches.required[0]:  # the root stays, so let it be the centre of the weight
        heavy = np.flatnonzero(branches.weight >= branches.weight[0] / 2)
        order, branches = rooted_at(int(order[heavy[-1]]))
    price = _cut(branches, float(cost), float(weight))
    return np.sort(sites[order[branches.kept]]), price


@kernel
def _add_up(branches: Branches) -> None:
    for place in range(len(branches.parent) - 1, 0, -1):
        above = branches.parent[place]
        branches.size[above] += branches.size[place]
        branches.weight[above] += branches.weight[place]
        branches.cost[above] += branches.cost[place]
        branches.required[above] += branches.required[place]


@kernel
def _cut(branches: Branches, cost: float, weight: float) -> float:
    """Raise a price by small steps, and at each cut the branches that earn less than it."""
    price, next_price = 0.0, 0.0
    while next_price < np.inf:
        bar, next_price = next_price * 1.005, np.inf
        for place in range(len(branches.parent) - 1, 0, -1):
            lost, saved = branches.weight[place], branches.cost[place]
            if not branches.kept[place] or branches.required[place]:
                continue
            if not 0 < saved <= cost or lost > weight:
                continue
            if lost / saved > bar:
                next_price = min(next_price, lost / saved)
                continue
            price, cost, weight = max(price, lost / saved), cost - saved, weight - lost
            for inside in range(place, place + branches.size[place]):
                branches.kept[inside] = False
            above = branches.parent[place]
            while above >= 0:
                branches.weight[above] -= lost
                branches.cost[above] -= saved
                above = branches.parent[above]
    return price
