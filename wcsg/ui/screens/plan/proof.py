"""The "Prove it" button: the exact algorithm, run beside whichever plan is on show."""

import streamlit as st

from wcsg.figures.charts import convergence_chart
from wcsg.plans.plan import Plan
from wcsg.plans.proofs import beats, is_settled, verdict
from wcsg.solvers.table import PROVER
from wcsg.ui.parts import progress
from wcsg.ui.parts.widgets import chart, message
from wcsg.ui.session import jobs, solving
from wcsg.ui.session.queues import Job
from wcsg.ui.session.state import session


def is_running() -> bool:
    job = jobs.find(PROVER)
    return job is not None and not job.finished.is_set()


def button(plan: Plan) -> None:
    proof = solving.own_proof()
    if proof is None or not is_settled(proof):
        st.button(
            "Prove it",
            type="primary",
            icon=":material/verified:",
            help="Find out whether any plan does better. It takes about a second on a field of the "
            f"paper's size, and stops by itself after {solving.PROOF_SECONDS // 60} minutes.",
            on_click=_start,
            disabled=is_running(),
        )


def _start() -> None:
    solving.forget(PROVER)
    solving.start(PROVER)


def show(plan: Plan) -> None:
    """Show the live chart while the proof runs, and then its verdict."""
    proof, job = solving.own_plan(PROVER), jobs.find(PROVER)
    if job and (job.value or is_running()):
        progress.show_job(job, PROVER, lambda: _live_chart(job), every=0.7)
    elif job and job.error:
        if session().scenario.algorithm != PROVER:  # or else the page has said it already
            message("warning", str(job.error))
    elif proof:
        result = proof.result
        is_confirmed = result.status == "optimal" and not beats(result, plan.result)
        message("success" if is_confirmed else "info", verdict(plan.result, result))
        if result.origin != "stopped" and result.note not in ("", plan.result.note):
            message("info", result.note)
        if beats(result, plan.result):
            st.button("Show the better plan", on_click=solving.show_own, args=[PROVER])


def _live_chart(job: Job) -> None:
    if history := list(job.found):
        cheapest = session().scenario.share is not None
        chart(convergence_chart(history, 0, cheapest).update_layout(height=260), "proving")
