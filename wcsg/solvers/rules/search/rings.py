"""Where to start for two routes: rings through a few good sites, the *anchors*.

A ring cannot wander to distant weight one sensor at a time. So whole *legs*, the cheapest paths
between anchors, are annealed first. Legs that overlap count twice, as a second route will.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from wcsg.compiling.decorators import helper, inline, kernel, record
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.core.network import cells_of, cover_matrix, link_matrix
from wcsg.solvers.core.pool import RunPool
from wcsg.solvers.core.random_numbers import random_below, uniform
from wcsg.solvers.rules.network import RuledNetwork, worth_of_sites

_ANCHORS, _FEWEST_ANCHORS = 200, 12
_ATTEMPTS = 16
_MOST_WORK = 3e8  # no stop is heeded meanwhile
_WORK_FOR_AN_ENTRY = 10  # of the network, in finding one anchor and its legs
_LEFT = 0.25  # of a cell's weight, for later anchors once one sees it
_PULL = 0.2  # how much the worthiest site shortens a leg
_HOT, _COLD = 0.08, 0.01  # as shares of the weight
_UNDER, _OVER = 0.2, 2.5  # the powers of the cost by which merit falls, within the cap and beyond

_TOTALS = np.dtype(
    [("weight", float), ("cost", float), ("work", int), ("allowed", int), ("random", np.uint64)]
)


class Legs(NamedTuple):
    anchor: Ints
    length: Floats  # from each anchor to each
    came_from: Ints  # from each anchor to each site


class Ring(NamedTuple):
    now: Any  # a record of _TOTALS
    seen: Ints  # the units that each cell has
    # The anchor that follows each, or -1 if it is not on the ring.
    following: Ints
    trial: Ints
    best: Ints


def likely_rings(
    ruled: RuledNetwork, cap: float, work: float, random: np.random.RandomState, pool: RunPool
) -> list[Ints]:
    """Return different sets of sites that cost about `cap`, the best first.

    They need not be valid.
    """
    network, work = ruled.network, min(work, _MOST_WORK)
    entries = len(ruled.node) + len(network.link) + len(network.cover)
    many = int(min(_ANCHORS, work / _WORK_FOR_AN_ENTRY / entries))
    if many < _FEWEST_ANCHORS or cap <= 0:
        return []
    fixed = np.flatnonzero(network.required & ~network.pendant)[: many // 2]
    gateways = random.permutation(np.flatnonzero(ruled.gateway & ~network.required))[: many // 4]
    anchors = _anchors(ruled, [*fixed, *gateways], many)
    if len(anchors) < 2:
        return []
    legs, firsts = legs_between(ruled, anchors), len(fixed) or len(gateways) or len(anchors)

    seeds = random.randint(2**31, size=_ATTEMPTS)

    def attempt(number: int) -> tuple[tuple[int, ...], float]:
        first, each = number % firsts, work / _ATTEMPTS
        return ring_attempt(ruled, legs, cap, each, seeds[number], first, len(fixed))

    merits = dict(pool.map(attempt, range(_ATTEMPTS)))
    return [np.array(sites) for sites in sorted(merits, key=merits.__getitem__, reverse=True)]


def ring_attempt(
    ruled: RuledNetwork, legs: Legs, cap: float, work: float, seed: int, first: int, fixed: int
) -> tuple[tuple[int, ...], float]:
    """Return the sites and the merit of the best ring that one run finds."""
    following, trial, best = np.full((3, len(legs.anchor)), -1, np.int64)
    ring = Ring(record(_TOTALS), np.zeros(len(ruled.need), np.int64), following, trial, best)
    ring.now.random, ring.now.allowed = seed, work
    merit = _anneal(ruled, legs, ring, float(cap), first, fixed)
    return _sites_of(legs, best), merit


def _anchors(ruled: RuledNetwork, chosen: list[int], many: int) -> Ints:
    """Return the chosen sites, and then one by one the site that covers most of what is left."""
    network, covers = ruled.network, cover_matrix(ruled.network).astype(float)
    left, free = network.weight.copy(), ~network.pendant
    free[chosen] = False
    cost = network.cost + network.cost.mean() + 1e-300
    while len(chosen) < many and (value := covers @ left / cost * free).any():
        site = int(value.argmax())
        chosen.append(site)
        free[site] = False
        left[covers.indices[covers.indptr[site] : covers.indptr[site + 1]]] *= _LEFT
    return np.array(chosen, np.int64)


def legs_between(ruled: RuledNetwork, anchors: Ints) -> Legs:
    links, worth = link_matrix(ruled.network), worth_of_sites(ruled)
    step = ruled.network.cost * (1 - _PULL * worth / (worth.max() or 1.0))
    step += 1e-6 * (step.mean() or 1.0)
    lengths = sparse.csr_array((step[links.indices], links.indices, links.indptr), links.shape)
    length, came_from = dijkstra(lengths, indices=anchors, return_predecessors=True)
    return Legs(anchors, np.ascontiguousarray(length[:, anchors]), came_from.astype(np.int64))


def _sites_of(legs: Legs, following: Ints) -> tuple[int, ...]:
    sites = set()
    for start in np.flatnonzero(following >= 0):
        site = legs.anchor[following[start]]
        while site >= 0:
            sites.add(int(site))
            site = legs.came_from[start, site]
    return tuple(sorted(sites))


@kernel
def _anneal(
    ruled: RuledNetwork, legs: Legs, ring: Ring, cap: float, first: int, fixed: int
) -> float:
    """Anneal from the anchor `first`, keeping the `fixed` first ones.

    Return the best ring's merit.
    """
    now, size = ring.now, len(legs.anchor)
    ring.trial[first] = first
    for anchor in range(fixed):
        _insert(legs, ring.trial, anchor)
    _change(ruled, legs, ring, ring.following, ring.trial)
    merit = best = _merit(ring, cap)
    for anchor in range(size):
        ring.best[anchor] = ring.following[anchor] = ring.trial[anchor]
    while now.work < now.allowed:
        now.work += 6 * size
        kept = first if ruled.rooted else -1
        for _ in range(random_below(ring, 3)):
            _remove(ring, kept, fixed)
        for _ in range(random_below(ring, 3)):
            _insert(legs, ring.trial, random_below(ring, size))
        heat = _HOT * (_COLD / _HOT) ** (now.work / now.allowed)
        _change(ruled, legs, ring, ring.following, ring.trial)
        if _merit(ring, cap) >= merit * (1 + heat * math.log(uniform(ring) + 1e-300)):
            merit = _merit(ring, cap)
            for anchor in range(size):
                ring.following[anchor] = ring.trial[anchor]
                ring.best[anchor] = ring.trial[anchor] if merit > best else ring.best[anchor]
            best = max(best, merit)
        else:
            _change(ruled, legs, ring, ring.trial, ring.following)
            for anchor in range(size):
                ring.trial[anchor] = ring.following[anchor]
    return best


@inline
def _merit(ring: Ring, cap: float) -> float:
    spent = max(ring.now.cost / cap, 0.01)
    return float(max(ring.now.weight, 0.0) / spent ** (_UNDER if spent < 1 else _OVER))


@helper
def _insert(legs: Legs, following: Ints, anchor: int) -> None:
    """Put the anchor where it adds the least length, if it is in reach and not on the ring."""
    best, least = -1, np.inf
    for before in range(len(following)):
        after = following[before]
        if after >= 0 and following[anchor] < 0:
            detour = legs.length[before, anchor] + legs.length[anchor, after]
            if detour - legs.length[before, after] < least:
                best, least = before, detour - legs.length[before, after]
    if best >= 0:
        following[anchor], following[best] = following[best], anchor


@inline
def _remove(ring: Ring, kept: int, fixed: int) -> None:
    """Take any anchor off the trial ring, but not the last."""
    trial, before, found = ring.trial, -1, 0
    for anchor in range(len(trial)):
        if trial[anchor] >= fixed and trial[anchor] != kept and trial[anchor] != anchor:
            found += 1
            before = anchor if random_below(ring, found) == 0 else before
    if before >= 0:
        gone = trial[before]
        trial[before], trial[gone] = trial[gone], -1


@helper
def _change(ruled: RuledNetwork, legs: Legs, ring: Ring, old: Ints, new: Ints) -> None:
    for anchor in range(len(old)):
        if old[anchor] != new[anchor]:
            if old[anchor] >= 0:
                _count_leg(ruled, legs, ring, anchor, old[anchor], -1)
            if new[anchor] >= 0:
                _count_leg(ruled, legs, ring, anchor, new[anchor], 1)


@inline
def _count_leg(
    ruled: RuledNetwork, legs: Legs, ring: Ring, start: int, end: int, sign: int
) -> None:
    """Count a leg's sites in or out, but not its first site unless that is the only one."""
    network, now, site = ruled.network, ring.now, legs.anchor[end]
    while True:
        now.cost += sign * network.cost[site]
        now.work += 4 + len(cells_of(network, site))
        for cell in cells_of(network, site):
            ring.seen[cell] += sign
            if ring.seen[cell] + (sign < 0) == ruled.need[cell]:
                now.weight += sign * network.weight[cell]
        site = legs.came_from[start, site]
        if site < 0 or site == legs.anchor[start]:
            return
