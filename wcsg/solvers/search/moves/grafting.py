"""The widest move: span a tree over the plan and its surroundings, and keep its best part.

The best part of a tree is found exactly, so one move can trade several branches for several others
and fill the budget to the last sensor.
"""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.core.heap import clear, pop, push
from wcsg.solvers.core.members import (
    neighbours_of,
    random_member,
)
from wcsg.solvers.core.network import Network, cells_of, links_of
from wcsg.solvers.core.random_numbers import uniform
from wcsg.solvers.search.state import State, toggle
from wcsg.solvers.search.workspace import LEAST_COST, MOST_WEIGHT, Workspace, begin_walk

_MOST_PLACES = 4096
_MOST_STEPS = 255  # into which the budget is cut
_BARRED = np.float32(-1e30)


class GraftTree(NamedTuple):
    """A place is a site's number in the tree, which is above its parent's. Members come first."""

    site: Ints
    above: Ints  # the parent's place
    size: Ints  # of the branch, without its parts that earn nothing
    free_slot: Ints  # for the next child; slots are in depth-first order
    place: Ints  # of each slot
    steps: Ints  # the cost in each slot, in whole steps
    credit: Floats  # the weight of the cells that no earlier place covers
    needed: Flags  # whether the branch holds the root or a required site
    claimed: Ints  # equal to `run.stamp` for the cells that have been credited
    table: Floats  # row s: the most that slots s and later can add, for each number of steps


def new_tree(network: Network) -> GraftTree:
    places = min(len(network.cost), _MOST_PLACES)
    site, above, size, free_slot, place, steps = np.zeros((6, places), np.uint32)
    return GraftTree(
        *(site, above, size, free_slot, place, steps),
        credit=np.zeros(places),
        needed=np.zeros(places, bool),
        claimed=np.zeros(len(network.weight), np.int64),
        table=np.empty((places + 1) * (_MOST_STEPS + 1), np.float32),
    )


@helper
def graft(
    network: Network, state: State, workspace: Workspace, tree: GraftTree, links: int
) -> None:
    """Replace the connected plan by the best part of a tree that looks at `links` more links.

    Costs may be rounded, so the cap can be missed by a little.
    """
    run, members = workspace.run, state.now.size
    if members > len(tree.site):
        return
    _span_plan(network, state, workspace, tree)
    slots = _order_branches(
        network, tree, _span_surroundings(network, state, workspace, tree, links)
    )
    room = run.cap
    if run.aim != MOST_WEIGHT:
        room = min(room, 1.2 * state.now.cost + 8 * run.usual_cost)
    for site in tree.site[:members]:
        room -= network.cost[site] * network.required[site]
    if room <= 0:
        return
    step = run.step if room < run.step * _MOST_STEPS else room / _MOST_STEPS
    width = int(room / step + 1e-6) + 1
    _fill_table(network, state, workspace, tree, slots, step, width)
    steps = _best_steps(workspace, tree, step, width)
    if steps >= 0:
        _adopt(network, state, workspace, tree, slots, width, steps)


@inline
def _attach(
    network: Network, workspace: Workspace, tree: GraftTree, place: int, site: int, above: int
) -> None:
    stamp, credit = workspace.run.stamp, 0.0
    for cell in cells_of(network, site):
        if tree.claimed[cell] != stamp:
            tree.claimed[cell] = stamp
            credit += network.weight[cell]
    tree.site[place], tree.above[place], tree.credit[place] = site, above, credit
    workspace.mark[site] = stamp


@inline
def _span_plan(network: Network, state: State, workspace: Workspace, tree: GraftTree) -> None:
    begin_walk(workspace)
    root = random_member(state.members)
    _attach(network, workspace, tree, signed(0), root, signed(0))
    count, place = 1, 0
    while place < count:
        site = tree.site[place]
        state.now.work += 4 + (len(cells_of(network, site)) >> 1)
        for neighbour in neighbours_of(network, state.members, site):
            if workspace.mark[neighbour] != workspace.run.stamp:
                _attach(network, workspace, tree, count, signed(neighbour), place)
                count += 1
        place += 1


