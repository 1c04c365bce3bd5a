"""Seeded random fields. Share links name a field by its recipe, so what one yields is fixed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import RandomState  # the one generator whose stream numpy never changes

from wcsg.fields.shapes import SHAPES, Patch, scatter
from wcsg.model import limits
from wcsg.model.arrays import Floats, Ints
from wcsg.model.errors import InputError
from wcsg.model.field import Cells, Field, Sites
from wcsg.model.instance import Instance
from wcsg.model.settings import BUDGET, CELL_SIZE, SEED, Setting, table_of

PATTERNS = {
    "uniform": "Critical cells and sites lie anywhere, as in the paper.",
    "clustered": "Critical cells gather in four clusters. Sites stand anywhere.",
    "corridor": "Critical cells follow a winding band. Sites stand anywhere.",
    "area": "Every cell of one area matters, with smoothly varying weights. Sites stand anywhere.",
    "streets": "Sites and critical cells line a street grid with a few heavy hot spots.",
    "villages": "Dense villages lie far apart, joined by thin roads of sites.",
    "hamlets": "One linked town lies among many small groups of sites out of radio range.",
    "decoy": "A small rich island has no link to a poorer mainland that is worth more in all.",
}
_PATTERNS_HELP = " ".join(f"'{name}': {text}" for name, text in PATTERNS.items())
PLACEMENTS = ("random", "centres")


def _side(name: str, title: str) -> Setting:
    return Setting(name, title, "Of the field's cells.", least=1, default=20, whole=True)


def _amount(name: str, title: str, text: str, default: int, sweep: str) -> Setting:
    return Setting(name, title, text, "count", default=default, whole=True, sweep=sweep)


def _weight(name: str, title: str, default: int, sweep: str) -> Setting:
    text = "How much a critical cell matters."
    return Setting(name, title, text, least=1, most=10**9, default=default, whole=True, sweep=sweep)


def _choice(name: str, title: str, text: str, choices: Sequence[str]) -> Setting:
    sweep = ", ".join(choices)
    return Setting(name, title, text, default=choices[0], choices=tuple(choices), sweep=sweep)


# What shapes a random field. The defaults are the paper's (section 5).
RANDOM_SETTINGS = table_of(
    _amount("critical_cells", "Critical cells", "How many cells matter.", 100, "50, 100, 150"),
    _amount("sites", "Candidate sites", "Where sensors may stand.", 800, "600, 800, 1200, 1600"),
    _side("rows", "Rows"),
    _side("cols", "Columns"),
    CELL_SIZE,
    _weight("min_weight", "Least weight", 1, "1, 50, 100"),
    _weight("max_weight", "Greatest weight", 100, "1, 10, 100"),
    _choice("pattern", "Pattern", _PATTERNS_HELP, [*PATTERNS]),
    _choice("placement", "Placement of sites", "Anywhere, or on cells' centres.", PLACEMENTS),
)
_DEFAULT = {name: setting.default for name, setting in RANDOM_SETTINGS.items()}
_DRAWS_FOR_CENTRES = 200_000


def generate(
    seed: int = 0,
    *,
    rows: int = _DEFAULT["rows"],
    cols: int = _DEFAULT["cols"],
    cell_size: float = _DEFAULT["cell_size"],
    critical_cells: int = _DEFAULT["critical_cells"],
    min_weight: int = _DEFAULT["min_weight"],
    max_weight: int = _DEFAULT["max_weight"],
    sites: int = _DEFAULT["sites"],
    pattern: str = _DEFAULT["pattern"],
    placement: str = _DEFAULT["placement"],
    sensing_range: float | None = None,
    transmission_range: float | None = None,
    budget: float = BUDGET.default,
    **settings: Any,
) -> Instance:
    """Return a random field. The defaults are the paper's (section 5).

    The patterns "uniform", "clustered" and "corridor" spread the critical cells. "area" makes them
    one whole area with smooth weights. "streets", "villages", "hamlets" and "decoy" lay out the
    sites too. `placement` puts the sites at "random" points or on cell "centres", one a cell at
    most, so there are fewer if the pattern has no room for them all. The ranges default to a
    cell's diagonal and a cell's side. Asking for more cells or sites keeps those already there.
    Any further `settings` go to the `Instance`.
    """
    field = Field(rows, cols, cell_size)
    seed = SEED.checked(seed)
    cell_count = RANDOM_SETTINGS["critical_cells"].checked(critical_cells)
    site_count = RANDOM_SETTINGS["sites"].checked(sites)
    least = RANDOM_SETTINGS["min_weight"].checked(min_weight)
    most = replace(RANDOM_SETTINGS["max_weight"], least=least).checked(max_weight)
    limits.check_cells(cell_count)
    limits.check_sites(site_count)
    if cell_count > field.rows * field.cols:
        raise InputError(
            f"A {rows} x {cols} field has no room for {cell_count:,} critical cells. "
            f"Ask for at most {field.rows * field.cols:,}, or enlarge the field."
        )
    RANDOM_SETTINGS["pattern"].checked(pattern)
    RANDOM_SETTINGS["placement"].checked(placement)

    for_layout, for_cells, for_weights, for_sites = (RandomState([seed, i]) for i in range(4))
    shape = SHAPES[pattern](field, for_layout) if pattern in SHAPES else None
    log_density = shape.log_density if shape else _log_density(field, pattern, for_layout)
    picked = _weighted_sample(log_density, cell_count, for_cells)
    relative = for_weights.random_sample(cell_count)
    if shape:
        relative = _rescaled(
            shape.weight(_centres(field, picked) / (field.cols, field.rows), relative)
        )
    weights = np.minimum(least + np.floor(relative * (most - least + 1)), most)
    order = np.argsort(picked)
    if shape and shape.patches:
        points = _sites_on(shape.patches, field, site_count, placement, for_sites)
    else:
        points = _sites_anywhere(field, site_count, placement, for_sites)
    x, y = (points * field.cell_size).T
    return Instance(
        field,
        Cells(picked[order] // field.cols, picked[order] % field.cols, weights[order]),
        Sites((f"p{i + 1}" for i in range(len(x))), x, y),
        math.sqrt(2) * field.cell_size if sensing_range is None else sensing_range,
        field.cell_size if transmission_range is None else transmission_range,
        budget,
        **{"name": f"Random field {seed}", **settings},
    )


@dataclass(frozen=True)
class Recipe:
    """The arguments of `generate` that shape the field, as a value that can be kept and sent."""

    seed: int = 5
    rows: int = _DEFAULT["rows"]
    cols: int = _DEFAULT["cols"]
    critical_cells: int = _DEFAULT["critical_cells"]
    min_weight: int = _DEFAULT["min_weight"]
    max_weight: int = _DEFAULT["max_weight"]
    sites: int = _DEFAULT["sites"]
    pattern: str = _DEFAULT["pattern"]
    placement: str = _DEFAULT["placement"]

    def build(self) -> Instance:
        return generate(**vars(self))


def _log_density(field: Field, pattern: str, random: RandomState) -> Floats:
    row, col = np.divmod(np.arange(field.rows * field.cols), field.cols)
    x: Floats = (col + 0.5) / field.cols
    y: Floats = (row + 0.5) / field.rows
    if pattern == "clustered":
        distance: Floats = np.full(len(x), np.inf)
        for centre_x, centre_y in random.uniform(0.12, 0.88, (4, 2)):
            distance = np.minimum(distance, np.hypot(x - centre_x, y - centre_y))
        return -((distance / 0.08) ** 2) / 2
    if pattern == "corridor":
        west, east, phase = random.uniform(0.25, 0.75, 3)
        middle: Floats = (
            west + (east - west) * x + 0.15 * np.sin(2 * np.pi * (1.25 * x + 2 * phase))
        )
        return -(((y - middle) / 0.06) ** 2) / 2
    return np.zeros(len(x))


def _weighted_sample(log_density: Floats, count: int, random: RandomState) -> Ints:
    """Return a sample without replacement: the largest of log-density plus Gumbel noise."""
    keys = log_density + random.gumbel(size=len(log_density))
    largest = np.flatnonzero(keys >= np.partition(keys, -count)[-count])  # spares sorting them all
    return largest[np.argsort(-keys[largest], kind="stable")[:count]]


def _rescaled(values: Floats) -> Floats:
    """Return the values scaled to run from 0 to 1."""
    if len(values) == 0 or values.min() == values.max():
        return np.ones(len(values))
    return (values - float(values.min())) / float(values.max() - values.min())


def _centres(field: Field, cells: Ints) -> Floats:
    """Return the centres of cells that are numbered row by row.

    Like the sites' positions below, they are in cell sides.
    """
    return np.column_stack([cells % field.cols, cells // field.cols]) + 0.5


def _sites_anywhere(field: Field, count: int, placement: str, random: RandomState) -> Floats:
    if placement == "centres":
        return _centres(field, np.sort(random.permutation(field.rows * field.cols)[:count]))
    return (random.random_sample((count, 2)) * (field.cols, field.rows)).round(4)


def _sites_on(
    patches: Sequence[Patch], field: Field, count: int, placement: str, random: RandomState
) -> Floats:
    size = np.array([field.cols, field.rows])
    if placement == "random":
        in_cell_sides: Floats = scatter(patches, count, random) * size
        return in_cell_sides.round(4)
    # The first cells that a long run of points falls into. It finds even those that a road only
    # clips, so a road's cells meet side to side and link at a range of one cell.
    points = scatter(patches, _DRAWS_FOR_CENTRES, random) * size
    col, row = np.minimum(points.astype(int), size - 1).T
    cells, first_hit = np.unique(row * field.cols + col, return_index=True)
    return _centres(field, np.sort(cells[np.argsort(first_hit)[:count]]))
