"""Making a set of sites a plan in which every sensor is needed."""

from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Ints
from wcsg.model.problem import SteinerProblem
from wcsg.solvers.presolve import Presolved, presolve
from wcsg.solvers.search.annealer import Candidate, Run
from wcsg.solvers.search.landscape import Landscape
from wcsg.solvers.task import Goal


class Tidier:
    """Connects a set of sites, cuts it down to the budget, and drops those that add nothing."""

    def __init__(self, land: Landscape) -> None:
        self._land, self._annealer = land, land.annealer()

    def __call__(self, sites: Ints) -> Candidate | None:
        if not len(sites):
            return None
        return self._annealer(Run(sites, self._land.goal, self._land.usual_price))


def needed_nodes(problem: SteinerProblem, presolved: Presolved, sites: Ints) -> Ints:
    """The plan's nodes in the graph problem, without any that could be dropped at no loss."""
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
    everything = np.arange(len(own.node))
    tidy = Tidier(Landscape.of(own.network, own.must, Goal(), everything))(everything)
    assert tidy is not None
    return np.append(own.nodes_of(tidy.sites), np.flatnonzero(chosen & paid))
