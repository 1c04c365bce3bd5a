"""The page's main chart, which fills the window and keeps its zoom from one plan to the next.

Streamlit draws a changed figure afresh, so a script notes the zoom and puts it back. It leans on
Streamlit's markup and on plotly's global name. Without those, a new plan shows the whole field.
"""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from wcsg.figures.theme import CONFIG, notes_of
from wcsg.ui.session.state import session

_SCRIPT = """<script>window.wcsgZoom ??= (() => {
    const zoom = {};  // by field and ranges, so that another field starts afresh
    const ranges = layout => [layout.xaxis?.range, layout.yaxis?.range];
    function watch(plot) {
        const whole = plot.layout.meta?.whole;
        if (!whole || !window.Plotly) return;
        const key = () => JSON.stringify([plot.layout.meta.field, plot.layout.meta.whole]);
        const set = (event, axis) => Object.keys(event).some(name => name.startsWith(axis));
        const restore = () => {
            const wanted = zoom[key()];
            if (!wanted || plot._dragging) return;
            const [from, to] = wanted[0], shown = ranges(plot._fullLayout)[0];
            if (Math.abs(shown[0] - from) + Math.abs(shown[1] - to) < 1e-6 * (to - from)) return;
            Plotly.relayout(plot, {"xaxis.range": [...wanted[0]], "yaxis.range": [...wanted[1]]});
        };
        plot.on("plotly_relayout", event => {
            if (event["xaxis.autorange"]) delete zoom[key()];
            else if (set(event, "xaxis.range") || set(event, "yaxis.range"))
                zoom[key()] = structuredClone(ranges(plot._fullLayout));
        });
        plot.on("plotly_react", restore);
        restore();
    }
    new MutationObserver(() => {
        const plot = document.querySelector(".st-key-map .js-plotly-plot");
        if (plot?._fullLayout && plot.on && plot._ev != plot.watchedAs) {
            plot.watchedAs = plot._ev;
            watch(plot);
        }
    }).observe(document.body, {childList: true, subtree: true});
    return zoom;
})()</script>"""


def main_chart(figure: go.Figure, key: str, **options: Any) -> None:
    layout = figure.layout
    whole = None  # the ranges of both axes before any zoom
    if layout.xaxis.range and layout.yaxis.range:
        whole = [layout.xaxis.range, layout.yaxis.range]
    notes, field = notes_of(figure), session().scenario.base.digest
    figure.update_layout(height=None, meta={"notes": notes, "whole": whole, "field": field})
    (west, east), (south, north) = whole or ((0, 1), (0, 1))
    st.html(
        f"<style>.st-key-workbench {{--shape: {(north - south) / (east - west or 1):f}}}</style>"
    )
    with st.container(key="map", height=480, border=False):
        st.plotly_chart(figure, height="stretch", key=key, config=CONFIG, **options)
    if notes:
        st.caption(" ".join(notes))
    st.html(_SCRIPT, unsafe_allow_javascript=True)
