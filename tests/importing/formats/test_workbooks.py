import pytest

from tests.importing.driving import imported, sample, weights
from tests.importing.writing import ods, xls, xlsx, zipped
from wcsg import InputError
from wcsg.importing.formats.archive import unpack

HEAD = ["id", "x", "y", "forbidden"]
ROWS = [HEAD, ["a", 0, 0, "yes"], ["b", 1, 0, None], ["c", 2, 0, None], ["d", 3, 0, "no"]]


@pytest.mark.parametrize(
    "data",
    [sample("merged.xlsx"), *(write([(1, 3, 3)], A=ROWS) for write in (xls, ods))],
    ids=["xlsx", "xls", "ods"],
)
def test_a_merged_cell_counts_for_all_its_rows(data):
    assert list(imported(data)[0].sites.forbidden) == [True, True, True, False]


@pytest.mark.parametrize("write", [xls, ods])
def test_hidden_rows_are_named(write):
    assert "used all the same: row 3" in imported(write(hidden=[2], A=ROWS))[1]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_sheet_is_chosen_and_the_others_are_named(write):
    data = write(Old=ROWS[:2], Sites=ROWS)
    instance, notes = imported(data)
    assert len(instance.sites) == 4 and "'Sites' was read. Not used: 'Old'" in notes
    assert len(imported(data, layer="old")[0].sites) == 1
    with pytest.raises(InputError, match=r"no sheet 'New'\. It has 'Old', 'Sites'"):
        imported(data, layer="New")


def with_sheet(data, old, new):
    members = unpack(data)
    return zipped(members | {SHEET: members[SHEET].replace(old, new)})


SHEET = "xl/worksheets/sheet1.xml"
UNCACHED = sample("formulas_uncached.xlsx")


@pytest.mark.parametrize(
    "data",
    [UNCACHED, with_sheet(UNCACHED, b"<v />", b"<v>0</v>"), ods(A=[HEAD, ["a", 0, 0, "=D2>20"]])],
    ids=["no value", "zero for a value", "ods"],
)
def test_a_formula_without_a_value_is_not_blank(data):
    with pytest.raises(InputError, match=r"row 2, column 'forbidden'.* is a formula"):
        imported(data, skip=True)


def test_formulas_with_values_or_in_other_columns_do_no_harm():
    assert imported(with_sheet(UNCACHED, b"<v />", b"<v>1</v>"))[0].sites.forbidden.all()
    blank = with_sheet(UNCACHED, b'"><f>', b'" t="str"><f>')
    assert not imported(blank)[0].sites.forbidden.any()
    assert "'twice'" in imported(xlsx(A=[["x", "y", "twice"], [1, 2, "=2*A2"]]))[1]


def test_a_matrix_reaches_as_far_as_its_borders():
    instance, _ = imported(None, sample("matrix_blank_south.xlsx"))
    assert (instance.field.rows, weights(instance)) == (6, {(5, 0): 5, (5, 5): 7, (4, 2): 3})
    unseen = xlsx({"A9": "0.00"}, A=[[5, None, None, None, 7], [None, 3]])
    assert imported(None, unseen)[0].field.rows == 2
