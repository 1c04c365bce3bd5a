"""A map's features as a table, whichever format they came in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from wcsg.importing.formats.table import Table, check_size
from wcsg.importing.parsing.numerals import Exact
from wcsg.model.errors import InputError


class Unreadable(str):
    """Stands in for a feature's geometry, and says what is wrong with it."""

    __slots__ = ()


def feature_table(
    name: str, features: Iterable[tuple[dict[str, Any], Any]], unit: str, crs: str | None
) -> Table:
    """Each feature is its properties and its shapely geometry, or None, or `Unreadable`."""
    columns: dict[str, int] = {}
    rows: list[list[str]] = []
    shapes, cells = [], 0
    for properties, shape in features:
        for key in properties:
            columns.setdefault(key, len(columns))
        cells += len(columns)
        check_size(len(rows), cells, len(columns))
        rows.append([cell_text(properties.get(key)) for key in columns])
        shapes.append(shape)
    if not rows:
        raise InputError(f"There is no {unit} in it. Export it again with the places selected.")
    header = [key.strip() or f"column {i + 1}" for key, i in columns.items()]
    table = Table(name, header, rows, range(1, len(rows) + 1), unit, crs=crs)
    faults = {
        i: table.problem(i, None, s) for i, s in enumerate(shapes) if isinstance(s, Unreadable)
    }
    shapes = [None if i in faults else shape for i, shape in enumerate(shapes)]
    return replace(table, shapes=shapes, faults=faults)


def line_or_point(positions: Sequence[tuple[float, float]]) -> Any:
    """A track, which may have only one fix."""
    return shapely.LineString(positions) if len(positions) > 1 else shapely.Point(positions[0])


def cell_text(value: object) -> str:
    if isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.float32) else value.item()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value).removesuffix(".0"))
    if isinstance(value, list | dict | bytes | np.ndarray):
        return "(a nested value)"
    return "" if value is None else str(value).strip()
