"""Saving the visitor's work to the store, and bringing it back."""

import re
import secrets
from dataclasses import dataclass, field

import streamlit as st

from wcsg.files.link import Shared
from wcsg.files.saved_state import PackedSource, load_state, save_state, state_document
from wcsg.files.store import AttachedFile, Entry, Store, StoreError
from wcsg.model.errors import InputError
from wcsg.solvers.table import PROVER
from wcsg.ui.session import attachments, jobs, solving
from wcsg.ui.session.extra_state import extra_state
from wcsg.ui.session.state import Session, kind_of, replace_session, session

COOKIE = "wcsg_owner"
STORE_IS_OFF = "The store is turned off, so your work lasts only as long as this tab."
_STATE_IDS_KEPT = 200
_SECRET = re.compile(r"[\w-]{43}", re.ASCII)
_DAMAGED_FILES = (
    "Some files that were saved with this work are damaged, and were left out. The field and the "
    "plan are whole. Upload the files or run the experiment again if you need them."
)


@dataclass
class _SavedFiles:
    """The attachments as they were at the last save or restore, and what went wrong with them."""

    files: list[AttachedFile] = field(default_factory=list)
    warning: str = ""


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
        valid = isinstance(known, str) and _SECRET.fullmatch(known)
        state.owner = str(known) if valid else secrets.token_urlsafe(32)
    return state.owner


def recover(key: str) -> None:
    """Take on the list of the owner whose secret this is, and add this browser's work to it."""
    key = key.strip()
    if not _SECRET.fullmatch(key):
        raise InputError(
            "That is not a recovery key, which has 43 letters, digits, hyphens and underscores. "
            "Copy the whole key again."
        )
    if key == owner():
        raise InputError("This browser has that key already. Enter it in the other browser.")
    if not store().entries(key):
        raise InputError(
            "Nothing is stored here under that key. Check it, and that it is from this server."
        )
    store().merge_owners(owner(), key)
    session().owner = key
    if not attachments.packed():  # what is on screen may be that owner's, opened as a reader
        _restore_attachments(store().attachments(key, current_state_id()))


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


def files_warning() -> str:
    """Return why the current state lacks some of its attachments, or ""."""
    return extra_state(_SavedFiles).warning


def save() -> str:
    """Store what is on screen as the visitor's own, and return its id.

    If there is no room for the attachments, the field and the plan are still stored.
    """
    opened, shared, source = store(), on_screen(), _packed_source()
    attached, warning = attachments.packed(), ""
    try:
        state_id = save_state(opened, owner(), shared, source, attached)
    except StoreError as error:
        if not attached:
            raise
        state_id = save_state(opened, owner(), shared, source)
        warning = f"The field and the plan are saved, but not your files. {error}"
    _make_current(state_id, state_document(shared, source))
    _note_saved_files(warning)
    return state_id


def save_if_changed() -> None:
    """Save if anything has changed. A failure is noted, and tried again at the next change."""
    state = session()
    try:
        opened, state_id = store(), current_state_id()
        deleted_elsewhere = bool(state_id) and opened.name_of(state_id) is None
        document = state_document(on_screen(), _packed_source())
        files_changed = attachments.packed() != extra_state(_SavedFiles).files
        if document != state.saved_document or files_changed or deleted_elsewhere:
            state.saved_document, state.store_error = document, ""
            _note_saved_files()
            save()
    except StoreError as error:
        state.store_error = str(error)


def share() -> str:
    """Store what is on screen for good, and return the id that a link to it names."""
    state_id = store().lasting_twin(owner(), save())
    store().share(owner(), state_id)
    return state_id


def restore(state_id: str) -> None:
    """Show a stored state, whoever's it is. A change to it then makes a state of one's own.

    Only its owner gets its attachments.
    """
    shared, attached = load_state(store(), state_id), store().attachments(owner(), state_id)
    _show(shared)
    _restore_attachments(attached)
    _make_current(state_id, state_document(shared, _packed_source()))


def entries() -> list[Entry]:
    return store().entries(owner())


def delete(state_id: str) -> None:
    """Delete a stored state. If it is on screen, it is not saved again until it changes."""
    store().delete(owner(), state_id)
    session().cache.pop("kept plans", None)
    if state_id == current_state_id():
        _make_current("", session().saved_document)


def delete_attachments() -> None:
    """Delete the visitor's attachments, from this tab too. The field and the plan stay."""
    store().delete_attachments(owner())
    shared, state_id, document = on_screen(), current_state_id(), session().saved_document
    _start_afresh()
    _show(shared)
    _make_current(state_id, document)


def delete_all() -> None:
    """Delete the visitor's work, and clear the screen too."""
    store().delete(owner())
    _start_afresh()


def _start_afresh() -> None:
    """Forget all that this tab holds, or what was deleted would soon be saved again."""
    fresh = Session(owner=owner(), state_ids=[*session().state_ids, ""])
    for name in list(session().jobs):
        jobs.drop(name)
    st.session_state.clear()
    replace_session(fresh)


def _show(shared: Shared) -> None:
    state = session()
    state.switch_to(shared.scenario)
    state.options, state.guessed_ranges = shared.options, shared.guessed
    for result in filter(None, (shared.result, shared.proof)):
        solving.remember(result)


def _restore_attachments(attached: list[AttachedFile]) -> None:
    all_sound = attachments.replace_all(attached)
    _note_saved_files("" if all_sound else _DAMAGED_FILES)


def _note_saved_files(warning: str = "") -> None:
    saved = extra_state(_SavedFiles)
    saved.files, saved.warning = attachments.packed(), warning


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
