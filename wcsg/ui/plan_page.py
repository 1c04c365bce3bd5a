"""The Plan page: the headline, its numbers, and the views below them."""

import streamlit as st

from wcsg.files.documents import document_bytes
from wcsg.model.instance import Instance
from wcsg.studies.plan import Plan
from wcsg.studies.wording import advice, amount, counts_sensors, headline
from wcsg.ui import plan_views, plans
from wcsg.ui.state import session
from wcsg.ui.widgets import download, message


def show() -> None:
    scenario = session().scenario
    plan = plans.plan_by(scenario.algorithm)
    st.header(headline(plan.problem, plan.result), anchor=False)
    if plan.result.note:
        message("info" if plan.result.has_plan else "error", plan.result.note)
    for remark in advice(plan.problem, plan.graph, scenario.share):
        message("warning", remark)
    _numbers(plan)
    with st.container(horizontal=True):
        download("Instance", "instance.json", lambda: document_bytes(plan.problem))
        download("Plan", "plan.json", lambda: document_bytes(plan.problem, plan.result))
    plan_views.show(plan)


def _numbers(plan: Plan) -> None:
    problem, result = plan.problem, plan.result
    field = isinstance(problem, Instance)
    budget = f"budget {amount(problem.budget)}" if result.share is None else ""
    numbers = [
        (
            "Weight covered" if field else "Profit",
            amount(result.covered_weight),
            f"of {amount(problem.total_weight)}",
        ),
        (
            "Cells covered" if field else "Terminals",
            f"{plan.covered.sum():,}",
            f"of {len(plan.covered):,}",
        ),
        ("Sensors" if field and counts_sensors(problem) else "Cost", amount(result.cost), budget),
        ("Solved in", f"{result.seconds:.2f} s", ""),
    ]
    with st.container(horizontal=True):
        for label, value, context in numbers:
            st.metric(
                label, value, context or None, delta_color="off", delta_arrow="off", border=True
            )
