"""The search for plans of up to a few hundred sensors: many short runs that breed.

One run settles in whichever region it starts. So the first runs start all over the field, and
later ones reheat or cross the best plans that still differ from each other.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.solvers.network import cover_matrix, covered_cells, link_matrix
from wcsg.solvers.search.annealer import Candidate, Run
from wcsg.solvers.search.crew import BATCH, Crew
from wcsg.solvers.search.landscape import Landscape

_SCOUTING = 0.3  # of the search, in which every run starts afresh
_FRESH_ODDS = 0.1  # after that
_CROSS_ODDS = 0.6
_FIRST_SIZE, _LAST_SIZE = 12, 3  # of the population
_ALIKE = 0.85  # the overlap from which only the better of two plans lives
_FRESH_HEAT, _REHEAT, _COLD = 0.9, 0.6, 0.08


def evolve(land: Landscape, crew: Crew, starts: list[Candidate]) -> Iterator[Candidate]:
    """Yields each run's plan until the crew is done."""
    population = _Population(land)
    for candidate in starts:
        population.add(candidate, _FIRST_SIZE)
    do, odds = crew.runner(land.annealer), _start_odds(land)
    # The smaller a plan is against its field, the more places there are to try.
    run_count = np.clip(10 * len(odds) / land.usual_size, 60, 160)
    work = int(np.clip(crew.horizon / run_count, 5e4, 5e6))
    while (progress := crew.fraction) < 1:
        runs = [_next_run(population, crew, odds, progress, work) for _ in range(BATCH)]
        size = round(float(np.interp(progress, [_SCOUTING, 1], [_FIRST_SIZE, _LAST_SIZE])))
        for found in filter(None, crew.batch(do, runs, BATCH * work)):
            population.add(found, size)
            yield found


class _Population:
    """Good plans, the best first, no two of which are nearly the same."""

    def __init__(self, land: Landscape) -> None:
        self.land = land
        self.links = link_matrix(land.network).astype(float)
        self.members: list[tuple[Candidate, Flags]] = []

    def add(self, candidate: Candidate, size: int) -> None:
        newcomer = candidate, self._traits(candidate)
        rank = self.land.rank
        unlike = []
        for member in self.members:
            shared = np.count_nonzero(member[1] & newcomer[1])
            if shared < _ALIKE * np.count_nonzero(member[1] | newcomer[1]):
                unlike.append(member)
            elif rank(member[0]) > rank(candidate):
                return
        self.members = sorted([newcomer, *unlike], key=lambda m: rank(m[0]), reverse=True)[:size]

    def _traits(self, candidate: Candidate) -> Flags:
        """Its cells and its sites: plans that cover everything differ only in the latter."""
        chosen = np.zeros(len(self.land.network.cost), bool)
        chosen[candidate.sites] = True
        return np.append(covered_cells(self.land.network, candidate.sites), chosen)

    def pick(self, random: np.random.RandomState) -> Candidate:
        return self.members[int(len(self.members) * random.random_sample() ** 1.5)][0]

    def cross(self, mother: Ints, father: Ints, random: np.random.RandomState) -> Ints:
        """Both plans at once, or the mother near one of her sensors and the father elsewhere."""
        if random.random_sample() < 0.5:
            return np.union1d(mother, father)
        nearest_first = breadth_first_order(
            self.links, random.choice(mother), return_predecessors=False
        )
        mine = np.flatnonzero(np.isin(nearest_first, mother))
        near = nearest_first[: 1 + mine[int(len(mine) * random.uniform(0.15, 0.7))]]
        return np.union1d(np.intersect1d(mother, near), np.setdiff1d(father, near))


def _next_run(population: _Population, crew: Crew, odds: Floats, progress: float, work: int) -> Run:
    land, random = population.land, crew.random
    if progress < _SCOUTING or not population.members or random.random_sample() < _FRESH_ODDS:
        start = np.searchsorted(odds, random.random_sample(1) * odds[-1], "right")
        price = land.usual_price * (1.0 if land.goal.cheapest else 0.7)
        return Run(start, land.goal, price, work, crew.seed(), (_FRESH_HEAT, _COLD))
    parent = population.pick(random)
    sites = parent.sites
    if random.random_sample() < _CROSS_ODDS:
        sites = population.cross(sites, population.pick(random).sites, random)
    heat = _REHEAT * random.uniform(0.5, 1.5)
    return Run(sites, land.goal, parent.price, work, crew.seed(), (heat, _COLD))


def _start_odds(land: Landscape) -> Floats:
    """Cumulative odds of starting at each site, which favour sites with much weight around them."""
    network = land.network
    links, covers = link_matrix(network).astype(float), cover_matrix(network)
    affordable = (network.cost <= land.goal.cap) & ~network.pendant
    around = covers @ (network.weight / np.maximum(1, np.diff(network.seer_start)))
    degree = 1.0 + np.diff(network.link_start)
    for _ in range(int(np.clip(2e6 // (1 + links.nnz), 1, land.usual_size / 2 + 1))):
        around = (around + links @ around) / degree
    # On a field many times the size of a plan, only the richest spots deserve a run.
    keenness = int(np.clip(len(around) / (5 * land.usual_size), 1, 8))
    return np.cumsum(((around / (around.max() or 1)) ** keenness + 1e-12) * affordable)
