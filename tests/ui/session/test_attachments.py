"""Files that are saved with a state, for its owner only."""

import os
import sqlite3
from contextlib import closing

import pytest
from streamlit.testing.v1 import AppTest

from wcsg.files.store import Store
from wcsg.ui.session import attachments, storage
from wcsg.ui.session.state import Session

FILES = {"sites.csv": b"x,y", "empty.txt": b"", "area.json": b"{}"}


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("WCSG_STORE", str(tmp_path))
    return Store(tmp_path)


def page():
    import streamlit as st

    from wcsg.ui.session import storage

    st.session_state["answer"] = st.session_state["action"]()
    storage.save_if_changed()


def tab(owner="me"):
    """Return a function that runs an action in one tab of this owner, and returns its answer."""
    app = AppTest.from_function(page, default_timeout=60)
    app.session_state["session"] = Session(owner=owner)

    def run(action):
        app.session_state["action"] = action
        assert not app.run().exception, app.exception
        return app.session_state["answer"]

    return run


def reloaded(run, owner="me"):
    address, again = run(storage.current_state_id), tab(owner)
    again(lambda: storage.restore(address))
    return again


def uploads():
    return attachments.get("uploads")


def test_a_reload_brings_back_each_change_but_a_reader_gets_no_files():
    run = tab()
    run(uploads)
    for files in (FILES, {"sites.csv": b"x,y,cost"}, {}, FILES):
        run(lambda files=files: attachments.put("uploads", files))
        assert list(reloaded(run)(uploads).items()) == list(files.items())
    assert reloaded(run, "reader")(uploads) == {}


def test_an_owner_who_lost_the_cookie_gets_the_open_files_back_with_the_key():
    run = tab(key := "k" * 43)
    run(lambda: attachments.put("uploads", FILES))
    again = reloaded(run, "new cookie")
    again(lambda: storage.recover(key))
    assert again(uploads) == FILES


def test_another_tab_on_the_same_field_leaves_the_files_alone():
    run = tab()
    run(lambda: attachments.put("uploads", FILES))
    tab()(lambda: attachments.put("uploads", {"other.csv": b"1"}))
    assert reloaded(run)(uploads) == FILES


def test_the_same_files_are_neither_hashed_nor_saved_again(monkeypatch):
    run = tab()
    run(lambda: attachments.put("uploads", FILES))
    monkeypatch.delattr(attachments, "packed_file")
    monkeypatch.delattr(Store, "put")
    run(lambda: attachments.put("uploads", {k: bytes(bytearray(v)) for k, v in FILES.items()}))
    assert run(uploads) == FILES


def test_files_are_held_in_memory_without_a_store(monkeypatch):
    monkeypatch.setenv("WCSG_STORE", "off")
    run = tab()
    run(lambda: attachments.put("uploads", FILES))
    assert run(uploads) == FILES


def test_files_that_do_not_fit_stay_in_memory_and_the_field_is_still_saved(monkeypatch):
    monkeypatch.setenv("WCSG_STORE_MB", "0.5")
    run, large = tab(), {"terrain.tif": os.urandom(600_000)}
    run(lambda: attachments.put("uploads", large))
    assert run(uploads) == large and reloaded(run)(uploads) == {}
    assert "not your files. The store is full" in run(storage.files_warning)
    run(lambda: attachments.put("uploads", FILES))
    assert run(storage.files_warning) == "" and reloaded(run)(uploads) == FILES


def test_a_damaged_attachment_is_left_out_whole_and_mended_when_it_is_put_again(store):
    run = tab()
    run(lambda: (attachments.put("uploads", FILES), attachments.put("rows", {"rows": b"1"})))
    with closing(sqlite3.connect(store.folder / "work.sqlite")) as database, database:
        part = "SELECT part FROM attachments WHERE file = 'sites.csv'"
        database.execute(f"UPDATE parts SET data = x'00' WHERE hash = ({part})")
    again = reloaded(run)
    assert again(uploads) == {} and again(lambda: attachments.get("rows")) == {"rows": b"1"}
    assert "damaged" in again(storage.files_warning)
    again(lambda: attachments.put("uploads", FILES))
    assert reloaded(run)(uploads) == FILES


@pytest.mark.parametrize("delete", [storage.delete_attachments, storage.delete_all])
def test_deleted_files_are_not_saved_again(store, delete):
    run = tab()
    run(lambda: attachments.put("uploads", FILES))
    run(delete)
    assert run(uploads) == {} and store.attached_bytes_of("me") == 0


def test_a_link_names_the_kept_plan_even_if_the_files_have_changed_since(store):
    run = tab()
    store.rename("me", kept := run(storage.save), "Kept")
    run(lambda: attachments.put("uploads", FILES))
    assert run(storage.share) == kept
