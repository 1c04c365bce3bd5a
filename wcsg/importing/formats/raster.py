"""Weights that come on a grid of their own. Row 0 is in the south."""

from dataclasses import dataclass, replace

import numpy as np

from wcsg.model.arrays import Flags, Floats, first
from wcsg.model.errors import LARGEST_NUMBER, InputError

MAX_PIXELS = 16_000_000

Affine = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class Raster:
    """A grid of weights, with the place that its file gives it."""

    name: str
    values: Floats  # 0 where there is no weight
    # With (a, b, c, d, e, f), a pixel's corner is at x = a col + b row + c, y = d col + e row + f.
    transform: Affine
    crs: str | None = None
    notes: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()  # as for a table
    layer: str | None = None

    def noting(self, *notes: str) -> "Raster":
        return replace(self, notes=(*self.notes, *notes))

    @property
    def corners(self) -> Floats:
        a, b, c, d, e, f = self.transform
        col, row = (np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * self.values.shape[::-1]).T
        return np.column_stack([a * col + b * row + c, d * col + e * row + f])

    @property
    def is_upright(self) -> bool:
        """Whether its columns run east and its rows north, without a turn."""
        a, b, _, d, e, _ = self.transform
        return b == d == 0 and a > 0 and e > 0


def check_pixels(rows: int, cols: int) -> None:
    if rows * cols > MAX_PIXELS:
        raise InputError(
            f"The grid has {rows:,} x {cols:,} values; the limit is {MAX_PIXELS:,}. "
            "Resample or crop it."
        )


def raster_from(
    name: str, values: Floats, blank: Flags, transform: Affine, crs: str | None
) -> Raster:
    """Return a raster of the usable weights, with a fault if there are others.

    `values` and `blank` have the top row first, but `transform` counts rows from the bottom.
    """
    bad = ~blank & ~((values >= 0) & (values <= LARGEST_NUMBER))
    faults = []
    if (i := first(bad.ravel())) is not None:
        row, col = divmod(i, values.shape[1])
        more = f", nor are {bad.sum() - 1:,} other values" if bad.sum() > 1 else ""
        faults.append(
            f"{name}: row {row + 1}, column {col + 1} of the grid: {values[row, col]:g} is no "
            f"weight{more}. Weights are 0 or more; if it means no data, say so in the file."
        )
    values = np.where(blank | bad, 0.0, values)
    rows, cols = values.shape
    note = (
        f"{name}: a grid of {rows:,} rows and {cols:,} columns with cells of "
        f"{np.hypot(transform[0], transform[3]):g}; {np.count_nonzero(values):,} have a weight, "
        "and the rest are 0 or have no data."
    )
    return Raster(name, values[::-1], transform, crs, (note,), tuple(faults))
