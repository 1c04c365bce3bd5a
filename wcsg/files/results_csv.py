"""An experiment's rows as CSV, appended as they finish so that a killed run can go on."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from wcsg.model.errors import InputError
from wcsg.studies.experiments import COLUMNS, KEY, Row

HEADER = ",".join(COLUMNS).encode() + b"\n"

# Endings that promise something other than CSV. Any other name will do.
_OTHER_FORMATS = (
    *(".pdf", ".png", ".svg", ".jpg", ".jpeg", ".gif", ".webp", ".eps", ".tif", ".tiff"),
    *(".html", ".htm", ".json", ".geojson", ".xml", ".kml", ".kmz", ".gpx", ".gpkg", ".graphml"),
    *(".xlsx", ".xls", ".ods", ".docx", ".tex", ".tsv", ".parquet", ".zip", ".gz"),
)


def rows_bytes(rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    csv.DictWriter(text, COLUMNS, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def rows_in(data: bytes, name: str) -> list[Row]:
    """Return the rows of the file called `name`, but for a last line that was cut short."""
    lines = _whole_lines(data).decode("utf-8-sig", "replace").splitlines()
    has_header = lines[0].encode() + b"\n" == HEADER if lines else HEADER.startswith(data)
    if not has_header:
        raise InputError(f"{name} holds something other than an experiment. Name a new file.")
    rows: list[Row] = []
    for number, cells in enumerate(csv.reader(lines[1:]), 2):
        if not cells:
            continue
        if not _is_row(cells):
            raise InputError(f"{name}, row {number}, is damaged. Delete that row and run again.")
        rows.append(dict(zip(COLUMNS, cells, strict=True)))
    return rows


def _whole_lines(data: bytes) -> bytes:
    """Leave out a last line that a kill has cut short."""
    return data[: data.rfind(b"\n") + 1]


class ResultsFile:
    def __init__(self, stream: BinaryIO, name: str) -> None:
        self._stream = stream
        stream.seek(0)
        data = stream.read()
        self.rows = rows_in(data, name)
        complete = _whole_lines(data)
        stream.truncate(len(complete))
        if not complete:
            stream.write(HEADER)

    @property
    def done(self) -> set[tuple[str, ...]]:
        return {key_of(row) for row in self.rows}

    def append(self, rows: list[Row]) -> None:
        self._stream.write(rows_bytes(rows))
        self.rows += rows


def key_of(row: Row) -> tuple[str, ...]:
    return tuple(row[name] for name in KEY)


def _is_row(cells: list[str]) -> bool:
    try:
        return len(cells) == len(COLUMNS) and all(float(cell) >= 0 for cell in cells[-4:])
    except ValueError:
        return False


@contextmanager
def open_results(path: str) -> Iterator[ResultsFile]:
    """Open and lock the file, since two runs on one file would double its rows."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(
            f"An experiment writes its rows as CSV, so {path} would not be what its name says. "
            f"Name it {Path(path).with_suffix('.csv')}. The app's Experiments page draws the chart."
        )
    try:
        stream = Path(path).open("a+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Check the path.") from None
    with stream:
        if os.name == "posix":
            import fcntl

            try:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"Another run is writing {path}. Let it finish.") from None
        yield ResultsFile(stream, path)
