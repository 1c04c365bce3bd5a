"""A plan of any size in nearly linear time: always the path to the most new weight for its cost."""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, kernel, signed
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.heap import Heap, new_heap, pop, push
from wcsg.solvers.core.members import (
    is_member,
)
from wcsg.solvers.core.network import Network, links_of
from wcsg.solvers.search.state import State, empty_state, toggle
from wcsg.solvers.task import Goal

_FORESIGHT = 2.0  # paths this many times as dear as the best offer are looked at before it is taken


class GreedyPaths(NamedTuple):
    """The cheapest paths out of the plan, worked out only as far as is needed."""

    cost: Floats
    parent: Ints
    front: Heap  # by cost
    offers: Heap  # the ends of paths, by cost over new weight


def grow_greedily(network: Network, start: Ints, goal: Goal) -> Ints:
    """Return the connected `start`, grown until the floor is met or no useful path fits."""
    return _grow_from(network, empty_state(network), start, goal)


def join_required(network: Network, required_cell: Flags, first: int) -> Ints:
    """Return a cheap network through `first` that holds all required sites and cells."""
    network = network._replace(weight=required_cell.astype(float))
    state = empty_state(network)
    state.gain[network.required] += 1
    return _grow_from(network, state, np.array([first]), Goal(floor=np.inf))


def _grow_from(network: Network, state: State, start: Ints, goal: Goal) -> Ints:
    size = len(network.cost)
    paths = GreedyPaths(
        np.full(size, np.inf), np.zeros(size, np.int64), new_heap(size), new_heap(size)
    )
    enough = goal.floor if goal.cheapest else np.inf
    _grow(network, state, paths, start.astype(np.int64), float(goal.cap), float(enough))
    return np.flatnonzero(state.members.place >= 0)


@kernel
def _grow(
    network: Network, state: State, paths: GreedyPaths, start: Ints, cap: float, enough: float
) -> None:
    offers = paths.offers
    for site in start:
        _take(network, state, paths, site)
    while state.now.weight < enough:
        room = cap - state.now.cost
        _look_ahead(network, state, paths, room)
        if offers.size[0] == 0:
            return
        promised, site = offers.key[0], signed(pop(offers))
        if not _is_offer(state, paths, site, room):
            continue
        if paths.cost[site] / state.gain[site] > promised:  # others have taken some of its cells
            push(offers, site, paths.cost[site] / state.gain[site])
            continue
        while not is_member(state.members, site):
            _take(network, state, paths, site)
            site = paths.parent[site]


@helper
def _take(network: Network, state: State, paths: GreedyPaths, site: int) -> None:
    toggle(network, state, site)
    paths.cost[site] = 0.0
    push(paths.front, site, 0.0)


@inline
def _is_offer(state: State, paths: GreedyPaths, site: int, room: float) -> bool:
    return not is_member(state.members, site) and state.gain[site] > 0 and paths.cost[site] <= room


@inline
def _look_ahead(network: Network, state: State, paths: GreedyPaths, room: float) -> None:
    """Go on with Dijkstra's algorithm, also where new sensors have made paths cheaper."""
    front, offers = paths.front, paths.offers
    while front.size[0] > 0 and front.key[0] <= room:
        if offers.size[0] > 0 and front.key[0] > _FORESIGHT * paths.cost[offers.node[0]]:
            return
        site = signed(pop(front))
        if _is_offer(state, paths, site, room):
            ratio, place = paths.cost[site] / state.gain[site], offers.place[site]
            if place < 0 or ratio < offers.key[place]:
                push(offers, site, ratio)
        for other in links_of(network, site):
            cost = paths.cost[site] + network.cost[other]
            if cost < paths.cost[other]:
                paths.cost[other], paths.parent[other] = cost, site
                push(front, signed(other), cost)
