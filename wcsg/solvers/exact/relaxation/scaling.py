"""Solving the relaxation by scaling, as Sinkhorn's method does for transport problems.

Each way's value is a centre times exp(its reduced worth). A sweep visits the rows in turn, and
moves each one's multiplier until the row just holds, which scales its two sides against each other.
Then the centre moves to the new values: a proximal step under entropy. A little is added to every
centre, which acts as a barrier. It keeps the point inside the feasible region, where the cuts that
it calls for stay useful.

Multipliers are in the exponent's units. Nothing here needs to be exact, since bounding.py gets a
valid bound from any multipliers at all.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, record, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.relaxation.formulation import Box, Model
from wcsg.solvers.exact.relaxation.rows import Rows, add_up

_SITE_POWER = 4.4  # a usual site's cost in the exponent: the length of a proximal step
_CELL_POWER = 2.9  # likewise any cell's weight, however light or heavy
_ROOT_BARRIER = 0.014  # of the barrier, at most, goes to the roots
_LEAST_CELL = 1e-3  # a cell's centre, from which it can soon come back
_MEMORY, _FIRST_SWEEPS = 0.042, 3.3  # a sweep's share in the multipliers' means; more at first

_PRICES = np.dtype(
    [
        ("on_weight", float),  # one of these two is the objective's, and one a multiplier
        ("on_cost", float),
        ("on_root", float),
        ("usual_cost", float),  # of a site
        ("usual_price", float),  # weight per cost
        ("paced_at", float),  # the `on_weight` for which the cells' paces were set
        ("sweeps", int),  # since the box last changed by branching
    ]
)


class Iterate(NamedTuple):
    prices: Any  # a record of _PRICES
    value: Floats  # a cell's may exceed 1, and then counts as 1
    centre: Floats
    on_site: Floats  # the multiplier of each site's bound
    pace: Floats  # how fast each variable answers to its multipliers
    gain: Floats  # a working array
    best_way: Floats  # a working array


def first_iterate(model: Model, usual_cost: float, usual_price: float, size: int) -> Iterate:
    """Spread evenly, as a plan of `size` sensors."""
    sites, ways, count = len(model.rank), model.way_start[0], model.way_start[-1]
    value = np.full(count, size / (count - ways))
    value[:ways] = 0.5
    value[model.way_start[:-1]] = 1 / sites
    prices = record(_PRICES)
    prices.usual_cost, prices.usual_price = usual_cost, usual_price
    prices.on_cost = _SITE_POWER / usual_cost
    prices.on_weight = prices.on_cost / usual_price
    return Iterate(
        prices,
        value,
        value.copy(),
        np.zeros(sites),
        np.ones(count),
        np.zeros(count),
        np.zeros(sites),
    )


@inline
def _exp(power: float) -> float:
    """Return about exp(power).

    Most steps are small, and then a Padé approximant is close enough.
    """
    if abs(power) > 1.0:
        return math.exp(min(max(power, -60.0), 20.0))
    even = 12.0 + power * power
    return (even + 6.0 * power) / (even - 6.0 * power)


@inline
def _log_ratio(above: float, below: float) -> float:
    """Return about log(above / below), but never more than 2 either way."""
    return 2.0 * (above - below) / (above + below + 1e-300)


@helper
def refresh(model: Model, box: Box, rows: Rows, point: Iterate) -> None:
    """Work the values out from the multipliers again, and bring those to their usual scale."""
    network, prices, sites = model.network, point.prices, len(model.rank)
    if model.cap < np.inf:
        scale = _SITE_POWER / max(prices.on_cost * prices.usual_cost, 1e-300)
        most = 1e3 * _SITE_POWER / (prices.usual_cost * prices.usual_price * prices.on_weight)
        _rescale(rows, point, min(max(scale, 0.25), 2.0, most))
    add_up(rows, rows.multiplier, point.gain)
    prices.paced_at = max(prices.on_weight, 1e-3 * prices.on_cost / prices.usual_price)
    for cell in range(sites, model.way_start[0]):
        weight = network.weight[cell - sites]
        point.pace[cell] = min(_CELL_POWER / (prices.paced_at * weight + 1e-300), 1e9)
        power = point.pace[cell] * (prices.on_weight * weight + point.gain[cell])
        point.value[cell] = point.centre[cell] * _exp(power)
    for site in range(sites):
        price = point.on_site[site] + prices.on_cost * network.cost[site] * (not box.lower[site])
        root = model.way_start[site]
        point.gain[root] -= prices.on_root
        for way in range(root, model.way_start[site + 1]):
            if box.upper[way]:
                point.value[way] = point.centre[way] * _exp(point.gain[way] - price)


@inline
def _rescale(rows: Rows, point: Iterate, scale: float) -> None:
    prices = point.prices
    prices.on_weight *= scale
    prices.on_cost *= scale
    prices.on_root *= scale
    for site in range(len(point.on_site)):
        point.on_site[site] *= scale
    for row in range(rows.size[0]):
        rows.multiplier[row] *= scale
        rows.mean[row] *= scale


@helper
def sweep(model: Model, box: Box, rows: Rows, point: Iterate, barrier: float, count: int) -> int:
    """Do `count` sweeps, and return the work. The `barrier` is in sensors, spread over all ways."""
    roots = ways = work = 0
    for site in range(len(model.rank)):
        roots += box.upper[model.way_start[site]]
    for way in range(model.way_start[0], len(box.upper)):
        point.value[way] *= box.upper[way]
        ways += box.upper[way]
    lift = barrier / max(1, ways)
    root_lift = min(lift, _ROOT_BARRIER * barrier / max(1, roots))
    for number in range(count):
        _recentre(model, box, point, lift, root_lift)
        point.prices.sweeps += 1
        work += _balance_rows(rows, point, number == 0)
        _balance_sites(model, box, point)
        if model.cap == np.inf:
            _balance_floor(model, box, point)
        work += 3 * len(box.upper) + 6 * len(model.rank)
    return work


@inline
def _recentre(model: Model, box: Box, point: Iterate, lift: float, root_lift: float) -> None:
    value, centre = point.value, point.centre
    for variable in range(model.way_start[0]):
        if box.lower[variable] or not box.upper[variable]:
            value[variable] = centre[variable] = box.upper[variable]
            point.pace[variable] = 0.0
        elif variable >= len(model.rank):
            moved = min(max(value[variable], _LEAST_CELL), 1.0)
            value[variable] = moved * min(max(value[variable] / centre[variable], 1e-26), 1e9)
            centre[variable] = moved
    for site in range(len(model.rank)):
        if box.upper[site]:
            added = root_lift
            for way in range(model.way_start[site], model.way_start[site + 1]):
                moved = min(value[way] + added, 2.0)
                value[way] = moved * min(max(value[way] / centre[way], 1e-26), 1e9) * box.upper[way]
                centre[way], added = moved, lift


@inline
def _balance_rows(rows: Rows, point: Iterate, idle_too: bool) -> int:
    value, work = point.value, 0
    fresh = max(_MEMORY, _FIRST_SWEEPS / (point.prices.sweeps + _FIRST_SWEEPS))
    for row in range(rows.size[0]):
        multiplier = rows.multiplier[row]
        if multiplier > 0 or idle_too or rows.mean[row] > 1e-4:
            ways, left = rows.way[rows.start[row] : rows.start[row + 1]], rows.left[row]
            total = _sum(value, ways)
            step = _log_ratio(value[left], total) / (1.0 + point.pace[left])
            step = max(min(step, _log_ratio(1.0, total)), -multiplier)
            work += 4 + len(ways)
            if step != 0:
                factor = _exp(step)
                for way in ways:
                    value[way] *= factor
                value[left] *= _exp(-point.pace[left] * step)
                rows.multiplier[row] = multiplier = multiplier + step
                work += 30 + len(ways)
        rows.mean[row] += fresh * (multiplier - rows.mean[row])
    return work


@inline
def _sum(value: Floats, ways: Ints) -> float:
    """Return the ways' sum, made in four strands that the processor adds up side by side."""
    first = second = third = fourth = 0.0
    whole = np.uint64(len(ways) & ~3)
    for i in range(np.uint64(0), whole, np.uint64(4)):
        first += value[ways[i]]
        second += value[ways[i + np.uint64(1)]]
        third += value[ways[i + np.uint64(2)]]
        fourth += value[ways[i + np.uint64(3)]]
    for way in ways[whole:]:
        first += value[way]
    return (first + second) + (third + fourth)


