"""Maps of a field with a plan on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from wcsg.fields.editing import cell_centres
from wcsg.figures.field import (
    MOST_DISCS,
    MOST_HOVERS,
    MOST_LINKS,
    draw_cells,
    draw_links,
    draw_outlines,
    draw_required,
    draw_sites,
    field_layout,
    shading_note,
)
from wcsg.figures.ground import draw_margins, draw_obstacles, draw_relief, draw_seen
from wcsg.figures.marks import Canvas
from wcsg.figures.sensors import by_device, draw_ranges, draw_sensors
from wcsg.figures.theme import COVERED, GREEN, GREY, MISSED, PINK, text
from wcsg.model.arrays import Ints
from wcsg.model.instance import Instance
from wcsg.model.words import amount
from wcsg.physics.devices import as_device
from wcsg.physics.pairs import needs_sight
from wcsg.plans.plan import FieldPlan
from wcsg.plans.reasons import HIDDEN, NO_BUDGET, NO_PLAN, NOT_NEEDED, why_uncovered

_MOST_CLICKABLE = 40_000
_OUTLINES: dict[str, tuple[str, dict[str, Any]]] = {
    "area": ("Study area", {"colour": GREEN, "width": 2}),
    "no-go": ("No-go area", {"colour": PINK, "width": 1}),
}


def coverage_map(instance: Instance, plan: FieldPlan, detail: bool = True) -> go.Figure:
    """Without `detail`, for a small map, the unused sites and sensing ranges are left out."""
    canvas = Canvas(2 * len(plan.sensors))
    canvas.notes += shading_note(instance) if detail else []
    draw_relief(canvas, instance)
    if detail:
        _draw_sight(canvas, plan)
    why = why_uncovered(plan)
    missed, hidden = np.isin(why, (NO_BUDGET, NOT_NEEDED, NO_PLAN)), why == HIDDEN
    draw_cells(canvas, instance, plan.covered, "Covered cell", COVERED)
    draw_cells(canvas, instance, missed, "Uncovered cell", MISSED, "x-thin")
    draw_cells(canvas, instance, hidden, "Hidden by the ground", PINK, strength=0.6)
    draw_cells(
        canvas, instance, ~(plan.covered | missed | hidden), "Out of reach", GREY, strength=0.4
    )
    draw_obstacles(canvas, instance)
    if detail:
        draw_sites(canvas, instance, ~plan.holds[: len(instance.sites)], backdrop=True)
    links = links_to_draw(canvas, plan)
    draw_links(canvas, instance, links)
    if detail and not instance.has_discs:
        draw_margins(canvas, plan, links)
    draw_sensors(canvas, instance, plan.sensors, plan.held)
    return canvas.finish(**field_layout(instance))


def _draw_sight(canvas: Canvas, plan: FieldPlan) -> None:
    """Discs, or what is really seen. Where nearly every cell matters, the cells show that."""
    instance = plan.problem
    sparse = len(instance.cells) < 0.6 * instance.field.rows * instance.field.cols
    sighted = []
    for kind, sensors in by_device(plan.sensors, plan.held).items():
        if needs_sight(own := as_device(instance, kind)):
            sighted.append((own, sensors))
        else:
            draw_ranges(canvas, own, sensors)
    if sighted and sparse and len(plan.sensors) <= MOST_DISCS:
        draw_seen(canvas, sighted, "Seen by a sensor")


def field_map(
    instance: Instance,
    pick: str = "",
    labels: bool = False,
    outlines: Mapping[str, Any] | None = None,
) -> go.Figure:
    """The field without a plan. `pick` is what a click can select: "cells" or "sites".

    `outlines` holds arrays of shapely polygons under "area" and "no-go".
    """
    field = instance.field
    canvas = Canvas(len(instance.sites) + min(len(instance.cells), MOST_HOVERS))
    canvas.notes += shading_note(instance)
    if pick == "cells":
        canvas.size += field.rows * field.cols // 2
    draw_relief(canvas, instance)
    draw_cells(canvas, instance, np.ones(len(instance.cells), bool), "Critical cell", MISSED)
    draw_obstacles(canvas, instance)
    cell_traces = len(canvas.traces)
    for purpose, areas in (outlines or {}).items():
        name, line = _OUTLINES[purpose]
        draw_outlines(canvas, instance, name, areas, **line)
    draw_sites(canvas, instance, ~instance.sites.required)
    draw_required(canvas, instance)
    if labels:
        weights = [f"weight {amount(weight)}" for weight in instance.cells.weight]
        for words, points in (
            (
                list(map(text, instance.sites.ids)),
                instance.sites.points + np.array([0, 0.05 * field.cell_size]),
            ),
            (weights, instance.cell_centres - (0, 0.46 * field.cell_size)),
        ):
            look = {
                "mode": "text",
                "text": words,
                "textposition": "top center",
                "showlegend": False,
            }
            canvas.points("Label", points, trace=look)
    others = canvas.traces[cell_traces:] if pick == "cells" else canvas.traces[:cell_traces]
    for trace in others if pick else ():
        trace.update(hoverinfo="skip", hovertemplate=None)
    if pick == "cells":  # a heatmap cannot be clicked, so unseen marks lie over it
        every = np.arange(field.rows * field.cols)
        numbers = canvas.thinned(every, _MOST_CLICKABLE, "cells as clickable; a box reaches all")
        hover = [f"cell ({n // field.cols}, {n % field.cols})" for n in numbers.tolist()]
        unseen = {"color": "rgba(0,0,0,0)", "symbol": "square", "size": 6}
        points = cell_centres(field)[numbers]
        canvas.points("Cell", points, hover, trace={"showlegend": False}, **unseen)
    return canvas.finish(**field_layout(instance))


def links_to_draw(canvas: Canvas, plan: FieldPlan) -> Ints:
    """All of them, unless they would bury the map."""
    most = (
        max(300, 4 * len(plan.sensors))
        if plan.problem.has_discs or plan.graph.two_routes
        else 1.5 * len(plan.sensors)
    )
    if plan.radio.nnz // 2 <= min(MOST_LINKS, most):
        return plan.links
    canvas.notes.append(f"Of {plan.radio.nnz // 2:,} links, one route from each sensor is drawn.")
    return canvas.thinned(plan.route_links, MOST_LINKS, "links")