@inline
def _span_surroundings(
    network: Network, state: State, workspace: Workspace, tree: GraftTree, links: int
) -> int:
    """Grow the tree out from the plan, and return its number of places.

    This is Dijkstra's algorithm on debts: what a path has cost since it last paid for itself.
    """
    run, heap, members = workspace.run, workspace.heap, state.now.size
    own_cost, debts = workspace.earned, workspace.spent
    count, place, looked = members, 0, 0
    while place < members or (heap.size[0] > 0 and looked < links and count < len(tree.site)):
        debt = 0.0
        if place >= members:
            site = signed(pop(heap))
            _attach(network, workspace, tree, count, site, signed(workspace.parent[site]))
            debt = max(0.0, debts[site] - run.pull * tree.credit[count])
            looked += len(links_of(network, site)) + (len(cells_of(network, site)) >> 1)
            count += 1
        near = links_of(network, tree.site[place])
        state.now.work += 6 + len(near)
        for other in near:
            if workspace.mark[other] == run.stamp:
                continue
            if heap.place[other] < 0:
                own_cost[other] = network.cost[other] * (1.0 + run.noise * uniform(state))
            elif debt + own_cost[other] >= debts[other]:
                continue
            debts[other], workspace.parent[other] = debt + own_cost[other], place
            push(heap, signed(other), debts[other] - run.pull * state.gain[other])
            state.now.work += 4
        place += 1
    clear(heap)
    return int(count)


@inline
def _order_branches(network: Network, tree: GraftTree, places: int) -> int:
    """Give a slot to each place that leads to something, so that a branch is a run of slots."""
    for place in range(places):
        tree.size[place], tree.needed[place] = 0, network.required[tree.site[place]]
    for place in range(places - 1, 0, -1):
        if tree.size[place] > 0 or tree.credit[place] > 0 or tree.needed[place]:
            tree.size[place] += 1
            tree.size[tree.above[place]] += tree.size[place]
            tree.needed[tree.above[place]] |= tree.needed[place]
    tree.size[0] += 1
    tree.needed[0], tree.free_slot[0], tree.place[0] = True, 1, 0
    for place in range(1, places):
        if tree.size[place] > 0:
            slot = tree.free_slot[tree.above[place]]
            tree.free_slot[tree.above[place]] += tree.size[place]
            tree.free_slot[place], tree.place[slot] = slot + 1, place
    return signed(tree.size[0])


@inline
def _fill_table(
    network: Network,
    state: State,
    workspace: Workspace,
    tree: GraftTree,
    slots: int,
    step: float,
    width: int,
) -> None:
    """Fill the table, in units of a sensor's worth.

    A slot is either taken, which opens its branch, or skipped with that branch.
    """
    run = workspace.run
    scale = 1 / (run.usual_price * run.usual_cost)
    for i in range(width):
        tree.table[slots * width + i] = 0.0
    for slot in range(slots - 1, -1, -1):
        place = tree.place[slot]
        cost = network.cost[tree.site[place]] * (not network.required[tree.site[place]])
        steps = int(min(cost / step + (0.5 if step == run.step else uniform(state)), width))
        # Rounding a cost down must not look like a bargain.
        worth = np.float32(scale * (tree.credit[place] - run.price * (cost - steps * step)))
        tree.steps[slot] = steps
        row, taken = tree.table[slot * width :], tree.table[(slot + 1) * width :]
        skipped = tree.table[(slot + tree.size[place]) * width :]
        penalty = _BARRED if tree.needed[place] else np.float32(0)
        for i in range(steps):
            row[i] = skipped[i] + penalty
        row, skipped = row[steps:], skipped[steps:]
        for i in range(width - steps):
            row[i] = max(skipped[i] + penalty, taken[i] + worth)
    state.now.work += slots * (4 + (width >> 5))


@inline
def _best_steps(workspace: Workspace, tree: GraftTree, step: float, width: int) -> int:
    """Return the cost, in steps, that serves the run's aim best, or -1 if none does."""
    run = workspace.run
    if run.aim == MOST_WEIGHT:
        return width - 1 if tree.table[width - 1] > _BARRED / 2 else -1
    chosen, most, unit = -1, -np.inf, run.usual_price * run.usual_cost
    for steps in range(width):
        weight = tree.table[steps] * unit
        worth = weight - run.price * steps * step
        if weight >= run.floor - 1e-6 * (abs(run.floor) + unit) and worth > most:
            chosen, most = steps, worth
            if run.aim == LEAST_COST:
                break
    return chosen


@inline
def _adopt(
    network: Network,
    state: State,
    workspace: Workspace,
    tree: GraftTree,
    slots: int,
    width: int,
    steps: int,
) -> None:
    """Read the table's choices back, and make them the plan."""
    members, slot = state.now.size, 0
    begin_walk(workspace)
    while slot < slots:
        place = tree.place[slot]
        after = slot + signed(tree.size[place])
        pays = tree.table[slot * width + steps] > tree.table[after * width + steps]
        if pays or tree.needed[place]:
            workspace.mark[tree.site[place]] = workspace.run.stamp
            if place >= members:
                toggle(network, state, signed(tree.site[place]))
            steps, slot = max(0, steps - signed(tree.steps[slot])), slot + 1
        else:
            slot = after
    for site in tree.site[:members]:
        if workspace.mark[site] != workspace.run.stamp:
            toggle(network, state, signed(site))
