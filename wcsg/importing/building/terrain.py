"""The terrain under a field: cropped, in the field's coordinates, in metres and without voids."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import distance_transform_edt

from wcsg.fields.geography import convert, coordinate_system, unwrapped
from wcsg.importing.building.overlay import Overlay
from wcsg.importing.formats.elevation import UNITS, Elevation, Heights, Tile
from wcsg.importing.parsing.decoding import naming_file, refusing_damaged
from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats
from wcsg.model.errors import InputError, Message, Remedy
from wcsg.model.ground import Terrain
from wcsg.model.words import amount, count, percent

_HIGHEST_MOUNTAIN = 8_900
_MARGIN = 2  # pixels
_SAY_THE_UNIT = Message(
    "Say which they are in", Remedy("terrain_unit", tuple(UNITS), file="terrain"), "."
)
_ANY_FLAT_SYSTEM = "EPSG:3857"  # GDAL wants one, though both sides are in the same


def terrain_under(
    overlay: Overlay, box: Floats, origin: Floats, unit: str | None
) -> tuple[Terrain, list[str]]:
    """Return the terrain and notes. `box` is two opposite corners, in the overlay's coordinates."""
    source, footprint = overlay.layers["terrain"], overlay.footprint
    assert isinstance(source, Elevation)
    wanted = shapely.box(*box.ravel()) & footprint
    if not wanted.area:
        gap = shapely.distance(shapely.box(*box.ravel()), footprint)
        apart = f"{amount(round(gap / 1000, 1))} km" if overlay.crs else amount(gap)
        raise InputError(
            f"{source.name} misses the field by {apart}. Give the tile that the field lies on, "
            "and check the coordinate systems of both."
        )
    heights, step, corner = _laid_out(overlay, source, wanted)
    voids, notes = np.isnan(heights), list[str]()
    if voids.all():
        raise InputError(f"{source.name} has no heights where the field is. Give another terrain.")
    heights *= _metres_per_unit(overlay, source, heights, step, unit, notes)
    if voids.any():
        row, col = np.nonzero(voids)
        x, y = corner[0] + (col + 0.5) * step, corner[1] + (row + 0.5) * step
        if inside := int(shapely.intersects_xy(footprint, x, y).sum()):
            notes.append(
                f"{source.name}: {count(inside, 'pixel')} ({percent(inside / heights.size)}) had "
                "no height. These voids were filled from their rims, so sight lines across them "
                "are less sure."
            )
        heights = _filled(heights, voids)
    terrain = Terrain(heights, step, *(corner - origin).round(6).tolist())
    rows, cols = heights.shape
    notes.insert(
        0,
        f"{source.name}: terrain from {heights.min():,.0f} to {heights.max():,.0f} m, kept as "
        f"{rows:,} x {cols:,} pixels of {amount(step)} m.",
    )
    return terrain, notes


def _laid_out(overlay: Overlay, source: Elevation, wanted: Any) -> tuple[Heights, float, Floats]:
    """Return heights with row 0 in the south, their step, and their south-west corner."""
    system, (low, high) = overlay.systems["terrain"], np.reshape(wanted.bounds, (2, 2))
    rim = shapely.get_coordinates(wanted.envelope.segmentize(max(high - low) / 20))
    rim = convert(rim, overlay.crs, system)
    geographic = system is not None and coordinate_system(system).is_geographic
    parts = [
        part
        for tile in source.tiles
        if (part := _cropped(tile, unwrapped(rim, tile.transform[2]) if geographic else rim))
    ]
    if not parts:
        return np.full((1, 1), np.nan, np.float32), 1.0, low
    a, b, c, d, e, f = parts[0].transform
    if len(parts) == 1 and system == overlay.crs and b == d == 0 and math.isclose(a, -e) and a > 0:
        heights = _heights(parts[0])[::-1]
        return heights, a, np.array([c, f + e * len(heights)])
    sides = np.diff(convert(parts[0].corners[:3], system, overlay.crs), axis=0)
    fine, coarse = sorted(np.hypot(*sides.T) / parts[0].shape[::-1])
    fitting = 1.01 * math.sqrt((high - low + 6 * coarse).prod() / limits.MAX_TERRAIN_PIXELS)
    step = float(f"{min(max(fine, fitting), coarse):.4g}")
    cols, rows = np.ceil((high - low) / step).astype(int) + 2
    limits.check_terrain(rows, cols)
    corner = (low - step).round(3)
    if system == overlay.crs:  # tiles of one grid then keep their very heights
        corner = np.array([c, f]) + np.floor((low - (c, f)) / step) * step
    heights = np.full((rows, cols), np.nan, np.float32)
    for part in parts:
        _warp(part, heights, step, corner, system, overlay.crs)
    return heights, step, corner


