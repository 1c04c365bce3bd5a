"""The Plan page: the headline, its numbers, and the views below them."""

import streamlit as st

from wcsg.figures.maps import coverage_map
from wcsg.model.instance import Instance
from wcsg.model.result import Result
from wcsg.solvers.table import ALGORITHMS
from wcsg.studies.plan import Plan
from wcsg.studies.wording import advice, amount, counts_sensors, headline
from wcsg.ui import background, exports, plan_views, plans, proof, sharing
from wcsg.ui.state import session
from wcsg.ui.widgets import chart, message, numbers


def show() -> None:
    plan, awaited = plans.current()
    if plan is None:
        _show_bare_field()
        return

    # Containers, so that the views keep their place in the page while notices come and go.
    with st.container():
        st.header(headline(plan.problem, plan.result), anchor=False)
        if awaited:
            title = ALGORITHMS[plan.result.algorithm].title
            st.caption(f"This is a first plan, by {title}. The one that you asked for will follow.")
            if awaited != "exact" or not proof.is_running():
                plans.show_progress(awaited)
        _remarks(plan)
    paper = plans.known("pba")
    numbers(*_numbers(plan, paper.result if paper else None))
    with st.container(horizontal=True):
        proof.button(plan)
        sharing.link_button()
        sharing.report_button(plan)
        exports.menu(plan)
    with st.container():
        proof.show(plan)
    plan_views.show(plan)


def _show_bare_field() -> None:
    problem = session().scenario.problem
    st.header("Looking for a first plan…", anchor=False)
    plans.show_progress("pba")
    if isinstance(problem, Instance):
        chart(
            coverage_map(problem, Plan(problem, session().graph, Result("pba", "unknown"))), "bare"
        )


def _remarks(plan: Plan) -> None:
    result = plan.result
    if result.note == plans.STOPPED:
        background.offer_rerun(result.algorithm, result.note, plans.forget)
    elif result.note:
        message("info" if result.has_plan else "error", result.note)
    for remark in advice(plan.problem, plan.graph, result.share):
        message("warning", remark)


def _numbers(plan: Plan, paper: Result | None) -> list[tuple[str, str, str]]:
    problem, result = plan.problem, plan.result
    field = isinstance(problem, Instance)
    cost = "Sensors" if field and counts_sensors(problem) else "Cost"
    budget = f"budget {amount(problem.budget)}" if result.share is None else "no budget applies"
    total, cells = f"of {amount(problem.total_weight)}", f"of {len(plan.covered):,}"
    shown = [
        ("Weight covered" if field else "Profit", amount(result.covered_weight), total),
        ("Cells covered" if field else "Terminals", f"{plan.covered.sum():,}", cells),
        (cost, amount(result.cost), budget),
    ]
    if paper and result.has_plan and result.algorithm != "pba":
        if result.share is None and paper.covered_weight:
            gain = result.covered_weight / paper.covered_weight - 1
            shown.append(("Against the paper's PBA", f"{gain:+.0%}", "weight covered"))
        elif result.share is not None and paper.cost:
            shown.append(
                ("Against the paper's PBA", f"{result.cost / paper.cost - 1:+.0%}", "cost")
            )
    return [*shown, ("Solved in", f"{result.seconds:.2f} s", ALGORITHMS[result.algorithm].title)]
