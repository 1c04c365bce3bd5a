"""A valid bound from any multipliers, and the variables that it settles.

Once the rows are priced into the objective, what is left falls apart: each cell is taken if it is
worth something, each site by its best way if that is worth its cost, and one site as the root.
"""

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.solvers.exact.relaxation.formulation import Box, Model
from wcsg.solvers.exact.relaxation.rows import Rows, add_up
from wcsg.solvers.exact.relaxation.scaling import Iterate

_ROUNDING = 1e-13  # of the sum of all terms' sizes
_PRICE_TRIALS = 7
_UNREACHABLE = 1e4  # stands in for an infinite loss; any finite one leaves the bound valid


@helper
def bound_and_fix(model: Model, box: Box, rows: Rows, point: Iterate, cutoff: float) -> float:
    """Return a bound, and narrow the box to the choices that can still reach `cutoff`."""
    gain = point.gain
    sizes = add_up(rows, rows.mean, gain)
    for site in range(len(model.rank)):
        best = -np.inf
        for way in range(model.way_start[site] + 1, model.way_start[site + 1]):
            best = max(best, gain[way] if box.upper[way] else -np.inf)
        point.best_way[site] = best

    # The multiplier of the budget, or of the floor, is cheap to improve on.
    on_weight, on_cost, step = point.prices.on_weight, point.prices.on_cost, 0.01
    least = _worth(model, box, point, on_weight, on_cost)[0]
    cheapest = model.cap == np.inf
    for _ in range(_PRICE_TRIALS):
        weight, cost = on_weight * (1 + step * cheapest), on_cost * (1 + step * (not cheapest))
        worth = _worth(model, box, point, weight, cost)[0]
        if worth < least:
            least, on_weight, on_cost, step = worth, weight, cost, min(1.5 * step, 0.5)
        else:
            step *= -0.6
    worth, root, more_sizes = _worth(model, box, point, on_weight, on_cost)
    worth += _ROUNDING * (sizes + more_sizes)
    unit = on_cost if cheapest else on_weight
    slack = worth - cutoff * unit + _ROUNDING * abs(worth)
    if slack >= 0:
        _fix(model, box, point, on_weight, on_cost, root, slack)
    return float(worth / unit)


@inline
def _as_child(box: Box, point: Iterate, site: int, price: float) -> float:
    """Return the most that the site is worth if it is not the root."""
    worth = point.best_way[site] - price
    if box.lower[site]:  # and if it can only be the root, this still leaves that the best choice
        return max(worth, -price - _UNREACHABLE)
    return max(worth, 0.0)


@helper
def _worth(
    model: Model, box: Box, point: Iterate, on_weight: float, on_cost: float
) -> tuple[float, float, float]:
    """Return the priced objective's maximum, the root's part in it, and the sum of its terms'
    sizes.
    """
    network, gain, sites = model.network, point.gain, len(model.rank)
    total = on_cost * model.cap if model.cap < np.inf else -on_weight * model.floor
    root, sizes = -np.inf, abs(total)
    for cell in range(sites, signed(model.way_start[0])):
        if box.upper[cell]:
            worth = on_weight * network.weight[cell - sites] + gain[cell]
            total += worth if box.lower[cell] else max(worth, 0.0)
            sizes += abs(worth)
    for site in range(sites):
        if box.upper[site]:
            price = on_cost * network.cost[site]
            worth = _as_child(box, point, site, price)
            total += worth + gain[site]
            sizes += abs(worth)
            if box.upper[model.way_start[site]]:
                root = max(root, gain[model.way_start[site]] - price - worth)
    return total + root, root, sizes + abs(max(root, -1e300))


@inline
def _fix(
    model: Model,
    box: Box,
    point: Iterate,
    on_weight: float,
    on_cost: float,
    root: float,
    slack: float,
) -> None:
    """Rule out each choice that loses more than `slack` against the best one."""
    network, gain, sites = model.network, point.gain, len(model.rank)
    for cell in range(sites, signed(model.way_start[0])):
        if box.upper[cell] and not box.lower[cell]:
            worth = on_weight * network.weight[cell - sites] + gain[cell]
            box.lower[cell], box.upper[cell] = worth > slack, -worth <= slack
    for site in range(sites):
        if box.upper[site]:
            price = on_cost * network.cost[site]
            worth, first = _as_child(box, point, site, price), model.way_start[site]
            box.upper[first] &= root + worth + price - gain[first] <= slack
            for way in range(first + 1, model.way_start[site + 1]):
                box.upper[way] &= worth + price - gain[way] <= slack
            box.lower[site] |= worth > slack
