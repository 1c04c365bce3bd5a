"""Maps of a field with a plan on it."""

import numpy as np
import plotly.graph_objects as go

from wcsg.figures.field import (
    MOST_LINKS,
    canvas_for,
    draw_cells,
    draw_network,
    draw_sites,
    field_layout,
    shading_note,
)
from wcsg.figures.marks import Canvas
from wcsg.figures.theme import COVERED, MISSED
from wcsg.model.arrays import Ints
from wcsg.model.instance import Instance
from wcsg.studies.plan import Plan


def coverage_map(instance: Instance, plan: Plan, detail: bool = True) -> go.Figure:
    """Without `detail`, for a small map, the unused sites and sensing ranges are left out."""
    canvas = canvas_for(instance) if detail else Canvas(len(plan.sensors))
    canvas.notes += shading_note(instance) if detail else []
    draw_cells(canvas, instance, plan.covered, "Covered cell", COVERED)
    draw_cells(canvas, instance, ~plan.covered, "Uncovered cell", MISSED, "x-thin")
    if detail:
        draw_sites(canvas, instance, ~plan.holds[: len(instance.sites)])
    draw_network(canvas, instance, plan.sensors, links_to_draw(canvas, plan), discs=detail)
    return canvas.finish(**field_layout(instance))


def links_to_draw(canvas: Canvas, plan: Plan) -> Ints:
    """All of them, unless they would bury the map."""
    if plan.radio.nnz // 2 <= min(MOST_LINKS, max(300, 4 * len(plan.sensors))):
        return plan.links
    canvas.notes.append(f"Of {plan.radio.nnz // 2:,} links, one route from each sensor is drawn.")
    edges = plan.routes.edges
    return edges[np.logical_not(plan.graph.terminal[edges[:, 1]])]
