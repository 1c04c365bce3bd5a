"""A bound without a linear program, for any size: it forgets that sensors must be connected."""

import math

import numpy as np

from wcsg.solvers.core.network import Network, cover_matrix
from wcsg.solvers.task import Goal

_WORK = 2e7  # coefficients looked at


def quick_bound(network: Network, goal: Goal) -> float:
    """Return a bound on the weight, or for a share on the cost negated.

    Split each cell's weight into a part granted for free and a part paid to every chosen site that
    covers it. No plan is then worth less than before, and the best one is a knapsack. The split
    improves by subgradient steps.
    """
    covers, weight, cost = cover_matrix(network).astype(float), network.weight, network.cost
    paid, best = weight.copy(), math.inf
    for step in range(int(np.clip(_WORK / (covers.nnz + 30 * len(cost) + 1), 1, 40))):
        worth = covers @ paid
        free = network.required | (cost == 0)
        rest = np.flatnonzero(~free & (worth > 0))
        rest = rest[np.argsort(-worth[rest] / cost[rest], kind="stable")]
        worths = np.cumsum(np.append((weight - paid).sum() + worth[free].sum(), worth[rest]))
        costs = np.cumsum(np.append(cost[free].sum(), cost[rest]))
        # The margins cover the rounding of these sums.
        if goal.cheapest:
            spent = np.interp(goal.floor * (1 - 1e-10), worths, costs)
            best = min(best, -spent * (1 - 1e-10))
        else:
            spent = goal.cap
            best = min(best, np.interp(spent * (1 + 1e-10), costs, worths) * (1 + 1e-10))
        free[rest[costs[1:] <= spent]] = True
        times_seen = free @ covers
        paid = (paid + weight * np.sign(1 - times_seen) * 0.4 * 0.9**step).clip(0, weight)
    return float(best)
