"""Seeded random fields. Share links name a field by its recipe, so what one yields is fixed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState  # the one generator whose stream numpy never changes

from wcsg.model import limits
from wcsg.model.arrays import Floats
from wcsg.model.errors import InputError, show, whole_number
from wcsg.model.instance import Cells, Field, Instance, Sites

PATTERNS = ("uniform", "clustered", "corridor")
PLACEMENTS = ("random", "centres")


def generate(
    seed: int = 0,
    *,
    rows: int = 20,
    cols: int = 20,
    cell_size: float = 1.0,
    critical_cells: int = 100,
    min_weight: int = 1,
    max_weight: int = 100,
    sites: int = 800,
    pattern: str = "uniform",
    placement: str = "random",
    sensing_range: float | None = None,
    transmission_range: float | None = None,
    budget: float = 75,
) -> Instance:
    """A random field. The defaults are the paper's (section 5).

    `pattern` spreads the critical cells: "uniform", "clustered" or "corridor". `placement` puts
    the sites at "random" points or on cell "centres", one a cell at most. The ranges default to
    a cell's diagonal and a cell's side. Asking for more cells or sites keeps those already there.
    """
    field = Field(rows, cols, cell_size)
    seed = whole_number(seed, "The seed", 0, limits.MAX_SEED)
    cell_count = whole_number(critical_cells, "The number of critical cells")
    site_count = whole_number(sites, "The number of sites")
    least = whole_number(min_weight, "The least weight", 1, 10**9)
    most = whole_number(max_weight, "The greatest weight", least, 10**9)
    limits.check_cells(cell_count)
    limits.check_sites(site_count)
    if cell_count > field.rows * field.cols:
        raise InputError(
            f"A {rows} x {cols} field has no room for {cell_count:,} critical cells. "
            f"Ask for at most {field.rows * field.cols:,}, or enlarge the field."
        )
    for value, choices in ((pattern, PATTERNS), (placement, PLACEMENTS)):
        if value not in choices:
            raise InputError(f"{show(value)} is not one of {', '.join(choices)}.")

    shape, draw, weigh, place = (RandomState([seed, stream]) for stream in range(4))
    # The largest of log-density plus Gumbel noise are a weighted sample without replacement.
    keys = _log_density(field, pattern, shape) + draw.gumbel(size=field.rows * field.cols)
    picked = np.argsort(-keys, kind="stable")[:cell_count]
    weights = least + np.floor(weigh.random_sample(cell_count) * (most - least + 1))
    order = np.argsort(picked)
    x, y = _site_positions(field, site_count, placement, place).T
    return Instance(
        field,
        Cells(picked[order] // field.cols, picked[order] % field.cols, weights[order]),
        Sites((f"p{i + 1}" for i in range(len(x))), x, y),
        math.sqrt(2) * field.cell_size if sensing_range is None else sensing_range,
        field.cell_size if transmission_range is None else transmission_range,
        budget,
        name=f"Random field {seed}",
    )


@dataclass(frozen=True)
class Recipe:
    """The arguments of `generate` that shape the field, as a value that can be kept and sent."""

    seed: int = 5
    rows: int = 20
    cols: int = 20
    critical_cells: int = 100
    min_weight: int = 1
    max_weight: int = 100
    sites: int = 800
    pattern: str = "uniform"
    placement: str = "random"

    def build(self) -> Instance:
        return generate(**vars(self))


def _log_density(field: Field, pattern: str, random: RandomState) -> Floats:
    row, col = np.divmod(np.arange(field.rows * field.cols), field.cols)
    x, y = (col + 0.5) / field.cols, (row + 0.5) / field.rows
    if pattern == "clustered":
        distance = np.full(len(x), np.inf)
        for centre_x, centre_y in random.uniform(0.12, 0.88, (4, 2)):
            distance = np.minimum(distance, np.hypot(x - centre_x, y - centre_y))
        return -((distance / 0.08) ** 2) / 2
    if pattern == "corridor":
        west, east, phase = random.uniform(0.25, 0.75, 3)
        middle = west + (east - west) * x + 0.15 * np.sin(2 * np.pi * (1.25 * x + 2 * phase))
        return -(((y - middle) / 0.06) ** 2) / 2
    return np.zeros(len(x))


def _site_positions(field: Field, count: int, placement: str, random: RandomState) -> Floats:
    if placement == "centres":
        cells = np.sort(random.permutation(field.rows * field.cols)[:count])
        return (np.column_stack([cells % field.cols, cells // field.cols]) + 0.5) * field.cell_size
    return (random.random_sample((count, 2)) * (field.cols, field.rows)).round(4) * field.cell_size
