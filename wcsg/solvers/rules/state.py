"""The plan that the kernels change, with the counts that make each change cheap and undoable."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, record, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.rules.network import RuledNetwork
from wcsg.solvers.search.state import cells_of, links_of, neighbours_of

_TOTALS = np.dtype(
    [
        ("weight", float),
        ("credit", float),  # the cells' worth, with a part for those that are partly covered
        ("cost", float),
        ("partial", float),  # that part, for a cell that lacks next to nothing
        ("required_left", int),  # musts
        ("size", int),
        ("centre", int),
        ("unrouted", int),  # members, at the last survey; -1 if the plan has changed since
        ("logged", int),
        ("stamp", int),
        ("work", int),  # list entries looked at: a clock that is the same on every machine
        ("random", np.uint64),
    ]
)


class RuledState(NamedTuple):
    now: Any  # a record of _TOTALS
    members: Ints  # the first `now.size` are the plan
    place: Ints  # of each site in `members`, or -1
    neighbours: Ints  # each member's links to members, at the start of its slot in the link list
    neighbour_count: Ints
    linked_members: Ints  # how many members each site links to
    member_of_group: Ints  # the member of each group, or -1
    seen: Ints  # the units that each cell has
    worth: Floats  # of each cell to the search
    log: Ints  # the sites added or removed since the last commit
    # What a survey finds, for each member.
    depth: Ints  # beyond all hops if it is not sound
    block: Ints
    # Scratch.
    queue: Ints
    order: Ints
    low: Ints
    parent: Ints
    next_neighbour: Ints
    mark: Ints


def empty_ruled_state(ruled: RuledNetwork) -> RuledState:
    sites, cells = len(ruled.node), len(ruled.need)

    def filled(value: int = 0) -> Ints:
        return np.full(sites + 1, value, np.int64)

    return RuledState(
        *(record(_TOTALS), filled(), filled(-1), np.zeros(len(ruled.network.link), np.uint32)),
        *(np.zeros(sites, np.uint32), filled(), filled(-1), np.zeros(cells, np.int64)),
        *(ruled.network.weight.copy(), np.zeros(8 * sites + 64, np.int64)),
        *(filled() for _ in range(8)),
    )


@inline
def credit_of(state: RuledState, cell: int, units: int, need: int) -> float:
    return state.worth[cell] * (1.0 if units >= need else state.now.partial * units / need)


@inline
def change_by(ruled: RuledNetwork, state: RuledState, site: int, sign: int) -> float:
    """The credit that adding the site would bring, or with a sign of -1 removing it."""
    change, step = 0.0, sign * ruled.units[site]
    state.now.work += 4 + len(cells_of(ruled.network, site))
    for cell in cells_of(ruled.network, site):
        units, need = state.seen[cell], ruled.need[cell]
        if min(units, units + step) < need:
            change += credit_of(state, cell, units + step, need) - credit_of(
                state, cell, units, need
            )
    return change


@helper
def toggle(ruled: RuledNetwork, state: RuledState, site: int) -> None:
    """Add the site to the plan, or remove it if it is in."""
    network, now = ruled.network, state.now
    state.log[min(now.logged, len(state.log) - 1)] = site
    now.logged, now.unrouted = now.logged + 1, -1
    now.work += 12 + len(cells_of(network, site)) + len(links_of(network, site))
    sign = 1 if state.place[site] < 0 else -1
    now.cost += sign * network.cost[site]
    state.member_of_group[ruled.group[site]] = site if sign > 0 else -1
    if sign > 0:
        _join(ruled, state, site)
    else:
        _leave(ruled, state, site)
    for cell in cells_of(network, site):
        before, need = state.seen[cell], ruled.need[cell]
        after = state.seen[cell] = before + sign * ruled.units[site]
        if min(before, after) < need:
            now.credit += credit_of(state, cell, after, need) - credit_of(state, cell, before, need)
            if max(before, after) >= need:
                now.weight += sign * network.weight[cell]
                now.required_left -= sign * ruled.required_cell[cell]


@inline
def _join(ruled: RuledNetwork, state: RuledState, site: int) -> None:
    network, now = ruled.network, state.now
    state.members[now.size], state.place[site] = site, now.size
    now.size += 1
    for other in links_of(network, site):
        state.linked_members[other] += 1
        if state.place[other] >= 0:
            state.neighbours[network.link_start[site] + state.neighbour_count[site]] = other
            state.neighbours[network.link_start[other] + state.neighbour_count[other]] = site
            state.neighbour_count[site] += 1
            state.neighbour_count[other] += 1


@inline
def _leave(ruled: RuledNetwork, state: RuledState, site: int) -> None:
    network, now = ruled.network, state.now
    now.size -= 1
    last = state.members[now.size]
    state.members[state.place[site]], state.place[last] = last, state.place[site]
    state.place[site] = -1
    for other in links_of(network, site):
        state.linked_members[other] -= 1
    for other in neighbours_of(network, state, site):
        theirs, i = neighbours_of(network, state, other), 0
        while signed(theirs[i]) != site:
            i += 1
        theirs[i] = theirs[len(theirs) - 1]
        state.neighbour_count[other] -= 1
    state.neighbour_count[site] = 0


@helper
def undo_to(ruled: RuledNetwork, state: RuledState, logged: int) -> None:
    for i in range(state.now.logged - 1, logged - 1, -1):
        toggle(ruled, state, state.log[i])
    state.now.logged = logged


@inline
def has_room(state: RuledState) -> bool:
    """In the log, for a route, a pruning and the undoing of it all."""
    return state.now.logged <= len(state.members) + 16


@helper
def recount(ruled: RuledNetwork, state: RuledState) -> None:
    """Afresh, since sums drift and the cells' worth may have changed."""
    now = state.now
    now.weight, now.credit, now.cost, now.required_left = 0.0, 0.0, 0.0, 0
    for site in state.members[: now.size]:
        now.cost += ruled.network.cost[site]
    for cell in range(len(ruled.need)):
        now.credit += credit_of(state, cell, state.seen[cell], ruled.need[cell])
        if state.seen[cell] >= ruled.need[cell]:
            now.weight += ruled.network.weight[cell]
        else:
            now.required_left += ruled.required_cell[cell]
    now.work += now.size + 2 * len(ruled.need)
