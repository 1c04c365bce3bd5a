"""Workbooks of LibreOffice.

Read here and not by GDAL or odfpy. The first tells nothing of merged cells, hidden rows or
formulas, and the second leaves repeated rows, of which a small file can hold a million, to its
caller.
"""

from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element

from wcsg.importing.formats.content import Content
from wcsg.importing.formats.readers.workbook import Sheet, number_text, workbook_table
from wcsg.importing.formats.table import Table, check_size
from wcsg.importing.parsing.decoding import parse_xml, refusing_damaged
from wcsg.importing.parsing.headers import Row
from wcsg.importing.parsing.numerals import Formula
from wcsg.model.limits import MAX_SIDE

_MIME_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"

_NUMBERS = ("float", "percentage", "currency")
_MOST_BLANKS = MAX_SIDE + 1  # in a row or column; any more only pad the sheet


def is_own(content: Content) -> bool:
    return content.members.get("mimetype", b"").startswith(_MIME_TYPE)


def read_table(content: Content, purpose: str, wanted: str | None) -> Table:
    with refusing_damaged("ods workbook"):
        root = parse_xml(content.members["content.xml"].decode("utf-8-sig"))
        styles = {
            _attributes(style).get("name", ""): {
                key: value for part in style for key, value in _attributes(part).items()
            }
            for style in root.iter("style")
        }
        hidden = {name for name, style in styles.items() if style.get("display") == "false"}
        drawn = {name for name, style in styles.items() if _is_drawn(style)}
        sheets = {
            _attributes(table)["name"]: partial(_sheet, table, hidden, drawn)
            for table in root.findall("body/spreadsheet/table")
        }
        return workbook_table(content.name, sheets, purpose, wanted)


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _is_drawn(style: dict[str, str]) -> bool:
    looks = (value for key, value in style.items() if key.startswith(("border", "background")))
    return any(value not in ("none", "transparent") for value in looks)


def _sheet(table: Element, hidden: set[str], drawn: set[str], most: int | None) -> Sheet:
    sheet = Sheet(visible=_attributes(table).get("style-name") not in hidden)
    for element in islice(table.iter("table-row"), most):
        facts = _attributes(element)
        row, drawn_to = _row(element, sheet, drawn)
        repeats = int(facts.get("number-rows-repeated", 1))
        if not row:
            repeats = min(repeats, _MOST_BLANKS)
        check_size(repeats, repeats * len(row), 0)
        if facts.get("visibility", "visible") != "visible":
            sheet.hidden.update(range(len(sheet.rows), len(sheet.rows) + repeats))
        for _ in range(repeats):
            sheet.append(list(row), drawn_to)
    return sheet


def _row(element: Element, sheet: Sheet, drawn: set[str]) -> tuple[Row, int]:
    """Return a row's cells and how far they have borders or a fill; record merges in `sheet`."""
    row: Row = []
    column = drawn_to = 0
    for cell in element:
        facts = _attributes(cell)
        down, across = (int(facts.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns"))
        if down * across > 1:
            top = len(sheet.rows)
            sheet.merged.append((range(top, top + down), range(column, column + across)))
        repeats = int(facts.get("number-columns-repeated", 1))
        if text := _text(cell, facts):
            check_size(0, 0, column + repeats)
            row += [""] * (column - len(row)) + [text] * repeats
        column += repeats
        if facts.get("style-name") in drawn:
            drawn_to = column
    return row, drawn_to


def _text(cell: Element, facts: dict[str, str]) -> str:
    paragraphs = cell.findall("p")
    for space in cell.iter("s"):
        space.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in paragraphs).strip()
    kind = facts.get("value-type")
    if kind in _NUMBERS:
        value = float(facts["value"])
        padded = shown.isdecimal() and len(shown) < 30 and int(shown) == value
        return number_text(value, "0" * len(shown) if padded else None)
    if "formula" in facts and kind is None and not paragraphs:
        return Formula(facts["formula"].removeprefix("of:"))
    return facts.get("boolean-value") or shown or facts.get("string-value", "")
