"""Replaying a heuristic step by step."""

import streamlit as st

from wcsg.figures.graphs import step_view
from wcsg.model.arrays import Floats
from wcsg.model.words import amount
from wcsg.plans.plan import Plan
from wcsg.plans.wording import explain_step
from wcsg.ui.parts.widgets import chart, message


def replay(plan: Plan, points: Floats, key: str, height: int = 640) -> None:
    """Show a slider through a paper heuristic's steps, with the reason for each."""
    steps, algorithm = plan.result.steps, plan.result.algorithm
    if not steps:
        st.caption("The heuristic had nothing to reach for, so it took no steps.")
        return
    number = len(steps)
    if number > 1:
        number = st.slider("Step", 1, number, number, key=f"{key}-{algorithm}-{number}")
    step = steps[number - 1]
    totals = f"So far: weight {amount(step.covered_weight)}, cost {amount(step.cost)}."
    message("info", f"{explain_step(plan.problem, algorithm, step, steps[0])} {totals}")
    chart(step_view(plan, points, number - 1).update_layout(height=height), key)
