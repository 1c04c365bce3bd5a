"""What is within the two ranges. On open ground nothing else decides."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.physics.hooks import Hooks
from wcsg.physics.sensors import Ends, Paths, Sensors

_PAIRS_PER_BATCH = 1_000_000


def count_in_range(paths: Paths, ones: Flags, others: Flags) -> int:
    """Count the ways to pick one of these sites and a different one of the others in range."""
    points = paths.sites.points
    found = KDTree(points[ones]).count_neighbors(KDTree(points[others]), paths.reach)
    return int(found) - int((ones & others).sum())


def links_in_range(paths: Paths, ends: Ends, hooks: Hooks) -> Iterator[tuple[Ints, float]]:
    """Yield batches of rows of two sites, each with the fraction of all that it completes.

    Nothing here stops at the limit on pairs: they must have been counted first.
    """
    points, reach = paths.sites.points, paths.reach
    firsts, seconds = (np.flatnonzero(end).astype(np.int32) for end in ends)
    if not len(firsts) or not len(seconds):
        return
    index, expected = KDTree(points[seconds]), len(firsts) * len(seconds)
    is_symmetric = np.array_equal(firsts, seconds)
    if expected > (2 * limits.MAX_PAIRS if is_symmetric else _PAIRS_PER_BATCH):
        expected = count_in_range(paths, *ends)
        hooks.checkpoint(expected // 2)
    if is_symmetric and expected <= 2 * limits.MAX_PAIRS:
        yield firsts[index.query_pairs(reach, output_type="ndarray")], 1.0
        return
    batches = min(len(firsts), 1 + expected // _PAIRS_PER_BATCH)
    for number in range(batches):
        hooks.checkpoint(expected // 2)
        batch = firsts[number::batches]  # every batch is a fair sample, so they are equally large
        near = KDTree(points[batch]).sparse_distance_matrix(index, reach, output_type="ndarray")
        pairs = np.column_stack([batch[near["i"]], seconds[near["j"]]])
        yield pairs[pairs[:, 0] < pairs[:, 1]], (number + 1) / batches


def count_cells_in_range(sensors: Sensors, sites: Flags) -> tuple[int, int]:
    """Return the least and the most coverage pairs that these sites can have on open ground."""
    if not _can_cover(sensors, sites):
        return 0, 0
    index = KDTree(sensors.sites.points[sites])
    least, most = KDTree(sensors.cell_centres).count_neighbors(index, _radii(sensors))
    return int(least), int(most)


def cells_in_range(sensors: Sensors, sites: Flags, counted: int, hooks: Hooks) -> Iterator[Ints]:
    """Yield batches of rows of a site and a cell. `counted` pairs were listed before."""
    if not _can_cover(sensors, sites):
        return
    numbers, points, centres = np.flatnonzero(sites), sensors.sites.points, sensors.cell_centres
    index, far = KDTree(centres), _radii(sensors)[1]
    possible = len(numbers) * len(centres)
    if possible > _PAIRS_PER_BATCH:  # a sample is enough to size the batches
        some = points[numbers[:: 1 + len(numbers) // 200]]
        possible = int(len(numbers) * index.query_ball_point(some, far, return_length=True).mean())
    expected = counted + possible
    for batch in np.array_split(numbers, min(len(numbers), 1 + possible // _PAIRS_PER_BATCH)):
        hooks.checkpoint(expected)
        pairs = KDTree(points[batch]).sparse_distance_matrix(index, far, output_type="ndarray")
        site, cell = batch[pairs["i"]], pairs["j"]
        covered = _covers(sensors, points[site], centres[cell])
        yield np.column_stack([site[covered], cell[covered]]).astype(np.int32)


def cells_in_any_range(sensors: Sensors, sites: Flags) -> Flags:
    """Return which cells one of these sites would cover on open ground."""
    if not _can_cover(sensors, sites):
        return np.zeros(len(sensors.cells), bool)
    points, centres = sensors.sites.points[sites], sensors.cell_centres
    index = KDTree(points)
    found = _covers(sensors, points[index.query(centres)[1]], centres)
    rest = np.flatnonzero(~found)  # the nearest site settles nearly every cell
    pairs = KDTree(centres[rest]).sparse_distance_matrix(
        index, _radii(sensors)[1], output_type="ndarray"
    )
    cell = rest[pairs["i"]]
    found[cell[_covers(sensors, points[pairs["j"]], centres[cell])]] = True
    return found


def _can_cover(sensors: Sensors, sites: Flags) -> bool:
    sees_whole_cell = sensors.reach >= sensors.field.half_diagonal
    return sees_whole_cell and bool(sites.any()) and len(sensors.cells) > 0


def _radii(sensors: Sensors) -> tuple[float, float]:
    """Return two distances: a cell is covered if its centre is within the first.

    It is never covered if its centre is beyond the second.
    """
    reach, half = sensors.reach, sensors.field.cell_size / 2
    far = math.sqrt(reach**2 - half**2) - half + limits.TOLERANCE * reach
    return reach - sensors.field.half_diagonal, far


def _covers(sensors: Sensors, points: Floats, centres: Floats) -> Flags:
    corner = np.abs(points - centres) + sensors.field.cell_size / 2
    return np.hypot(corner[:, 0], corner[:, 1]) <= sensors.reach
