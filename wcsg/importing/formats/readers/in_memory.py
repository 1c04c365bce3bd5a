"""Tables and shapes in memory: DataFrames, and anything with `__geo_interface__`."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from wcsg.fields.geography import system_named
from wcsg.importing.formats.readers.geojson import read_geojson
from wcsg.importing.formats.table import Table, cell_text, check_size
from wcsg.model.errors import InputError


def read_object(name: str, given: Any) -> Table:
    """Return a DataFrame or shapes as a table, whose `name` stands where a file's would."""
    if isinstance(given, pd.Series) and hasattr(given, "__geo_interface__"):
        given = given.to_frame("geometry")
    if isinstance(given, pd.DataFrame):
        return _frame_table(name, given)
    own = _system_of(given)
    if isinstance(given, pd.Series | pd.api.extensions.ExtensionArray | np.ndarray):
        given = list(given)
    if isinstance(given, list | tuple) and given and all(map(_has_shape, given)):
        documents = [_document(part) for part in given]
        features = [d if d.get("type") == "Feature" else {"geometry": d} for d in documents]
        bare = all(d.get("type") != "Feature" for d in documents)
        table = read_geojson(name, {"type": "FeatureCollection", "features": features})
    elif _has_shape(given):
        document = _document(given)
        bare = not str(document.get("type")).startswith("Feature")
        table = read_geojson(name, document)
    else:
        raise InputError(
            f"The {name} must be a path, a DataFrame or an object with __geo_interface__, "
            f"not {type(given).__name__}."
        )
    # Features are in degrees by GeoJSON's rule, but a bare shape may be in any units.
    if own:
        return replace(table, crs=own, crs_is_implied=False)
    return replace(table, crs=None) if bare else table


def _has_shape(given: object) -> bool:
    return hasattr(given, "__geo_interface__") or (isinstance(given, Mapping) and "type" in given)


def _document(given: Any) -> dict[str, Any]:
    document = dict(getattr(given, "__geo_interface__", given))
    if isinstance(document.get("features"), tuple):
        document["features"] = list(document["features"])
    return document


def _system_of(given: object) -> str | None:
    crs = getattr(given, "crs", None)
    return None if crs is None or isinstance(crs, Mapping) else system_named(str(crs))


def _frame_table(name: str, frame: pd.DataFrame) -> Table:
    check_size(len(frame), frame.size, len(frame.columns))
    shapes, crs = None, None
    if hasattr(frame, "__geo_interface__"):  # a GeoDataFrame
        shapes, crs = list(frame.geometry), _system_of(frame)
        frame = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    unlabelled = frame.shape[1]  # a matrix is read without its index
    # An index of bare numbers only counts the rows, or did before some were filtered out.
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    header = [str(column).strip() or f"column {i + 1}" for i, column in enumerate(frame.columns)]
    rows = [list(map(_text, row)) for row in frame.to_numpy(object).tolist()]
    named = not pd.api.types.is_integer_dtype(frame.columns)
    numbers = range(1, len(rows) + 1)
    return Table(
        name,
        header,
        rows,
        numbers,
        named=named,
        sheet=[row[len(row) - unlabelled :] for row in rows],
        sheet_numbers=numbers,
        shapes=shapes,
        crs=crs,
    )


def _text(value: Any) -> str:
    if isinstance(value, shapely.Geometry):
        return str(value.wkt)
    if isinstance(value, bytes):  # as Parquet files and databases hold WKB
        return value.hex()
    if isinstance(value, Mapping) and "coordinates" in value:
        return json.dumps(value, default=str)
    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value) == 2:
        pair = ", ".join(map(cell_text, value))
        return f"({pair})" if isinstance(value, tuple) else f"[{pair}]"
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else cell_text(value)
