"""The sensors that a file names: a saved plan, or a list of those that are installed."""

import re
from collections.abc import Hashable, Mapping
from itertools import takewhile, zip_longest
from typing import Any

from wcsg.files.node_link import node_id
from wcsg.files.plan_json import devices_in
from wcsg.importing.formats.sources import Source, is_binary, open_source
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.column_names import id_rank
from wcsg.importing.parsing.raw import File, decode, naming, parse_json
from wcsg.importing.parsing.records import typed_entry
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.model.words import label, listing


def sensors_in(file: File, problem: Problem) -> list[Hashable]:
    """As (site, device) where it says which. A plan's own field plays no part."""
    with naming(file.name):
        text = "" if is_binary(file) else decode(file)[0].strip()
        document = parse_json(text) if text.startswith("{") and '"sensors"' in text else {}
        if "sensors" in document:
            names = typed_entry(document, "sensors", list, "The plan")
            if not isinstance(problem, Instance) and "covered" in document:  # some may have a cost
                names = names + typed_entry(document, "covered", list, "The plan")
            return _with_devices(
                [node_id(name, "a sensor") for name in names], devices_in(document)
            )
        if (
            text
            and not text.startswith(("{", "<"))
            and names_of_sensors(problem).issuperset(ids_in(text, problem))
        ):
            return list(ids_in(text, problem))
        try:
            return _listed(open_source(file, "sites"), problem)
        except InputError:  # without a position in it, a table's columns are found another way
            return _listed(open_source(file, "links"), problem)


def _listed(table: Source, problem: Problem) -> list[Hashable]:
    if not isinstance(table, Table):
        raise InputError("This is a grid, not a list of sensors. Give a plan or a table.")
    known = set(map(label, problem.site_ids))
    ids = _column_naming(table, known)
    if not ids:
        examples = listing([show(name) for name in sorted(known)[:3]], 3)
        raise InputError(f"No column names a site of this field. Give ids such as {examples}.")
    held = _column_naming(table, {device.name for device in problem.devices})
    rows = [(site, device) for site, device in zip_longest(ids, held) if site]
    if not table.named:  # there may be a header after all, even below a title
        above = takewhile(lambda row: row[0] not in known, rows)
        header = [i for i, (site, _) in enumerate(above) if not i or id_rank(site) is not None]
        del rows[: max(header, default=-1) + 1]
    return [(site, device) if device else site for site, device in rows]


def _with_devices(sensors: list[Hashable], devices: Mapping[Any, str]) -> list[Hashable]:
    return [(site, devices[site]) if site in devices else site for site in sensors]


def ids_in(text: str, problem: Problem) -> list[str]:
    """Separated by commas, semicolons or lines. An id that holds one needs a line of its own."""
    known, lines = names_of_sensors(problem), [line.strip() for line in text.splitlines()]
    parts = (
        part for line in lines for part in ([line] if line in known else re.split("[,;]", line))
    )
    return [part.strip() for part in parts if part.strip()]


def names_of_sensors(problem: Problem) -> set[str]:
    """Each site's id, and with devices each ID=DEVICE."""
    names = set(map(label, problem.site_ids))
    if isinstance(problem, Instance):
        pairs = zip(*problem.fitting.nonzero(), strict=True)
        names |= {f"{problem.sites.ids[i]}={problem.devices[d].name}" for i, d in pairs}
    return names


def _column_naming(table: Table, known: set[str]) -> list[str]:
    """The one that holds the most of these names, if any holds one."""
    columns = (table.column(i) for i in range(len(table.header)))
    best = max(columns, key=lambda column: len(known.intersection(column)), default=[])
    return [] if known.isdisjoint(best) else best
