"""The store of saved work: one SQLite file, which several servers may share.

A *state* is a document that never changes, and names the large *parts* that it needs, each of which
is kept once. Its id is a keyed hash of the document: nobody can guess it, and saving the same thing
again adds nothing. An *owner* is a secret that only one browser has; the store keeps its hash.
"""

import errno
import hashlib
import os
import sqlite3
import time
from base64 import urlsafe_b64encode
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_data_path

from wcsg.model.errors import InputError

DAYS_KEPT = 30  # for a state that is neither named nor shared, from its last use
USUAL_MEGABYTES = 2_000
LONGEST_NAME = 80

# Each brings a store from the version that is its place here to the next. Never change one.
_MIGRATIONS = (
    (
        "CREATE TABLE parts (hash TEXT PRIMARY KEY, data BLOB NOT NULL)",
        """CREATE TABLE states (
            id TEXT PRIMARY KEY, owner TEXT NOT NULL, document BLOB NOT NULL,
            field TEXT NOT NULL, summary TEXT NOT NULL, name TEXT NOT NULL DEFAULT '',
            shared INTEGER NOT NULL DEFAULT 0, made REAL NOT NULL, used REAL NOT NULL)""",
        """CREATE TABLE uses (
            state TEXT NOT NULL REFERENCES states ON DELETE CASCADE,
            part TEXT NOT NULL REFERENCES parts, PRIMARY KEY (state, part)) WITHOUT ROWID""",
        "CREATE INDEX states_by_owner ON states (owner)",
        "CREATE INDEX passing_states ON states (used) WHERE name = '' AND NOT shared",
        "CREATE INDEX uses_by_part ON uses (part)",
    ),
)
_WAIT_SECONDS = 5
_DAY = 86_400


class StoreError(InputError):
    """A failure of the store, which does not harm the work on screen."""


@dataclass(frozen=True)
class Entry:
    """A state as its owner's list shows it."""

    id: str
    field: str
    summary: str
    name: str
    shared: bool
    made: float
    used: float


def part_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


