"""The Saved page: what is stored for this browser, to open or to delete."""

import math
import time
from datetime import UTC, datetime

import streamlit as st

from wcsg.files.store import DAYS_KEPT, Entry, StoreError
from wcsg.model.errors import InputError
from wcsg.model.words import count
from wcsg.ui.parts.widgets import message
from wcsg.ui.session import storage

_MOST_LISTED = 50
_WHAT_IS_STORED = f"""
This server stores each state of your work: the field as it was read, with its sites, terrain and
edits; the settings; and the plan. It does not keep the uploaded files themselves. A state that is
neither named nor shared is deleted {DAYS_KEPT} days after its last use; the others stay until you
delete them.

Whoever has a state's address can see it, but not change it or find your others. A cookie in this
browser is the only key to this list. Whoever runs the server can read all that it stores.
"""


def show() -> None:
    st.header("Your saved work", anchor=False)
    try:
        entries, size = storage.entries(), storage.store().bytes_of(storage.owner())
    except StoreError as error:
        message("info", f"{error} To keep a plan, export it as JSON: the file holds its field too.")
        return
    if error_text := st.session_state.pop("saved error", None):
        message("error", error_text)
    latest: dict[str, Entry] = {}
    for entry in sorted(entries, key=lambda entry: -entry.used):
        latest.setdefault(entry.field, entry)
    kept = [entry for entry in entries if entry.name]
    shared = [entry for entry in entries if entry.shared and not entry.name]
    _show_entries("Kept plans", kept, "Press Keep beside a plan to name it.")
    _show_entries("Shared links", shared, "You have copied no link.")
    _show_entries("Recent fields", list(latest.values()), "Nothing is stored.", deletable=False)
    st.subheader("What is stored", anchor=False)
    st.markdown(_WHAT_IS_STORED)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"Now: {count(len(entries), 'state')}, in {math.ceil(size / 1000):,} kB.",
            width="content",
        )
        with st.popover("Delete everything", icon=":material/delete:", disabled=not entries):
            st.markdown("Your kept plans and your open field go, and your links stop working.")
            st.button("Yes, delete all my work", type="primary", on_click=_delete)


def _show_entries(title: str, entries: list[Entry], if_empty: str, deletable: bool = True) -> None:
    st.subheader(title, anchor=False)
    if not entries:
        st.caption(if_empty)
    elif len(entries) > _MOST_LISTED and not st.toggle(f"Show all {len(entries):,}", key=title):
        entries = entries[:_MOST_LISTED]
    for entry in entries:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            heading = f"{entry.name} ({entry.field})" if entry.name and deletable else entry.field
            st.text(f"{heading}, {_when(entry.made)}\n{entry.summary}", width="stretch")
            if st.button("Open", f"open {title} {entry.id}"):
                _open(entry)
            if deletable:
                hint = "Any link to it stops working."
                st.button(
                    "Delete",
                    f"delete {entry.id}",
                    help=hint,
                    on_click=_delete,
                    args=[entry.id],
                    type="tertiary",
                )


def _when(moment: float) -> str:
    minutes = int(time.time() - moment) // 60
    if minutes < 120:
        return f"{count(minutes, 'minute')} ago" if minutes else "just now"
    return f"{datetime.fromtimestamp(moment, UTC):%Y-%m-%d %H:%M} UTC"


def _open(entry: Entry) -> None:
    storage.restore(entry.id)
    st.switch_page("pages/plan.py")


def _delete(state_id: str | None = None) -> None:
    """Delete this state or, without one, all the visitor's work."""
    try:
        if state_id:
            storage.delete(state_id)
        else:
            storage.delete_all()
    except InputError as error:
        st.session_state["saved error"] = str(error)
