"""Where each row of a table is: from its shape, from one column, or from several."""

import numpy as np
import shapely

from wcsg.importing.columns.angle_columns import from_angles, holds_angles
from wcsg.importing.columns.located import Basis, Located
from wcsg.importing.columns.number_columns import from_numbers
from wcsg.importing.columns.one_column import from_one_column
from wcsg.importing.columns.values import Values
from wcsg.model.errors import LARGEST_NUMBER


def locate(values: Values, crs: str | None) -> Located:
    """`crs` is the system that the user has named, if any. It settles some doubts."""
    table = values.table
    named = values.layout.columns.keys()  # on a map, only if the user has picked them
    if table.shapes is not None and not ({"x", "y"} <= named or "geometry" in named):
        shapes = np.full(len(table.rows), None)
        shapes[:] = table.shapes
        found = Located(shapes, table.crs, Basis.IMPLIED if table.crs_is_implied else Basis.STATED)
    elif "geometry" in values.layout.columns:
        found = from_one_column(values, crs)
    else:
        values.leave_out_blanks("x", "y", why="for lack of coordinates")
        found = from_angles(values, crs) if holds_angles(values) else from_numbers(values, crs)
    missing = shapely.is_missing(found.shapes) | shapely.is_empty(found.shapes)
    values.leave_out(missing[values.rows], "for lack of a geometry")
    points, owner = shapely.get_coordinates(found.shapes, return_index=True)
    endless = np.zeros(len(table.rows), bool)
    endless[owner[~(np.abs(points) <= LARGEST_NUMBER).all(axis=1)]] = True
    values.reject_where(
        endless, None, "a coordinate is not a number, or far too large. Correct it."
    )
    if values.layout.swapped:
        values.note("x and y were swapped, as asked.")
        return found._replace(shapes=shapely.transform(found.shapes, np.fliplr))
    return found
