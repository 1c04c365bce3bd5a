"""One run: make a start valid, then anneal over moves of three sizes."""

import math

import numpy as np

from wcsg.compiling.decorators import inline, kernel, signed
from wcsg.model.arrays import Ints
from wcsg.solvers.core.members import (
    is_member,
    member_at,
)
from wcsg.solvers.core.network import Network
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.search.moves.grafting import GraftTree, graft
from wcsg.solvers.search.moves.rebuilding import gather_sources, grow, leap, reconnect, ruin
from wcsg.solvers.search.moves.swapping import try_swaps
from wcsg.solvers.search.moves.trimming import drop_idle, trim
from wcsg.solvers.search.state import State, toggle, undo
from wcsg.solvers.search.workspace import (
    BEST_AT_PRICE,
    LEAST_COST,
    MOST_WEIGHT,
    Workspace,
    is_valid,
    keep_if_best,
)

# Tuned together on generated fields and graphs of all kinds.
_GRAFT_ODDS, _FIRST_GRAFT_ODDS = 0.115, 0.45  # other moves grow and trim
_GRAFT_REACH = 15  # links to look at for each sensor of the plan
_RUIN_ODDS, _RUIN_ODDS_IF_GRAFTING = 0.83, 0.42
_RUIN_SIZE = 8.5
_CHAIN_ODDS, _CHAIN_SIZE = 0.06, 15  # for a ruin along a path, which may then take another route
_AVOID_ODDS = 0.35  # that new paths avoid the ruin
_DROP_ODDS, _DROP_SIZE = 0.12, 18  # for dropping a fragment instead of joining it
_ELSEWHERE_ODDS = 0.1  # that growth starts at a random member, not at the ruin
_SOURCES = 10  # the most members that growth starts from
_OVERSHOOT = 5  # the most sensors past the budget before trimming
_PATIENCE = 660  # links to look at for a better path
_NOISE, _PULL = 0.35, 0.8  # on a path's length, and how much uncovered weight shortens it
_SWAP_HEAT = 0.16  # of the temperature
_PRICE_RISE, _PRICE_FALL = 1.006, 0.989


@kernel
def anneal(
    network: Network, state: State, workspace: Workspace, tree: GraftTree, start: Ints
) -> None:
    """Leave the best plan met in `workspace.best`; its size is -1 if none was valid.

    With no work to do, this only connects the start, fits it to the cap and drops idle sensors.
    """
    run, now = workspace.run, state.now
    if not _begin(network, state, workspace, tree, start):
        return
    while now.work < run.work and not run.stop:
        if run.aim == MOST_WEIGHT and run.best_weight >= run.all_weight:
            return
        now.logged = 0
        weight, cost, began = now.weight, now.cost, now.work
        cooling = (run.cold / run.hot) ** (now.work / run.work)
        temperature = run.hot * cooling * run.price * run.usual_cost
        if _move(network, state, workspace, tree):
            change = now.weight - weight - run.price * (now.cost - cost)
            if change >= temperature * math.log(uniform(state) + 1e-300):
                now.logged = 0
        undo(network, state)
        now.work += 40
        swapping = int(run.swapping * (now.work - began))
        if swapping >= 30:
            try_swaps(network, state, workspace, swapping, _SWAP_HEAT * temperature)
        if run.aim == MOST_WEIGHT:  # seek the price at which the budget is just about spent
            spent = now.cost > run.cap - run.usual_cost * 0.99
            price = run.price * (_PRICE_RISE if spent else _PRICE_FALL)
            run.price = min(max(price, 1e-4 * run.usual_price), 2 * run.usual_price)