@inline
def _balance_sites(model: Model, box: Box, point: Iterate) -> None:
    """Scale the values to meet each site's bounds, then the budget, and then the one root."""
    value, cost, prices = point.value, model.network.cost, point.prices
    room, spent, spread = model.cap, 0.0, 1e-300
    for site in range(len(cost)):
        if not box.upper[site]:
            continue
        total = 1e-300
        for way in range(model.way_start[site], model.way_start[site + 1]):
            total += value[way]
        step = 0.0
        if box.lower[site] or total > 1 or point.on_site[site] != 0:
            step = max(math.log(total), -30.0 if box.lower[site] else -point.on_site[site])
            point.on_site[site] += step
            total *= _exp(-step)
        point.gain[site] = step
        if box.lower[site]:
            room -= cost[site]
        else:
            value[site] = total
            spent, spread = spent + total * cost[site], spread + total * cost[site] ** 2
    rise = 0.0
    if room < np.inf:
        rise = max(_log_ratio(spent, max(room, 0.0)) * spent / spread, -0.5 * prices.on_cost)
        prices.on_cost += rise
    rooted = 1e-300
    for site in range(len(cost)):
        if box.upper[site]:
            factor = _exp(-point.gain[site] - rise * cost[site] * (not box.lower[site]))
            for way in range(model.way_start[site], model.way_start[site + 1]):
                value[way] *= factor
            rooted += value[model.way_start[site]]
    prices.on_root += math.log(rooted)
    for site in range(len(cost)):
        value[model.way_start[site]] /= rooted


@inline
def _balance_floor(model: Model, box: Box, point: Iterate) -> None:
    weight, prices, sites = model.network.weight, point.prices, len(model.rank)
    wanted, covered, pliable = model.floor, 0.0, 0.0
    for cell in range(sites, signed(model.way_start[0])):
        if box.lower[cell]:
            wanted -= weight[cell - sites]
        else:
            covered += weight[cell - sites] * min(point.value[cell], 1.0)
            pliable += weight[cell - sites] * point.value[cell] * (point.value[cell] < 1)
    power = (wanted - covered) / (0.5 * abs(wanted - covered) + pliable + 0.1 * covered + 1e-300)
    rise = max(power * prices.paced_at / _CELL_POWER, -0.5 * prices.on_weight)
    prices.on_weight += rise
    for cell in range(sites, signed(model.way_start[0])):
        point.value[cell] *= _exp(rise * point.pace[cell] * weight[cell - sites])
