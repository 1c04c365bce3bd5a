"""One run on a star, in which every sensor links straight to a gateway.

Moving a gateway means moving all its sensors, which no small move achieves. So a run first moves
gateways, and places their sensors greedily each time. Then it anneals the sensors.

A sensor needs only some gateway in range, so the layout here has no links, which makes every change
cheap. The tally's `touch` counts the chosen gateways that each site links to.
"""

import math
from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, kernel, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.heap import clear, pop, push
from wcsg.solvers.network import Network
from wcsg.solvers.ruled.annealing import adapt_price
from wcsg.solvers.ruled.course import Course, keep_if_best, merit, threshold
from wcsg.solvers.ruled.exchanging import seer_of
from wcsg.solvers.ruled.layout import Layout
from wcsg.solvers.ruled.tally import Tally, change_by, flip, recount
from wcsg.solvers.search.state import below, cells_of, links_of, uniform

_FOR_GATEWAYS = 0.65  # of a fresh run's work, before the sensors are annealed
_MOVES_BEFORE_REFILL = 4  # for each gateway
_GATEWAY_HEAT = 0.15  # in sensors
_JUMP_ODDS, _JUMP_TRIALS = 0.4, 10
_SHIFT_NOISE = 0.3
_MOST_RIVALS = 8  # of which a distant site is the one that covers most
_NEARBY_ODDS, _ADDING_ODDS = 0.7, 0.1


class Star(NamedTuple):
    network: Network  # with its links
    gateways: Ints
    share: Floats  # of the weight that a site covers, which is its own if all sites split the cells
    worth: Floats  # all the weight that it covers


@kernel
def anneal_star(layout: Layout, star: Star, tally: Tally, course: Course, start: Ints) -> None:
    """Leave the best plan met in `course.best`; its size is -1 if none was valid.

    With no work to do, this only fills the start up greedily.
    """
    now, run = tally.now, course.run
    _become(layout, star, tally, start)
    run.best_size, now.work = -1, 0  # whatever the last run left behind
    is_fresh = now.size == _gather_gateways(layout, tally)
    _fill(layout, star, tally, course)
    if not run.work or not _gather_gateways(layout, tally):
        return
    if is_fresh:
        _move_gateways(layout, star, tally, course, now.work + _FOR_GATEWAYS * run.work)
        if run.best_size >= 0:
            _become(layout, star, tally, course.best[: run.best_size])
    _anneal_sensors(layout, star, tally, course, run.work)


@helper
def _move_gateways(layout: Layout, star: Star, tally: Tally, course: Course, end: float) -> None:
    now, run = tally.now, course.run
    while now.work < end and not run.stop:
        for _ in range(_MOVES_BEFORE_REFILL * _gather_gateways(layout, tally)):
            if now.work < end and not run.stop:
                run.heat = _GATEWAY_HEAT * run.price * run.usual_cost
                _move_gateway(layout, star, tally, course, uniform(tally) < _JUMP_ODDS)
        now.work += 10
        for place in range(now.size - 1, -1, -1):
            if not layout.gateway[tally.members[place]]:
                flip(layout, tally, tally.members[place])
        _fill(layout, star, tally, course)


@helper
def _anneal_sensors(layout: Layout, star: Star, tally: Tally, course: Course, end: float) -> None:
    now, run = tally.now, course.run
    began, move = now.work, 0
    while now.work < end and now.size and not run.stop:
        if move % 64 == 0:
            done = (now.work - began) / (end - began)
            run.heat = run.hot * (run.cold / run.hot) ** done * run.usual_price * run.usual_cost
        move, now.logged = move + 1, 0
        _move_sensor(layout, star, tally, course)
        now.work += 20
        if now.logged:
            keep_if_best(layout, tally, course)
        adapt_price(layout, tally, course, move)


