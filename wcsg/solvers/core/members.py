"""The sites of the plan that a kernel is changing, with their links and a log for undoing."""

from typing import Any, NamedTuple

import numpy as np

from wcsg.compiling.decorators import inline, record, signed, view
from wcsg.model.arrays import Ints
from wcsg.solvers.core.network import Network, links_of
from wcsg.solvers.core.random_numbers import random_below

_TOTALS: list[tuple[str, type]] = [
    ("weight", float),
    ("cost", float),
    ("size", int),
    ("logged", int),
    ("work", int),  # list entries looked at: a clock that is the same on every machine
    ("random", np.uint64),
]


class Members(NamedTuple):
    now: Any  # a record of _TOTALS, and of whatever else its search counts
    sites: Ints  # the first `now.size` are the plan
    place: Ints  # of each site in `sites`, or -1
    neighbours: Ints  # each member's links to members, at the start of its slot in the link list
    neighbour_count: Ints
    log: Ints  # the first `now.logged` were added or removed since the last commit


def no_members(network: Network, *more_totals: tuple[str, type]) -> Members:
    """Return an empty plan, whose record has these fields too."""
    sites = len(network.cost)
    return Members(
        now=record(np.dtype([*_TOTALS, *more_totals])),
        sites=np.zeros(sites + 1, np.uint32),
        place=np.full(sites + 1, -1, np.int32),
        neighbours=np.zeros(len(network.link), np.uint32),
        neighbour_count=np.zeros(sites, np.uint32),
        log=np.zeros(8 * sites + 64, np.uint32),
    )


@inline
def is_member(members: Members, site: int) -> bool:
    return bool(members.place[site] >= 0)


@inline
def member_at(members: Members, place: int) -> int:
    return signed(members.sites[place])


@inline
def random_member(members: Members) -> int:
    return member_at(members, random_below(members, members.now.size))


@view
def all_members(members: Members) -> Ints:
    return members.sites[: members.now.size]


@view
def neighbours_of(network: Network, members: Members, site: int) -> Ints:
    """Return the members that this member links to."""
    start = network.link_start[site]
    return members.neighbours[start : start + members.neighbour_count[site]]


@inline
def add_member(network: Network, members: Members, site: int) -> None:
    now = members.now
    _log(members, site)
    members.sites[now.size], members.place[site] = site, now.size
    now.size += 1
    now.cost += network.cost[site]
    for other in links_of(network, site):
        if members.place[other] >= 0:
            members.neighbours[network.link_start[site] + members.neighbour_count[site]] = other
            members.neighbours[network.link_start[other] + members.neighbour_count[other]] = site
            members.neighbour_count[site] += 1
            members.neighbour_count[other] += 1


@inline
def remove_member(network: Network, members: Members, site: int) -> int:
    """Return the work that it took to strike the site off its neighbours' lists."""
    now, work = members.now, 0
    _log(members, site)
    now.size -= 1
    last = members.sites[now.size]
    members.sites[members.place[site]], members.place[last] = last, members.place[site]
    members.place[site] = -1
    now.cost -= network.cost[site]
    for other in neighbours_of(network, members, site):
        theirs, i = neighbours_of(network, members, other), 0
        while theirs[i] != site:
            i += 1
        theirs[i] = theirs[len(theirs) - 1]
        members.neighbour_count[other] -= 1
        work += i >> 2
    members.neighbour_count[site] = 0
    return work


@inline
def _log(members: Members, site: int) -> None:
    members.log[min(members.now.logged, len(members.log) - 1)] = site
    members.now.logged += 1
