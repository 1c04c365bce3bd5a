"""Terrain as its files give it: tiles whose heights are read only where they are needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wcsg.importing.formats.raster import Affine
from wcsg.model.arrays import Floats
from wcsg.model.errors import InputError

UNITS = {"m": 1.0, "ft": 0.3048}

Heights = NDArray[np.float32]


@dataclass(frozen=True)
class Tile:
    """One file's grid of heights."""

    name: str
    shape: tuple[int, int]
    transform: Affine  # with rows counted from the top, as the file has them
    crs: str | None
    read: Callable[[slice, slice], Heights]  # these rows and columns, with NaN for no data
    unit: str | None = None  # of its heights, if it says
    notes: tuple[str, ...] = ()

    @property
    def corners(self) -> Floats:
        a, b, c, d, e, f = self.transform
        col, row = (np.array([[0, 1], [1, 1], [1, 0], [0, 0]]) * self.shape[::-1]).T
        return np.column_stack([a * col + b * row + c, d * col + e * row + f])

    def pixels_at(self, points: Floats) -> Floats:
        """Return the column and row, with fractions, at each of these points."""
        a, b, c, d, e, f = self.transform
        return np.asarray(np.linalg.solve([[a, b], [d, e]], (points - (c, f)).T).T, float)


@dataclass(frozen=True)
class Elevation:
    """One or more tiles in the same coordinate system."""

    tiles: tuple[Tile, ...]
    notes: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()  # as for a table
    layer: str | None = None

    @classmethod
    def of(cls, tiles: Sequence[Tile]) -> "Elevation":
        if len({tile.crs for tile in tiles}) > 1:
            raise InputError(
                "The terrain's tiles are in different coordinate systems. Merge them in your GIS."
            )
        return cls(tuple(tiles), tuple(note for tile in tiles for note in tile.notes))

    @property
    def name(self) -> str:
        more = len(self.tiles) - 1
        return self.tiles[0].name + (f" and {more} more" if more else "")

    @property
    def crs(self) -> str | None:
        return self.tiles[0].crs

    @property
    def corners(self) -> Floats:
        """The four corners of each tile in turn."""
        return np.vstack([tile.corners for tile in self.tiles])

    def noting(self, *notes: str) -> "Elevation":
        return replace(self, notes=(*self.notes, *notes))
