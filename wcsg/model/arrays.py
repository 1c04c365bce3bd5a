"""Array types, and the checked, read-only columns that the model's classes hold."""

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wcsg.model.errors import LARGEST_NUMBER, InputError, number, show

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

Describe = Callable[[int], str]


def number_column(
    values: Any, size: int, describe: Describe, least: float = -LARGEST_NUMBER
) -> Floats:
    """Return `size` numbers of at least `least`. A single number is repeated.

    `describe` names an entry in an error.
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        column = values.astype(float)
    else:
        entries = _entries(values, size)
        column = np.array([number(v, describe(i), least) for i, v in enumerate(entries)], float)
    _check_size(column.shape, size)
    if (i := first(~((column >= least) & (column <= LARGEST_NUMBER)))) is not None:
        number(float(column[i]), describe(i), least)  # raises, and says why
    column.setflags(write=False)
    return column


def optional_column(
    values: Any, size: int, describe: Describe, least: float, missing: float = np.nan
) -> Floats:
    """Return a `number_column` in which None, NaN and `missing` itself all become `missing`."""
    if values is None:
        values = np.full(size, missing)
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        _check_size(values.shape, size)
        absent = np.isnan(values) | (values == missing)
        given: Any = np.where(absent, least, values)
    else:
        entries = _entries(values, size)
        absent = np.array([v is None or v != v or v == missing for v in entries], bool)
        given = [least if gone else value for value, gone in zip(entries, absent, strict=True)]
    column = np.where(absent, missing, number_column(given, size, describe, least))
    column.setflags(write=False)
    return column


def flag_column(values: Any, size: int, describe: Describe) -> Flags:
    """Return `size` truth values. A single value is repeated."""
    if not (isinstance(values, np.ndarray) and values.dtype == bool):
        values = _entries(values, size)
        for i, value in enumerate(values):
            if not isinstance(value, int | float | np.generic) or value not in (0, 1):
                raise InputError(f"{describe(i)} must be true or false, not {show(value)}.")
    column = np.array(values, bool)
    _check_size(column.shape, size)
    column.setflags(write=False)
    return column


def first(flags: Flags) -> int | None:
    """Return the index of the first true entry, if there is one."""
    return int(flags.argmax()) if flags.any() else None


def digest_of(*parts: object) -> str:
    """Return a fingerprint of arrays and plain values that changes with any entry."""
    digest = hashlib.blake2b(digest_size=12)
    for part in parts:
        data = part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode()
        digest.update(len(data).to_bytes(8, "little") + data)
    return digest.hexdigest()


def _entries(values: Any, size: int) -> list[Any]:
    many = hasattr(values, "__iter__") and not isinstance(values, str)
    entries = list(values) if many else [values] * size
    _check_size((len(entries),), size)
    return entries


def _check_size(shape: tuple[int, ...], size: int) -> None:
    if shape != (size,):
        raise InputError(f"Each column must have {size} values, but one has the shape {shape}.")
