"""The search for plans of up to some hundred sensors: many short runs that breed.

One run settles in whichever region it starts. So the first runs start all over the field, and
later ones reheat, cross or extend the best plans that still differ from each other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.network import covered_cells
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.search.annealer import Run
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.schedule import Schedule
from wcsg.solvers.search.starts import richness
from wcsg.solvers.search.walks import nearest_sites

_RUNS = 60
_SHORTEST_RUN, _LONGEST_RUN = 5e4, 5e6
_ROOMY = 3  # plans side by side, from which a field counts as wide
_SCOUTING, _MOST_SCOUTING = 0.15, 0.5
_BRIEFEST = 10  # scouts for the work of one run
_FRESH_ODDS = 0.12  # after the scouting
_CROSS_ODDS, _UNION_ODDS = 0.65, 0.45
_PICKINESS = 2.5  # above 1, better plans are picked more often
_LEAP_ODDS, _FRESH_LEAP_ODDS = 0.8, 0.6
_FIRST_SIZE, _LAST_SIZE = 12, 4  # of the population
_ALIKE = 0.89  # the overlap from which only the better of two plans lives
_FRESH_HEAT, _REHEAT, _COLD = 1.1, 0.31, 0.075
_FRESH_PRICE = 0.55  # of the usual one, since a plan's last sensors earn less than its average


def evolve(
    scaled: ScaledProblem, schedule: Schedule, starts: list[Candidate]
) -> Iterator[Candidate]:
    """Yield each run's plan until the effort or the time is used up."""
    population = _Population(scaled)
    for candidate in starts:
        population.add(candidate, _FIRST_SIZE)
    odds, pace = _start_odds(scaled), _pace(scaled, schedule.horizon)
    for found in schedule.stream(
        scaled.annealer, lambda: _next_run(population, schedule, odds, pace)
    ):
        size = np.interp(schedule.fraction, [pace.scouting, 1], [pace.first_size, _LAST_SIZE])
        population.add(found, round(float(size)))
        yield found


class _Pace(NamedTuple):
    work: int  # of a run
    scouting: float  # the share of the search in which every run starts afresh
    scout_work: int
    first_size: float  # of the population
    leaping: float  # a factor on the odds of leaps


def _pace(scaled: ScaledProblem, horizon: float) -> _Pace:
    """Return how to pace the runs. A field with room for many plans needs many brief scouts."""
    sites, links = len(scaled.network.cost), len(scaled.network.link)
    work = np.clip(horizon / _RUNS, _SHORTEST_RUN, _LONGEST_RUN)
    width = max(1.0, sites / (scaled.usual_size * (1 + links / sites)) / _ROOMY)
    scouting = min(_MOST_SCOUTING, _SCOUTING * width**0.5)
    scout_work = max(_SHORTEST_RUN, 0.8 * work / min(width, _BRIEFEST))
    first_size = _FIRST_SIZE * scouting / _SCOUTING
    return _Pace(int(work), scouting, int(scout_work), first_size, 1 / width)


class _Population:
    """Good plans, the best first, no two of which are nearly the same."""

    def __init__(self, scaled: ScaledProblem) -> None:
        self.scaled = scaled
        self.members: list[tuple[Candidate, int]] = []

    def add(self, candidate: Candidate, size: int) -> None:
        newcomer = candidate, self._traits(candidate)
        rank = self.scaled.rank
        unlike = []
        for member in self.members:
            shared, either = member[1] & newcomer[1], member[1] | newcomer[1]
            if shared.bit_count() < _ALIKE * either.bit_count():
                unlike.append(member)
            elif rank(member[0]) > rank(candidate):
                return
        self.members = sorted([newcomer, *unlike], key=lambda m: rank(m[0]), reverse=True)[:size]

    def _traits(self, candidate: Candidate) -> int:
        """Return a bit for each cell, and for a share also for each site, since all plans may cover
        all.
        """
        traits = covered_cells(self.scaled.network, candidate.sites)
        if self.scaled.goal.cheapest:
            chosen = np.zeros(len(self.scaled.network.cost), bool)
            chosen[candidate.sites] = True
            traits = np.append(traits, chosen)
        return int.from_bytes(np.packbits(traits).tobytes())

    def pick(self, random: np.random.RandomState) -> Candidate:
        return self.members[int(len(self.members) * random.random_sample() ** _PICKINESS)][0]

    def cross(self, mother: Ints, father: Ints, random: np.random.RandomState) -> Ints:
        """Return both plans at once, or the mother near one of her sensors and the father
        elsewhere.
        """
        if random.random_sample() < _UNION_ODDS:
            return np.append(mother, father)
        size = len(self.scaled.network.cost)
        nearest = nearest_sites(self.scaled.network, mother[random.randint(len(mother))], size)
        place = np.full(size, size)
        place[nearest] = np.arange(len(nearest))
        border = np.sort(place[mother])[int(len(mother) * random.uniform(0.15, 0.7))]
        return np.append(mother[place[mother] <= border], father[place[father] > border])


def _next_run(population: _Population, schedule: Schedule, odds: Floats, pace: _Pace) -> Run:
    scaled, random = population.scaled, schedule.random
    scouting = schedule.fraction < pace.scouting or not population.members
    if scouting or random.random_sample() < _FRESH_ODDS:
        start = np.searchsorted(odds, random.random_sample(1) * odds[-1], "right")
        price = scaled.usual_price * (1.0 if scaled.goal.cheapest else _FRESH_PRICE)
        leaping = random.random_sample() < pace.leaping * _FRESH_LEAP_ODDS
        leaps = random.randint(1, 4) if leaping else 0
        heat = _FRESH_HEAT, _COLD
        return Run(start, scaled.goal, price, pace.scout_work, schedule.seed(), heat, leaps=leaps)
    parent = population.pick(random)
    sites, leaps = parent.sites, 0
    if random.random_sample() < _CROSS_ODDS:
        sites = population.cross(sites, population.pick(random).sites, random)
    elif random.random_sample() < pace.leaping * _LEAP_ODDS:
        leaps = 1
    heat = _REHEAT * random.uniform(0.5, 1.5), _COLD
    return Run(sites, scaled.goal, parent.price, pace.work, schedule.seed(), heat, leaps=leaps)


def _start_odds(scaled: ScaledProblem) -> Floats:
    """Return cumulative odds of starting at each site, which favour sites with much weight around
    them.
    """
    network = scaled.network
    # On a field many times the size of a plan, only the richest spots deserve a run.
    keenness = np.clip(len(network.cost) / (8 * scaled.usual_size), 1, 8)
    affordable = (network.cost <= scaled.goal.cap) & ~network.pendant
    return np.cumsum((richness(scaled) ** keenness + 1e-12) * affordable)
