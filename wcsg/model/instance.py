"""A planning problem as a planner states it: a field, critical cells, sites and sensors."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from wcsg.model import limits
from wcsg.model.arrays import (
    Describe,
    Flags,
    Floats,
    Ints,
    digest_of,
    first,
    flag_column,
    number_column,
    optional_column,
)
from wcsg.model.devices import Device, checked_devices
from wcsg.model.errors import InputError, number, show, whole_number
from wcsg.model.ground import MeasuredLinks, Obstacles, Terrain
from wcsg.model.placement import Placement, placements_at
from wcsg.model.radios import allowed_loss, with_radio
from wcsg.model.result import Result
from wcsg.model.settings import CELL_SIZE, FIELD_SETTINGS, rules_in, stated
from wcsg.model.words import FIELD_WORDS, Vocabulary

_DEFAULT = {name: setting.default for name, setting in FIELD_SETTINGS.items()}
_GROUND = {"terrain": Terrain, "obstacles": Obstacles, "links": MeasuredLinks}


@dataclass(frozen=True)
class Field:
    """`rows` x `cols` square cells. Cell (0, 0) is in the south-west corner, at the origin."""

    rows: int
    cols: int
    cell_size: float = 1.0

    def __post_init__(self) -> None:
        vars(self).update(
            rows=whole_number(self.rows, "The field's rows", 1),
            cols=whole_number(self.cols, "The field's cols", 1),
            cell_size=CELL_SIZE.checked(self.cell_size),
        )
        limits.check_sides(self.rows, self.cols)

    @property
    def width(self) -> float:
        return self.cols * self.cell_size

    @property
    def height(self) -> float:
        return self.rows * self.cell_size

    @property
    def half_diagonal(self) -> float:
        """The shortest sensing range that can cover a cell."""
        return self.cell_size / math.sqrt(2)


@dataclass(frozen=True, init=False, eq=False)
class Sites:
    """The places where a sensor may stand, one array entry a site."""

    ids: tuple[str, ...]
    x: Floats
    y: Floats
    cost: Floats
    required: Flags
    forbidden: Flags
    height: Floats  # of the mast; NaN where the instance's applies
    uplink: Flags
    devices: tuple[tuple[str, ...], ...]  # the names of those that it may hold; none for any

    def __init__(
        self,
        ids: Iterable[str],
        x: ArrayLike,
        y: ArrayLike,
        cost: ArrayLike = 1.0,
        required: ArrayLike = False,
        forbidden: ArrayLike = False,
        height: Any = None,
        uplink: ArrayLike = False,
        devices: Iterable[str | Iterable[str] | None] | None = None,
    ) -> None:
        names = tuple(map(str, ids))
        size = len(names)
        limits.check_sites(size)
        if len(set(names)) < size:
            name, times = Counter(names).most_common(1)[0]
            raise InputError(f"The site id {show(name)} appears {times} times. Give each its own.")

        def of(i: int) -> str:
            return f"of site {show(names[i])}"

        vars(self).update(
            ids=names,
            x=number_column(x, size, lambda i: f"x {of(i)}"),
            y=number_column(y, size, lambda i: f"y {of(i)}"),
            cost=number_column(cost, size, lambda i: f"The cost {of(i)}", 0),
            required=flag_column(required, size, lambda i: f"'required' {of(i)}"),
            forbidden=flag_column(forbidden, size, lambda i: f"'forbidden' {of(i)}"),
            height=optional_column(height, size, lambda i: f"The height {of(i)}", 0),
            uplink=flag_column(uplink, size, lambda i: f"'uplink' {of(i)}"),
            devices=_device_names(devices, size, of),
        )
        if (i := first(self.required & self.forbidden)) is not None:
            raise InputError(
                f"Site {show(names[i])} is both required and forbidden. Choose one of the two."
            )

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def points(self) -> Floats:
        return np.column_stack([self.x, self.y])


def _device_names(given: Any, size: int, of: Describe) -> tuple[tuple[str, ...], ...]:
    entries: list[Any] = [given] * size if given is None or isinstance(given, str) else list(given)
    if len(entries) != size:
        raise InputError(f"Each column must have {size} values, but 'devices' has {len(entries)}.")
    for i, entry in enumerate(entries):
        names = [entry] if isinstance(entry, str) else () if entry is None else entry
        if not isinstance(names, list | tuple) or not all(isinstance(n, str) for n in names):
            raise InputError(f"The devices {of(i)} must be names, not {show(entry)}.")
        entries[i] = tuple(filter(None, names))
    return tuple(entries)


@dataclass(frozen=True, init=False, eq=False)
class Cells:
    """The critical cells and their positive weights, one array entry a cell."""

    row: Ints
    col: Ints
    weight: Floats

    def __init__(self, row: ArrayLike, col: ArrayLike, weight: ArrayLike = 1.0) -> None:
        size = len(row) if isinstance(row, list) else np.size(row)
        limits.check_cells(size)
        vars(self).update(row=_indices(row, size, "row"), col=_indices(col, size, "col"))

        def cell(i: int) -> str:
            return f"cell (row {self.row[i]}, col {self.col[i]})"

        vars(self).update(weight=number_column(weight, size, lambda i: f"The weight of {cell(i)}"))
        if (i := first(self.weight <= 0)) is not None:
            raise InputError(
                f"The weight of {cell(i)} must be positive, not {self.weight[i]:g}. "
                "Leave out cells that do not matter."
            )
        order = np.lexsort((self.col, self.row))
        repeats = (np.diff(self.row[order]) == 0) & (np.diff(self.col[order]) == 0)
        if (i := first(repeats)) is not None:
            raise InputError(f"The critical {cell(order[i])} is listed twice. List it once.")

    def __len__(self) -> int:
        return len(self.row)

    @cached_property
    def ids(self) -> tuple[tuple[int, int], ...]:
        """Each cell as (row, col), which is how results name it."""
        return tuple(zip(self.row.tolist(), self.col.tolist(), strict=True))


def _indices(values: ArrayLike, size: int, name: str) -> Ints:
    def describe(i: int) -> str:
        return f"'{name}' of critical cell number {i + 1}"

    column = number_column(values, size, describe)
    if (i := first(column % 1 != 0)) is not None:
        whole_number(float(column[i]), describe(i))  # raises, and says why
    indices = column.astype(np.int64)
    indices.setflags(write=False)
    return indices


@dataclass(frozen=True)
class Georeference:
    """The field's origin is at (`x`, `y`) in the projected system `crs`, which is in metres.

    Without a `crs`, these are the user's own coordinates, and the field is not placed on Earth.
    """

    crs: str | None
    x: float
    y: float

    def __post_init__(self) -> None:
        if self.crs is not None and not (isinstance(self.crs, str) and self.crs):
            raise InputError(f"The georeference's crs must be text, not {show(self.crs)}.")
        vars(self).update(
            x=number(self.x, "The georeference's x"), y=number(self.y, "The georeference's y")
        )


@dataclass(frozen=True, eq=False)
class Instance:
    """One field with its sensors' ranges and budget. Vary it with `dataclasses.replace`."""

    field: Field
    cells: Cells
    sites: Sites
    sensing_range: float
    transmission_range: float
    budget: float
    name: str = ""
    units: str = ""
    georeference: Georeference | None = None
    _: KW_ONLY
    terrain: Terrain | None = None
    obstacles: Obstacles | None = None
    links: MeasuredLinks | None = None
    mast_height: float = _DEFAULT["mast_height"]
    target_height: float = _DEFAULT["target_height"]
    line_of_sight: bool = _DEFAULT["line_of_sight"]
    frequency: float | None = None
    power: float | None = None
    antenna_gain: float = _DEFAULT["antenna_gain"]
    sensitivity: float | None = None
    fade_margin: float = _DEFAULT["fade_margin"]
    max_path_loss: float | None = None
    least_quality: float | None = None
    fill_unmeasured: bool = _DEFAULT["fill_unmeasured"]
    devices: tuple[Device, ...] = ()
    currency: str = ""
    max_hops: int | None = None
    coverage: int = _DEFAULT["coverage"]
    two_routes: bool = _DEFAULT["two_routes"]

    words: ClassVar[Vocabulary] = FIELD_WORDS

    def __post_init__(self) -> None:
        for name, setting in FIELD_SETTINGS.items():
            vars(self)[name] = setting.checked(getattr(self, name))
        for key in ("name", "units", "currency"):
            if not isinstance(getattr(self, key), str):
                raise InputError(f"'{key}' must be text, not {show(getattr(self, key))}.")
        self._check_ground()
        self._check_devices()
        row, col, field = self.cells.row, self.cells.col, self.field
        outside = (row < 0) | (row >= field.rows) | (col < 0) | (col >= field.cols)
        if (i := first(outside)) is not None:
            raise InputError(
                f"The critical cell (row {row[i]}, col {col[i]}) lies outside the field, whose "
                f"rows run from 0 to {field.rows - 1} and cols from 0 to {field.cols - 1}. "
                "Move the cell or enlarge the field."
            )

    def _check_ground(self) -> None:
        for name, kind in _GROUND.items():
            if not isinstance(getattr(self, name), kind | None):
                given = type(getattr(self, name)).__name__
                raise InputError(f"'{name}' must be a wcsg.{kind.__name__}, not {given}.")
        if self.obstacles is not None and not len(self.obstacles):
            vars(self)["obstacles"] = None
        budgeted = self.max_path_loss is not None or None not in (self.power, self.sensitivity)
        if budgeted != (self.frequency is not None):
            raise InputError(
                "A radio needs a frequency, and either the most path loss or a power and a "
                "sensitivity. Give what is missing, or pick a preset."
            )
        if self.least_quality is not None and (
            self.links is None or np.isnan(self.links.quality).all()
        ):
            raise InputError("A least quality needs measured links with a quality. Give those.")

    def _check_devices(self) -> None:
        vars(self)["devices"] = checked_devices(self.devices)
        known = [device.name for device in self.devices]
        for names in set(self.sites.devices):
            if unknown := [name for name in names if name not in known]:
                site = self.sites.ids[self.sites.devices.index(names)]
                raise InputError(
                    f"Site {show(site)} names the device {show(unknown[0])}, but the devices are "
                    f"{', '.join(map(show, known)) or 'none'}. Correct the name, or add it."
                )
        for device in self.devices:
            own = self.settings_of(device)
            if (own["frequency"] is None) != (allowed_loss(own) is None):
                raise InputError(
                    f"The radio of the device {show(device.name)} needs a frequency, and either "
                    "the most path loss or a power and a sensitivity. Give what is missing."
                )

    def settings_of(self, device: Device) -> dict[str, Any]:
        """The instance's, with the device's own in their place."""
        return self.settings | with_radio(device.settings, None)

    @cached_property
    def fitting(self) -> Flags:
        """For each site and device, whether the one may hold the other."""
        rows = {
            names: [not names or device.name in names for device in self.devices]
            for names in set(self.sites.devices)
        }
        table = np.array([rows[names] for names in self.sites.devices], bool)
        return table.reshape(len(self.sites), len(self.devices))

    @property
    def placements(self) -> tuple[Placement, ...]:
        """Every sensor that a plan could choose, site by site. They are the graph's first nodes."""
        ids = self.sites.ids
        if not self.devices:
            return placements_at(ids)
        names = [device.name for device in self.devices]
        return tuple(Placement(ids[i], names[d]) for i, d in np.argwhere(self.fitting).tolist())

    def placement_of(self, node: Any) -> Placement:
        """Return the sensor that a node of this field's graph stands for."""
        return Placement(*node) if self.devices else Placement(node)

    def paid_for_in(self, result: Result) -> tuple[Placement, ...]:
        """Return all that a plan of this problem pays for."""
        return result.placements

    @property
    def has_uplinks(self) -> bool:
        """Then a plan may be several networks."""
        offered = (
            self.fitting[:, [device.uplink for device in self.devices]] if self.devices else ()
        )
        return bool(self.sites.uplink.any() or np.any(offered))

    @property
    def constraints(self) -> frozenset[str]:
        """Those in use that an algorithm may not know: the rules, and one device a site."""
        has_choices = bool(self.devices) and (self.fitting.sum(axis=1) > 1).any()
        return frozenset(rules_in(self.settings)) | ({"one_of"} if has_choices else set())

    @property
    def has_ground(self) -> bool:
        """Whether anything can be in the way."""
        return self.terrain is not None or self.obstacles is not None

    @property
    def has_radio(self) -> bool:
        return self.frequency is not None or any(device.frequency for device in self.devices)

    @property
    def is_traced(self) -> bool:
        """Whether its graph takes tracing sight lines or radio paths."""
        return self.has_ground or self.has_radio

    @property
    def has_discs(self) -> bool:
        """Whether the two ranges alone decide, as in the paper."""
        return not self.is_traced and self.links is None

    @property
    def allowed_loss(self) -> float | None:
        """The most path loss of a link, in dB, if there is a radio."""
        return allowed_loss(self.settings)

    @property
    def mast_heights(self) -> Floats:
        """Of each site."""
        return np.where(np.isnan(self.sites.height), self.mast_height, self.sites.height)

    @property
    def format_version(self) -> int:
        """The oldest that can hold this instance."""
        versions = (FIELD_SETTINGS[name].since for name in stated(self.settings))
        return max(*versions, 2 if self._later_parts() else 1)

    def _later_parts(self) -> list[object]:
        """What is in use of all that version 1 does not know, as parts of the digest."""
        settings = stated(self.settings).items()
        parts: list[object] = [item for item in settings if FIELD_SETTINGS[item[0]].since > 1]
        ground = ((name, getattr(self, name)) for name in _GROUND)
        parts += [(name, part.digest) for name, part in ground if part is not None]
        if not np.isnan(self.sites.height).all():
            parts.append(np.nan_to_num(self.sites.height, nan=-1))
        if self.sites.uplink.any():
            parts += ["uplink", self.sites.uplink]
        if self.devices:
            stated_devices = [(d.name, d.price, d.uplink, d.settings) for d in self.devices]
            parts += [stated_devices, self.fitting]
        return parts + ([("currency", self.currency)] if self.currency else [])

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIELD_SETTINGS}

    @property
    def site_ids(self) -> tuple[str, ...]:
        """All that a plan may pay for."""
        return self.sites.ids

    @property
    def site_costs(self) -> Floats:
        """The least that a sensor costs there."""
        if not self.devices:
            return self.sites.cost
        prices = np.where(self.fitting, [device.price for device in self.devices], np.inf)
        return self.sites.cost + prices.min(axis=1)

    @property
    def counts_sensors(self) -> bool:
        """Whether every site costs 1, so that a cost is a number of sensors."""
        return not self.devices and bool((self.sites.cost == 1).all())

    @property
    def total_weight(self) -> float:
        return math.fsum(self.cells.weight)

    @property
    def crs(self) -> str | None:
        return self.georeference.crs if self.georeference else None

    @property
    def origin(self) -> tuple[float, float]:
        """What to add to a position in the field to get the user's own coordinates."""
        return (self.georeference.x, self.georeference.y) if self.georeference else (0.0, 0.0)

    @property
    def cell_centres(self) -> Floats:
        return (np.column_stack([self.cells.col, self.cells.row]) + 0.5) * self.field.cell_size

    @property
    def node_points(self) -> Floats:
        """Where each node of the reduction lies: the sites, then the cells' centres."""
        return np.vstack([self.sites.points, self.cell_centres])

    @cached_property
    def digest(self) -> str:
        """A fingerprint of everything in the instance: a safe cache key."""
        sites, cells = self.sites, self.cells
        return digest_of(
            (self.field, self.sensing_range, self.transmission_range, self.budget),
            (self.name, self.units, self.georeference),
            *(cells.row, cells.col, cells.weight),
            *(sites.ids, sites.x, sites.y, sites.cost, sites.required, sites.forbidden),
            *self._later_parts(),  # only if in use, since saved proofs hang on the digest
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)
