"""A grid's weights on the field's cells, shared out by area so that their total stays."""

import math
import warnings

import numpy as np

from wcsg.fields.geography import convert, coordinate_system
from wcsg.importing.formats.raster import MAX_PIXELS, Raster
from wcsg.importing.parsing.decoding import refusing_damaged
from wcsg.model.arrays import Floats
from wcsg.model.instance import Field

_ANY_FLAT_SYSTEM = "EPSG:3857"  # GDAL wants one, though both sides are in the same
_DIGITS = 12  # beyond these, GDAL's areas hold only rounding
# GDAL miscounts pixels at the rim of either grid, so both get an empty margin.
_MARGIN, _WIDEST_MARGIN = 2, 500
# It also miscounts a turned pixel with a corner exactly on a cell's edge, so the cells move a hair.
_NUDGE = np.array([1.37e-6, 0.83e-6])


def resampled(
    grid: Raster, system: str | None, field: Field, origin: Floats, crs: str | None
) -> Floats:
    """Return the weight of each of the field's cells. `system` is the grid's, `crs` the field's."""
    a, _, c, _, e, f = grid.transform
    if system == crs and grid.is_upright and a == e:
        # Where each cell is a block of whole pixels, adding them up is exact to the last digit.
        pixels = np.array([field.cell_size, c - origin[0], f - origin[1]]) / a
        if np.abs(pixels - pixels.round()).max() < 1e-7 and 0.5 < pixels[0] < MAX_PIXELS:
            return _added_up(grid.values, field, *pixels.round().astype(int))
    return _without_rounding(_warped(grid, system, field, origin, crs), grid.values)


def _added_up(values: Floats, field: Field, block: int, east: int, north: int) -> Floats:
    """Sum blocks of pixels. The grid starts `east` and `north` pixels from the field's origin."""
    weight = np.zeros((field.rows, field.cols))
    row, col = np.nonzero(values)
    to_row, to_col = (row + north) // block, (col + east) // block
    kept = (to_row >= 0) & (to_row < field.rows) & (to_col >= 0) & (to_col < field.cols)
    np.add.at(weight, (to_row[kept], to_col[kept]), values[row[kept], col[kept]])
    return weight


def _warped(
    grid: Raster, system: str | None, field: Field, origin: Floats, crs: str | None
) -> Floats:
    from rasterio import Affine
    from rasterio.warp import Resampling, reproject

    size = field.cell_size
    sides = np.hypot(*np.diff(convert(grid.corners[:3], system, crs), axis=0).T)
    pixel = float((sides / grid.values.shape[::-1]).max()) / size
    margin = math.ceil(min(3 * pixel + _MARGIN, _WIDEST_MARGIN))
    a, b, c, d, e, f = grid.transform
    source = np.array([a, b, c - _MARGIN * (a + b), d, e, f - _MARGIN * (d + e)])
    nudge = 0 if system == crs and grid.is_upright else _NUDGE
    west, south = origin - (margin + nudge) * size
    target = np.array([size, 0, west, 0, size, south])
    systems = [coordinate_system(name).to_wkt() for name in (system, crs) if name]
    if system == crs:
        # Counted in cells, so that large coordinates cost no precision; and from half a cell
        # away, since GDAL takes a transform that moves nothing for a missing one.
        start = np.array([0, 0, west - size / 2, 0, 0, south - size / 2])
        source, target = (source - start) / size, np.array([1, 0, 0.5, 0, 1, 0.5])
        systems = [_ANY_FLAT_SYSTEM] * 2
    weight = np.zeros((field.rows + 2 * margin, field.cols + 2 * margin))
    with refusing_damaged("grid"), warnings.catch_warnings(action="ignore"):
        reproject(
            np.pad(grid.values, _MARGIN),
            weight,
            src_transform=Affine(*source),
            src_crs=systems[0],
            dst_transform=Affine(*target),
            dst_crs=systems[1],
            resampling=Resampling.sum,
            # In one piece, which has no rims inside.
            warp_mem_limit=1024,
            SRC_FILL_RATIO_HEURISTICS="NO",
        )
    return weight[margin:-margin, margin:-margin]


def _without_rounding(weight: Floats, values: Floats) -> Floats:
    """Remove GDAL's rounding errors from the weights.

    An even grid then stays even, and a cell that only touches a pixel gets nothing of it.
    """
    least = values[values > 0].min(initial=np.inf)
    row, col = np.nonzero(weight > 1e-5 * min(least, weight.max()))
    tidy = np.zeros_like(weight)
    tidy[row, col] = np.strings.mod(f"%.{_DIGITS}g", weight[row, col]).astype(float)
    return tidy
