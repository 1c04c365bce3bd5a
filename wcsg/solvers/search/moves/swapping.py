"""The smallest move: one sensor to another site. Most are turned down at a glance.

Where discs overlap, a good plan is a tight packing, which takes very many such moves to find.
"""

import math

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.core.network import Network
from wcsg.solvers.search.moves.trimming import walk_gets_around
from wcsg.solvers.search.state import State, below, cells_of, links_of, toggle, uniform
from wcsg.solvers.search.workspace import Workspace, begin_walk, keep_if_best, meet

_FAR_ODDS = 0.25  # that the sensor goes beside any member, not near its own place


@helper
def try_swaps(
    network: Network, state: State, workspace: Workspace, work: int, temperature: float
) -> None:
    run, now, end = workspace.run, state.now, state.now.work + work
    while now.work < end and now.size > 1:
        now.work += 3
        old = signed(state.members[below(state, now.size)])
        far = uniform(state) < _FAR_ODDS
        new = _far_site(network, state) if far else _near_site(network, state, old)
        if state.place[new] >= 0 or network.required[old] or network.pendant[new]:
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
    """One that shares a cell with the site, or else a link."""
    cells, links = cells_of(network, site), links_of(network, site)
    if len(cells) == 0:
        return signed(links[below(state, len(links))])
    cell = cells[below(state, len(cells))]
    first, last = signed(network.covering_start[cell]), signed(network.covering_start[cell + 1])
    return signed(network.covering[first + below(state, last - first)])


@inline
def _far_site(network: Network, state: State) -> int:
    links = links_of(network, state.members[below(state, state.now.size)])
    return signed(links[below(state, len(links))])


@inline
def _kept_weight(network: Network, state: State, old: int, new: int) -> float:
    """What only `old` covers, and `new` would too."""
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
        if state.place[other] >= 0 and other != old:
            meet(workspace, other)
    state.now.work += len(links_of(network, new)) >> 2
    return walk_gets_around(network, state, workspace, old)
