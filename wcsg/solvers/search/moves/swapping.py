"""The smallest move: one sensor to another site. Most are turned down at a glance.

Where discs overlap, a good plan is a tight packing, which takes very many such moves to find.
"""

import math

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.core.members import (
    is_member,
    random_member,
)
from wcsg.solvers.core.network import Network, cells_of, links_of
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.search.moves.trimming import walk_gets_around
from wcsg.solvers.search.state import State, toggle
from wcsg.solvers.search.workspace import Workspace, begin_walk, keep_if_best, meet

_FAR_ODDS = 0.25  # that the sensor goes beside any member, not near its own place


@helper
def try_swaps(
    network: Network, state: State, workspace: Workspace, work: int, temperature: float
) -> None:
    run, now, end = workspace.run, state.now, state.now.work + work
    while now.work < end and now.size > 1:
        now.work += 3
        old = random_member(state.members)
        far = uniform(state) < _FAR_ODDS
        new = _far_site(network, state) if far else _near_site(network, state, old)
        if is_member(state.members, new) or network.required[old] or network.pendant[new]:
            continue
        dearer, more = network.cost[new] - network.cost[old], state.gain[new] - state.loss[old]
        if not far:
            more += _kept_weight(network, state, old, new)
        if now.cost + dearer > run.cap or now.weight + more < run.floor:
            continue
        worse = (run.price * dearer - more) / temperature
        if worse > 12 or (worse > 0 and uniform(state) > math.exp(-worse)):
            continue
        if _stays_connected(network, state, workspace, old, new):
            toggle(network, state, new)
            toggle(network, state, old)
            keep_if_best(network, state, workspace)


@inline
def _near_site(network: Network, state: State, site: int) -> int:
    """Return a site that shares a cell with this one, or else a link."""
    cells, links = cells_of(network, site), links_of(network, site)
    if len(cells) == 0:
        return signed(links[random_below(state, len(links))])
    cell = cells[random_below(state, len(cells))]
    first, last = signed(network.covering_start[cell]), signed(network.covering_start[cell + 1])
    return signed(network.covering[first + random_below(state, last - first)])


@inline
def _far_site(network: Network, state: State) -> int:
    links = links_of(network, random_member(state.members))
    return signed(links[random_below(state, len(links))])


@inline
def _kept_weight(network: Network, state: State, old: int, new: int) -> float:
    """Return the weight that only `old` covers, and that `new` would too."""
    kept = 0.0
    for cell in cells_of(network, new):
        kept += network.weight[cell] * ((state.seen[cell] == 1) & (state.seen_by[cell] == old))
    state.now.work += len(cells_of(network, new)) >> 2
    return kept


@inline
def _stays_connected(
    network: Network, state: State, workspace: Workspace, old: int, new: int
) -> bool:
    begin_walk(workspace)
    for other in links_of(network, new):
        if is_member(state.members, other) and other != old:
            meet(workspace, other)
    state.now.work += len(links_of(network, new)) >> 2
    return walk_gets_around(network, state, workspace, old)
