"""Small pieces that every page uses."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from wcsg.fields.generator import PATTERNS
from wcsg.figures.theme import CONFIG, notes_of
from wcsg.plans.tables import titled

PATTERNS_HELP = "\n".join(f"- **{name.capitalize()}:** {text}" for name, text in PATTERNS.items())

_ICONS = {"error": "error", "warning": "warning", "info": "info", "success": "check_circle"}
_MOST_ROWS = 20_000
_MARKS = re.compile(r"[\\`*_\[\]<>&$~|#]")
_LIST_MARK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+]))(.)")
# Streamlit turns these into links, emoji, arrows or dashes even when they are escaped.
_BEYOND_ESCAPING = re.compile(r":\S|www\.|\S@\S|--|->|<-|[<>~]=", re.IGNORECASE)


def literal(text: str) -> str:
    """Return Markdown that shows `text` as it is. Only a code span keeps bare URLs from linking."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {' '.join(text.split())} {fence}"


def escaped(text: str) -> str:
    """Return Markdown that shows `text` as it is, on one line and in the type around it.

    Only a word that no backslash can protect, such as a URL, is set as code.
    """
    words = (
        literal(word) if _BEYOND_ESCAPING.search(word) else _MARKS.sub(r"\\\g<0>", word)
        for word in text.split()
    )
    return _LIST_MARK.sub(r"\1\\\2", " ".join(words))


def message(kind: str, text: str) -> None:
    """Show an error, warning, info or success box, whose text may quote users' files."""
    getattr(st, kind)(literal(text), icon=f":material/{_ICONS[kind]}:")


class _Shown(NamedTuple):
    """What a bound widget last showed."""

    version: int  # part of its key, so that a new version is a new widget
    value: Any
    limits: object  # its range and its choices


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], Any],
    **options: Any,
) -> None:
    """Draw a widget that is bound to `value`: it shows that, and hands a change to `apply`.

    When the value or the choices change from elsewhere, a new widget takes the old one's place.
    Updating it would be lost on a browser that has it folded away or skips a run, and the old
    value would then come back as if the user had chosen it.
    """
    shown: dict[str, _Shown] = st.session_state.setdefault("bound widgets", {})
    choices = list(options.get("options", ()))
    limits = (options.get("min_value"), options.get("max_value"), choices)
    last = shown.get(key, _Shown(0, value, limits))
    version = last.version
    if (last.value, last.limits) != (value, limits):
        version += 1
    shown[key] = _Shown(version, value, limits)
    widget_key = f"{key}-{version}"

    def changed() -> None:
        # A browser sends the old value again if a slow run has left the widget out meanwhile.
        if shown[key].version == version and shown[key].value != st.session_state[widget_key]:
            shown[key] = _Shown(version, st.session_state[widget_key], limits)
            apply(st.session_state[widget_key])

    if widget in (st.selectbox, st.radio):
        options["index"] = choices.index(value) if value in choices else None
    elif widget in (st.segmented_control, st.pills, st.multiselect):
        options["default"] = value
    else:
        options["value"] = value
    widget(label, key=widget_key, on_change=changed, **options)


def numbers(*shown: tuple[str, str, str]) -> None:
    """Show a row of headline numbers, each given as its label, its value and some context."""
    with st.container(horizontal=True, key="numbers"):
        for label, value, context in shown:
            st.metric(label, value, context, delta_color="off", delta_arrow="off")


def chart(figure: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CONFIG, **options)
    if notes := notes_of(figure):
        st.caption(" ".join(notes))


def clickable(figure: go.Figure) -> go.Figure:
    """Return the figure, changed so that its other marks do not fade when one is picked."""
    unfaded = {"unselected": {"marker": {"opacity": 1}}}
    return figure.update_traces(unfaded, lambda trace: trace.type.startswith("scatter"))


def table(frame: pd.DataFrame, **options: Any) -> None:
    """Show a table with column names that read as words."""
    if len(frame) > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {len(frame):,} rows. A download has them all.")
    degrees = st.column_config.NumberColumn(format="%.6f")
    options["column_config"] = {"Longitude": degrees, "Latitude": degrees}
    st.dataframe(titled(frame.head(_MOST_ROWS)), hide_index=True, placeholder="", **options)


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    """Show a download button.

    The file is made when it is asked for, on another thread, so `make` must not use the session.
    """
    options.setdefault("icon", ":material/download:")
    st.download_button(label, make, name, on_click="ignore", **options)
