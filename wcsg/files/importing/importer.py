"""An instance from a table of sites and, if there is one, a table of cells."""

import math

import numpy as np

from wcsg.files.importing.columns import id_rank, recognise
from wcsg.files.importing.delimited import read_delimited
from wcsg.files.importing.numerals import decimal_mark, to_number
from wcsg.files.importing.table import Table
from wcsg.files.raw import File, decode, naming
from wcsg.model import limits
from wcsg.model.errors import InputError
from wcsg.model.instance import Cells, Field, Instance, Sites


def read_table(file: File) -> Table:
    with naming(file.name):
        return read_delimited(file.name, decode(file)[0])


def lists_cells(table: Table) -> bool:
    return {"row", "col"} <= recognise(table.header).keys()


def build_instance(sites: Table, cells: Table | None, cell_size: float) -> Instance:
    """Without `cells`, every cell counts 1. The ranges and the budget are a first guess."""
    x, y = (_numbers(sites, role) for role in "xy")
    named = [i for i, name in enumerate(sites.header) if id_rank(name) is not None]
    ids = sites.column(named[0]) if named else [str(i + 1) for i in range(len(x))]
    rows, cols = (max(1, math.ceil(max(v, default=0) / cell_size)) for v in (y, x))
    if cells is None:
        limits.check_cells(rows * cols)
        critical = Cells(*np.divmod(np.arange(rows * cols), cols))
    else:
        critical = Cells(*(_numbers(cells, role) for role in ("row", "col", "weight")))
        rows = max(rows, int(critical.row.max(initial=0)) + 1)
        cols = max(cols, int(critical.col.max(initial=0)) + 1)
    field, budget = Field(rows, cols, cell_size), math.ceil(len(x) / 3)
    return Instance(field, critical, Sites(ids, x, y), 3 * cell_size, 4 * cell_size, budget)


def _numbers(table: Table, role: str) -> list[float]:
    column = recognise(table.header).get(role)
    if column is None:
        raise InputError(f"{table.name} has no column '{role}'. Name one so.")
    texts = table.column(column)
    decimal, values = decimal_mark(texts) or ".", []
    for row, text in enumerate(texts):
        try:
            values.append(to_number(text, decimal))
        except ValueError:
            raise table.error(row, column, "is not a number. Mend it.") from None
    return values
