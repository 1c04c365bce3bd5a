"""The plan that the kernels change, with the counts that make each change cheap and undoable."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.cut_vertices import (
    DepthFirstTree,
    new_depth_first_tree,
)
from wcsg.solvers.core.members import (
    Members,
    add_member,
    all_members,
    is_member,
    member_at,
    no_members,
    remove_member,
)
from wcsg.solvers.core.network import cells_of, links_of
from wcsg.solvers.rules.network import RuledNetwork

_MORE_TOTALS = (
    ("credit", float),  # the cells' worth, with a part for those that are partly covered
    ("partial", float),  # that part, for a cell that lacks next to nothing
    ("required_left", int),  # how many required cells are not covered
    ("centre", int),
    ("unrouted", int),  # members, when they were last counted; -1 if the plan has changed since
    ("stamp", int),
)


class RuledState(NamedTuple):
    members: Members
    now: Any  # the members' record, with _MORE_TOTALS
    linked_members: Ints  # how many members each site links to
    member_of_group: Ints  # or -1
    seen: Ints  # the units that each cell has
    worth: Floats  # of each cell to the search
    # What `count_unrouted` finds for each member.
    depth: Ints  # in hops, or NO_ROUTE
    block: Ints
    # Working arrays.
    tree: DepthFirstTree
    queue: Ints
    mark: Ints


def empty_ruled_state(ruled: RuledNetwork) -> RuledState:
    members, size = no_members(ruled.network, *_MORE_TOTALS), len(ruled.node) + 1
    return RuledState(
        members,
        members.now,
        linked_members=np.zeros(size, np.int64),
        member_of_group=np.full(size, -1, np.int64),
        seen=np.zeros(len(ruled.need), np.int64),
        worth=ruled.network.weight.copy(),
        depth=np.zeros(size, np.int64),
        block=np.zeros(size, np.int64),
        tree=new_depth_first_tree(ruled.network),
        queue=np.zeros(size, np.int64),
        mark=np.zeros(size, np.int64),
    )


@inline
def credit_of(state: RuledState, cell: int, units: int, need: int) -> float:
    return float(state.worth[cell] * (1.0 if units >= need else state.now.partial * units / need))


@inline
def change_by(ruled: RuledNetwork, state: RuledState, site: int, sign: int) -> float:
    """Return the credit that adding the site would bring, or with a sign of -1 removing it."""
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
    now.unrouted = -1
    now.work += 12 + len(cells_of(network, site)) + len(links_of(network, site))
    if is_member(state.members, site):
        sign, state.member_of_group[ruled.group[site]] = -1, -1
        remove_member(network, state.members, site)
    else:
        sign, state.member_of_group[ruled.group[site]] = 1, site
        add_member(network, state.members, site)
    for other in links_of(network, site):
        state.linked_members[other] += sign
    for cell in cells_of(network, site):
        before, need = state.seen[cell], ruled.need[cell]
        after = state.seen[cell] = before + sign * ruled.units[site]
        if min(before, after) < need:
            now.credit += credit_of(state, cell, after, need) - credit_of(state, cell, before, need)
            if max(before, after) >= need:
                now.weight += sign * network.weight[cell]
                now.required_left -= sign * ruled.required_cell[cell]


@helper
def remove_all(ruled: RuledNetwork, state: RuledState) -> None:
    while state.now.size:
        toggle(ruled, state, member_at(state.members, state.now.size - 1))


@helper
def undo_to(ruled: RuledNetwork, state: RuledState, logged: int) -> None:
    for i in range(state.now.logged - 1, logged - 1, -1):
        toggle(ruled, state, signed(state.members.log[i]))
    state.now.logged = logged


@inline
def has_room(state: RuledState) -> bool:
    """Return whether the log has room for a route, a pruning and the undoing of it all."""
    return bool(state.now.logged <= len(state.depth) + 16)


@helper
def recount(ruled: RuledNetwork, state: RuledState) -> None:
    """Add the totals up afresh, since sums drift and the cells' worth may have changed."""
    now = state.now
    now.weight, now.credit, now.cost, now.required_left = 0.0, 0.0, 0.0, 0
    for site in all_members(state.members):
        now.cost += ruled.network.cost[site]
    for cell in range(len(ruled.need)):
        now.credit += credit_of(state, cell, state.seen[cell], ruled.need[cell])
        if state.seen[cell] >= ruled.need[cell]:
            now.weight += ruled.network.weight[cell]
        else:
            now.required_left += ruled.required_cell[cell]
    now.work += now.size + 2 * len(ruled.need)
