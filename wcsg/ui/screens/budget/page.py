"""The Budget page: what more money buys, and below that how the current plan holds up."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace

import streamlit as st

from wcsg.figures.charts import budget_chart
from wcsg.figures.graphs import plan_picture
from wcsg.figures.theme import fitted
from wcsg.model.problem import SteinerProblem
from wcsg.model.words import amount, percent, safe_words
from wcsg.plans.plan import Plan
from wcsg.plans.wording import headline, share_covered
from wcsg.solvers.table import ALGORITHMS, USUALLY_COMPARED
from wcsg.studies.budget_curve import (
    USUAL_CURVES,
    Point,
    budget_curve,
    point_count,
    weight_per_cost,
)
from wcsg.studies.comparison import able_to_solve
from wcsg.studies.scenario import Scenario
from wcsg.ui.parts import options, progress, sharing, tracing
from wcsg.ui.parts.widgets import chart, clickable, message, numbers
from wcsg.ui.screens.budget import resilience
from wcsg.ui.session import jobs, solving
from wcsg.ui.session.queues import Job
from wcsg.ui.session.state import session


def show() -> None:
    if not tracing.ensure_graph():
        return
    more = "one more sensor" if session().scenario.problem.counts_sensors else "more money"
    st.header(f"What does {more} buy?", anchor=False)
    able, reasons = able_to_solve(session().scenario.problem, USUALLY_COMPARED)
    chosen = able if reasons else options.algorithms("curve", able, USUAL_CURVES)
    plan, awaited = solving.current_plan()
    with st.container():
        job = _curve_job(chosen)
        if not jobs.wait(job, 0):
            progress.show_job(
                job, "curve", lambda: _show_chart(list(job.found), plan, live=True), 0.8
            )
        elif job.cancel.is_set():
            progress.offer_rerun("curve", "Stopped early: the curve is incomplete.")
    with st.container():
        if job.finished.is_set() and job.found:
            _show_finished_curve(job.found, plan)
    with st.container(horizontal=True):
        sharing.link_button()
        if plan:
            sharing.report_button(plan)
    if awaited:
        progress.show_pending(awaited)
    elif plan and len(plan.sensors):
        resilience.show(plan, busy=not job.finished.is_set())


def _curve_job(chosen: list[str]) -> Job:
    state = session()
    problem, seed = state.scenario.problem, state.scenario.seed

    def inputs(now: Scenario) -> Hashable:
        """Return all but the budget, so that adopting a point keeps the curve."""
        return now.all_but_budget, now.seed, str(state.options.get("curve"))

    def points(job: Job) -> Iterable[Point]:
        return budget_curve(problem, chosen, seed, job.cancel)

    return progress.start_collecting(
        "curve", inputs, points, point_count(chosen), "Trying budget after budget…"
    )


def _show_finished_curve(points: list[Point], plan: Plan | None) -> None:
    state = session()
    problem, everything = state.scenario.problem, points[0].result
    if not everything.has_plan:
        message("error", everything.note)
        return
    st.markdown(_what_more_buys(points, state.graph, state.scenario.budget))
    cheapest = [(point.result.share, point.budget) for point in points if point.result.share]
    unit = "sensors" if problem.counts_sensors else safe_words(problem.currency) or "total cost"
    numbers(
        *((f"To cover {percent(share)}", amount(cost), unit) for share, cost in sorted(cheapest))
    )
    reach = percent(share_covered(problem, everything.covered_weight))
    st.caption(
        f"The cheapest networks found for shares of what one network can reach, which is {reach} "
        "of all weight. Click a point to see its plan."
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _show_chart(points, plan)
    with right:
        _show_picked_plan(points)


def _what_more_buys(points: list[Point], graph: SteinerProblem, budget: float) -> str:
    """Return a sentence on what a small step beyond this budget adds."""
    if budget >= points[0].budget:
        return (
            f"**Nothing:** a budget of {amount(points[0].budget)} covers all that can be reached."
        )
    gain, more = weight_per_cost(points, budget), "one more sensor"
    if not graph.counts_sensors:  # take a round step that is large enough to buy something
        step = 10.0 ** math.floor(math.log10(max(points[0].budget / 20, 1e-9)))
        gain, more = gain * step, f"{amount(step)} more"
    rounded = amount(float(f"{gain:.2g}"))
    return (
        f"At a budget of {amount(budget)}, {more} adds a weight of **about {rounded}**, "
        f"or {share_covered(graph, gain):.2%} of all there is."
    )


def _show_chart(points: list[Point], plan: Plan | None, live: bool = False) -> None:
    problem = session().scenario.problem
    figure = budget_chart(problem, points, plan.result if plan else None)

    def pick() -> None:
        for mark in st.session_state["budget chart"].selection["points"]:
            options.put("point", mark.get("customdata"))

    if live:
        chart(figure, "growing curve")
    else:
        chart(clickable(figure), "budget chart", on_select=pick, selection_mode="points")


def _show_picked_plan(points: list[Point]) -> None:
    state = session()

    def name(point: Point) -> str:
        if point.result.share:
            return f"Cheapest for {percent(point.result.share)}"
        return f"{ALGORITHMS[point.result.algorithm].title}, budget {amount(point.budget)}"

    names = {i: name(point) for i, point in enumerate(points)}
    budget = state.scenario.budget
    above = (
        i for i, point in enumerate(points) if not point.result.share and point.budget > budget
    )
    point = points[options.one_of(st.selectbox, "Plan", "point", names, default=next(above, 0))]
    st.markdown(headline(state.scenario.problem, point.result))
    drawn = plan_picture(Plan(state.scenario.problem, state.graph, point.result), state.positions)
    chart(fitted(drawn, 440, 400), "picked map")
    st.button("Adopt this plan and budget", type="primary", on_click=_adopt, args=[point])


def _adopt(point: Point) -> None:
    session().change(budget=point.budget)
    solving.adopt(replace(point.result, share=None, history=()))
    st.toast("Adopted. Every page now shows this plan.")