@dataclass(frozen=True)
class Store:
    folder: Path
    megabytes: float = USUAL_MEGABYTES

    @classmethod
    def from_environment(cls) -> "Store | None":
        """Return the store that the environment names, or None if it is turned off."""
        folder, quota = (
            os.environ.get(name, "").strip() for name in ("WCSG_STORE", "WCSG_STORE_MB")
        )
        if folder.lower() == "off":
            return None
        place = Path(folder).expanduser() if folder else user_data_path("wcsg", appauthor=False)
        return cls(
            place, float(quota) if quota.replace(".", "", 1).isdecimal() else USUAL_MEGABYTES
        )

    def put(
        self, owner: str, document: bytes, parts: Mapping[str, bytes], field: str, summary: str
    ) -> str:
        """Save a state and return its id. `parts` go by hash; `field` and `summary` label it."""
        key = hashlib.blake2b(document, digest_size=16, key=owner.encode()[:64]).digest()
        state, now = urlsafe_b64encode(key).decode().rstrip("="), time.time()
        self.expire()
        with self._writing() as database:
            if database.execute("UPDATE states SET used = ? WHERE id = ?", (now, state)).rowcount:
                return state
            row = state, _hashed(owner), document, field, summary, now, now
            database.execute("INSERT INTO states VALUES (?, ?, ?, ?, ?, '', 0, ?, ?)", row)
            for name, data in parts.items():
                if not database.execute("SELECT 1 FROM parts WHERE hash = ?", [name]).fetchone():
                    database.execute("INSERT INTO parts VALUES (?, ?)", (name, data))
                database.execute("INSERT INTO uses VALUES (?, ?)", (state, name))
        return state

    def get(self, state: str) -> tuple[bytes, dict[str, bytes]] | None:
        """Return the document and its parts to whoever knows the id."""
        self.expire()
        with self._connected() as database:
            database.execute("BEGIN")
            found = database.execute("SELECT document FROM states WHERE id = ?", [state]).fetchone()
            query = "SELECT hash, data FROM parts JOIN uses ON part = hash WHERE state = ?"
            parts = dict(database.execute(query, [state]))
        if found is None:
            return None
        with suppress(StoreError), self._writing() as database:
            database.execute("UPDATE states SET used = ? WHERE id = ?", (time.time(), state))
        return found[0], parts

    def name_of(self, state: str) -> str | None:
        """Return the state's name, or None if it is not stored."""
        with self._connected() as database:
            found = database.execute("SELECT name FROM states WHERE id = ?", [state]).fetchone()
        return None if found is None else str(found[0])

    def share(self, owner: str, state: str) -> None:
        self._change(owner, state, "shared = ?", True)

    def rename(self, owner: str, state: str, name: str) -> None:
        if not 0 < len(name := " ".join(name.split())) <= LONGEST_NAME:
            raise InputError(f"Give the plan a name of up to {LONGEST_NAME} characters.")
        self._change(owner, state, "name = ?", name)

    def entries(self, owner: str) -> list[Entry]:
        """Return the owner's states, the newest first."""
        query = "SELECT id, field, summary, name, shared, made, used FROM states WHERE owner = ?"
        with self._connected() as database:
            rows = database.execute(f"{query} ORDER BY made DESC", [_hashed(owner)])
            return [Entry(*row) for row in rows]

    def bytes_of(self, owner: str) -> int:
        query = """SELECT (SELECT total(length(document)) FROM states WHERE owner = :owner)
            + (SELECT total(length(data)) FROM parts WHERE hash IN
                (SELECT part FROM uses JOIN states ON id = state WHERE owner = :owner))"""
        with self._connected() as database:
            return int(database.execute(query, {"owner": _hashed(owner)}).fetchone()[0])

    def delete(self, owner: str, state: str | None = None) -> None:
        """Delete one of the owner's states, or all of them."""
        with self._writing() as database:
            _delete(database, "owner = ? AND id = coalesce(?, id)", _hashed(owner), state)

    def expire(self) -> None:
        expired, limit = "name = '' AND NOT shared AND used < ?", time.time() - DAYS_KEPT * _DAY
        with self._connected() as database:
            due = database.execute(f"SELECT 1 FROM states WHERE {expired}", [limit]).fetchone()
        if due:
            with suppress(StoreError), self._writing() as database:
                _delete(database, expired, limit)

    def _change(self, owner: str, state: str, change: str, value: object) -> None:
        with self._writing() as database:
            query = f"UPDATE states SET {change} WHERE id = ? AND owner = ?"
            if not database.execute(query, (value, state, _hashed(owner))).rowcount:
                raise StoreError("That is no longer stored. Reload the page and try again.")

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """Open a transaction, so that nothing is written if the process dies meanwhile."""
        with self._connected() as database:
            database.execute("BEGIN IMMEDIATE")
            yield database
            database.execute("COMMIT")

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            path = self.folder / "work.sqlite"
            with closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as database:
                database.execute("PRAGMA foreign_keys = ON")
                database.execute("PRAGMA secure_delete = ON")
                _migrate(database)
                (page,) = database.execute("PRAGMA page_size").fetchone()
                database.execute(
                    f"PRAGMA max_page_count = {max(1, int(self.megabytes * 2**20 / page))}"
                )
                yield database
        except (OSError, sqlite3.Error) as error:
            raise StoreError(_explained(error)) from None


def _hashed(owner: str) -> str:
    return hashlib.sha256(owner.encode()).hexdigest()


def _delete(database: sqlite3.Connection, which: str, *values: object) -> None:
    database.execute(f"DELETE FROM states WHERE {which}", values)
    database.execute("DELETE FROM parts WHERE NOT EXISTS (SELECT 1 FROM uses WHERE part = hash)")


def _migrate(database: sqlite3.Connection) -> None:
    def version() -> int:
        return int(database.execute("PRAGMA user_version").fetchone()[0])

    if version() > len(_MIGRATIONS):
        raise StoreError("The store is of a newer wcsg. Upgrade this one to use it.")
    if version() < len(_MIGRATIONS):
        database.execute("BEGIN IMMEDIATE")  # another server may be doing the same
        for statements in _MIGRATIONS[version() :]:
            for statement in statements:
                database.execute(statement)
        database.execute(f"PRAGMA user_version = {max(version(), len(_MIGRATIONS))}")
        database.execute("COMMIT")


def _explained(error: OSError | sqlite3.Error) -> str:
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith("SQLITE_FULL") or getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT):
        return (
            "The store is full. Nothing in it was lost. Delete saved work, or ask whoever runs "
            "the app for more room."
        )
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return "The store is busy. Try again in a moment."
    if code.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
        return "The store's file is damaged. Whoever runs the app must restore or move it."
    return "The store cannot be written to. Whoever runs the app can name a folder in WCSG_STORE."
