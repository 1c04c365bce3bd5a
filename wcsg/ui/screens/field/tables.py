"""A table whose changes apply as they are typed, so that leaving it loses nothing."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from wcsg.model.errors import InputError
from wcsg.ui.parts.widgets import message
from wcsg.ui.session.state import session

_MOST_ROWS = 20_000
_versions = count()


@dataclass
class _Typing:
    """What has been typed into a table. The widget reports all changes since `start`."""

    key: str
    start: pd.DataFrame
    latest: pd.DataFrame  # with all that was typed
    applied: pd.DataFrame  # the last of those that the field took
    source: pd.DataFrame | None  # the field's own table; None just after the field took a change
    error: str = ""

    @classmethod
    def of(cls, name: str, source: pd.DataFrame, shown: pd.DataFrame, error: str = "") -> "_Typing":
        shown = shown.reset_index(drop=True)
        return cls(f"{name} table-{next(_versions)}", shown, shown, source, source, error)


def show(
    name: str,
    frame: pd.DataFrame,
    apply: Callable[[pd.DataFrame, pd.DataFrame], None],
    read_only: Collection[str] = (),
    **options: Any,
) -> None:
    """Draw `frame`, and hand each change to `apply` as the table before it and after it.

    If `apply` refuses the change, it stays in the table with the reason, to be completed.
    """
    if len(frame) > _MOST_ROWS:
        st.caption(f"{len(frame):,} rows are too many to edit here. Use the map or a file.")
        return
    tables = session().cached("tables", None, dict[str, _Typing])
    typing = tables[name] = _up_to_date(name, tables.get(name), frame, list(read_only))

    def changed() -> None:
        typing.latest = with_changes(typing.start, st.session_state[typing.key])
        try:
            apply(typing.applied, typing.latest)
            typing.applied, typing.source, typing.error = typing.latest, None, ""
        except InputError as error:
            typing.error = str(error)

    options.setdefault("num_rows", "dynamic")
    st.data_editor(
        typing.start,
        key=typing.key,
        on_change=changed,
        hide_index=True,
        disabled=list(read_only),
        placeholder="",
        **options,
    )
    if typing.error:
        message("warning", f"Not applied yet. {typing.error}")


def _up_to_date(
    name: str, typing: _Typing | None, frame: pd.DataFrame, read_only: list[str]
) -> _Typing:
    """Keep the same widget where possible, since a new one loses the cursor and the scrolling."""
    if typing is None or list(frame) != list(typing.start):
        return _Typing.of(name, frame, frame)
    is_drawn = typing.key in st.session_state
    if typing.source is None:
        shown = typing.latest[read_only].dropna(how="all").reset_index(drop=True)
        if not is_drawn or (read_only and not shown.equals(frame[read_only])):
            return _Typing.of(name, frame, frame)
        typing.source = frame
    if not typing.source.equals(frame):  # changed elsewhere; unfinished new rows stay
        unfinished = typing.latest.iloc[len(typing.source) :]
        if not typing.error or unfinished.empty:
            return _Typing.of(name, frame, frame)
        return _Typing.of(name, frame, pd.concat([frame, unfinished]), typing.error)
    if is_drawn:
        return typing
    return _Typing.of(name, frame, typing.latest if typing.error else frame, typing.error)


def with_changes(frame: pd.DataFrame, changes: Mapping[str, Any]) -> pd.DataFrame:
    """Return the table with the changes that its widget reports. Rows keep their index."""
    rows = dict(enumerate([*frame.to_dict("records"), *changes["added_rows"]]))
    for i, values in changes["edited_rows"].items():
        rows[int(i)] = rows[int(i)] | values
    for i in changes["deleted_rows"]:
        del rows[i]
    changed = pd.DataFrame(list(rows.values()), index=list(rows), columns=frame.columns)
    # A plain column of flags or whole numbers has no room for a blank.
    blankable = {"bool": "boolean", "int64": "float64"}
    return changed.astype({name: blankable.get(str(t), t) for name, t in frame.dtypes.items()})
