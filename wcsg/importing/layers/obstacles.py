"""Buildings, walls and woods: from a map's features to a field's obstacles."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from wcsg.importing.columns.layout import ROLES, Layout
from wcsg.importing.columns.locating import locate
from wcsg.importing.columns.values import Values
from wcsg.importing.formats.sources import Source
from wcsg.importing.formats.table import Table
from wcsg.importing.layers.layers import Places, places_of
from wcsg.importing.parsing.numerals import Exact
from wcsg.importing.parsing.shapes import simple_parts
from wcsg.model import limits
from wcsg.model.arrays import Floats
from wcsg.model.errors import InputError, Message, Remedy
from wcsg.model.ground import Obstacles
from wcsg.model.words import count

METRES_A_LEVEL = 3

_DECIBELS = re.compile(r" ?dB(/m)?$", re.IGNORECASE)


@dataclass(frozen=True)
class ObstacleLayer(Places):
    height: Floats  # NaN if not given, as is the loss
    loss: Floats


def read_obstacles(source: Source, layout: Layout, crs: str | None) -> ObstacleLayer:
    nothing = InputError(
        f"{source.name} holds no obstacle. Give polygons or lines, in a map file or as WKT."
    )
    if not isinstance(source, Table) or layout.kind is None:
        raise nothing
    values = Values(source, layout)
    found = locate(values, crs)
    values.leave_out(shapely.get_dimensions(found.shapes[values.rows]) == 0, "for being a point")
    if not len(values.rows):
        raise nothing
    # A building with a mistyped height is still there, so such a row is no fault.
    height = _if_readable(values, "height", values.reader_of_heights)
    levels = _if_readable(values, "levels", values.reader_of_numbers)
    loss = _if_readable(values, "loss", values.reader_of_numbers)
    by_levels = ~(height > 0) & (levels > 0)
    height[by_levels] = METRES_A_LEVEL * levels[by_levels]
    rows = values.rows
    for which, text in (
        (by_levels, f"height from levels of {METRES_A_LEVEL} m"),
        (np.isnan(height), "no height, and so in the way at any height"),
        (height == 0, "a height of 0, and so never in the way"),
        (~np.isnan(loss), "a loss of their own, and so open to radio"),
    ):
        if number := int(which[rows].sum()):
            values.note(f"{text}: {count(number, 'obstacle')}.")
    values.describe(count(len(rows), "obstacle"), ROLES["obstacles"])
    places = places_of(values, found, rows, found.shapes[rows])
    return ObstacleLayer(*places, height[rows], loss[rows])


def _if_readable(
    values: Values, role: str, reader: Callable[..., Callable[[str], float]]
) -> Floats:
    numbers, bad = np.full(len(values.table.rows), math.nan), []
    if role in values.layout.columns:
        read = reader(role, 0, math.nan)
        for row, text in zip(values.rows.tolist(), values.texts(role), strict=True):
            try:
                numbers[row] = read(text if isinstance(text, Exact) else _DECIBELS.sub("", text))
            except ValueError:
                bad.append(row)
    if bad:
        values.note(f"the {role} cannot be read, and is left blank, in {values.table.places(bad)}.")
    return numbers


def obstacles_within(
    layer: ObstacleLayer, shapes: Any, box: Floats, origin: Floats
) -> tuple[Obstacles, list[str]]:
    """Those that reach into the box, each one polygon or line. `shapes` are the layer's, flat."""
    near = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), shapely.box(*box.ravel())))
    if not len(near):
        raise InputError(
            Message(
                f"No obstacle of {layer.name} is in the field. Check its coordinate system, and "
                "whether x and y are swapped",
                Remedy("swap", ("obstacles",), file="obstacles"),
                ".",
            )
        )
    limits.check_obstacles(len(near))
    moved = shapely.transform(shapes[near], lambda points: (points - origin).round(3))
    broken = ~shapely.is_valid(moved)
    pieces = [
        (piece, i)
        for i, shape, mend in zip(near.tolist(), moved, broken.tolist(), strict=True)
        for part in simple_parts(shape)
        for piece in (simple_parts(shapely.make_valid(part)) if mend else [part])
        if shapely.get_dimensions(piece) == shapely.get_dimensions(part) > 0
    ]
    owner = np.array([i for _, i in pieces], np.int64)
    notes = []
    if far := len(shapes) - len(near):
        notes.append(f"{layer.name}: left out {count(far, 'obstacle')}, outside the field.")
    if broken.any():
        mended = count(int(broken.sum()), "outline")
        notes.append(f"{layer.name}: repaired {mended}, for crossings or a lack of width.")
    return Obstacles([piece for piece, _ in pieces], layer.height[owner], layer.loss[owner]), notes
