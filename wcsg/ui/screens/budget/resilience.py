"""The lower half of the Budget page: failures of the current plan, and other plans like it."""

from collections.abc import Hashable

import streamlit as st

from wcsg.figures.comparing import failure_map
from wcsg.figures.graphs import plan_picture
from wcsg.figures.theme import fitted
from wcsg.model.result import Result
from wcsg.model.words import percent
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan
from wcsg.plans.risks import failure_risks
from wcsg.plans.tables import failure_table
from wcsg.plans.wording import headline
from wcsg.studies.alternatives import MOST, NONE_FOUND, alternatives, shared_sensors
from wcsg.studies.scenario import Scenario
from wcsg.ui.parts import progress, rule_costs
from wcsg.ui.parts.widgets import chart, escaped, table
from wcsg.ui.session import jobs, solving
from wcsg.ui.session.state import session


def show(plan: Plan, busy: bool) -> None:
    """Show both halves. While the curve is `busy`, the alternatives wait, to leave it the cores."""
    st.subheader("If one sensor fails", anchor=False)
    _failures(plan)
    st.subheader("Other plans that are nearly as good", anchor=False)
    if busy:
        st.caption("These follow once the curve is done.")
    else:
        _alternatives(plan)


def _failures(plan: Plan) -> None:
    failures = failures_of(plan)
    st.markdown(" ".join(failure_risks(plan, failures, named=False)))
    survivor = "the largest part by weight"
    if len(plan.gateways):
        end = "a gateway" if plan.graph.has_uplinks else "the first required site"
        survivor = f"what still reaches {end}"
    st.caption(f"After a failure, {survivor} counts as working.")
    if not (plan.graph.two_routes and plan.graph.coverage > 1):
        st.button(
            "Plan to survive any one failure",
            icon=":material/health_and_safety:",
            help="Sets two rules: a spare route for every sensor, and two sensors for every cell.",
            on_click=lambda: session().change(
                two_routes=True, coverage=max(2, plan.graph.coverage)
            ),
        )
    rule_costs.show(plan)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        drawn = fitted(failure_map(plan, session().positions, failures), 660, 520)
        chart(drawn, "failures")
    with right:
        table(failure_table(plan, failures), height=drawn.layout.height)


def _alternatives(plan: Plan) -> None:
    def inputs(now: Scenario) -> Hashable:
        return now.problem.digest, now.share

    jobs.restart_on_change("alternatives", plan.placements)
    status = "Looking for different plans…"
    job = progress.start_collecting(
        "alternatives", inputs, lambda job: alternatives(plan, job.cancel), MOST, status
    )
    if not jobs.wait(job, 0):
        progress.show_job(job, "alternatives")
        return
    if job.cancel.is_set():
        progress.offer_rerun("alternatives", "Stopped early.")
    elif not job.found:
        st.caption(NONE_FOUND)
    for number, (column, result) in enumerate(zip(st.columns(MOST), job.found, strict=False)):
        with column:
            _alternative(plan, result, number)


def _alternative(plan: Plan, result: Result, number: int) -> None:
    st.markdown(escaped(headline(plan.problem, result)))
    st.caption(
        f"{percent(shared_sensors(plan, result))} of its optional sensors are the current plan's."
    )
    drawn = plan_picture(Plan(plan.problem, plan.reduced, result), session().positions)
    chart(fitted(drawn, 400, 400), f"alternative {number}")
    st.button("Adopt", f"adopt {number}", on_click=solving.adopt, args=[result])
