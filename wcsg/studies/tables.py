"""A plan's sensors and cells as tables, with the reason that each uncovered cell is."""

import numpy as np
import pandas as pd

from wcsg.model.instance import Instance
from wcsg.model.reach import find_islands
from wcsg.studies.plan import Plan
from wcsg.studies.wording import label

UNSEEN = "no site sees it"
CUT_OFF = "only sites cut off from this network see it"
NO_BUDGET = "the budget ran out"
NOT_NEEDED = "the goal is met without it"
NO_PLAN = "there is no plan"


def why_uncovered(plan: Plan) -> np.ndarray:
    """For each terminal or critical cell, why it is not covered, or ""."""
    graph, islands = plan.graph, find_islands(plan.graph)
    seers = graph.adjacency[np.flatnonzero(graph.terminal)]
    # An empty plan could have been on any island.
    here = islands.of_node == islands.of_node[plan.sensors[0]] if len(plan.sensors) else None
    connected = np.ones(seers.shape[0], bool) if here is None else seers @ here
    rest = NO_BUDGET if plan.result.share is None else NOT_NEEDED
    return np.select(
        [plan.covered, np.diff(seers.indptr) == 0, ~connected],
        ["", UNSEEN, CUT_OFF],
        rest if plan.result.has_plan else NO_PLAN,
    ).astype(object)


def sensor_table(plan: Plan) -> pd.DataFrame:
    """One row a sensor, the root of the routes first. Positions are in the user's coordinates."""
    graph, routes = plan.graph, plan.routes
    sensors = plan.sensors[np.argsort(routes.hops[plan.sensors], kind="stable")]
    cells = np.flatnonzero(plan.holds & graph.terminal)
    sees = graph.adjacency[sensors][:, cells].astype(float)
    alone = sees.sum(axis=0) == 1
    columns: dict[str, object] = {"id": [label(graph.ids[i]) for i in sensors]}
    if isinstance(plan.problem, Instance):
        columns["x"], columns["y"] = (plan.problem.sites.points[sensors] + plan.problem.origin).T
    columns.update(
        cost=graph.cost[sensors],
        required=graph.required[sensors],
        hops=routes.hops[sensors],
        relays_to=[label(graph.ids[i]) if i >= 0 else "" for i in routes.parent[sensors]],
        cells_seen=np.diff(sees.indptr),
        weight_seen=sees @ graph.profit[cells] + graph.profit[sensors],
        weight_seen_alone=sees @ (graph.profit[cells] * alone) + graph.profit[sensors],
    )
    return pd.DataFrame(columns)


def cell_table(plan: Plan) -> pd.DataFrame:
    """One row a critical cell, or for a graph a terminal."""
    graph, problem = plan.graph, plan.problem
    terminals = np.flatnonzero(graph.terminal)
    if isinstance(problem, Instance):
        x, y = (problem.cell_centres + problem.origin).T
        columns = {"row": problem.cells.row, "col": problem.cells.col, "x": x, "y": y}
    else:
        columns = {"id": np.array([label(graph.ids[i]) for i in terminals], object)}
    return pd.DataFrame(columns).assign(
        weight=graph.profit[terminals],
        covered=plan.covered,
        covered_by=[label(graph.ids[i]) if i >= 0 else "" for i in plan.routes.parent[terminals]],
        why_not=why_uncovered(plan),
    )