@inline
def _move_sensor(layout: Layout, star: Star, tally: Tally, course: Course) -> None:
    """Add a sensor, or else remove one and perhaps put another in its place."""
    network, bar = layout.network, threshold(tally, course)
    old = tally.members[below(tally, tally.now.size)]
    cells = cells_of(network, old)
    if len(cells) and uniform(tally) < _NEARBY_ODDS:
        new = seer_of(layout, tally, signed(cells[below(tally, len(cells))]))
    else:
        new = below(tally, len(layout.node))
        for _ in range(below(tally, _MOST_RIVALS)):
            rival = below(tally, len(layout.node))
            if _may_join(layout, tally, rival) and star.worth[rival] > star.worth[new]:
                new = rival
    if uniform(tally) >= _ADDING_ODDS:
        if layout.gateway[old] and len(links_of(star.network, old)):
            return
        flip(layout, tally, old)
    without = merit(tally, course, 0.0, 0.0)
    if new != old and _may_join(layout, tally, new):
        gain = change_by(layout, tally, new, 1)
        if merit(tally, course, gain, network.cost[new]) >= max(bar, without):
            _toggle(layout, star, tally, new)
            return
    if without < bar:
        _undo(layout, star, tally)


@helper
def _move_gateway(layout: Layout, star: Star, tally: Tally, course: Course, jump: bool) -> None:
    """Move one a little or, for a `jump`, far. Its sensors go or come as the price has it."""
    now, run = tally.now, course.run
    count = _gather_gateways(layout, tally)
    if not count:
        return
    old, now.logged = tally.queue[below(tally, count)], 0
    bar = now.credit - run.price * now.cost + run.heat * math.log(uniform(tally) + 1e-300)
    _toggle(layout, star, tally, old)
    if jump:
        new = _rich_spot(layout, star, tally, course, old)
    else:
        new = _spot_nearby(layout, star, tally, course, old)
    if new >= 0:
        if tally.holder[layout.group[new]] >= 0:
            flip(layout, tally, tally.holder[layout.group[new]])
        clear(course.heap)
        _open(layout, star, tally, course, new)
        for site in links_of(star.network, old):
            if tally.place[site] >= 0 and not _is_served(layout, tally, signed(site)):
                flip(layout, tally, signed(site))
        _add_offers(layout, star, tally, course, run.price, np.inf, np.inf)
    if new < 0 or now.credit - run.price * now.cost < bar:
        _undo(layout, star, tally)


@inline
def _spot_nearby(layout: Layout, star: Star, tally: Tally, course: Course, old: int) -> int:
    """Return a gateway that keeps most of what the old one's sensors earn, or -1."""
    now, kept, met, count = tally.now, course.length, tally.order, 0
    now.stamp += 2
    for site in links_of(star.network, old):
        if tally.place[site] >= 0 and not _is_served(layout, tally, signed(site)):
            earned = -change_by(layout, tally, signed(site), -1)
            earned = max(earned - course.run.price * layout.network.cost[site], 0.1 * earned)
            now.work += len(links_of(star.network, site))
            for other in links_of(star.network, site):
                if tally.mark[other] != now.stamp:
                    tally.mark[other], kept[other], met[count] = now.stamp, 0.0, other
                    count += 1
                kept[other] += earned
    best, most, noise = -1, 0.0, _SHIFT_NOISE * uniform(tally)
    now.work += 2 * count
    for other in met[:count]:
        value = kept[other] * (1 + noise * uniform(tally))
        if value > most and other != old and _may_open(layout, tally, other):
            best, most = other, value
    return best


@inline
def _rich_spot(layout: Layout, star: Star, tally: Tally, course: Course, old: int) -> int:
    """Return the best of some gateways, by what the sites that only it would serve might earn."""
    best, most, price = -1, -np.inf, course.run.price
    near, anywhere = links_of(star.network, old), uniform(tally) < 0.5
    for _ in range(_JUMP_TRIALS):
        site = star.gateways[below(tally, len(star.gateways))]
        if len(near) and not anywhere:
            beyond = links_of(star.network, near[below(tally, len(near))])
            site = signed(beyond[below(tally, len(beyond))])
        if site == old or not _may_open(layout, tally, site):
            continue
        value = -price * layout.network.cost[site]
        tally.now.work += len(links_of(star.network, site))
        for other in links_of(star.network, site):
            if not tally.touch[other]:
                profit = star.worth[other] - price * layout.network.cost[other]
                value += star.share[other] * max(profit, 0.0)
        if value > most:
            best, most = site, value
    return best


@helper
def _fill(layout: Layout, star: Star, tally: Tally, course: Course) -> None:
    """Add sensors greedily until the goal is met, and take the price from the last of them."""
    run = course.run
    clear(course.heap)
    tally.now.work += len(layout.node)
    for site in range(len(layout.node)):
        if star.worth[site] > 0 and _may_join(layout, tally, site):
            _offer(layout, tally, course, site, star.worth[site])
    floor = np.inf if run.cap < np.inf else run.floor
    price = _add_offers(layout, star, tally, course, 0.0, run.cap, floor)
    if price < np.inf:
        run.price = run.usual_price = min(max(price, run.least_price), run.most_price)
    keep_if_best(layout, tally, course)


