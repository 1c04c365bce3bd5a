"""SRTM tiles: a square of 16-bit heights, which only the file's name places.

Read here, since that is all there is to the format, and GDAL would want a path.
"""

import math
import re

import numpy as np

from wcsg.fields.geography import DEGREES
from wcsg.importing.formats.content import Content
from wcsg.importing.formats.elevation import Tile
from wcsg.model.errors import InputError

_CORNER = re.compile(r"([NS])([0-8]\d|90)([EW])([01]\d\d)(?!\d)", re.IGNORECASE)
_SIDES = (1201, 3601)
_VOID = -32768


def is_own(content: Content) -> bool:
    file = content.file
    return file.name.lower().endswith(".hgt") or len(file.data) in (2 * side**2 for side in _SIDES)


def read_terrain(content: Content) -> Tile:
    """Read a tile, which its own name or that of its archive places."""
    file = content.file
    side = math.isqrt(len(file.data) // 2)
    if 2 * side**2 != len(file.data) or side % 120 != 1 or side == 1:
        raise InputError(
            f"An SRTM tile has {_SIDES[0]:,} or {_SIDES[1]:,} heights a side, but this has "
            f"{len(file.data):,} bytes. It looks cut off: download it again."
        )
    corner = _CORNER.search(file.name) or _CORNER.search(content.archive_name or "")
    if corner is None:
        raise InputError("Only its name places an SRTM tile. Restore that, such as N42E001.hgt.")
    south, west = (int(corner[i + 1]) * (-1 if corner[i] in "SWsw" else 1) for i in (1, 3))
    heights, step = np.frombuffer(file.data, ">i2").reshape(side, side), 1 / (side - 1)
    return Tile(
        file.name,
        (side, side),
        (step, 0, west - step / 2, 0, -step, south + 1 + step / 2),  # its rim is on whole degrees
        DEGREES,
        lambda rows, cols: np.where(
            heights[rows, cols] == _VOID, np.float32("nan"), heights[rows, cols]
        ),
        "m",
    )