@inline
def _begin(
    network: Network, state: State, workspace: Workspace, tree: GraftTree, start: Ints
) -> bool:
    """Make a plan of the start. False if it is not valid."""
    run, now = workspace.run, state.now
    while now.size > 0:
        toggle(network, state, member_at(state.members, 0))
    for site in start:
        if not is_member(state.members, site):
            toggle(network, state, site)
    run.best_size, now.work = -1, 0
    _draw_lengths(state, workspace)
    if not reconnect(network, state, workspace, signed(0)):
        return False
    for _ in range(run.leaps):
        leap(network, state, workspace)
    if run.work > 0 and uniform(state) < _FIRST_GRAFT_ODDS:
        graft(network, state, workspace, tree, signed(_GRAFT_REACH * now.size + 2500))
    run.noise = 0.0
    drop_idle(network, state, workspace)
    if now.cost > run.cap:
        trim(network, state, workspace, 0.0)
        drop_idle(network, state, workspace)
    keep_if_best(network, state, workspace)
    if run.work > 0 and (run.aim != BEST_AT_PRICE or now.weight < run.floor):
        _fill(network, state, workspace)
    return is_valid(network, state, workspace)


@inline
def _fill(network: Network, state: State, workspace: Workspace) -> None:
    """Grow the start greedily until the budget is spent or the floor is met."""
    run, now = workspace.run, state.now
    size = 0
    while now.size > size and not run.stop:
        size, now.logged = now.size, 0
        gather_sources(network, state, workspace, now.size)
        threshold = 0.0 if run.aim == MOST_WEIGHT else np.inf
        grow(network, state, workspace, run.cap, threshold, signed(1500 + 8 * now.size))
    trim(network, state, workspace, np.inf if run.aim == LEAST_COST else 0.0)
    keep_if_best(network, state, workspace)


@inline
def _draw_lengths(state: State, workspace: Workspace) -> None:
    """Draw how the next move sees the lengths of paths, which each does in a way of its own."""
    run = workspace.run
    run.noise, run.pull = _NOISE * uniform(state), 2 * _PULL * uniform(state) / run.price
    run.border, run.move = 0, run.move + 1


@inline
def _move(network: Network, state: State, workspace: Workspace, tree: GraftTree) -> bool:
    """Change the plan; true if it is still valid."""
    run, now = workspace.run, state.now
    _draw_lengths(state, workspace)
    grafting = uniform(state) < _GRAFT_ODDS
    ruining = uniform(state) < (_RUIN_ODDS_IF_GRAFTING if grafting else _RUIN_ODDS)
    if ruining and not _ruin_and_reconnect(network, state, workspace):
        return False
    if grafting:
        links = signed(_GRAFT_REACH * now.size * (0.3 + uniform(state)))
        graft(network, state, workspace, tree, links)
    else:
        gather_sources(network, state, workspace, 1 + random_below(state, _SOURCES))
        limit = run.cap + run.usual_cost * random_below(state, _OVERSHOOT)
        threshold = run.price * (0.25 + 0.5 * uniform(state))
        grow(
            network, state, workspace, limit, threshold, signed(_PATIENCE * (0.3 + uniform(state)))
        )
    if now.weight < run.floor:
        return False
    keep_if_best(network, state, workspace)
    if not grafting or now.cost > run.cap:
        trim(network, state, workspace, np.inf if run.aim == LEAST_COST else 0.2 * run.price)
        keep_if_best(network, state, workspace)
    return is_valid(network, state, workspace)


@inline
def _ruin_and_reconnect(network: Network, state: State, workspace: Workspace) -> bool:
    chain = uniform(state) < _CHAIN_ODDS
    count = (
        2 + random_below(state, _CHAIN_SIZE) if chain else 1 + int(_RUIN_SIZE * uniform(state) ** 2)
    )
    ruin(network, state, workspace, count, chain, uniform(state) < _AVOID_ODDS)
    if uniform(state) < _ELSEWHERE_ODDS:
        workspace.run.border = 0
    drop_up_to = random_below(state, _DROP_SIZE) if uniform(state) < _DROP_ODDS else 0
    return reconnect(network, state, workspace, drop_up_to)
