"""The sensors that a file names: a saved plan, or a list of those that are installed."""

import re
from collections.abc import Sequence
from itertools import takewhile, zip_longest

from wcsg.files.plan_json import placements_in
from wcsg.importing.formats.sources import Source, is_binary, open_source
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.column_names import id_rank
from wcsg.importing.parsing.decoding import File, decode, naming_file, parse_json
from wcsg.model.errors import InputError, show
from wcsg.model.placement import Placement, placements_at
from wcsg.model.problem import Problem
from wcsg.model.words import label, listing
from wcsg.plans.parsing import as_text, parse_placements


def sensors_in(file: File, problem: Problem) -> list[Placement]:
    """Return the sensors that the file names. A saved plan's own field plays no part."""
    with naming_file(file.name):
        listed = _read(file, problem)
    return parse_placements(problem, listed)


def _read(file: File, problem: Problem) -> Sequence[Placement]:
    text = "" if is_binary(file) else decode(file)[0].strip()
    document = parse_json(text) if text.startswith("{") and '"sensors"' in text else {}
    if "sensors" in document:
        return placements_in({"covered": []} | document, problem)
    if text and not text.startswith(("{", "<")):
        ids = ids_in(text, problem)
        if names_of_sensors(problem).issuperset(ids):
            return placements_at(ids)
    try:
        return _from_table(open_source(file, "sites"), problem)
    except InputError:  # without a position in it, a table's columns are found another way
        return _from_table(open_source(file, "links"), problem)


def _from_table(table: Source, problem: Problem) -> list[Placement]:
    if not isinstance(table, Table):
        raise InputError("This is a grid, not a list of sensors. Give a plan or a table.")
    known = set(map(label, problem.site_ids))
    ids = _column_naming(table, known)
    if not ids:
        examples = listing([show(name) for name in sorted(known)[:3]], 3)
        raise InputError(f"No column names a site of this field. Give ids such as {examples}.")
    devices = _column_naming(table, {device.name for device in problem.devices})
    rows = [(site, device) for site, device in zip_longest(ids, devices) if site]
    if not table.named:  # there may be a header after all, even below a title
        above = takewhile(lambda row: row[0] not in known, rows)
        header = [i for i, (site, _) in enumerate(above) if not i or id_rank(site) is not None]
        del rows[: max(header, default=-1) + 1]
    return [Placement(site, device or None) for site, device in rows]


def ids_in(text: str, problem: Problem) -> list[str]:
    """Split the text at commas, semicolons and line ends.

    An id that holds a comma or a semicolon needs a line of its own.
    """
    known, lines = names_of_sensors(problem), [line.strip() for line in text.splitlines()]
    parts = (
        part for line in lines for part in ([line] if line in known else re.split("[,;]", line))
    )
    return [part.strip() for part in parts if part.strip()]


def names_of_sensors(problem: Problem) -> set[str]:
    """Return each site's id, and with devices each ID=DEVICE."""
    names = set(map(label, problem.site_ids))
    if problem.devices:
        names.update(map(as_text, problem.placements))
    return names


def _column_naming(table: Table, known: set[str]) -> list[str]:
    """Return the column with the most of these names, or an empty one if none has any."""
    columns = (table.column(i) for i in range(len(table.header)))
    best = max(columns, key=lambda column: len(known.intersection(column)), default=[])
    return [] if known.isdisjoint(best) else best
