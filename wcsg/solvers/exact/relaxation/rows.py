"""The relaxation's rows. Each says that one variable is at most the sum of some ways."""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.decorators import helper, inline, signed
from wcsg.model.arrays import Floats, Ints
from wcsg.solvers.exact.relaxation.formulation import Box

_IDLE = 2e-3


class Rows(NamedTuple):
    size: Ints  # how many there are, and how many of the first are never dropped
    start: Ints
    way: Ints
    left: Ints  # the variable
    multiplier: Floats
    mean: Floats  # of the multiplier over recent sweeps, which gives a steadier bound
    known: Ints  # a hash table of the rows' fingerprints


def empty_rows(count: int, terms: int) -> Rows:
    start, left = np.zeros((2, count + 1), np.uint32)
    known = np.zeros(1 << (4 * count).bit_length(), np.uint64)
    way = np.empty(terms, np.uint32)
    multiplier, mean = np.zeros((2, count))
    return Rows(np.zeros(2, np.int64), start, way, left, multiplier, mean, known)


def store(rows: Rows) -> tuple[np.ndarray, ...]:
    """Return a copy of all but the hash table, which `drop_idle_rows` builds anew."""
    count = int(rows.size[0])
    lengths = (2, count + 1, rows.start[count], count, count, count)
    return tuple(array[:length].copy() for array, length in zip(rows[:-1], lengths, strict=True))


def restore(rows: Rows, stored: tuple[np.ndarray, ...]) -> None:
    for array, saved in zip(rows[:-1], stored, strict=True):
        array[: len(saved)] = saved


@inline
def _fingerprint(variable: int) -> np.uint64:
    mixed = np.uint64(variable + 1) * np.uint64(0x9E3779B97F4A7C15)
    return (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)


@inline
def _is_new(rows: Rows, left: int, first: int, last: int) -> bool:
    """Note the row's fingerprint. A collision costs one cut, never a wrong bound."""
    total = _fingerprint(-2 - left)
    for way in rows.way[first:last]:
        total += _fingerprint(signed(way))
    slot = (total >> np.uint64(32)) & np.uint64(len(rows.known) - 1)
    is_new = rows.known[slot] != total
    rows.known[slot] = total
    return bool(is_new)


@inline
def finish_row(rows: Rows, left: int, end: int) -> None:
    """Keep the ways written up to `end` as a row, unless it is there already."""
    count = rows.size[0]
    if _is_new(rows, left, signed(rows.start[count]), end):
        rows.left[count], rows.multiplier[count], rows.mean[count] = left, 0.0, 0.0
        rows.start[count + 1], rows.size[0] = end, count + 1


@helper
def drop_idle_rows(rows: Rows, box: Box) -> None:
    """Drop closed ways, and the cuts whose multiplier is 0 and has been about that of late.

    A row with no way left closes its own variable.
    """
    kept = lasting = end = first = 0
    for slot in range(len(rows.known)):
        rows.known[slot] = 0
    for row in range(rows.size[0]):
        left, last, begin = signed(rows.left[row]), signed(rows.start[row + 1]), end
        idle = rows.multiplier[row] == 0 and rows.mean[row] < _IDLE
        if box.upper[left] and (row < rows.size[1] or not idle):
            for way in rows.way[first:last]:
                rows.way[end] = way
                end += box.upper[way]
            box.upper[left] = end > begin
        first = last
        if end > begin:
            _is_new(rows, left, begin, end)
            rows.left[kept], rows.start[kept + 1] = left, end
            rows.multiplier[kept], rows.mean[kept] = rows.multiplier[row], rows.mean[row]
            lasting += row < rows.size[1]
            kept += 1
    rows.size[0], rows.size[1] = kept, lasting


@helper
def add_up(rows: Rows, multipliers: Floats, gain: Floats) -> float:
    """Set `gain` to what the rows add to each variable's worth.

    Return the sum of all terms' sizes.
    """
    sizes = 0.0
    for variable in range(len(gain)):
        gain[variable] = 0.0
    for row in range(rows.size[0]):
        multiplier = multipliers[row]
        if multiplier > 0:
            ways = rows.way[rows.start[row] : rows.start[row + 1]]
            gain[rows.left[row]] -= multiplier
            sizes += multiplier * (1 + len(ways))
            for way in ways:
                gain[way] += multiplier
    return sizes
