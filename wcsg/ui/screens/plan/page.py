"""The Plan page: the headline, and below it the views beside the numbers."""

import streamlit as st

from wcsg.fields.examples import EXAMPLES
from wcsg.fields.generator import Recipe
from wcsg.figures.maps import field_map
from wcsg.importing.building.suggestions import RANGES_ARE_GUESSES
from wcsg.model.instance import Instance
from wcsg.model.result import Result
from wcsg.model.words import amount
from wcsg.plans.advice import advice
from wcsg.plans.plan import Plan
from wcsg.plans.wording import headline, money
from wcsg.solvers.table import ALGORITHMS, BASELINE, PAPER_HEURISTICS, PROVER
from wcsg.ui.parts import progress, sharing, tracing
from wcsg.ui.parts.widgets import bound, chart, message, numbers
from wcsg.ui.screens.plan import exports, proof, views
from wcsg.ui.session import solving
from wcsg.ui.session.state import kind_of, session

_PURPOSE = (
    "**wcsg** finds where to put wireless sensors so that they cover the most for your budget."
)


def show() -> None:
    st.markdown(f":small[{_PURPOSE}]")
    if not tracing.is_done():
        return
    plan, awaited = solving.current()
    if plan is None:
        _show_bare_field(awaited or BASELINE)
        return
    with st.container(key="headline"):
        st.header(headline(plan.problem, plan.result), anchor=False)
    # On a narrow screen the columns stack, so the map comes first.
    with st.container(key="workbench"):
        wide, narrow = st.columns([5, 2])
    with wide:
        views.show(plan)
    with narrow:
        _beside(plan, awaited)
    views.show_below(plan)


def _beside(plan: Plan, awaited: str | None) -> None:
    """Containers, so that each thing keeps its place in the page while notices come and go."""
    paper, pending = (None, None) if awaited else solving.paper_best()
    numbers(*_numbers(plan, paper))
    with st.container(horizontal=True, key="actions"):
        proof.button(plan)
        sharing.keep_button(ready=not awaited)
        sharing.link_button()
        exports.menu(plan)
        sharing.report_button(plan)
    with st.container():
        if awaited:
            title = ALGORITHMS[plan.result.algorithm].title
            st.caption(f"This is a first plan, by {title}. The one that you asked for will follow.")
        if (job := awaited or pending) and (job != PROVER or not proof.is_running()):
            progress.awaiting(job)
        _remarks(plan)
    with st.container():
        proof.show(plan)
    if kind_of(session().scenario.source) != "upload":
        _examples()


def _examples() -> None:
    source = session().scenario.source
    titles = {name: example.title for name, example in EXAMPLES.items()}
    shown = source if isinstance(source, str) else None
    look = {"options": titles, "format_func": titles.get}
    with st.container(key="examples"):  # directly in a column, they would not wrap
        bound(st.pills, "Try an example", "examples", shown, _open_example, **look)


def _show_bare_field(awaited: str) -> None:
    problem = session().scenario.problem
    st.header("Looking for a first plan…", anchor=False)
    progress.awaiting(awaited)
    if isinstance(problem, Instance):
        chart(field_map(problem).update_layout(height=460), "bare")


def _remarks(plan: Plan) -> None:
    result = plan.result
    if result.origin == "stopped":
        progress.offer_rerun(result.algorithm, result.note, solving.forget)
    elif result.note:
        message("info" if result.has_plan else "error", result.note)
    for remark in advice(plan.problem, result.share):
        message("warning", remark)
    if session().has_guessed_ranges:
        message("info", RANGES_ARE_GUESSES)


def _numbers(plan: Plan, paper: Result | None) -> list[tuple[str, str, str]]:
    problem, result = plan.problem, plan.result
    field = isinstance(problem, Instance)
    cost = "Sensors" if field and problem.counts_sensors else "Cost"
    budget = f"of {money(problem, problem.budget)}" if result.share is None else "no budget"
    total, cells = f"of {amount(problem.total_weight)}", f"of {len(plan.covered):,}"
    shown = [
        ("Weight covered" if field else "Profit", amount(result.covered_weight), total),
        ("Cells covered" if field else "Terminals", f"{plan.covered.sum():,}", cells),
        (cost, amount(result.cost), budget),
    ]
    if paper and result.has_plan and result.algorithm not in PAPER_HEURISTICS:
        ours, theirs = (
            r.covered_weight if result.share is None else r.cost for r in (result, paper)
        )
        if theirs:
            what = f"{'cost ' * (result.share is not None)}vs its best, {paper.algorithm.upper()}"
            return [*shown, ("Against the paper", f"{ours / theirs - 1:+.0%}", what)]
    return [*shown, ("Solved in", f"{result.seconds:.2f} s", ALGORITHMS[result.algorithm].title)]


def _open_example(name: str | None) -> None:
    """A second click on the same one leads back to the paper's field."""
    session().open(name or Recipe())
