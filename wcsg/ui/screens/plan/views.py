"""The Plan page's tabs. Only the open one is drawn."""

from functools import partial

import streamlit as st

from wcsg.figures.charts import convergence_chart
from wcsg.figures.graphs import graph_view, tree_view
from wcsg.figures.maps import coverage_map
from wcsg.figures.streets import street_map
from wcsg.model.instance import Instance
from wcsg.model.settings import rules_in
from wcsg.model.words import count
from wcsg.plans.bill import bill_of, gateway_table
from wcsg.plans.links import link_table
from wcsg.plans.plan import Plan
from wcsg.plans.tables import cell_table, sensor_table, uncovered_summary
from wcsg.solvers.table import ALGORITHMS, PAPER_HEURISTICS, left_out
from wcsg.ui.parts import options, progress, rule_costs
from wcsg.ui.parts.replay import replay
from wcsg.ui.parts.widgets import chart, clickable, table
from wcsg.ui.parts.zoom import main_chart
from wcsg.ui.screens.plan import closeup
from wcsg.ui.session import solving
from wcsg.ui.session.state import session


def show(plan: Plan) -> None:
    field, words = isinstance(plan.problem, Instance), plan.problem.words
    views = {
        **({"Coverage": _coverage} if field else {}),
        "Graph": _graph,
        "Tree": _tree,
        "Steps": _steps,
        f"{words.sensor.capitalize()}s": _sensors,
        f"{words.cell.capitalize()}s": _cells,
        **({} if plan.problem.has_discs else {"Links": _links}),
        **({"Bill": _bill} if plan.problem.devices or plan.problem.has_uplinks else {}),
        **({"Rules": _rules} if rules_in(plan.problem.settings) else {}),
        "Convergence": _convergence,
    }
    options.tabs(
        "view" if field else "graph-view", {name: partial(v, plan) for name, v in views.items()}
    )


def _coverage(plan: Plan) -> None:
    instance = plan.problem
    assert isinstance(instance, Instance)
    streets = instance.crs and st.session_state.get("streets")
    drawn = street_map(instance, plan) if streets else coverage_map(instance, plan)
    if instance.has_discs or streets:
        main_chart(drawn, "streets map" if streets else "coverage")
    else:
        main_chart(
            clickable(drawn),
            "ground map",
            on_select=lambda: closeup.select_clicked(st.session_state["ground map"].selection),
            selection_mode="points",
        )
    if instance.crs:
        hint = "Your browser loads the map from OpenStreetMap, which learns where you look."
        st.toggle(
            "Street map (needs the internet)", key="streets", help=hint, persist_state="session"
        )


def show_below(plan: Plan) -> None:
    """Show what the open tab has to add across the whole width of the page."""
    problem, view = plan.problem, session().options.get("view")
    if isinstance(problem, Instance) and not problem.has_discs and view == "Coverage":
        closeup.show(problem, plan)


def _graph(plan: Plan) -> None:
    main_chart(graph_view(plan, session().positions), "graph")
    if isinstance(plan.problem, Instance):
        st.caption(
            "The field as the algorithms see it. Each site is a node, and each critical cell a "
            "terminal: an end point that earns its weight but cannot relay. An edge means "
            "'can talk to' or 'covers'."
        )


def _tree(plan: Plan) -> None:
    if not len(plan.sensors):
        st.caption("The plan is empty, so there is no tree to draw.")
        return
    if not len(plan.gateways):
        root = "the middle of the network"
    elif plan.graph.has_uplinks:
        root = "a gateway"
    else:
        root = "the first required site"
    hops = count(int(plan.routes.hops[plan.sensors].max()), "hop")
    st.caption(
        f"The routes with the fewest hops to {root}: at most {hops}. A terminal, which in a field "
        "is a covered cell, hangs below a sensor that sees it."
    )
    chart(tree_view(plan), "tree")


def _steps(plan: Plan) -> None:
    if why := left_out(PAPER_HEURISTICS, plan.reduced.constraints):
        st.caption(f"Only the paper's heuristics have steps. {why}")
        return
    if not plan.result.steps:
        stepwise = [name for name, entry in ALGORITHMS.items() if entry.steps]
        algorithm = st.segmented_control(
            "This plan was not grown step by step, but the paper's heuristics can be replayed:",
            stepwise,
            format_func=lambda name: ALGORITHMS[name].title,
            default=stepwise[0],
            required=True,
        )
        if not (grown := solving.request_plan(algorithm)):
            progress.show_pending(algorithm)
            return
        plan = grown
    replay(plan, session().positions, "steps")


def _convergence(plan: Plan) -> None:
    result, paper = plan.result, solving.best_of_paper()[0]
    if not result.history:
        st.caption("Only a run of the search or the proof records how its plan improved.")
        return
    st.caption(
        f"{ALGORITHMS[result.algorithm].title} took {result.seconds:.2f} s. If its plan was still "
        "improving at the end, raise the effort."
    )
    chart(
        convergence_chart(result.history, result.seconds, result.share is not None, paper),
        "convergence",
    )


def _sensors(plan: Plan) -> None:
    st.caption("'Weight seen alone' is what no other sensor covers. 0 marks a pure relay.")
    table(sensor_table(plan))


def _links(plan: Plan) -> None:
    if isinstance(plan.problem, Instance) and plan.problem.has_radio:
        st.caption("The margin is what a link has to spare beyond any fade margin.")
    table(link_table(plan))


def _bill(plan: Plan) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        table(bill_of(plan))
    with right:
        table(gateway_table(plan))


def _rules(plan: Plan) -> None:
    rule_costs.show(plan)
    rule_costs.show_curve(plan)


def _cells(plan: Plan) -> None:
    cells = cell_table(plan)
    for line in uncovered_summary(cells):
        st.markdown(line)
    table(cells.sort_values(["covered", "weight"], ascending=[True, False]))
