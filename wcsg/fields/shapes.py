"""The generator's patterns that are shaped like real places. Every number here is fixed for good.

A recipe does not know the ranges, so points and lengths are fractions of the field's width and
height, and stretch with it. They suit a transmission range of about a twentieth of the side, as in
the paper: roads link, and islands do not.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy.random import RandomState

from wcsg.model.arrays import Floats, Ints
from wcsg.model.field import Field

# Between islands. Sites this far apart cannot land on adjacent centres of the paper's field.
_ISLAND_GAP = 0.115
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
_MOST_TILES = 400  # a side; on larger fields, neighbouring cells share one distance


@dataclass(frozen=True)
class Patch:
    """The ground within `radius` of a line. It gets sites in proportion to its `share`."""

    start: Floats
    end: Floats
    radius: float
    share: float


def _place(centre: Floats, radius: float, share: float) -> Patch:
    return Patch(centre, centre, radius, share)


def _roads(ends: Sequence[tuple[Floats, Floats]], radius: float, share: float) -> list[Patch]:
    """Return straight roads that divide `share` by their lengths."""
    total = math.fsum(math.dist(*pair) for pair in ends)
    return [Patch(*pair, radius, share * math.dist(*pair) / total) for pair in ends]


def scatter(patches: Sequence[Patch], count: int, random: RandomState) -> Floats:
    """Return points on the patches. A greater count only adds points."""
    # However many multiples of the golden ratio there are, they lie evenly between 0 and 1. So
    # every patch gets its share and no road has a gap, which random draws would not ensure.
    turns = (random.random_sample() + np.arange(count) * _GOLDEN_RATIO) % 1
    bounds = np.cumsum([0, *(patch.share for patch in patches)])
    progress = np.interp(turns * bounds[-1], bounds, np.arange(len(bounds)))
    owner = np.minimum(progress.astype(int), len(patches) - 1)
    start = np.array([patch.start for patch in patches])[owner]
    end = np.array([patch.end for patch in patches])[owner]
    radius = np.array([patch.radius for patch in patches])[owner]

    area, bearing = random.random_sample((count, 2)).T
    direction = np.column_stack([np.cos(2 * np.pi * bearing), np.sin(2 * np.pi * bearing)])
    on_line = start + (progress - owner)[:, None] * (end - start)
    points: Floats = on_line + (radius * np.sqrt(area))[:, None] * direction
    return points.clip(0, 1)


def _distance_from(patches: Sequence[Patch], field: Field) -> Floats:
    """Return for each cell, row by row, how far its centre is outside the nearest patch."""
    x, tile_of_col = _tiles(field.cols)
    y, tile_of_row = _tiles(field.rows)
    nearest = np.full((len(y), len(x)), np.inf)
    for patch in patches:
        east, north = x - patch.start[0], y[:, None] - patch.start[1]
        run, rise = patch.end - patch.start
        if run or rise:
            along = ((east * run + north * rise) / (run**2 + rise**2)).clip(0, 1)
            east, north = east - along * run, north - along * rise
        nearest = np.minimum(nearest, np.sqrt(east**2 + north**2) - patch.radius)
    return nearest.clip(min=0)[tile_of_row][:, tile_of_col].ravel()


def _tiles(cells: int) -> tuple[Floats, Ints]:
    """Return the tiles' centres and each cell's tile, along one side of the field."""
    tiles = min(cells, _MOST_TILES)
    return (np.arange(tiles) + 0.5) / tiles, np.arange(cells) * tiles // cells


@dataclass(frozen=True)
class Shape:
    """Where the sites stand, which cells are critical, and how much those matter."""

    patches: Sequence[Patch]  # where the sites stand; with none, anywhere
    log_density: Floats  # of the critical cells, for each cell, row by row
    # From cells' centres and a draw from 0 to 1 for each, to their weights on any scale.
    weight: Callable[[Floats, Floats], Floats]


def area(field: Field, random: RandomState) -> Shape:
    """Return one round area without holes, whose weights rise and fall like hills."""
    centre_x, centre_y = random.uniform(0.4, 0.6, 2)
    summits, heights = random.uniform(0.1, 0.9, (7, 2)), random.uniform(0.4, 1, 7)
    east = (np.arange(field.cols) + 0.5) / field.cols - centre_x
    north = (np.arange(field.rows) + 0.5) / field.rows - centre_y

    def weight(points: Floats, noise: Floats) -> Floats:
        hills: Floats = (heights * _bells(points, summits, 0.14)).sum(axis=1)
        return hills

    # So steep that chance has no say: the nearest cells are taken.
    return Shape([], -1e12 * np.sqrt(east**2 + north[:, None] ** 2).ravel(), weight)


def streets(field: Field, random: RandomState) -> Shape:
    """Return a crooked street grid with some streets missing, and three busy junctions."""
    rows, cols = (min(2 + side // 6, 7) for side in (field.rows, field.cols))
    grid = np.stack(np.meshgrid(np.linspace(0.1, 0.9, cols), np.linspace(0.1, 0.9, rows)), axis=-1)
    junctions = grid + random.uniform(-0.22, 0.22, grid.shape) / (cols, rows)
    ends = []
    for row, col in product(range(rows), range(cols)):
        neighbours = [(r, c) for r, c in ((row - 1, col), (row, col - 1)) if min(r, c) >= 0]
        # Each junction keeps a street to the south or the west, so all stay connected.
        if len(neighbours) == 2 and random.random_sample() < 0.45:
            del neighbours[int(2 * random.random_sample())]
        ends += [(junctions[row, col], junctions[neighbour]) for neighbour in neighbours]
    patches = _roads(ends, radius=0.01, share=1)
    hot_spots = _spread_out(random.permutation(junctions.reshape(-1, 2)), 0.4)[:3]
    busy = _distance_from([_place(spot, 0.07, 0) for spot in hot_spots], field) == 0

    def weight(points: Floats, noise: Floats) -> Floats:
        nearness: Floats = _bells(points, hot_spots, 0.06).max(axis=1)
        return nearness + 0.12 * noise

    return Shape(patches, _fading(patches, field, 0.012) + 2 * busy, weight)


def villages(field: Field, random: RandomState) -> Shape:
    """Return seven villages of unequal size and wealth. The roads between have sites only."""
    count, centres = 7, np.empty((0, 2))
    while len(centres) < count:  # the first few often leave no room for the rest
        centres = _spread_out(random.uniform(0.1, 0.9, (400, 2)), 0.34)[:count]
    radii, wealth = random.uniform(0.075, 0.11, count), random.permutation(count)
    shares = 0.7 * radii**2 / (radii**2).sum()
    places = [_place(*village) for village in zip(centres, radii, shares, strict=True)]
    # The Gabriel graph: a road is built unless a third village lies in the circle that it spans.
    # It is connected, and mostly has loops, which leave a choice of routes.
    ends = [
        (one, other)
        for one, other in combinations(centres, 2)
        if (((centres - one) * (centres - other)).sum(axis=1) >= 0).all()
    ]

    def weight(points: Floats, noise: Floats) -> Floats:
        of_nearest_village: Ints = wealth[_distances(points, centres).argmin(axis=1)]
        return (2 + of_nearest_village) * (1 + noise)

    patches = [*places, *_roads(ends, radius=0.005, share=0.3)]
    return Shape(patches, _fading(places, field, 0.018), weight)


def hamlets(field: Field, random: RandomState) -> Shape:
    """Return a town towards one corner, among small groups of sites that link to nothing else."""
    town, radius = _place(_corner(random, 0.35), 0.32, share=0.92), 0.015
    spots = random.uniform(0.04, 0.96, (1000, 2))
    outside = _distances(spots, town.start[None])[:, 0] > town.radius + _ISLAND_GAP + radius
    centres = _spread_out(spots[outside], _ISLAND_GAP + 2 * radius)
    places = [_place(centre, radius, share=0.08 / len(centres)) for centre in centres]
    log_density = np.maximum(_fading([town], field, 0.015), _fading(places, field, 0.012) + 1.5)
    return Shape([town, *places], log_density, lambda points, noise: noise)


def decoy(field: Field, random: RandomState) -> Shape:
    """Return a small island with all the heaviest cells, and a mainland with many light ones."""
    island = _place(_corner(random, 0.11), 0.06, share=0.04)
    mainland = _place(np.where(island.start < 0.5, 0.57, 0.43), 0.41, share=0.96)
    log_density = np.maximum(_fading([mainland], field, 0.01), _fading([island], field, 0.006) + 2)

    def weight(points: Floats, noise: Floats) -> Floats:
        on_island = _distances(points, island.start[None])[:, 0] < island.radius + _ISLAND_GAP / 4
        return np.where(on_island, 0.85 + 0.15 * noise, 0.5 * noise)

    return Shape([island, mainland], log_density, weight)


SHAPES = {shape.__name__: shape for shape in (area, streets, villages, hamlets, decoy)}


def _fading(patches: Sequence[Patch], field: Field, width: float) -> Floats:
    """Return a log-density that is even on the patches, and fades within a few `width`s."""
    return -((_distance_from(patches, field) / width) ** 2) / 2


def _distances(points: Floats, centres: Floats) -> Floats:
    """Return the distances, with a row for each point and a column for each centre."""
    squared: Floats = ((points[:, None] - centres) ** 2).sum(axis=2)
    return np.sqrt(squared)


def _bells(points: Floats, centres: Floats, width: float) -> Floats:
    """Return a table like `_distances` whose values are 1 at a centre and fall smoothly to 0."""
    return np.exp(-((_distances(points, centres) / width) ** 2) / 2)


def _spread_out(points: Floats, spacing: float) -> Floats:
    """Return the points, without any closer than `spacing` to an earlier one that is kept."""
    kept = []
    while len(points):
        kept.append(points[0])
        points = points[_distances(points, points[:1])[:, 0] >= spacing]
    return np.array(kept)


def _corner(random: RandomState, inset: float) -> Floats:
    """Return a point `inset` from both edges at one of the field's corners."""
    return np.where(random.random_sample(2) < 0.5, inset, 1 - inset)
