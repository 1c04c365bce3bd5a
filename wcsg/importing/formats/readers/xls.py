"""Workbooks of Excel up to 2003, through xlrd."""

import io
from functools import partial
from typing import Any

from wcsg.importing.formats.archive import check_unpacked_size
from wcsg.importing.formats.content import Content
from wcsg.importing.formats.readers.workbook import Sheet, number_text, workbook_table
from wcsg.importing.formats.table import Table
from wcsg.importing.parsing.decoding import refusing_damaged
from wcsg.model.errors import InputError

_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_own(content: Content) -> bool:
    return content.file.data.startswith(_SIGNATURE)


def read_table(content: Content, purpose: str, wanted: str | None) -> Table:
    import olefile
    import xlrd

    file = content.file
    with refusing_damaged("xls workbook"):
        # xlrd would unwrap the container too, but never ends on some damaged ones.
        with olefile.OleFileIO(io.BytesIO(file.data)) as container:
            stream = next((name for name in ("Workbook", "Book") if container.exists(name)), None)
            if stream is None:
                raise InputError(
                    "This is a locked workbook, or another kind of Office file. Save it as xlsx "
                    "or CSV, without a password."
                )
            check_unpacked_size(container.get_size(stream))
            records = container.openstream(stream).read()
        book = xlrd.open_workbook(
            file_contents=records,
            logfile=io.StringIO(),
            encoding_override=file.encoding,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        sheets = {title: partial(_sheet, book, title) for title in book.sheet_names()}
        return workbook_table(file.name, sheets, purpose, wanted)


def _sheet(book: Any, title: str, most: int | None) -> Sheet:
    source = book.sheet_by_name(title)
    sheet = Sheet(
        visible=not source.visibility,
        merged=[(range(*span[:2]), range(*span[2:])) for span in source.merged_cells],
        hidden={row for row, info in source.rowinfo_map.items() if info.hidden},
    )
    for number in range(source.nrows)[:most]:
        cells = source.row(number)
        drawn = (i for i in range(len(cells), 0, -1) if _is_drawn(book, cells[i - 1]))
        sheet.append([_text(book, cell) for cell in cells], next(drawn, 0))
    book.unload_sheet(title)
    return sheet


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return number_text(cell.value, shown.format_str if shown else None)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return "(a date)" if cell.ctype == xlrd.XL_CELL_DATE else str(cell.value).strip()


def _is_drawn(book: Any, cell: Any) -> bool:
    if not cell.ctype:
        return False
    style = book.xf_list[cell.xf_index]
    lines = (getattr(style.border, f"{s}_line_style") for s in ("left", "right", "top", "bottom"))
    return any(lines) or bool(style.background.fill_pattern)
