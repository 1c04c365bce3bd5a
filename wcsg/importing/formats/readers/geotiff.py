"""GeoTIFF, through rasterio."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from wcsg.fields.geography import system_named
from wcsg.importing.formats.content import Content
from wcsg.importing.formats.elevation import Heights, Tile
from wcsg.importing.formats.raster import Raster, check_pixels, raster_from
from wcsg.importing.formats.readers.gdal import check_self_contained, system_in_prj
from wcsg.importing.parsing.decoding import File, refusing_damaged
from wcsg.model.errors import LARGEST_NUMBER, InputError

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
WORLD_FILES = (".tfw", ".tifw", ".wld")
_MOST_BLOCK_BYTES = 256 * 1024**2


def is_own(content: Content) -> bool:
    return content.file.data.startswith(_SIGNATURES)


def read_raster(content: Content) -> Raster:
    file = content.file
    with _opened(file) as image:
        check_pixels(image.height, image.width)
        _check_bands(image)
        band = image.read(1, masked=True, out_dtype=float)
        values = np.ma.getdata(band) * image.scales[0] + image.offsets[0]
        blank = np.ma.getmaskarray(band) | np.isnan(values)
        (a, b, c, d, e, f), notes = _placement(file, image)
        crs = system_named(image.crs.to_string()) if image.crs else system_in_prj(file)
        rows, bands = image.height, image.count
    if e > 0:  # the file has the south at its top
        raster = raster_from(file.name, values[::-1], blank[::-1], (a, b, c, d, e, f), crs)
    else:
        from_south = (a, 0 - b, c + b * rows, d, -e, f + e * rows)
        raster = raster_from(file.name, values, blank, from_south, crs)
    if bands > 1:
        notes.append(f"{file.name}: of its {bands} bands, only the first was used.")
    return replace(raster, notes=(*raster.notes, *notes))


def read_terrain(content: Content) -> Tile:
    file = content.file

    def read(rows: slice, cols: slice) -> Heights:
        with _opened(file) as image:
            window = (rows.start, rows.stop), (cols.start, cols.stop)
            band = image.read(1, window=window, masked=True, out_dtype=np.float32).filled(np.nan)
            return np.asarray(band * np.float32(image.scales[0]) + np.float32(image.offsets[0]))

    with _opened(file) as image:
        _check_bands(image)
        (a, b, c, d, e, f), notes = _placement(file, image)
        crs = system_named(image.crs.to_string()) if image.crs else system_in_prj(file)
        if image.count > 1:
            notes.append(f"{file.name}: of its {image.count} bands, only the first was used.")
        unit = _height_unit(image)
        return Tile(file.name, image.shape, (a, b, c, d, e, f), crs, read, unit, tuple(notes))


def _height_unit(image: Any) -> str | None:
    """Return the unit of the heights, if the band or a vertical system states it."""
    vertical = re.search(r'VERT_CS.*?UNIT\["([^"]*)', image.crs.to_wkt()) if image.crs else None
    said = (image.units[0] or (vertical[1] if vertical else "")).lower()
    if re.search(r"foot|feet|ft", said):
        return "ft"
    return "m" if re.fullmatch(r"m|met(re|er)s?", said) else None


@contextmanager
def _opened(file: File) -> Iterator[Any]:
    """Open the image with the GeoTIFF driver only, and blind to any file beside it."""
    import rasterio
    from rasterio.io import MemoryFile

    check_self_contained(file.data)
    alone = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
    with (
        refusing_damaged("GeoTIFF"),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
        rasterio.Env(**alone),
        MemoryFile(file.data) as memory,
        memory.open(driver="GTiff") as image,
    ):
        yield image


def _check_bands(image: Any) -> None:
    rows, cols = image.block_shapes[0]
    if image.dtypes[0].startswith("complex"):
        raise InputError("Its values are complex numbers. Export one band of real ones.")
    if rows * cols * image.count * np.dtype(image.dtypes[0]).itemsize > _MOST_BLOCK_BYTES:
        raise InputError(
            f"One of its tiles unpacks to more than the limit of {_MOST_BLOCK_BYTES >> 20} MB. "
            "Export one band, with smaller tiles."
        )
    if [kind.name for kind in image.colorinterp[:3]] == ["red", "green", "blue"]:
        raise InputError("This is a colour picture, not a grid of values. Export the values.")


def _placement(file: File, image: Any) -> tuple[tuple[float, ...], list[str]]:
    """Return the transform from columns and rows (from the top) to coordinates, and notes."""
    transform, notes = tuple(image.transform)[:6], []
    world = next((file.sidecars[e] for e in WORLD_FILES if e in file.sidecars), None)
    if image.transform.is_identity and world:
        try:
            a, d, b, e, x, y = map(float, world.replace(b",", b".").split())
        except ValueError:
            raise InputError("Its world file does not hold six numbers. Export it again.") from None
        transform = (a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    elif image.transform.is_identity:
        if image.gcps[0] or image.rpcs or image.crs:
            raise InputError("It is not placed on a regular grid. Warp it in your GIS first.")
        transform = (1, 0, 0, 0, -1, image.height)
        notes.append(f"{file.name} is not placed anywhere, so each pixel is one unit wide.")
    a, b, _, d, e, _ = transform
    if not (np.abs(transform) < LARGEST_NUMBER).all() or abs(a * e - b * d) < 1e-24:
        raise InputError("Its pixels have no usable size or place. Export it again.")
    return transform, notes
