"""Running the kernels for many sites or links at once."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.instance import Cells, Field, Instance, Sites
from wcsg.physics.ground.radio import link_losses
from wcsg.physics.ground.scene import Scene, scene_of
from wcsg.physics.ground.sight import Targets, see_cells
from wcsg.physics.ground.surface import FEWEST_SAMPLES
from wcsg.physics.watching import UNWATCHED, Watch

SEEING, LINKING = "Tracing sight lines", "Tracing links"

_SAMPLED_SITES = 200
_SAMPLES_AMONG_OBSTACLES = 100  # that a ray there is worth, roughly


def trace_sights(instance: Instance, among: Flags, watch: Watch, counted: int = 0) -> Ints:
    """Return rows of a site and a cell that it sees. So many pairs are `counted` already."""
    scene, cells, field = scene_of(instance), instance.cells, instance.field
    sites = np.flatnonzero(among).astype(np.int32)
    reach = instance.sensing_range * (1 + limits.TOLERANCE)
    order = np.lexsort((cells.col, cells.row)).astype(np.int32)
    centres = instance.cell_centres[order]
    targets = Targets(
        np.searchsorted(cells.row[order], np.arange(field.rows + 1)).astype(np.int64),
        cells.col[order].astype(np.int64),
        scene.heights(centres) + instance.target_height,
        0.0,
        0.0,
        field.cell_size,
        field.cell_size / 2,
    )
    rays = _rays(scene.eyes[sites, :2], centres, reach)

    def trace(batch: slice) -> Ints:
        seen = see_from(scene, sites[batch], reach, targets)
        return np.column_stack(
            [np.repeat(sites[batch], list(map(len, seen))), order[np.concatenate(seen)]]
        )

    found: list[Ints] = [np.empty((0, 2), np.int32)]
    longest = min(reach, field.width + field.height)
    for pairs in watch.batches(SEEING, trace, len(sites), rays * _samples(scene, longest)):
        counted += len(pairs)
        limits.check_pairs(counted)
        found.append(pairs)
    return np.concatenate(found)


def see_from(scene: Scene, sites: Ints, reach: float, targets: Targets) -> list[Ints]:
    """For each site, the places among the targets of those that it sees."""
    work, seen = scene.scratch(), np.empty(len(targets.col), np.int32)
    arrays = scene.surface, scene.barriers, work, scene.eyes
    counts = (see_cells(*arrays, site, reach, targets, seen) for site in sites.tolist())
    return [seen[:count].copy() for count in counts]


def trace_links(
    instance: Instance, pairs: Ints, watch: Watch = UNWATCHED, lift: float = 0.0
) -> Floats:
    """For each pair of sites, the loss over the terrain and that in obstacles.

    The second one's mast is higher by `lift`, unless its site has a height of its own.
    """
    scene, losses = scene_of(instance), np.empty((len(pairs), 2))
    ends, megahertz = np.array(pairs, np.int32, order="C"), instance.frequency or 0.0
    lifts = np.where(np.isnan(instance.sites.height[ends[:, 1]]), float(lift), 0.0)

    def trace(batch: slice) -> None:
        _trace_batch(scene, ends[batch], lifts[batch], megahertz, losses[batch])

    some = scene.eyes[ends[:: 1 + len(ends) // 1000], :2]
    length = float(np.hypot(*(some[:, 0] - some[:, 1]).T).mean()) if len(some) else 0.0
    each = 10 * _samples(scene, length) + 300 if megahertz else _samples(scene, length)
    for _ in watch.batches(LINKING, trace, len(ends), len(ends) * each):
        pass
    return losses


def _trace_batch(
    scene: Scene, ends: NDArray[np.int32], lifts: Floats, megahertz: float, losses: Floats
) -> None:
    arrays = scene.surface, scene.barriers, scene.scratch(), scene.eyes
    link_losses(*arrays, ends, lifts, megahertz, losses)


def _rays(sites: Floats, centres: Floats, reach: float) -> float:
    """About how many there are."""
    some = sites[:: 1 + len(sites) // _SAMPLED_SITES]
    if not len(some) or not len(centres):
        return 0.0
    index = KDTree(centres, balanced_tree=False)
    return len(sites) * float(index.query_ball_point(some, reach, return_length=True).mean())


def _samples(scene: Scene, length: float) -> float:
    """About what a ray of this length takes."""
    pixels = min(length / scene.surface.step, sum(scene.surface.heights.shape))
    among = _SAMPLES_AMONG_OBSTACLES if len(scene.barriers.owner) else 0
    return max(pixels, FEWEST_SAMPLES) + among


def sight_kernels() -> None:
    """Rehearse the tracing of sight lines, so that its kernels can be compiled beforehand."""
    one = np.zeros(1, np.int64)
    targets = Targets(one, one, np.zeros(1), 0.0, 0.0, 1.0, 0.5)
    see_from(_toy_scene(), one, 1.0, targets)


def link_kernels() -> None:
    """Rehearse the tracing of links."""
    _trace_batch(_toy_scene(), np.zeros((1, 2), np.int32), np.zeros(1), 0.0, np.empty((1, 2)))


GROUND_KERNELS = (sight_kernels, link_kernels)


def _toy_scene() -> Scene:
    return scene_of(Instance(Field(1, 2), Cells([0], [0]), Sites("ab", [0.5, 1.5], 0.5), 2, 2, 1))
