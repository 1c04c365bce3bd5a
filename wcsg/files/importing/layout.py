"""What a table's columns mean: our guess, which the user can correct."""

from dataclasses import dataclass, field, replace

from wcsg.files.importing.columns import id_rank, locates, recognise, words
from wcsg.files.importing.numerals import is_blank, is_number
from wcsg.files.importing.table import Table
from wcsg.model.errors import InputError, show

KINDS = {
    "places": "Places",
    "cells": "Cells (row, col)",
    "matrix": "A matrix",
}
ROLES = {
    "sites": ("id", "x", "y", "geometry", "cost", "required", "forbidden"),
    "targets": ("x", "y", "geometry", "row", "col", "weight"),
}


@dataclass(frozen=True)
class Layout:
    kind: str | None  # None while it cannot be told
    columns: dict[str, int] = field(default_factory=dict)  # by role
    decimal: str | None = None  # the decimal mark, where the values leave it open

    def with_column(self, role: str, column: int | None) -> "Layout":
        columns = {r: c for r, c in self.columns.items() if r != role and c != column}
        columns.update({} if column is None else {role: column})
        kind = {"x": "places", "y": "places", "row": "cells", "col": "cells"}.get(role, self.kind)
        return replace(self, kind=kind, columns=columns)

    def as_kind(self, kind: str, table: Table) -> "Layout":
        """Where the columns are not named for this kind, they are taken in their usual order."""
        needed = {"places": ("x", "y"), "cells": ("row", "col")}.get(kind, ())
        if table.shapes is None and not set(needed) <= self.columns.keys():
            numeric = _numeric_columns(table)
            numeric = numeric[1:] if len(numeric) > 3 else numeric
            return replace(
                self, kind=kind, columns=dict(zip((*needed, "weight"), numeric, strict=False))
            )
        return replace(self, kind=kind)


def guess_layout(table: Table, purpose: str) -> Layout:
    named = recognise(table.header) if table.named else {}
    columns = {role: column for role, column in named.items() if role in ROLES[purpose]}
    if table.shapes is not None:
        columns = {
            r: c for r, c in columns.items() if r not in ("x", "y", "geometry", "row", "col")
        }
    elif not locates(columns):
        return _unnamed_layout(table, purpose, columns)
    elif {"row", "col"} <= columns.keys() and not {"x", "y"} <= columns.keys():
        return Layout("cells", columns)
    if purpose == "sites" and (column := _id_column(table, columns)) is not None:
        columns["id"] = column
    return Layout("places", columns)


def find_column(table: Table, name: str) -> int:
    """By its name in any case, or by its number from 1."""
    for same in (str, str.casefold, words):
        for i, header in enumerate(table.header):
            if same(header) and same(header) == same(name.strip()):
                return i
    if name.isdecimal() and len(name) < 6 and 1 <= int(name) <= len(table.header):
        return int(name) - 1
    raise InputError(f"{table.name} has no column {show(name)}. {list_columns(table)}")


def list_columns(table: Table) -> str:
    more = ", ..." if len(table.header) > 20 else ""
    return f"Its columns are {', '.join(show(str(h)) for h in table.header[:20]) or 'none'}{more}."


def _numeric_columns(table: Table) -> list[int]:
    """Those with more numbers than other values near the top."""

    def balance(i: int) -> int:
        cells = [row[i] for row in table.rows[:50] if i < len(row) and not is_blank(row[i])]
        return sum(1 if is_number(cell) else -1 for cell in cells)

    return [i for i in range(len(table.header)) if balance(i) > 0]


def _unnamed_layout(table: Table, purpose: str, columns: dict[str, int]) -> Layout:
    numeric, width = _numeric_columns(table), len(table.header)
    if purpose == "targets":
        # A long, narrow block of numbers may as well be a list of points or cells.
        listlike = width <= 4 and len(table.rows) > width + 1 and all(map(all, table.rows))
        worded = table.named and (columns or len(numeric) < width - 1 or width <= 4)
        return Layout(None if listlike or worded else "matrix", columns)
    if table.named or len(numeric) not in (2, 3):
        named = [i for i, name in enumerate(table.header) if id_rank(name) is not None]
        return Layout(None, columns | ({"id": named[0]} if named else {}))
    if len(numeric) == 3:  # id, x, y; but x, y, height if the first are not distinct whole numbers
        ids = table.column(numeric[0])
        if numeric[0] or not all(map(str.isdecimal, ids)) or len(set(ids)) < len(ids):
            return Layout(None)
    columns = {"x": numeric[-2], "y": numeric[-1]}
    return Layout("places", columns | ({"id": 0} if numeric[-2] and any(table.column(0)) else {}))


def _id_column(table: Table, taken: dict[str, int]) -> int | None:
    """The likeliest by its name among those that mostly differ; else the first text that does."""
    options = []
    for i, name in enumerate(table.header):
        rank = id_rank(name)
        if i in taken.values() or (rank is None and i):
            continue
        values = [value for value in table.column(i) if value]
        distinct = len(set(values))
        if rank is None and not all(v.isdecimal() or not is_number(v) for v in values[:50]):
            continue
        if distinct > len(table.rows) / 2 or (rank in (0, 1, 3) and distinct):
            rare = distinct <= len(table.rows) / 2 and rank != 0
            options.append((rare, 5 if rank is None else rank, -distinct, i))
    return min(options)[-1] if options else None
