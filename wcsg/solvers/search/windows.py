"""Annealing a large plan one window of the field at a time.

Outside a window the plan stands still, each piece of it shrunk to one required site. A window
keeps whatever earns more than a given price for its cost, which is how windows trade budget.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wcsg.model.arrays import Ints
from wcsg.solvers.core.network import (
    Network,
    network_of,
    rows_of,
    totals,
)
from wcsg.solvers.search.annealer import Run
from wcsg.solvers.search.scaled import ScaledProblem
from wcsg.solvers.search.schedule import BATCH, Schedule
from wcsg.solvers.search.walks import nearest_sites, pieces
from wcsg.solvers.search.workspace import BEST_AT_PRICE
from wcsg.solvers.task import Goal

SENSORS = 90  # in a window, roughly
_MOST_LINKS = 200_000
_MOST_WORK = 1_500_000
_HEAT, _COLD = 0.8, 0.12


@dataclass(frozen=True)
class _Window:
    centre: int
    size: int  # in sites
    seed: int
    heat: float


class LargePlan:
    """A connected plan that windows change."""

    def __init__(self, scaled: ScaledProblem, schedule: Schedule, sites: Ints) -> None:
        self._scaled, self._schedule, self._network = scaled, schedule, scaled.network
        self._chosen = np.zeros(len(scaled.network.cost), bool)
        self._seen = np.zeros(len(scaled.network.weight), np.int64)
        self._degree = np.diff(scaled.network.link_start)
        self.weight = self.cost = 0.0
        self._change(sites[:0], sites)
        # Short runs if need be, so that every part of the plan gets many turns.
        self._work = int(np.clip(3 * schedule.horizon / scaled.usual_size, 2e5, _MOST_WORK))

    @property
    def sites(self) -> Ints:
        return np.flatnonzero(self._chosen)

    def become(self, sites: Ints) -> None:
        self._change(self.sites, sites)

    def improve(self, price: float, goal: Goal) -> None:
        """Anneal one batch of windows. The plan must meet `goal`, and goes on meeting it."""
        schedule, random, sites = self._schedule, self._schedule.random, self.sites
        degree = self._degree[sites].mean()
        size = min(SENSORS * (1.5 + degree), _MOST_LINKS / (1 + degree))
        windows = [
            _Window(
                c, int(size * random.uniform(0.6, 1.4)), schedule.seed(), random.uniform(0.5, 1.5)
            )
            for c in random.choice(sites, BATCH).tolist()
        ]
        setting_up = int(300_000 + 5 * len(sites) + 20 * size * degree)
        work = BATCH * (self._work + setting_up)
        for change in schedule.batch(
            lambda window: self._solve(window, price, goal), windows, work
        ):
            if change is not None:
                self._try(*change, price, goal)

    def _solve(self, window: _Window, price: float, goal: Goal) -> tuple[Ints, Ints] | None:
        """Return the sites to remove and to add.

        This runs beside other windows, so it only reads.
        """
        inside = np.sort(nearest_sites(self._network, window.centre, window.size))
        part, start = self._cut_out(inside), np.flatnonzero(self._chosen[inside])
        weight, cost = totals(part, start)
        share = Goal(cost + (goal.cap - self.cost) / 2, weight - (self.weight - goal.floor) / 2)
        heat = (_HEAT * window.heat, _COLD)
        run = Run(start, share, price, self._work, window.seed, heat, BEST_AT_PRICE)
        found = self._schedule.pool.anneal(self._scaled.annealer(part), run)
        if found is None:
            return None
        after = np.zeros(len(part.cost), bool)
        after[found.sites] = True
        after, before = after[: len(inside)], self._chosen[inside]
        return inside[before & ~after], inside[after & ~before]

    def _cut_out(self, inside: Ints) -> Network:
        """Return the sites `inside`, then one free required site for each piece of the plan
        outside.
        """
        network, size = self._network, len(inside)
        head, tail = rows_of(network.link_start, network.link, inside)
        outside = self._chosen.copy()
        outside[inside] = False
        count, number = pieces(network, outside, head)
        number[outside] += size
        number[inside] = np.arange(size)
        head = number[head]
        keep, back = head >= 0, head >= size
        arcs = np.append(tail[keep], head[back]), np.append(head[keep], tail[back])
        links = sparse.csr_array((np.ones(len(arcs[0]), bool), arcs), shape=(size + count,) * 2)

        cell, site = rows_of(network.cover_start, network.cover, inside)
        seen_inside = np.bincount(cell[self._chosen[inside][site]], minlength=len(self._seen))
        at_stake = seen_inside[cell] == self._seen[cell]
        cells, column = np.unique(cell[at_stake], return_inverse=True)
        pairs = np.ones(len(column), bool), (site[at_stake], column)
        return network_of(
            links,
            sparse.csr_array(pairs, shape=(size + count, len(cells))),
            np.append(network.cost[inside], np.zeros(count)),
            network.weight[cells],
            np.append(network.required[inside], np.ones(count, bool)),
            np.append(network.pendant[inside], np.zeros(count, bool)),
        )

    def _try(self, removed: Ints, added: Ints, price: float, goal: Goal) -> None:
        """Make the change, unless an earlier window of the batch has spoilt it."""
        removed, added = removed[self._chosen[removed]], added[~self._chosen[added]]
        before = self.weight - price * self.cost
        self._change(removed, added)
        gains = self.weight - price * self.cost >= before and goal.allows(self.weight, self.cost)
        sites = self.sites
        lone_pendant = len(sites) == 1 and self._network.pendant[sites[0]]
        if not gains or lone_pendant or pieces(self._network, self._chosen, sites)[0] != 1:
            self._change(added, removed)

    def _change(self, removed: Ints, added: Ints) -> None:
        network = self._network
        for sites, step in ((removed, -1), (added, 1)):
            self._chosen[sites] = step > 0
            self.cost += step * float(network.cost[sites].sum())
            np.add.at(self._seen, rows_of(network.cover_start, network.cover, sites)[0], step)
        self.weight = float(network.weight[self._seen > 0].sum())
