"""Workbooks of Excel since 2007, through openpyxl."""

import io
import posixpath
import re
import warnings
from datetime import timedelta
from functools import partial
from itertools import islice
from typing import Any

from defusedxml import ElementTree

from wcsg.importing.formats.archive import repack
from wcsg.importing.formats.content import Content
from wcsg.importing.formats.readers.workbook import Sheet, number_text, workbook_table
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.decoding import parse_xml, refusing_damaged
from wcsg.importing.parsing.numerals import Formula
from wcsg.model.errors import InputError
from wcsg.model.limits import MAX_SIDE

_BOOK = "xl/workbook.xml"
_MARKS = re.compile(rb"[<:](?:f[ >/]|mergeCell )|hidden=")


def is_own(content: Content) -> bool:
    return "[Content_Types].xml" in content.members


def read_table(content: Content, purpose: str, wanted: str | None) -> Table:
    import openpyxl

    members = content.members
    if any(b"<!ENTITY" in data for part, data in members.items() if part.endswith(".xml")):
        raise InputError("The workbook declares XML entities, which are refused. Save it again.")
    with (
        refusing_damaged("xlsx workbook"),
        warnings.catch_warnings(action="ignore"),
    ):  # about styles
        book = openpyxl.load_workbook(repack(members), read_only=True, data_only=True)
        sheets = {sheet.title: partial(_sheet, members, sheet) for sheet in book.worksheets}
        return workbook_table(content.name, sheets, purpose, wanted)


def _sheet(members: dict[str, bytes], source: Any, most: int | None) -> Sheet:
    source.reset_dimensions()  # writers often state them wrongly
    sheet = Sheet(visible=source.sheet_state == "visible")
    for cells in islice(source.iter_rows(), most):
        may_be_matrix = len(sheet.rows) <= MAX_SIDE
        drawn = (i for i in range(len(cells), 0, -1) if may_be_matrix and _is_drawn(cells[i - 1]))
        sheet.append([_text(cell) for cell in cells], next(drawn, 0))
    if most is None and _MARKS.search(markup := _markup(members, source.title)):
        _read_marks(sheet, markup, b'fullCalcOnLoad="1"' in members[_BOOK])
    return sheet


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_text(value, cell.number_format)
    if isinstance(value, timedelta):  # angles are often typed as hours, minutes and seconds
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(
            ".000"
        )
    return "" if value is None else str(value).strip()


def _is_drawn(cell: Any) -> bool:
    if not getattr(cell, "has_style", False):
        return False
    sides = (cell.border.left, cell.border.right, cell.border.top, cell.border.bottom)
    return any(side and side.style for side in sides) or bool(getattr(cell.fill, "patternType", 1))


def _markup(members: dict[str, bytes], title: str) -> bytes:
    """Return the sheet's own XML, which holds what openpyxl passes over when it streams."""
    book, relations = (
        parse_xml(members.get(part, b"<none/>").decode("utf-8-sig"))
        for part in (_BOOK, "xl/_rels/workbook.xml.rels")
    )
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in book.iter("sheet"):
        if sheet.get("name") == title:
            key = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
            return members.get(posixpath.join("/xl", targets[key]).lstrip("/"), b"")
    return b""


def _read_marks(sheet: Sheet, markup: bytes, awaits_calculation: bool) -> None:
    """Record in the sheet its merged cells, hidden rows, and formulas that have no value."""
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    formulas: dict[str, tuple[str, str | None]] = {}  # by cell: its text and its stored value
    number = 0
    for _, element in ElementTree.iterparse(io.BytesIO(markup)):
        tag = element.tag.rpartition("}")[2]
        if tag == "c" and element.get("r") and element.find("{*}f") is not None:
            stored = element.findtext("{*}v")
            stored = stored if element.get("t") == "str" else stored or None
            formulas[element.get("r")] = element.findtext("{*}f"), stored
        elif tag == "row":
            number = int(element.get("r", number + 1))
            if element.get("hidden") in ("1", "true"):
                sheet.hidden.add(number - 1)
            element.clear()
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            sheet.merged.append((range(top - 1, bottom), range(left - 1, right)))
    # Some libraries store 0 for every formula, and leave the rest to Excel.
    zeros = awaits_calculation and all(stored == "0" for _, stored in formulas.values())
    for cell, (text, stored) in formulas.items():
        if stored is None or zeros:
            row, column = coordinate_to_tuple(cell)
            cells = sheet.rows[row - 1]
            cells += [""] * (column - len(cells))
            cells[column - 1] = Formula(f"={text}")
