"""Small pieces that every page uses."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from wcsg.fields.generator import PATTERNS
from wcsg.figures.theme import CONFIG, notes_of
from wcsg.plans.tables import titled

PATTERNS_HELP = "\n".join(f"- **{name.capitalize()}:** {text}" for name, text in PATTERNS.items())

_ICONS = {"error": "error", "warning": "warning", "info": "info", "success": "check_circle"}
_MOST_ROWS = 20_000


def literal(text: str) -> str:
    """Markdown that shows `text` as it is. Only a code span keeps bare URLs from going live."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {' '.join(text.split())} {fence}"


def message(kind: str, text: str) -> None:
    """An error, warning, info or success box whose text may quote users' files."""
    getattr(st, kind)(literal(text), icon=f":material/{_ICONS[kind]}:")


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], Any],
    **options: Any,
) -> None:
    """Draw a widget that shows `value` and hands a change to `apply`.

    When the value or the choices change from elsewhere, a new widget takes the old one's place.
    Updating it would be lost on a browser that has it folded away or skips a run, and the old
    value would then come back as if the user had chosen it.
    """
    shown = st.session_state.setdefault("bound widgets", {})
    frame = (options.get("min_value"), options.get("max_value"), list(options.get("options", ())))
    number, last, last_frame = shown.get(key, (0, value, frame))
    number += (last, last_frame) != (value, frame)
    shown[key], own_key = (number, value, frame), f"{key}-{number}"

    def changed() -> None:
        # A browser sends the old value again if a slow run has left the widget out meanwhile.
        if shown[key][0] == number and shown[key][1] != st.session_state[own_key]:
            shown[key] = (number, st.session_state[own_key], frame)
            apply(st.session_state[own_key])

    if widget in (st.selectbox, st.radio):
        options["index"] = frame[2].index(value) if value in frame[2] else None
    else:
        picks = widget in (st.segmented_control, st.pills, st.multiselect)
        options["default" if picks else "value"] = value
    widget(label, key=own_key, on_change=changed, **options)


def numbers(*shown: tuple[str, str, str]) -> None:
    """A row of headline numbers, each as its label, its value and a few words of context."""
    with st.container(horizontal=True, key="numbers"):
        for label, value, context in shown:
            st.metric(label, value, context, delta_color="off", delta_arrow="off")


def chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CONFIG, **options)
    if notes := notes_of(figure):
        st.caption(" ".join(notes))


def clickable(figure: go.Figure) -> go.Figure:
    """One whose other marks do not fade when one is picked."""
    look = {"unselected": {"marker": {"opacity": 1}}}
    return figure.update_traces(look, lambda trace: trace.type.startswith("scatter"))


def table(frame: pd.DataFrame, **options: Any) -> None:
    """A table whose column names read as words."""
    if len(frame) > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {len(frame):,} rows. A download has them all.")
    degrees = st.column_config.NumberColumn(format="%.6f")
    options["column_config"] = {"Longitude": degrees, "Latitude": degrees}
    st.dataframe(titled(frame.head(_MOST_ROWS)), hide_index=True, placeholder="", **options)


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    """The file is made when it is asked for, on another thread: `make` must not use the session."""
    options.setdefault("icon", ":material/download:")
    st.download_button(label, make, name, on_click="ignore", **options)
