"""The traces that maps and graph drawings are made of, thinned out where they would be too many."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from wcsg.figures.theme import BLUE, GREY, Trace, faded, figure, fitted
from wcsg.model.arrays import Floats, Ints

_SVG_UP_TO = 2_500  # marks; a page has few WebGL contexts, so only large drawings take one
# Upright, so that it does not hide the keys.
_TOOLS = {"orientation": "v", "bgcolor": faded(GREY, 0), "color": GREY, "activecolor": BLUE}


@dataclass
class Canvas:
    """Collects traces for one drawing of about `size` points."""

    size: int
    traces: list[Trace] = field(default_factory=list)
    shapes: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on what the drawing leaves out

    @property
    def large(self) -> bool:
        return self.size > _SVG_UP_TO

    def points(
        self, name: str, points: Floats, hover: Sequence[str] | None = None, **style: Any
    ) -> None:
        """Add markers. `style` is theirs, but for `trace`, which holds the trace's own options."""
        if len(points):
            options = style.pop("trace", {})
            self._add(name, points, mode="markers", marker=style, hovertext=hover)
            self.traces[-1].update(hoverinfo="skip" if hover is None else "text", **options)

    def segments(self, name: str, points: Floats, pairs: Ints, **line: Any) -> None:
        if len(pairs):
            self.lines(name, with_gaps(points[pairs]), **line)

    def lines(self, name: str, points: Floats, **line: Any) -> None:
        """Add lines through the points. A row of NaN ends one line and starts the next."""
        self._add(name, points, mode="lines", line=line, hoverinfo="skip")

    def discs(self, name: str, centres: Floats, radius: float, colour: str, fill: str) -> None:
        """Add discs, each as four Bézier arcs."""
        k = 0.5523
        arcs = [(1, 0), (1, k), (k, 1), (0, 1), (-k, 1), (-1, k), (-1, 0)]
        rims = centres[:, None] + radius * np.vstack([arcs, -np.array(arcs[1:])])
        outline = "M{:.6g},{:.6g}" + ("C" + "{:.6g},{:.6g} " * 3) * 4 + "Z"
        self._path(outline, rims, line={"color": colour, "width": 0.7}, fillcolor=fill)
        if len(centres) and not any(trace.get("name") == name for trace in self.traces):
            self.key(name, name, color=fill, size=14, line={"color": colour, "width": 1})

    def specks(self, name: str, points: Floats, colour: str, size: float) -> None:
        """Add small marks without a hover, which a browser draws far faster than markers."""
        side = 1e-4 * float(np.ptp(points))
        corners = np.stack([points, points + side, points], axis=1)
        outline = "M{0:.7g},{1:.7g}H{2:.7g}V{3:.7g}H{4:.7g}Z"
        self._path(outline, corners, line={"color": colour, "width": size})
        self.key(name, name, color=colour, size=size + 1, symbol="square")

    def outlines(self, name: str, lines: Any, colour: str, opacity: float = 0, **line: Any) -> None:
        """Add shapely lines, or with an `opacity` the rings of areas, whose holes run backwards."""
        points, owner = shapely.get_coordinates(lines, return_index=True)
        points = np.insert(points, np.flatnonzero(np.diff(owner)) + 1, np.nan, axis=0)
        self.lines(name, points, color=colour, **line)
        if opacity:
            self.traces[-1].update(type="scatter", fill="toself", fillcolor=faded(colour, opacity))

    def _path(self, outline: str, runs: Floats, **style: Any) -> None:
        """Add all the runs of points as one shape: a trace would give each its own element."""
        if len(runs):
            path = "".join(outline.format(*run) for run in runs.reshape(len(runs), -1).tolist())
            self.shapes.append({"type": "path", "path": path, "layer": "between", **style})

    def key(self, name: str, group: str, **marker: Any) -> None:
        """Add a legend entry for a trace that has none of its own."""
        blank = {"type": "scatter", "x": [None], "y": [None], "mode": "markers"}
        self.traces.append(blank | {"name": name, "legendgroup": group, "marker": marker})

    def thinned(self, items: Ints, most: int, what: str) -> Ints:
        """Return at most `most` of the items, and note it if that leaves some out."""
        if len(items) <= most:
            return items
        self.notes.append(f"Showing {most:,} of {len(items):,} {what}.")
        return items[np.sort(np.random.default_rng(0).choice(len(items), most, replace=False))]

    def finish(self, **layout: Any) -> go.Figure:
        layout["shapes"] = [*layout.get("shapes", ()), *self.shapes]
        for trace in self.traces:
            trace.setdefault("legendgroup", trace.get("name"))
        drawn = figure(self.traces, self.notes, **({"height": 640, "dragmode": "pan"} | layout))
        # Only as groups do the keys take their own widths, and so fewer rows.
        drawn.update_layout(legend={"traceorder": "grouped", "tracegroupgap": 0}, modebar=_TOOLS)
        # The legend hangs from the figure's top, and the margin grows to hold it. Stood on the
        # map's edge, it would stay where that was when its number of rows changes.
        drawn.update_layout(legend={"yref": "container", "yanchor": "top"}, margin={"t": 4})
        return fitted(drawn, 1100, drawn.layout.height)

    def _add(self, name: str, points: Floats, **options: Any) -> None:
        x, y = points.T.astype(np.float32)
        kind = "scattergl" if self.large else "scatter"
        self.traces.append({"type": kind, "name": name, "x": x, "y": y, **options})


def drop_hovers(traces: Sequence[Trace]) -> None:
    """Keep these traces from catching the pointer, so that it picks only the others."""
    for trace in traces:
        trace.update(hoverinfo="skip", hovertemplate=None)


def with_gaps(runs: Floats) -> Floats:
    """Join runs of points with rows of NaN, so that one trace can hold many lines."""
    return np.concatenate([runs, np.full((len(runs), 1, 2), np.nan)], axis=1).reshape(-1, 2)


def marker_size(count: int, largest: float, smallest: float = 3) -> float:
    """Return a size that shrinks as the marks become more."""
    return float(np.clip(largest * (80 / max(count, 1)) ** 0.25, smallest, largest))
