"""Making a set of sites a plan in which every sensor is needed, and no budget lies idle."""

from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.core.presolve import Presolved, presolve
from wcsg.solvers.search.annealer import Run
from wcsg.solvers.search.greedy import grow_greedily
from wcsg.solvers.search.pruning import prune
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.walks import is_connected
from wcsg.solvers.task import Goal

_TRIMMED_UP_TO = 1_000  # sensors: trimming takes them out one by one, pruning by the branch


class Tidier:
    """It connects a set of sites, cuts it down to the budget, and drops those that add nothing."""

    def __init__(self, scaled: ScaledProblem) -> None:
        self._scaled, self._annealer = scaled, scaled.annealer()

    def __call__(self, sites: Ints) -> Candidate | None:
        network, goal = self._scaled.network, self._scaled.goal
        if not len(sites):
            return None
        excess = network.cost[sites].sum() - goal.cap
        if len(sites) > _TRIMMED_UP_TO and excess > 0 and is_connected(network, sites):
            sites = prune(network, sites, excess, np.inf)[0]
        return self._annealer(Run(sites, goal, self._scaled.usual_price))

    def topped_up(self, sites: Ints) -> Ints:
        """Return the valid plan, tidied and grown until no path that adds weight fits in the
        budget.
        """
        scaled = self._scaled
        while (tidy := self(sites)) is not None:
            if scaled.goal.cheapest:
                return tidy.sites
            sites = grow_greedily(scaled.network, tidy.sites, scaled.goal)
            if len(sites) == len(tidy.sites):
                break
        return sites


def needed_nodes(problem: SteinerProblem, presolved: Presolved, sites: Ints) -> Ints:
    """Return the plan's nodes in the graph, without any that could be dropped at no loss."""
    chosen = np.zeros(len(problem.ids), bool)
    chosen[presolved.nodes_of(sites)] = True
    # Once paid for, a terminal may hang on any chosen neighbour, which can free the one it had.
    paid = problem.terminal & (problem.cost > 0)
    if paid.any():
        cost = np.where(paid, 0.0, problem.cost)
        problem = replace(problem, cost=cost, forbidden=problem.forbidden | (paid & ~chosen))
    own = presolve(problem, chosen & ~paid)
    if not own.network.weight.size and not own.network.required.any():
        return np.empty(0, np.int64)
    tidier = Tidier(ScaledProblem.of(own.network, own.required_cell, Goal()))
    tidy = tidier(np.arange(len(own.node)))
    assert tidy is not None
    return np.append(own.nodes_of(tidy.sites), np.flatnonzero(chosen & paid))
