"""Sites, targets and areas as their files give them, before they share a coordinate system."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely

from wcsg.fields.geography import DEGREES, unwrapped
from wcsg.importing.columns.layout import ROLES, Layout, list_columns
from wcsg.importing.columns.located import Basis, Located
from wcsg.importing.columns.locating import locate
from wcsg.importing.columns.values import Values
from wcsg.importing.formats.raster import CellList, Raster
from wcsg.importing.formats.sources import Source
from wcsg.importing.formats.table import Table
from wcsg.importing.layers.matrix import read_matrix
from wcsg.importing.parsing.numerals import is_blank
from wcsg.importing.parsing.shapes import simple_parts
from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.errors import InputError, show
from wcsg.model.words import count


@dataclass(frozen=True)
class Places:
    """Shapely geometries, each with the row that it came from. Its arrays run in step."""

    table: Table
    rows: Ints
    shapes: Any
    crs: str | None
    basis: Basis
    notes: tuple[str, ...]
    faults: tuple[str, ...]  # of the rows that are no longer among them

    @property
    def name(self) -> str:
        return self.table.name

    def without(self, faults: Mapping[int, str]) -> Self:
        kept = ~np.isin(self.rows, list(faults))
        arrays: dict[str, Any] = {
            name: value[kept] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, faults=(*self.faults, *faults.values()), **arrays)


@dataclass(frozen=True)
class SiteLayer(Places):
    ids: np.ndarray
    cost: Floats
    required: Flags
    forbidden: Flags
    height: Floats  # NaN if not given
    uplink: Flags
    devices: np.ndarray  # the names of those that it may hold, as its file lists them


@dataclass(frozen=True)
class TargetLayer(Places):
    weight: Floats


Targets = TargetLayer | Raster | CellList

_TALLEST_MAST = 150


def read_sites(source: Source, layout: Layout, crs: str | None) -> SiteLayer:
    if not isinstance(source, Table):
        raise InputError(f"{source.name} is a grid of weights, not sites. Give it as the targets.")
    values = _located(source, layout, "x and y")
    limits.check_sites(len(source.rows) - 1000)  # before the slow part; some rows may be left out
    found = locate(values, crs)
    cost, devices = np.full(len(source.rows), np.nan), np.full(len(source.rows), "", object)
    if "devices" in layout.columns:
        devices[values.rows] = values.texts("devices")
    if "cost" in layout.columns:
        cost = values.numbers("cost", 0, blank=math.nan)
        if len(blank := values.rows[list(map(is_blank, values.texts("cost")))]):
            where = source.places(blank.tolist())
            values.note(f"the cost is blank, and so {layout.usual_cost:g}, in {where}.")
    required, forbidden = values.flags("required"), values.flags("forbidden")
    height, uplink = _mast_heights(values), values.flags("uplink")
    both = "the site is both required and forbidden. Choose one."
    values.reject_where(required & forbidden, None, both)
    _check_any(values)
    points, of_row = _site_points(values, found)
    limits.check_sites(len(points))
    ids, rows = np.array(_distinct_ids(values, of_row), object), values.rows[of_row]
    repeats = np.setdiff1d(np.arange(len(rows)), np.unique(points, axis=0, return_index=True)[1])
    if len(repeats):
        where = source.places(rows[repeats].tolist())
        values.note(f"an earlier site's position is repeated in {where}. All are kept.")
    values.describe(count(len(ids), "site"), ROLES["sites"])
    places = places_of(values, found, rows, shapely.points(points))
    cost = np.nan_to_num(cost, nan=layout.usual_cost)
    columns: Any = [each[rows] for each in (cost, required, forbidden, height, uplink, devices)]
    return SiteLayer(*places, ids, *columns)


def read_targets(source: Source, layout: Layout, crs: str | None) -> Targets:
    if isinstance(source, Raster):
        return source
    if layout.kind == "matrix" and source.shapes is None:
        return read_matrix(source, layout.decimal)
    values = _located(source, layout, "x and y, or row and col, or that it is a matrix")
    if layout.kind == "cells":
        return _listed_cells(values)
    found = locate(values, crs)
    weight = _weights(values)
    _check_any(values)
    values.describe(count(len(values.rows), "target"), ROLES["targets"])
    rows = values.rows
    return TargetLayer(*places_of(values, found, rows, found.shapes[rows]), weight[rows])


def read_areas(source: Source, layout: Layout, crs: str | None) -> Places:
    """Polygons, and lines that enclose something, such as a walk around a park."""
    remedy = "Give its outline as polygons or closed lines, in a map file or as WKT."
    if isinstance(source, Raster) or layout.kind is None:
        raise InputError(f"{source.name} holds no area. {remedy}")
    values = Values(source, layout)
    found = locate(values, crs)
    areas = np.full(len(source.rows), None)
    areas[values.rows] = [_enclosed(shape) for shape in found.shapes[values.rows]]
    values.leave_out(shapely.is_empty(areas[values.rows]), "for enclosing no area")
    if not len(values.rows):
        raise InputError(f"{source.name} holds no area. {remedy}")
    values.describe(count(len(values.rows), "area"), ())
    return Places(*places_of(values, found, values.rows, areas[values.rows]))


def _enclosed(shape: Any) -> Any:
    polygons = []
    for part in simple_parts(shape):
        if part.geom_type == "Polygon":
            polygons.append(part)
        elif len(part.coords) > 3:
            ends = shapely.points(shapely.get_coordinates(part)[[0, -1]])
            if shapely.distance(*ends) < 0.05 * part.length:  # a walk ends only near its start
                polygons.append(shapely.Polygon(shapely.get_coordinates(part)))
    return shapely.MultiPolygon([p for p in polygons if p.convex_hull.area > 0])


def places_of(
    values: Values, found: Located, rows: Ints, shapes: Any
) -> tuple[Table, Ints, Any, str | None, Basis, tuple[str, ...], tuple[str, ...]]:
    faults = tuple(values.faults[row] for row in sorted(values.faults))
    return values.table, rows, shapes, found.system, found.basis, tuple(values.notes), faults


def _located(table: Table, layout: Layout, wanted: str) -> Values:
    needed = {"row", "col"} if layout.kind == "cells" else {"x", "y"}
    whole = layout.kind == "places" and (table.shapes or "geometry" in layout.columns)
    if layout.kind is None or not (whole or needed <= layout.columns.keys()):
        raise InputError(
            f"{table.name}: it is not clear where the rows are. {list_columns(table)} Add a "
            f"header with names such as lon and lat, or say which columns are {wanted}."
        )
    return Values(table, layout)


def _check_any(values: Values) -> None:
    if not len(values.rows):
        reasons = " ".join(note.partition(": ")[2] for note in values.notes if "left out" in note)
        faults = list(values.faults.values())[:1]
        sentences = [f"{values.table.name} has no row to use. Add some.", reasons.capitalize()]
        raise InputError(" ".join(filter(None, [*sentences, *faults])))


def _mast_heights(values: Values) -> Floats:
    if "height" not in values.layout.columns:
        return np.full(len(values.table.rows), np.nan)
    read = values.reader_of_heights("height", 0, math.nan)
    height = values.read("height", read, "is no height of 0 or more. Correct it.").astype(float)
    if (height > _TALLEST_MAST).any():
        values.note(
            f"its heights reach {np.nanmax(height):,.0f} m, and were taken as masts above the "
            "ground. If they are above the sea, pick no column for the height."
        )
    return height


def _site_points(values: Values, found: Located) -> tuple[Floats, Ints]:
    """A point for each site, and its place in `values.rows`. Several points are several sites."""
    shapes = found.shapes[values.rows]
    drawn = shapely.get_dimensions(shapes) > 0
    if drawn.any():
        west, _, east, _ = shapely.bounds(shapes).T
        if found.system == DEGREES:  # the centre of a shape across the date line is not at 0
            across = drawn & (west < -170) & (west >= -180) & (east > 170) & (east <= 180)
            shapes[across] = shapely.transform(shapes[across], lambda p: unwrapped(p, 180.0))
        shapes[drawn] = shapely.centroid(shapes[drawn])
        where = values.table.places(values.rows[drawn].tolist())
        values.note(f"a site stands at the centre of the line or area in {where}.")
    return shapely.get_coordinates(shapes, return_index=True)


def _distinct_ids(values: Values, of_row: Ints) -> list[str]:
    table = values.table
    if "id" not in values.layout.columns:
        return [f"site {i + 1}" for i in range(len(of_row))]
    given = values.texts("id")
    if blank := [row for row, text in zip(values.rows, given, strict=True) if not text]:
        values.note(f"the id is blank, and so the number, in {table.places(blank)}.")
    ids = [str(given[i]) or f"{table.unit} {table.numbers[values.rows[i]]}" for i in of_row]
    times, taken, copies = Counter(ids), set(ids), Counter[str]()
    for i, name in enumerate(ids):
        copies[name] += 1
        if copies[name] > 1:
            while (fresh := f"{name} ({copies[name]})") in taken:
                copies[name] += 1
            ids[i] = fresh
            taken.add(fresh)
    if repeated := sum(n > 1 for n in times.values()):
        name, most = times.most_common(1)[0]
        values.note(
            f"{count(repeated, 'id')} repeated, such as {show(name)} ({most} times). "
            "All sites are kept; the repeats have (2), (3) and so on added."
        )
    return ids


def _weights(values: Values) -> Floats:
    if "weight" not in values.layout.columns:
        values.note("no weight column is chosen, so each counts 1.")
        return np.ones(len(values.table.rows))
    values.leave_out_blanks("weight", why="for lack of a weight")
    weight = values.numbers("weight", 0)
    values.leave_out(weight[values.rows] == 0, "for a weight of 0")
    return weight


def _listed_cells(values: Values) -> CellList:
    values.leave_out_blanks("row", "col", why="for lack of a row and col")
    weight, indices = _weights(values), []
    for role in ("row", "col"):
        indices.append(values.numbers(role, 0))
        problem = f"is not a whole number below the limit of {limits.MAX_SIDE:,}. Correct it."
        values.reject_where((indices[-1] % 1 > 0) | (indices[-1] >= limits.MAX_SIDE), role, problem)
    _check_any(values)
    row, col = (index[values.rows].astype(np.int64) for index in indices)
    if repeats := len(row) - len(set(zip(row, col, strict=True))):
        values.note(f"a cell is listed again in {count(repeats, 'row')}; weights add up.")
    values.describe(f"{count(len(row), 'cell')} counted from 0 in the south-west", ROLES["targets"])
    notes, faults = tuple(values.notes), tuple(values.faults.values())
    return CellList(values.table.name, row, col, weight[values.rows], None, notes, faults)
