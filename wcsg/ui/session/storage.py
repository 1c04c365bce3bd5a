"""Saving the visitor's work to the store, and bringing it back."""

import re
import secrets

import streamlit as st

from wcsg.files.link import Shared
from wcsg.files.saved_state import PackedSource, load_state, save_state, state_document
from wcsg.files.store import Entry, Store, StoreError
from wcsg.solvers.table import PROVER
from wcsg.ui.session import jobs, solving
from wcsg.ui.session.state import Session, kind_of, replace_session, session

COOKIE = "wcsg_owner"
STORE_IS_OFF = "The store is turned off, so your work lasts only as long as this tab."
_STATE_IDS_KEPT = 200


def store() -> Store:
    """Return the server's store, or raise a `StoreError` if it is turned off."""
    if (found := Store.from_environment()) is None:
        raise StoreError(STORE_IS_OFF)
    return found


def owner() -> str:
    """Return the browser's secret, or make a new one for it."""
    state = session()
    if not state.owner:
        known = st.context.cookies.get(COOKIE)
        valid = isinstance(known, str) and re.fullmatch(r"[\w-]{43}", known, re.ASCII)
        state.owner = str(known) if valid else secrets.token_urlsafe(32)
    return state.owner


def on_screen() -> Shared:
    """Return what is on screen. It has no plan until the chosen algorithm's own is there."""
    state = session()
    plan = solving.finished_plan(state.scenario.algorithm)
    guessed = state.guessed_ranges if kind_of(state.scenario.source) == "upload" else {}
    proof = None if state.scenario.algorithm == PROVER else solving.result_of(PROVER)
    return Shared(
        state.scenario, plan.result if plan else None, dict(state.options), guessed, proof
    )


def current_state_id() -> str:
    """Return the id of what is on screen, or "" if that is not stored."""
    state = session()
    return "" if state.store_error or not state.state_ids else state.state_ids[-1]


def save() -> str:
    """Store what is on screen as the visitor's own, and return its id."""
    shared, source = on_screen(), _packed_source()
    state_id = save_state(store(), owner(), shared, source)
    _make_current(state_id, state_document(shared, source))
    return state_id


def save_if_changed() -> None:
    """Save if anything has changed. A failure is noted, and tried again at the next change."""
    state = session()
    try:
        opened, state_id = store(), current_state_id()
        deleted_elsewhere = bool(state_id) and opened.name_of(state_id) is None
        document = state_document(on_screen(), _packed_source())
        if document != state.saved_document or deleted_elsewhere:
            state.saved_document, state.store_error = document, ""
            save()
    except StoreError as error:
        state.store_error = str(error)


def restore(state_id: str) -> None:
    """Show a stored state, whoever's it is. A change to it then makes a state of one's own."""
    shared, state = load_state(store(), state_id), session()
    state.switch_to(shared.scenario)
    state.options, state.guessed_ranges = shared.options, shared.guessed
    state.edits.clear()
    for result in filter(None, (shared.result, shared.proof)):
        solving.remember(result)
    _make_current(state_id, state_document(shared, _packed_source()))


def entries() -> list[Entry]:
    return store().entries(owner())


def delete(state_id: str) -> None:
    """Delete a stored state. If it is on screen, it is not saved again until it changes."""
    store().delete(owner(), state_id)
    session().cache.pop("kept plans", None)
    if state_id == current_state_id():
        _make_current("", session().saved_document)


def delete_all() -> None:
    """Delete the visitor's work, and clear the screen too, or that would soon be saved again."""
    store().delete(owner())
    for name in list(session().jobs):
        jobs.drop(name)
    replace_session(Session(owner=owner(), state_ids=[*session().state_ids, ""]))


def _packed_source() -> PackedSource:
    scenario = session().scenario
    key = scenario.source  # a problem is equal to another by its digest
    return session().cached("packed", key, lambda: PackedSource.of(scenario.source))


def _make_current(state_id: str, document: bytes | None) -> None:
    state = session()
    state.state_ids.append(state_id)
    del state.state_ids[:-_STATE_IDS_KEPT]
    state.saved_document, state.store_error = document, ""
    state.link = state.link._replace(error="")  # an address that failed is left behind
