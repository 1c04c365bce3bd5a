"""The Plan page's tabs. Only the open one is drawn."""

from functools import partial

import streamlit as st

from wcsg.figures.charts import convergence_chart
from wcsg.figures.graphs import graph_view, step_view, tree_view
from wcsg.figures.maps import coverage_map
from wcsg.figures.streets import street_map
from wcsg.model.arrays import Floats
from wcsg.model.instance import Instance
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS
from wcsg.studies.plan import Plan
from wcsg.studies.tables import cell_table, sensor_table, uncovered_summary
from wcsg.studies.wording import amount, count, explain_step
from wcsg.ui import options, plans
from wcsg.ui.state import session
from wcsg.ui.widgets import chart, message, table


def show(plan: Plan) -> None:
    field = isinstance(plan.problem, Instance)
    views = {
        **({"Coverage": _coverage} if field else {}),
        "Graph": _graph,
        "Tree": _tree,
        "Steps": _steps,
        "Sensors" if field else "Nodes": _sensors,
        "Cells" if field else "Terminals": _cells,
        "Convergence": _convergence,
    }
    options.tabs(
        "view" if field else "graph-view", {name: partial(v, plan) for name, v in views.items()}
    )


def _coverage(plan: Plan) -> None:
    assert isinstance(plan.problem, Instance)
    hint = "Your browser loads the map from OpenStreetMap, which learns the area that you look at."
    if plan.problem.crs and st.toggle(
        "Street map (needs the internet)", key="streets", help=hint, persist_state="session"
    ):
        chart(street_map(plan.problem, plan), "streets map")
    else:
        chart(coverage_map(plan.problem, plan), "coverage")


def _graph(plan: Plan) -> None:
    if isinstance(plan.problem, Instance):
        st.caption(
            "The field as the algorithms see it. Each site is a node, and each critical cell a "
            "terminal: an end point that earns its weight but cannot relay. An edge means "
            "'can talk to' or 'covers'."
        )
    chart(graph_view(plan, session().positions), "graph")


def _tree(plan: Plan) -> None:
    if not len(plan.sensors):
        st.caption("The plan is empty, so there is no tree to draw.")
        return
    root = "the first required site" if plan.gateway is not None else "the middle of the network"
    hops = count(int(plan.routes.hops[plan.sensors].max()), "hop")
    st.caption(
        f"The routes with the fewest hops to {root}: at most {hops}. A terminal, which in a field "
        "is a covered cell, hangs below a sensor that sees it."
    )
    chart(tree_view(plan), "tree")


def _steps(plan: Plan) -> None:
    algorithm = plan.result.algorithm
    if algorithm not in PAPER_HEURISTICS or not plan.result.steps:
        algorithm = st.segmented_control(
            "This plan was not grown step by step, but the paper's heuristics can be replayed:",
            PAPER_HEURISTICS,
            format_func=lambda name: ALGORITHMS[name].title,
            default=PAPER_HEURISTICS[0],
            required=True,
        )
        if not (grown := plans.obtain(algorithm)):
            plans.show_progress(algorithm)
            return
        plan = grown
    replay(plan, session().positions, "steps")


def replay(plan: Plan, points: Floats, key: str, height: int = 640) -> None:
    """A slider through a paper heuristic's steps, with the reason for each."""
    steps, algorithm = plan.result.steps, plan.result.algorithm
    if not steps:
        st.caption("The heuristic had nothing to reach for, so it took no steps.")
        return
    number = len(steps)
    if number > 1:
        number = st.slider("Step", 1, number, number, key=f"{key}-{algorithm}-{number}")
    step = steps[number - 1]
    totals = f"So far: weight {amount(step.covered_weight)}, cost {amount(step.cost)}."
    message("info", f"{explain_step(plan.problem, algorithm, step)} {totals}")
    chart(step_view(plan, points, number - 1).update_layout(height=height), key)


def _convergence(plan: Plan) -> None:
    result, paper = plan.result, plans.known("pba")
    if not result.history:
        st.caption("Only a run of the search or the proof records how its plan improved.")
        return
    cheapest, level = result.share is not None, None
    if paper and paper.result.has_plan:
        level = paper.result.cost if cheapest else paper.result.covered_weight
    st.caption(
        "The best plan over the run. If it was still improving at the end, raise the effort."
    )
    chart(convergence_chart(result.history, result.seconds, cheapest, level), "convergence")


def _sensors(plan: Plan) -> None:
    st.caption("'Weight seen alone' is what no other sensor covers. 0 marks a pure relay.")
    table(sensor_table(plan))


def _cells(plan: Plan) -> None:
    cells = cell_table(plan)
    for line in uncovered_summary(cells):
        st.markdown(line)
    table(cells.sort_values(["covered", "weight"], ascending=[True, False]))
