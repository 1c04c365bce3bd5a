"""One run: make a start sound, then anneal. Every plan on the way obeys the rules.

The budget, or the floor, may be missed. The price of cost rises and falls to keep the plan near it.
"""

import numpy as np

from wcsg.compiling.decorators import inline, kernel
from wcsg.model.arrays import Ints
from wcsg.solvers.ruled.course import Course, keep_if_best, meets_goal
from wcsg.solvers.ruled.exchanging import add_one, exchange, recentre
from wcsg.solvers.ruled.layout import UNLIMITED, Layout
from wcsg.solvers.ruled.rebuilding import aim, rebuild
from wcsg.solvers.ruled.routes import mend
from wcsg.solvers.ruled.survey import prune, sound_cost
from wcsg.solvers.ruled.tally import Tally, flip, recount, undo_to
from wcsg.solvers.search.state import uniform

_REBUILDING = 0.45  # of the work
_ADDING = 0.2  # of the small moves
_PINNED = 0.6  # of a run
_PRICE_STEP = 0.08  # in as many moves as the plan has sensors
_WEIGHING = 0.04


@kernel
def anneal(layout: Layout, tally: Tally, course: Course, start: Ints, centre: int) -> None:
    """Leave the best plan met in `course.best`; its size is -1 if none was valid."""
    now, run = tally.now, course.run
    _begin(layout, tally, course, start, centre)
    began, rebuilt, move = now.work, 0, 0
    while now.work - began < run.work and not run.stop:
        if run.best_size >= 0 and run.cap < np.inf and run.best_weight >= run.enough:
            return
        if move % 16 == 0:
            done = (now.work - began) / run.work
            run.heat = run.hot * (run.cold / run.hot) ** done * run.usual_price * run.usual_cost
            run.pinned = done < _PINNED and layout.max_hops < UNLIMITED and not layout.rooted
        move, now.logged, before = move + 1, 0, now.work
        if rebuilt < _REBUILDING * (now.work - began) or not now.size:
            rebuild(layout, tally, course, move)
            rebuilt += now.work - before
        elif uniform(tally) < _ADDING:
            add_one(layout, tally, course)
        elif layout.rooted or run.pinned or uniform(tally) > 0.03:
            exchange(layout, tally, course)
        else:
            recentre(layout, tally)
        now.work += 30
        if now.logged:
            keep_if_best(layout, tally, course)
        adapt_price(layout, tally, course, move)


@inline
def _begin(layout: Layout, tally: Tally, course: Course, start: Ints, centre: int) -> None:
    now, run = tally.now, course.run
    while now.size:
        flip(layout, tally, tally.members[now.size - 1])
    now.centre, run.best_size = centre, -1
    for site in range(len(layout.node)):
        course.shunned[site] = -2
    for site in start:
        if tally.holder[layout.group[site]] < 0:
            flip(layout, tally, site)
    recount(layout, tally)
    for cell in range(len(layout.need)):
        if (
            layout.must[cell]
            and layout.network.seer_start[cell + 1] > layout.network.seer_start[cell]
        ):
            aim(layout, tally, course, cell)
    for _ in range(2 * now.size):
        now.logged = 0
        mend(layout, tally, course, 1, np.inf, 0)
        # A run with no work to do cannot get back within the budget, so it never leaves it.
        if not run.work and now.logged and sound_cost(layout, tally) > run.cap:
            undo_to(layout, tally, 0)
            break
    prune(layout, tally)
    keep_if_best(layout, tally, course)


@inline
def adapt_price(layout: Layout, tally: Tally, course: Course, move: int) -> None:
    now, run = tally.now, course.run
    step = _PRICE_STEP / (now.size + 10)
    met = meets_goal(tally, course, 1e-9)
    if run.cap < np.inf:
        far = min(abs(now.cost - run.cap) / run.usual_cost, 10.0)
        step *= max(far, 1.0) * (-1 if met else 1)
    else:
        step *= 1 if met else -1 if not run.weighs else -0.3
    run.price = min(max(run.price * (1 + step), run.least_price), run.most_price)
    run.usual_price += (run.price - run.usual_price) * 0.05 / (now.size + 10)
    if run.weighs and move % (4 + now.size) == 0:
        _weigh(layout, tally, course)
    elif move % 4096 == 0:
        recount(layout, tally)


@inline
def _weigh(layout: Layout, tally: Tally, course: Course) -> None:
    """Cells that stay open gain in worth, and the others lose a little."""
    run = course.run
    sensor = run.usual_price * run.usual_cost
    for cell in range(len(layout.need)):
        if not layout.must[cell]:
            if tally.seen[cell] < layout.need[cell]:
                tally.worth[cell] += _WEIGHING * sensor
            else:
                tally.worth[cell] *= 1 - 0.02 * _WEIGHING
    recount(layout, tally)
