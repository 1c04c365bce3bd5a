"""The store of saved work: one SQLite file, which several servers may share.

A *state* is a document that never changes, and names the large *parts* that it needs, each of which
is kept once. Its *attachments* are files that only its owner may read, and are kept as parts too.
Its id is a keyed hash of all that: nobody can guess it, and saving the same thing again adds
nothing. The id of a deleted state is never used again, so that a link to it stays dead.

An *owner* is a secret that only the user's browsers have; the store keeps its hash. After two
owners are merged, either secret opens the one list.
"""

import errno
import hashlib
import json
import os
import sqlite3
import time
from base64 import urlsafe_b64encode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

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
    (
        """CREATE TABLE attachments (
            state TEXT NOT NULL REFERENCES states ON DELETE CASCADE, name TEXT NOT NULL,
            file TEXT NOT NULL, part TEXT NOT NULL REFERENCES parts,
            PRIMARY KEY (state, name, file))""",
        "CREATE INDEX attachments_by_part ON attachments (part)",
        "CREATE TABLE deleted_states (id TEXT PRIMARY KEY) WITHOUT ROWID",
        "CREATE TABLE merged_owners (old TEXT PRIMARY KEY, owner TEXT NOT NULL) WITHOUT ROWID",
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


class AttachedFile(NamedTuple):
    name: str  # of the attachment, which may have several files
    file: str
    part: str  # the hash of the content
    data: bytes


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
        self,
        owner: str,
        document: bytes,
        parts: Mapping[str, bytes],
        field: str,
        summary: str,
        attached: Sequence[AttachedFile] = (),
    ) -> str:
        """Save a state and return its id. `parts` go by hash; `field` and `summary` label it.

        Whatever is stored of it already is replaced only if it differs, which means it is damaged.
        """
        listed = [(file.name, file.file, file.part) for file in attached]
        state = _state_id(owner, document + json.dumps(listed).encode() if listed else document)
        self.expire()
        with self._writing() as database:
            while database.execute("SELECT 1 FROM deleted_states WHERE id = ?", [state]).fetchone():
                state = _state_id(owner, state.encode())
            now = time.time()
            database.execute(
                """INSERT INTO states VALUES (?, ?, ?, ?, ?, '', 0, ?, ?) ON CONFLICT (id)
                DO UPDATE SET used = excluded.used, document = excluded.document""",
                (state, _owner_hash(database, owner), document, field, summary, now, now),
            )
            for part, data in parts.items():
                _put_part(database, part, data)
                database.execute("INSERT OR IGNORE INTO uses VALUES (?, ?)", (state, part))
            for name, file, part, data in attached:
                _put_part(database, part, data)
                row = state, name, file, part
                database.execute("INSERT OR IGNORE INTO attachments VALUES (?, ?, ?, ?)", row)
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

    def attachments(self, owner: str, state: str) -> list[AttachedFile]:
        """Return the state's files in the order given, or none if it is somebody else's."""
        query = """SELECT attachments.name, file, part, coalesce(data, x'')
            FROM attachments JOIN states ON id = state LEFT JOIN parts ON hash = part
            WHERE state = ? AND owner = ? ORDER BY attachments.rowid"""
        with self._connected() as database:
            rows = database.execute(query, (state, _owner_hash(database, owner)))
            return [AttachedFile(*row) for row in rows]

    def name_of(self, state: str) -> str | None:
        """Return the state's name, or None if it is not stored."""
        with self._connected() as database:
            found = database.execute("SELECT name FROM states WHERE id = ?", [state]).fetchone()
        return None if found is None else str(found[0])

    def share(self, owner: str, state: str) -> None:
        self._change(owner, state, "shared = ?", True)

    def lasting_twin(self, owner: str, state: str) -> str:
        """Return a named or shared state that differs at most in its attachments, or else this."""
        query = """SELECT id FROM states WHERE owner = :owner AND (name != '' OR shared)
            AND document = (SELECT document FROM states WHERE id = :state)
            ORDER BY id = :state DESC, made"""
        with self._connected() as database:
            values = {"owner": _owner_hash(database, owner), "state": state}
            found = database.execute(query, values).fetchone()
        return state if found is None else str(found[0])

    def rename(self, owner: str, state: str, name: str) -> None:
        if not 0 < len(name := " ".join(name.split())) <= LONGEST_NAME:
            raise InputError(f"Give the plan a name of up to {LONGEST_NAME} characters.")
        self._change(owner, state, "name = ?", name)

    def entries(self, owner: str) -> list[Entry]:
        """Return the owner's states, the newest first."""
        query = "SELECT id, field, summary, name, shared, made, used FROM states WHERE owner = ?"
        with self._connected() as database:
            rows = database.execute(f"{query} ORDER BY made DESC", [_owner_hash(database, owner)])
            return [Entry(*row) for row in rows]

    def bytes_of(self, owner: str) -> int:
        """Return the size of all that the owner has stored, with the attachments."""
        query = """SELECT (SELECT total(length(document)) FROM states WHERE owner = :owner)
            + (SELECT total(length(data)) FROM parts WHERE hash IN
                (SELECT part FROM uses JOIN states ON id = state WHERE owner = :owner UNION
                SELECT part FROM attachments JOIN states ON id = state WHERE owner = :owner))"""
        with self._connected() as database:
            values = {"owner": _owner_hash(database, owner)}
            return int(database.execute(query, values).fetchone()[0])

    def attached_bytes_of(self, owner: str) -> int:
        query = """SELECT total(length(data)) FROM parts WHERE hash IN
            (SELECT part FROM attachments JOIN states ON id = state WHERE owner = ?)"""
        with self._connected() as database:
            return int(database.execute(query, [_owner_hash(database, owner)]).fetchone()[0])

    def delete(self, owner: str, state: str | None = None) -> None:
        """Delete one of the owner's states, or all of them."""
        with self._writing() as database:
            which, values = (
                "owner = ? AND id = coalesce(?, id)",
                (_owner_hash(database, owner), state),
            )
            query = f"INSERT INTO deleted_states SELECT id FROM states WHERE {which}"
            database.execute(query, values)
            _delete(database, which, *values)

    def delete_attachments(self, owner: str) -> None:
        """Delete the attachments of all the owner's states, and leave the states."""
        query = "DELETE FROM attachments WHERE state IN (SELECT id FROM states WHERE owner = ?)"
        with self._writing() as database:
            database.execute(query, [_owner_hash(database, owner)])
            _delete_unused_parts(database)

    def merge_owners(self, old: str, new: str) -> None:
        """Add the old owner's states to the new one's, and let both secrets open that list."""
        with self._writing() as database:
            values = {"old": _owner_hash(database, old), "new": _owner_hash(database, new)}
            if values["old"] != values["new"]:
                database.execute("UPDATE states SET owner = :new WHERE owner = :old", values)
                database.execute("UPDATE merged_owners SET owner = :new WHERE owner = :old", values)
                database.execute("INSERT INTO merged_owners VALUES (:old, :new)", values)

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
            if not database.execute(query, (value, state, _owner_hash(database, owner))).rowcount:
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


