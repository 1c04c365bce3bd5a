"""One run: make a start valid, then anneal over ruin-and-recreate moves."""

import math

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.solvers.compiling import helper, inline, kernel, signed
from wcsg.solvers.network import Network
from wcsg.solvers.search.moves import gather_sources, grow, reconnect, ruin
from wcsg.solvers.search.scratch import BEST_AT_PRICE, LEAST_COST, MOST_WEIGHT, Scratch
from wcsg.solvers.search.state import State, below, toggle, undo, uniform
from wcsg.solvers.search.trimming import trim

# Tuned together on generated fields and graphs of all kinds.
_RUIN_ODDS, _RUIN_SIZE = 0.9, 8  # other moves only grow and trim
_SHUN_ODDS = 0.35  # that new paths avoid the ruin's centre
_DROP_ODDS, _DROP_SIZE = 0.25, 28  # for dropping a fragment instead of joining it
_ELSEWHERE_ODDS = 0.35  # that growth starts at a random member, not at the ruin
_SOURCES = 12  # the most members that growth starts from
_OVERSHOOT = 15  # the most sensors past the budget before trimming
_PATIENCE = 650  # links to look at for a better path
_NOISE, _PULL = 0.45, 0.8  # on a path's length, and how much uncovered weight shortens it
_PRICE_STEP = 0.007


@kernel
def anneal(network: Network, state: State, scratch: Scratch, start: Ints) -> None:
    """Leave the best plan met in `scratch.best`; its size is -1 if none was valid.

    With no work to do, this only drops the start's sensors that add nothing.
    """
    run, now = scratch.run, state.now
    _load(network, state, start)
    run.best_size, run.shunned, run.wounds, now.work = -1, -1, 0, 0
    run.noise, run.pull = 0.0, _PULL / run.price
    if not reconnect(network, state, scratch, signed(0)):
        return
    trim(network, state, scratch, 0.0)
    _keep_if_best(network, state, scratch)
    if run.work > 0 and (run.aim != BEST_AT_PRICE or now.weight < run.floor):
        _fill(network, state, scratch)
    if not _is_valid(network, state, scratch):
        return

    while now.work < run.work and not run.stop:
        if run.aim == MOST_WEIGHT and run.best_weight >= run.all_weight:
            return
        now.logged = 0
        weight, cost = now.weight, now.cost
        cooling = (run.cold / run.hot) ** (now.work / run.work)
        temperature = run.hot * cooling * run.price * run.usual_cost
        if _move(network, state, scratch):
            change = now.weight - weight - run.price * (now.cost - cost)
            if change >= temperature * math.log(uniform(state) + 1e-300):
                now.logged = 0
        undo(network, state)
        now.work += 40
        if run.aim == MOST_WEIGHT:  # seek the price at which the budget is just about spent
            spent = now.cost > run.cap - run.usual_cost * 0.99
            price = run.price * (1 + _PRICE_STEP if spent else 1 - _PRICE_STEP)
            run.price = min(max(price, 1e-4 * run.usual_price), 2 * run.usual_price)


@inline
def _move(network: Network, state: State, scratch: Scratch) -> bool:
    """Change the plan; true if it is still valid."""
    run, now = scratch.run, state.now
    run.noise, run.pull = _NOISE * uniform(state), 2 * _PULL * uniform(state) / run.price
    run.wounds, run.shunned = 0, -1
    if uniform(state) < _RUIN_ODDS:
        centre = signed(state.members[below(state, now.size)])
        run.shunned = centre if uniform(state) < _SHUN_ODDS else -1
        ruin(network, state, scratch, centre, 1 + int(_RUIN_SIZE * uniform(state) ** 2))
        drop_up_to = below(state, _DROP_SIZE) if uniform(state) < _DROP_ODDS else 0
        if not reconnect(network, state, scratch, drop_up_to):
            return False
        if uniform(state) < _ELSEWHERE_ODDS:
            run.wounds = 0
    gather_sources(network, state, scratch, 1 + below(state, _SOURCES))
    limit = run.cap + run.usual_cost * below(state, _OVERSHOOT)
    threshold = run.price * (0.3 + 0.8 * uniform(state))
    grow(network, state, scratch, limit, threshold, signed(_PATIENCE * (0.3 + uniform(state))))
    if now.weight < run.floor:
        return False
    _keep_if_best(network, state, scratch)
    trim(network, state, scratch, np.inf if run.aim == LEAST_COST else 0.25 * run.price)
    _keep_if_best(network, state, scratch)
    return _is_valid(network, state, scratch)


@inline
def _load(network: Network, state: State, start: Ints) -> None:
    while state.now.size > 0:
        toggle(network, state, signed(state.members[0]))
    for site in start:
        toggle(network, state, site)


@inline
def _fill(network: Network, state: State, scratch: Scratch) -> None:
    """Grow the start greedily until the budget is spent or the floor is met."""
    run, now = scratch.run, state.now
    size = 0
    while now.size > size and not run.stop:
        size, now.logged = now.size, 0
        gather_sources(network, state, scratch, now.size)
        threshold = 0.0 if run.aim == MOST_WEIGHT else np.inf
        grow(network, state, scratch, run.cap, threshold, signed(1500 + 8 * now.size))
    trim(network, state, scratch, np.inf if run.aim == LEAST_COST else 0.0)
    _keep_if_best(network, state, scratch)


@inline
def _is_valid(network: Network, state: State, scratch: Scratch) -> bool:
    now, run = state.now, scratch.run
    lone_pendant = now.size == 1 and network.pendant[state.members[0]]
    return now.cost <= run.cap and now.weight >= run.floor and not lone_pendant


@helper
def _keep_if_best(network: Network, state: State, scratch: Scratch) -> None:
    now, run = state.now, scratch.run
    more, cheaper = now.weight - run.best_weight, run.best_cost - now.cost
    if run.aim == MOST_WEIGHT:
        better = more > 0 or (more == 0 and cheaper > 0)
    elif run.aim == LEAST_COST:
        better = cheaper > 0 or (cheaper == 0 and more > 0)
    else:
        better = more + run.price * cheaper >= 0
    if (better or run.best_size < 0) and _is_valid(network, state, scratch):
        run.best_size, run.best_weight, run.best_cost = now.size, now.weight, now.cost
        for i in range(now.size):
            scratch.best[i] = state.members[i]
