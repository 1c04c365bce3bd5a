"""Charts of numbers against numbers."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from wcsg.figures.theme import ALGORITHM_STYLES, GREY, Trace, figure
from wcsg.model.result import Progress
from wcsg.solvers.table import ALGORITHMS


def series(algorithm: str, x: Sequence[Any], y: Sequence[Any], **options: Any) -> Trace:
    """An algorithm's line, in its own colour, dash and marker."""
    colour, symbol, dash = ALGORITHM_STYLES[algorithm]
    return {
        "type": "scatter",
        "name": ALGORITHMS[algorithm].title,
        "x": list(x),
        "y": list(y),
        "mode": "lines+markers",
        "line": {"color": colour, "dash": dash, "width": 2.2, **options.pop("line", {})},
        "marker": {"symbol": symbol, "size": 8},
    } | options


def axes(x: str, y: str) -> dict[str, Any]:
    return {"xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}}}


def convergence_chart(
    history: Sequence[Progress], seconds: float, cheapest: bool, paper: float | None = None
) -> go.Figure:
    """The best plan and the bound over time. `paper` is what PBA reached."""

    def steps(values: list[float | None], name: str, **line: Any) -> Trace:
        end = max(seconds, history[-1].seconds)
        x, y = [*(now.seconds for now in history), end], [*values, values[-1]]
        return series("search", x, y, name=name, mode="lines", line=line | {"shape": "hv"})

    traces = []
    if history:
        traces.append(
            steps([h.cost if cheapest else h.covered_weight for h in history], "Best plan")
        )
    if any(now.bound is not None for now in history):
        name = "No plan costs less" if cheapest else "No plan covers more"
        traces.append(steps([now.bound for now in history], name, color=GREY, dash="dash"))
    if paper is not None:
        traces.append(series("pba", [0, seconds], [paper, paper], mode="lines"))
    return figure(traces, **axes("Time (s)", "Cost" if cheapest else "Weight covered"))