def _state_id(owner: str, content: bytes) -> str:
    key = hashlib.blake2b(content, digest_size=16, key=owner.encode()[:64]).digest()
    return urlsafe_b64encode(key).decode().rstrip("=")


def _owner_hash(database: sqlite3.Connection, owner: str) -> str:
    """Return the hash under which this secret's states are listed."""
    hashed = hashlib.sha256(owner.encode()).hexdigest()
    merged = database.execute("SELECT owner FROM merged_owners WHERE old = ?", [hashed]).fetchone()
    return hashed if merged is None else str(merged[0])


def _put_part(database: sqlite3.Connection, part: str, data: bytes) -> None:
    query = "SELECT 1 FROM parts WHERE hash = ? AND data = ?"
    if not database.execute(query, (part, data)).fetchone():
        database.execute(
            "INSERT INTO parts VALUES (?, ?) ON CONFLICT (hash) DO UPDATE SET data = excluded.data",
            (part, data),
        )


def _delete(database: sqlite3.Connection, which: str, *values: object) -> None:
    database.execute(f"DELETE FROM states WHERE {which}", values)
    _delete_unused_parts(database)


def _delete_unused_parts(database: sqlite3.Connection) -> None:
    database.execute(
        """DELETE FROM parts WHERE NOT EXISTS (SELECT 1 FROM uses WHERE part = hash)
        AND NOT EXISTS (SELECT 1 FROM attachments WHERE part = hash)"""
    )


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
