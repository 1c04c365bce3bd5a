"""The places of a table's rows, with their coordinate system."""

from enum import Enum
from typing import Any, NamedTuple

import numpy as np
import shapely

from wcsg.fields.geography import PLAIN, coordinate_system
from wcsg.importing.columns.values import Values
from wcsg.model.arrays import Floats


class Basis(Enum):
    """What a layer's coordinate system rests on."""

    STATED = "the file states it"
    IMPLIED = "the format implies it"
    GUESSED = "the columns' names or values suggest it"


class Located(NamedTuple):
    shapes: Any  # one for each row of the table
    system: str | None = None
    basis: Basis = Basis.GUESSED


def points_of(values: Values, points: Floats) -> Any:
    shapes = np.full(len(points), None)
    shapes[values.rows] = shapely.points(points[values.rows])
    return shapes


def is_flat(crs: str | None) -> bool:
    return crs is not None and (crs == PLAIN or coordinate_system(crs).is_projected)


def looks_like_degrees(points: Floats) -> bool:
    """In one order or the other: in range, with decimals, and away from the origin."""
    size = np.abs(points)
    fits = size.max(axis=0).min() <= 90 and size.max() <= 180
    fine = (np.abs(points * 10 - (points * 10).round()) > 1e-6).any()
    return bool(fits and fine and size.min(axis=0).max() > 5)
