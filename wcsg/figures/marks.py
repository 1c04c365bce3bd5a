"""The traces that maps and graph drawings are made of, thinned out where they would be too many."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotly.graph_objects as go

from wcsg.figures.theme import Trace, figure
from wcsg.model.arrays import Floats, Ints

_SVG_UP_TO = 2_500  # marks; a page has few WebGL contexts, so only large drawings take one
_DISC_CORNERS = 36


@dataclass
class Canvas:
    """Collects traces for one drawing of about `size` points."""

    size: int
    traces: list[Trace] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def large(self) -> bool:
        return self.size > _SVG_UP_TO

    def points(
        self, name: str, points: Floats, hover: Sequence[str] | None = None, **style: Any
    ) -> None:
        """`style` is the marker's, but for `trace`, which holds options of the trace itself."""
        if len(points):
            options = style.pop("trace", {})
            self._add(name, points, mode="markers", marker=style, hovertext=hover)
            self.traces[-1].update(hoverinfo="skip" if hover is None else "text", **options)

    def segments(self, name: str, points: Floats, pairs: Ints, **line: Any) -> None:
        if len(pairs):
            self._add(name, with_gaps(points[pairs]), mode="lines", line=line, hoverinfo="skip")

    def discs(self, name: str, centres: Floats, radius: float, colour: str, fill: str) -> None:
        if len(centres):
            angle = np.linspace(0, 2 * np.pi, _DISC_CORNERS + 1)
            rims = centres[:, None] + radius * np.column_stack([np.cos(angle), np.sin(angle)])
            line = {"color": colour, "width": 0.6}
            self._add(name, with_gaps(rims), mode="lines", line=line, hoverinfo="skip")
            if not self.large:
                self.traces[-1].update(fill="toself", fillcolor=fill)

    def key(self, name: str, group: str, **marker: Any) -> None:
        """A legend entry for a trace that has none of its own."""
        blank = {"type": "scatter", "x": [None], "y": [None], "mode": "markers"}
        self.traces.append(blank | {"name": name, "legendgroup": group, "marker": marker})

    def thinned(self, items: Ints, most: int, what: str) -> Ints:
        """At most `most` of the items, with a note if that leaves some out."""
        if len(items) <= most:
            return items
        self.notes.append(f"Showing {most:,} of {len(items):,} {what}.")
        return items[np.sort(np.random.default_rng(0).choice(len(items), most, replace=False))]

    def finish(self, **layout: Any) -> go.Figure:
        return figure(self.traces, self.notes, **({"height": 640, "dragmode": "pan"} | layout))

    def _add(self, name: str, points: Floats, **options: Any) -> None:
        x, y = points.T.astype(np.float32)
        kind = "scattergl" if self.large else "scatter"
        self.traces.append({"type": kind, "name": name, "x": x, "y": y, **options})


def with_gaps(runs: Floats) -> Floats:
    """Many lines as one trace."""
    return np.concatenate([runs, np.full((len(runs), 1, 2), np.nan)], axis=1).reshape(-1, 2)


def marker_size(count: int, largest: float, smallest: float = 3) -> float:
    """Smaller marks for more of them."""
    return float(np.clip(largest * (80 / max(count, 1)) ** 0.25, smallest, largest))
