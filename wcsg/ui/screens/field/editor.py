"""The Field page's second tab: changing the field on its map or in tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from wcsg.figures.maps import field_map
from wcsg.importing.layers.devices import device_names
from wcsg.model.errors import InputError
from wcsg.model.instance import Cells, Instance, Sites
from wcsg.ui.parts.widgets import chart, message
from wcsg.ui.screens.field.tools import ADD_OBSTACLE, CELL_TOOLS, TOOLS, Brush, apply_tool
from wcsg.ui.session.state import session

_OBSTACLES = {"Building": "", "Wall": "Loss (dB)", "Wood": "Loss (dB a metre)"}
_GESTURES = {"Click": "pan", "Box": "select", "Lasso": "lasso"}
_MOST_ROWS = 20_000


def show() -> None:
    state = session()
    instance = state.scenario.whole
    if not isinstance(instance, Instance):
        st.caption("A graph problem has no map to edit. Choose a field in the sidebar.")
        return
    options: dict[str, Any] = {"required": True, "persist_state": "session"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tool = st.pills("Tool", TOOLS, default=TOOLS[0], key="tool", **options)
        gesture = st.segmented_control(
            "Select by", _GESTURES, default="Click", key="gesture", **options
        )
        brush = _brush(tool)
        st.button("Undo", icon=":material/undo:", on_click=state.undo, disabled=not state.can_undo)
    if error := st.session_state.pop("edit error", None):
        message("error", error)

    # A new key for each version of the field clears the selection and the tables' pending edits.
    version = f"{state.scenario.base.digest}-{st.session_state.get('edit count', 0)}"
    key = f"editor-{version}-{tool}-{gesture}"
    left, right = st.columns([3, 2], gap="medium")
    with left:
        figure = field_map(instance, pick="cells" if tool in CELL_TOOLS else "sites")
        chart(
            figure.update_layout(dragmode=_GESTURES[gesture]),
            key,
            on_select=lambda: _edit(
                lambda: apply_tool(instance, tool, brush, st.session_state[key].selection)
            ),
            selection_mode="points" if gesture == "Click" else ("box", "lasso"),
        )
    with right:
        _tables(instance, version)


def _brush(tool: str) -> Brush:
    """Show the controls of this tool, and return their values."""
    style: dict[str, Any] = {"min_value": 0.0, "max_value": 1e15, "format": "%g", "width": 140}
    style["persist_state"] = "session"
    if tool == "Set weight":
        hint = "0 makes a cell ordinary again."
        return Brush(
            st.number_input("Weight", value=50.0, step=1.0, key="paint", help=hint, **style)
        )
    if tool != ADD_OBSTACLE:
        return Brush()
    kind = st.selectbox("Kind", _OBSTACLES, key="obstacle", width=140, persist_state="session")
    height = st.number_input("Height (m)", value=10.0, step=1.0, key="obstacle height", **style)
    loss = None
    if title := _OBSTACLES[kind]:
        usual = None if kind == "Wall" else 0.3
        hint = "Without a loss, it blocks radio."
        loss = st.number_input(title, value=usual, key=f"{kind} loss", help=hint, **style)
    return Brush(is_wall=kind == "Wall", height=height, loss=loss)


def _edit(make: Callable[[], Instance]) -> None:
    """Put the edited field in use, or keep the error for the next run to show."""
    state = session()
    try:
        if (edited := make()) != state.scenario.whole:
            state.edit(edited)
        st.session_state["edit count"] = st.session_state.get("edit count", 0) + 1
    except InputError as error:
        st.session_state["edit error"] = str(error)


def _tables(instance: Instance, version: str) -> None:
    sites, cells = instance.sites, instance.cells
    x, y = (sites.points + instance.origin).T
    rules: dict[str, Any] = {
        "cost": sites.cost,
        "required": sites.required,
        "forbidden": sites.forbidden,
    }
    if instance.is_traced or not np.isnan(sites.height).all():
        rules["height"] = sites.height
    if instance.has_uplinks or instance.devices:
        rules["uplink"] = sites.uplink
    if instance.devices:
        rules["devices"] = pd.Series(list(map("; ".join, sites.devices)), dtype="str")
    frames = {
        "Sites": pd.DataFrame({"id": pd.Series(sites.ids, dtype="str"), "x": x, "y": y, **rules}),
        "Critical cells": pd.DataFrame(
            {"row": cells.row, "col": cells.col, "weight": cells.weight}
        ),
    }
    with st.form(f"tables-{version}", border=False):
        for title, frame in frames.items():
            st.markdown(f"**{title}**")
            if len(frame) > _MOST_ROWS:
                st.caption(f"{len(frame):,} rows are too many to edit here. Use the map or a file.")
                continue
            options: dict[str, Any] = {"num_rows": "dynamic", "height": 250, "hide_index": True}
            frames[title] = st.data_editor(frame, key=f"{title}-{version}", **options)
        if st.form_submit_button("Apply the tables"):
            _edit(lambda: apply_tables(instance, *frames.values()))
            st.rerun()


def apply_tables(instance: Instance, sites: pd.DataFrame, cells: pd.DataFrame) -> Instance:
    """Return the field with these sites and cells. A new row needs only its position."""
    sites, cells = sites.dropna(subset=["id", "x", "y"], how="all"), cells.dropna(how="all")
    for title, frame, needed in (("site", sites, ["x", "y"]), ("cell", cells, ["row", "col"])):
        if frame[needed].isna().any(axis=None):
            raise InputError(
                f"A {title} lacks its {' or '.join(needed)}. Fill it in, or delete the row."
            )
    taken = set(sites["id"].dropna())
    spare = (name for i in range(1, 2 * len(sites) + 2) if (name := f"new {i}") not in taken)
    ids = [name if isinstance(name, str) and name else next(spare) for name in sites["id"]]
    shown = sites[["x", "y"]].to_numpy(float)
    points = dict(zip(instance.sites.ids, instance.sites.points, strict=True))
    # Taking the origin off again would nudge the sites that were not touched.
    moved = [
        old
        if (old := points.get(name)) is not None and (old + instance.origin == new).all()
        else new - instance.origin
        for name, new in zip(ids, shown, strict=True)
    ]
    x, y = np.array(moved).reshape(-1, 2).T
    flags = (name for name in ("required", "forbidden", "uplink") if name in sites)
    columns: dict[str, Any] = {name: sites[name].to_numpy(bool, na_value=False) for name in flags}
    if "height" in sites:
        columns["height"] = sites["height"].to_numpy(float)
    if "devices" in sites:
        columns["devices"] = [
            device_names(text, instance.devices) for text in sites["devices"].fillna("")
        ]
    cost = sites["cost"].fillna(0.0 if instance.devices else 1.0).to_numpy(float)
    cells = cells.fillna({"weight": 1.0}).query("weight != 0")
    return replace(
        instance,
        sites=Sites(ids, x, y, cost, **columns),
        cells=Cells(*(cells[name].to_numpy(float) for name in ("row", "col", "weight"))),
    )
