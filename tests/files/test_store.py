"""The store: what it keeps, for whom, and through what."""

import multiprocessing
import os
import sqlite3
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

import wcsg
from tests.cases import ROOT, figure2
from wcsg.fields import editing
from wcsg.fields.examples import example
from wcsg.fields.generator import Recipe
from wcsg.files import store as module
from wcsg.files.link import Shared
from wcsg.files.saved_state import PackedSource, load_state, save_state
from wcsg.files.store import DAYS_KEPT, Store, StoreError, part_hash
from wcsg.studies.scenario import Scenario


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store")


def put(store, owner, document, data=b"part"):
    return store.put(owner, document, {part_hash(data): data}, "field", "summary")


def ask(store, query):
    with closing(sqlite3.connect(store.folder / "work.sqlite")) as database, database:
        return database.execute(query).fetchall()


def saved(store, source, **settings):
    scenario = Scenario.of(source, algorithm="pba", **settings)
    shared = Shared(scenario, wcsg.solve(scenario.problem, "pba"), {"view": "Tree"}, {"budget": 1})
    return save_state(store, "me", shared, PackedSource.of(source)), shared


@pytest.mark.parametrize("source", [Recipe(), "town", figure2(), example("valley")], ids=type)
def test_a_state_comes_back_whole(store, source):
    address, shared = saved(store, source, budget=4.0)
    again = load_state(Store(store.folder), address)
    assert (again.scenario, again.options, again.guessed) == (
        shared.scenario,
        shared.options,
        shared.guessed,
    )
    assert again.result.sensors == shared.result.sensors


def test_a_large_field_is_stored_once_and_an_edit_adds_only_what_it_changes(store):
    field = example("valley")
    saved(store, field)
    one = store.bytes_of("me")
    for budget in range(10):
        saved(store, field, budget=float(budget))
    saved(store, editing.set_weight(field, [0], 5))
    assert len(store.entries("me")) == 12 and one < store.bytes_of("me") < 1.5 * one


def test_only_its_owner_lists_names_or_deletes_a_state(store):
    mine, theirs = put(store, "me", b"same"), put(store, "them", b"same")
    assert mine != theirs and len(mine) == 22 and put(store, "me", b"same") == mine
    assert [entry.id for entry in store.entries("them")] == [theirs]
    with pytest.raises(StoreError):
        store.rename("them", mine, "stolen")
    store.delete("them", mine)
    store.delete("them")
    assert (store.get(mine)[0], store.get(theirs)) == (b"same", None)
    store.delete("me")
    assert b"same" not in (store.folder / "work.sqlite").read_bytes()
    assert ask(store, "SELECT * FROM parts") == []


def test_only_unnamed_unshared_unused_states_expire(store, monkeypatch):
    named, shared, visited, idle = (put(store, "me", b"%d" % i, b"%d" % i) for i in range(4))
    store.rename("me", named, "Keep me")
    store.share("me", shared)
    now = time.time()
    monkeypatch.setattr(module.time, "time", lambda: now + (DAYS_KEPT - 1) * 86_400)
    store.get(visited)
    monkeypatch.setattr(module.time, "time", lambda: now + (DAYS_KEPT + 1) * 86_400)
    assert store.get(idle) is None
    assert {entry.id for entry in store.entries("me")} == {named, shared, visited}
    assert len(ask(store, "SELECT * FROM parts")) == 3


def test_a_full_store_refuses_new_work_and_keeps_the_old(store):
    store = replace(store, megabytes=1)
    old, big = put(store, "me", b"old"), put(store, "me", b"big", os.urandom(600_000))
    with pytest.raises(StoreError, match=r"full\. Nothing in it was lost"):
        put(store, "me", b"new", os.urandom(600_000))
    assert {entry.id for entry in store.entries("me")} == {old, big}
    store.delete("me", big)
    assert store.get(put(store, "me", b"new", os.urandom(600_000)))


def test_a_store_that_cannot_serve_says_why(store, tmp_path, monkeypatch):
    (tmp_path / "file").write_text("")
    with pytest.raises(StoreError, match="cannot be written"):
        put(Store(tmp_path / "file" / "store"), "me", b"")
    put(store, "me", b"")
    ask(store, "PRAGMA user_version = 99")
    with pytest.raises(StoreError, match="newer wcsg"):
        store.entries("me")
    (store.folder / "work.sqlite").write_bytes(b"rubbish" * 999)
    with pytest.raises(StoreError, match="damaged"):
        store.entries("me")
    monkeypatch.setenv("WCSG_STORE", "off")
    assert Store.from_environment() is None


def write_until_killed(store, told):
    """It stops for good in the middle of a state, with megabytes of it already on the disk."""

    class Parts(dict):
        def items(self):
            yield "first", os.urandom(8_000_000)
            told.set()
            time.sleep(600)

    store.put("me", b"torn", Parts(), "field", "summary")


def test_a_kill_during_a_write_loses_only_that_write(store):
    before, context = put(store, "me", b"before"), multiprocessing.get_context("spawn")
    writer = context.Process(target=write_until_killed, args=(store, told := context.Event()))
    writer.start()
    assert told.wait(120) and (store.folder / "work.sqlite").stat().st_size > 1_000_000
    writer.kill()
    writer.join()
    after = put(store, "me", b"after")
    assert {entry.id for entry in store.entries("me")} == {before, after}
    assert ask(store, "PRAGMA integrity_check") == [("ok",)]
    assert len(ask(store, "SELECT * FROM parts")) == 1


def write_many(store, owner):
    addresses = [put(store, owner, b"%d" % i, b"%d" % (i % 5)) for i in range(40)]
    for address in addresses[::2]:
        store.delete(owner, address)
    return addresses[1::2]


def test_two_processes_share_a_new_store(store):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        kept = [a for own in pool.map(write_many, [store] * 2, "ab") for a in own]
    assert [len(store.get(address)[1]) for address in kept] == [1] * 40


def test_a_store_of_version_1_opens(store):
    """Never rewrite this fixture: add another beside it."""
    store.folder.mkdir()
    with closing(sqlite3.connect(store.folder / "work.sqlite")) as database:
        database.executescript((ROOT / "tests" / "fixtures" / "store-1.sql").read_text())
    (entry,) = store.entries("me")
    shared = load_state(store, entry.id)
    assert (entry.name, shared.result.status, shared.scenario.problem.max_hops) == (
        "Yard",
        "optimal",
        2,
    )
    assert shared.scenario.problem.terrain.heights.shape == (2, 3)