def _cropped(tile: Tile, points: Floats) -> Tile | None:
    """Return the part of a tile that holds these points, if there is any."""
    pixels = tile.pixels_at(points)
    left, top = (
        np.floor(pixels.min(axis=0) - _MARGIN).clip(0, tile.shape[::-1]).astype(int).tolist()
    )
    right, bottom = (
        np.ceil(pixels.max(axis=0) + _MARGIN).clip(0, tile.shape[::-1]).astype(int).tolist()
    )
    if left == right or top == bottom:
        return None
    limits.check_terrain(bottom - top, right - left)
    a, b, c, d, e, f = tile.transform
    return replace(
        tile,
        shape=(bottom - top, right - left),
        transform=(a, b, c + a * left + b * top, d, e, f + d * left + e * top),
        read=lambda rows, cols: tile.read(
            slice(top + rows.start, top + rows.stop), slice(left + cols.start, left + cols.stop)
        ),
    )


def _heights(tile: Tile) -> Heights:
    """Read a whole tile, with NaN also for the marks of no data that files leave undeclared."""
    with naming_file(tile.name):
        heights = tile.read(slice(0, tile.shape[0]), slice(0, tile.shape[1]))
    heights[~((heights > -9000) & (heights < 32_000)) | (heights == -999)] = np.nan
    return heights


def _warp(
    tile: Tile, heights: Heights, step: float, corner: Floats, system: str | None, crs: str | None
) -> None:
    from rasterio import Affine
    from rasterio.warp import Resampling, reproject

    names = [_ANY_FLAT_SYSTEM] * 2 if system == crs else [system or "", crs or ""]
    with refusing_damaged("terrain"), warnings.catch_warnings(action="ignore"):
        reproject(
            _heights(tile),
            heights,
            src_transform=Affine(*tile.transform),
            src_crs=coordinate_system(names[0]).to_wkt(),
            src_nodata=np.nan,
            dst_transform=Affine(step, 0, corner[0], 0, step, corner[1]),
            dst_crs=coordinate_system(names[1]).to_wkt(),
            dst_nodata=np.nan,
            init_dest_nodata=False,
            resampling=Resampling.bilinear,
        )


def _metres_per_unit(
    overlay: Overlay,
    source: Elevation,
    heights: Heights,
    step: float,
    unit: str | None,
    notes: list[str],
) -> float:
    """Return the factor from the heights to metres, or ask for their unit if it is in doubt."""
    top, system = float(np.nanmax(heights)), overlay.systems["terrain"]
    unit = unit or (
        None if top > _HIGHEST_MOUNTAIN and source.tiles[0].unit == "m" else source.tiles[0].unit
    )
    if unit == "ft":
        notes.append(f"{source.name}: its heights were converted from feet.")
    if unit:
        return UNITS[unit]
    if top > _HIGHEST_MOUNTAIN:
        raise InputError(
            Message(
                f"{source.name} rises to {top:,.0f}, higher than any mountain in metres, so its "
                "heights may be in feet. ",
                _SAY_THE_UNIT,
            )
        )
    if system and "foot" in coordinate_system(system).axis_info[0].unit_name.lower():
        raise InputError(
            Message(
                f"{source.name} is laid out in feet, so its heights may be too. ", _SAY_THE_UNIT
            )
        )
    if step >= 5 and _usual_slope(heights, step) > 0.9:
        notes.append(
            Message(
                f"{source.name} is steeper than mountains are, so its heights may be in feet. "
                "They were taken as metres. ",
                _SAY_THE_UNIT,
            )
        )
    return 1.0


def _usual_slope(heights: Heights, step: float) -> float:
    every = 1 + max(heights.shape) // 500
    here = heights[:-1:every, :-1:every]
    slopes = np.hypot(heights[1::every, :-1:every] - here, heights[:-1:every, 1::every] - here)
    slopes = slopes[~np.isnan(slopes)]
    return float(np.median(slopes)) / step if len(slopes) > 100 else 0.0


def _filled(heights: Heights, voids: Flags) -> Heights:
    """Fill voids by inverse distance from their rims, and deep inside with the nearest height."""
    from rasterio.fill import fillnodata

    with warnings.catch_warnings(action="ignore"):
        heights = fillnodata(np.ascontiguousarray(heights), ~voids, max_search_distance=50)
    if (voids := np.isnan(heights)).any():
        nearest = distance_transform_edt(voids, return_distances=False, return_indices=True)
        heights = heights[tuple(nearest)]
    return heights