@helper
def _add_offers(
    layout: Layout, star: Star, tally: Tally, course: Course, price: float, cap: float, floor: float
) -> float:
    """Take the offers that earn the price, best first. Return what the last earned for its cost."""
    network, now, heap, last = layout.network, tally.now, course.heap, np.inf
    while heap.size[0] and -heap.key[0] > price and (now.weight < floor or now.lacking):
        site = signed(pop(heap))
        now.work += 20
        if now.cost + network.cost[site] > cap or not _may_join(layout, tally, site):
            continue
        gain = change_by(layout, tally, site, 1)
        ratio = _ratio(layout, course, site, gain)
        if ratio <= price or (heap.size[0] and ratio < -heap.key[0]):
            if ratio > price:
                push(heap, site, -ratio)
            continue
        last = min(last, ratio)
        _open(layout, star, tally, course, site)
        for cell in cells_of(network, site):
            if tally.seen[cell] < layout.need[cell]:  # then it is worth more to its other sites now
                for other in network.seer[network.seer_start[cell] : network.seer_start[cell + 1]]:
                    _offer(layout, tally, course, signed(other), star.worth[other])
    return last


@helper
def _open(layout: Layout, star: Star, tally: Tally, course: Course, site: int) -> None:
    """Add the site. If it is a gateway, offer the sites that no other serves."""
    _toggle(layout, star, tally, site)
    if layout.gateway[site]:
        for other in links_of(star.network, site):
            if tally.touch[other] == 1:
                _offer(layout, tally, course, signed(other), star.worth[other])


@inline
def _offer(layout: Layout, tally: Tally, course: Course, site: int, most_gain: float) -> None:
    key, place = -_ratio(layout, course, site, most_gain), course.heap.place[site]
    tally.now.work += 4
    if tally.place[site] < 0 and (place < 0 or key < course.heap.key[place]):
        push(course.heap, site, key)


@inline
def _ratio(layout: Layout, course: Course, site: int, gain: float) -> float:
    return gain / (layout.network.cost[site] + 1e-9 * course.run.usual_cost)


@inline
def _is_served(layout: Layout, tally: Tally, site: int) -> bool:
    return tally.touch[site] > 0 or layout.gateway[site] or layout.network.pendant[site]


@inline
def _may_join(layout: Layout, tally: Tally, site: int) -> bool:
    return tally.holder[layout.group[site]] < 0 and _is_served(layout, tally, site)


@inline
def _may_open(layout: Layout, tally: Tally, site: int) -> bool:
    """Whether this is a gateway that can take its site, if need be from a sensor."""
    holder = tally.holder[layout.group[site]]
    return layout.gateway[site] and (holder < 0 or not layout.gateway[holder])


@helper
def _toggle(layout: Layout, star: Star, tally: Tally, site: int) -> None:
    flip(layout, tally, site)
    if layout.gateway[site]:
        step = 1 if tally.place[site] >= 0 else -1
        tally.now.work += len(links_of(star.network, site))
        for other in links_of(star.network, site):
            tally.touch[other] += step


@helper
def _undo(layout: Layout, star: Star, tally: Tally) -> None:
    for i in range(tally.now.logged - 1, -1, -1):
        _toggle(layout, star, tally, tally.log[i])
    tally.now.logged = 0


@helper
def _become(layout: Layout, star: Star, tally: Tally, sites: Ints) -> None:
    """Make the plan these gateways, and those of these sensors that they serve."""
    while tally.now.size:
        _toggle(layout, star, tally, tally.members[tally.now.size - 1])
    for site in sites:
        if layout.gateway[site] and _may_join(layout, tally, site):
            _toggle(layout, star, tally, site)
    for site in sites:
        if _may_join(layout, tally, site):
            flip(layout, tally, site)
    recount(layout, tally)


@helper
def _gather_gateways(layout: Layout, tally: Tally) -> int:
    """Put the chosen gateways at the start of the tally's queue, and return their number."""
    count = 0
    tally.now.work += tally.now.size
    for site in tally.members[: tally.now.size]:
        tally.queue[count] = site
        count += layout.gateway[site]
    return count
