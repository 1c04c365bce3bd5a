"""A table of measured links: two site ids a row, and perhaps how well one heard the other."""

import math
from dataclasses import dataclass

import numpy as np

from wcsg.importing.columns.layout import ROLES, Layout, list_columns
from wcsg.importing.columns.values import Values
from wcsg.importing.formats.sources import Source
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.numerals import Exact
from wcsg.model.errors import LARGEST_NUMBER, InputError, Message, Remedy, show
from wcsg.model.ground import MeasuredLinks
from wcsg.model.instance import Instance
from wcsg.model.words import count, listing
from wcsg.physics.pairs import measured_of


@dataclass(frozen=True)
class LinkLayer:
    name: str
    links: MeasuredLinks
    notes: tuple[str, ...]
    faults: tuple[str, ...]


def read_links(source: Source, layout: Layout, crs: str | None) -> LinkLayer:
    if not isinstance(source, Table) or not {"source", "target"} <= layout.columns.keys():
        columns = f" {list_columns(source)}" if isinstance(source, Table) else ""
        raise InputError(
            f"{source.name} is no table of links.{columns} Give two site ids a row, under names "
            "such as from and to."
        )
    values = Values(source, layout)
    values.leave_out_blanks("source", "target", why="for lack of site ids")
    for role in ("source", "target"):
        blank = np.array([not text for text in source.column(layout.columns[role])], bool)
        values.reject_where(blank, role, "is no site's id. Fill it in.")
    quality, measure = None, ""
    if "quality" in layout.columns:
        read = values.reader_of_numbers("quality", -LARGEST_NUMBER, math.nan)
        quality = values.read(
            "quality",
            lambda text: read(text if isinstance(text, Exact) else text.rstrip("% ")),
            "is not a number. Correct it, or pick another column.",
        )
        quality, measure = quality[values.rows].astype(float), values.header("quality")
    links = MeasuredLinks(values.texts("source"), values.texts("target"), quality, measure)
    values.describe(count(len(links), "measurement"), ROLES["links"])
    return LinkLayer(source.name, links, tuple(values.notes), tuple(values.faults.values()))


def link_notes(name: str, instance: Instance) -> list[str]:
    """What the table comes to among these sites. Refuses one that names none of them."""
    links, table, ids = instance.links, measured_of(instance), instance.sites.ids
    assert links is not None
    unknown = sorted({*links.source, *links.target}.difference(ids))
    if not len(table.pairs):
        theirs, ours = (listing(list(map(show, names[:3])), 3) for names in (links.source, ids))
        raise InputError(
            f"{name} links no two of the sites. Its ids are such as {theirs}, and the sites' such "
            f"as {ours}. Pick the columns that have the same ids in both files."
        )
    least = instance.least_quality
    good = int(table.good(least).sum())
    test = "whatever their quality" if least is None else f"with a quality of at least {least:g}"
    notes = [f"{name}: of {count(len(table.pairs), 'listed pair')}, {good:,} link, {test}."]
    if one_way := int((~table.complete).sum()):
        notes.append(
            f"{name}: heard in only one direction, and so no link: {count(one_way, 'pair')}."
        )
    if unknown:
        notes.append(f"{name}: not among the sites: {listing(list(map(show, unknown)), 10)}.")
    if never := [show(ids[i]) for i in np.flatnonzero(~table.sites)]:
        if instance.fill_unmeasured:
            result = "the model decides"
        else:
            result = Message("no links", Remedy("fill_unmeasured"))
        notes.append(Message(f"{name}: never measured, so ", result, f": {listing(never, 10)}."))
    return notes
