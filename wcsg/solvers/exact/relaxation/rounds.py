"""Rounds of the relaxation on one box, ever sharper as the gap closes, until they stop paying.

The tolerance is the share of the objective that need not be resolved yet. It sets the barrier, and
how violated a cut must be.
"""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import inline, kernel, record, signed
from wcsg.model.arrays import Floats
from wcsg.solvers.exact.relaxation.bounding import bound_and_fix
from wcsg.solvers.exact.relaxation.cuts import add_cuts
from wcsg.solvers.exact.relaxation.flow import Flow
from wcsg.solvers.exact.relaxation.formulation import Box, Model
from wcsg.solvers.exact.relaxation.propagation import propagate
from wcsg.solvers.exact.relaxation.rows import Rows, drop_idle_rows
from wcsg.solvers.exact.relaxation.scaling import Iterate, refresh, sweep

# Tuned together on generated fields and graphs of all kinds.
_SWEEPS, _SWEPT_TERMS = 8, 20_000_000  # in a round, which cannot be stopped half-way
_REFRESH_EVERY = 4  # rounds
_FIRST_TOLERANCE, _FADING = (
    0.08,
    30,
)  # it halves in this many rounds, or in a third as many branchings
_SHARPENING = 0.3  # of the tolerance, once the first node's bound has stalled
_BARRIER, _BARRIER_UP_TO = (
    2.4,
    75,
)  # times the tolerance and the plan's size; more slows large plans
_LEAST_VIOLATION, _MOST_VIOLATION = 0.02, 0.09
_FEED_WITHIN = 10  # sensors: feed rows close little of a wider gap, and make flows dear
_LONGEST_REST = 7  # rounds without looking for cuts
# For the first node, and for the others:
_LEAST_ROUNDS = 20, 4
_STALL = 0.03, 0.125  # of the gap: rounds go on while the last fifth of them closed this much
_CUTTING = 1.3, 0.35  # the work on cuts for each unit of work on sweeps

_ROUNDS = np.dtype(
    [
        ("size", int),  # of a plan
        ("depth", int),  # of the node
        ("bound", float),
        ("rounds", int),
        ("sharpened_at", int),  # a round, or 0
        ("next_cuts", int),  # a round
        ("rest", int),
        ("done", bool),
    ]
)


class Rounds(NamedTuple):
    """The record of how far the work on one box has come."""

    now: Any  # a record of _COURSE
    bounds: Floats  # the best of its own after each round, of which there can be only so many


def new_rounds(model: Model) -> Rounds:
    # In a tiny model, branching is quicker than creeping.
    return Rounds(record(_ROUNDS), np.full(20 + len(model.rank), np.inf))


def begin_rounds(rounds: Rounds, size: int, depth: int, bound: float) -> None:
    given = {"size": size, "depth": depth, "bound": bound}
    for name in _ROUNDS.names or ():
        rounds.now[name] = given.get(name, 0)


@kernel
def run_rounds(
    model: Model,
    box: Box,
    rows: Rows,
    point: Iterate,
    flow: Flow,
    rounds: Rounds,
    cutoff: float,
    most_work: int,
) -> int:
    """Lower the bound and narrow the box, and return the work done."""
    now, work = rounds.now, 0
    while work < most_work and not now.done:
        bound, spent = _round(model, box, rows, point, flow, rounds, cutoff)
        now.rounds, work = now.rounds + 1, work + spent
        rounds.bounds[now.rounds] = min(rounds.bounds[now.rounds - 1], bound)
        now.bound = min(now.bound, rounds.bounds[now.rounds])
        now.done = now.bound < cutoff or now.rounds + 1 == len(rounds.bounds)
        if _stalls(rounds, cutoff):
            now.done |= now.depth > 0 or now.sharpened_at > 0
            now.sharpened_at = now.rounds
    return work


@inline
def _round(
    model: Model, box: Box, rows: Rows, point: Iterate, flow: Flow, rounds: Rounds, cutoff: float
) -> tuple[float, int]:
    """Do one round, and return a bound and the work done."""
    now, tolerance = rounds.now, _tolerance(model, point, rounds, cutoff)
    terms = signed(rows.start[rows.size[0]])
    work = 4 * terms + 10 * len(point.value)
    bound = propagate(model, box)
    if bound < cutoff:
        return bound, work
    if now.rounds % _REFRESH_EVERY == 0:
        refresh(model, box, rows, point)
    barrier = _BARRIER * tolerance * min(now.size, _BARRIER_UP_TO)
    swept = sweep(model, box, rows, point, barrier, min(_SWEEPS, 1 + _SWEPT_TERMS // (1 + terms)))
    bound = min(bound, bound_and_fix(model, box, rows, point, cutoff))
    if bound >= cutoff:
        drop_idle_rows(rows, box)
        bound = min(bound, propagate(model, box))
    if bound < cutoff or now.rounds < now.next_cuts:
        return bound, work + swept

    violation = min(max(2.3 * tolerance, _LEAST_VIOLATION), _MOST_VIOLATION)
    feeding, effort = tolerance * now.size <= _FEED_WITHIN, int(_CUTTING[min(now.depth, 1)] * swept)
    found = add_cuts(model, box, rows, point.value, flow, violation, feeding, effort)
    now.rest = 0 if found else min(2 * now.rest + 1, _LONGEST_REST)
    now.next_cuts = now.rounds + 1 + now.rest
    return bound, work + swept + flow.now.work


@inline
def _tolerance(model: Model, point: Iterate, rounds: Rounds, cutoff: float) -> float:
    """Return the gap, as a share of what a plan's cost is worth at the margin."""
    now, prices = rounds.now, point.prices
    per_cost = 1.0 if model.cap == np.inf else prices.on_cost / prices.on_weight
    gap = (now.bound - cutoff) / (now.size * prices.usual_cost * per_cost + 1e-300)
    tolerance = min(gap, _FIRST_TOLERANCE / (1 + (now.rounds + 10 * now.depth) / _FADING))
    return max(tolerance * (_SHARPENING if now.sharpened_at else 1.0), 1e-7)


@inline
def _stalls(rounds: Rounds, cutoff: float) -> bool:
    now, later = rounds.now, min(rounds.now.depth, 1)
    if now.rounds - now.sharpened_at <= max(_LEAST_ROUNDS[later], now.sharpened_at // 4):
        return False
    last = rounds.bounds[now.rounds]
    closed = rounds.bounds[now.rounds - max(2, now.rounds // 5)] - last
    return not closed > _STALL[later] * min(last - cutoff, abs(last))
