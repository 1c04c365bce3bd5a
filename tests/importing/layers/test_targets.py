"""Targets as points, areas, cells, a matrix or a grid."""

import pandas as pd
import pytest

import wcsg
from tests.importing.driving import imported, weights
from tests.importing.writing import xlsx
from wcsg import InputError
from wcsg.importing.templates import TEMPLATES

MATRIX = {(0, 0): 9, (1, 2): 7, (2, 3): 5}


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (",500005,500015,500025\n30,1,0,0\n20,0,2,0\n10,0,0,4\n", 7),
        ("A,5,6,7,8\nB,0,0,0,1\nC,0,0,0,1\n", 28),
        ("A,1,2,3,4\nB,0,0,0,1\nC,0,0,0,1\n", 12),
        ("row,1,2,3,4\nB,0,0,0,1\nC,0,0,0,1\n", 2),
    ],
)
def test_a_matrix_loses_its_labels_and_nothing_else(text, total, tmp_path):
    (tmp_path / "m.csv").write_text(text)
    field = wcsg.import_field(targets=tmp_path / "m.csv", targets_as="matrix", report=None)
    assert field.total_weight == total


def test_a_pivot_tables_index_is_no_weight():
    frame = pd.DataFrame([[1, 0], [0, 2]], pd.Index([15.0, 5.0], name="y"), [5.0, 15.0])
    field = wcsg.import_field(targets=frame, targets_as="matrix", report=None)
    assert weights(field) == {(1, 0): 1, (0, 1): 2}


@pytest.mark.parametrize(
    "targets",
    [
        TEMPLATES["cells.csv"],
        TEMPLATES["matrix.csv"],
        "Weights\n;;;5\n;;7;\n9;;;\n",
        ",0,1,2,3\n0,0,0,0,5\n1,0,0,7,0\n2,9,0,0,0\n",
        "0,0,0,5,\n,,,,\n0,0,7,0,\n9,0,0,0,\n",
        xlsx(Weights=[[None, None, None, 5], [None, None, 7], [9]]),
        "x,y,weight\n0.2,0.2,4\n0.9,0.1,5\n2,1,7\n3.5,2.5,5\n1,1,0\n",
        "ncols 4\nnrows 3\nxllcenter 0.5\nyllcenter 0.5\ncellsize 1\nNODATA_value 1e31\n"
        "1e31 0 0 5\n0 1.0e31 7 0 9\n0 0 0\n",
    ],
)
def test_every_kind_of_targets_gives_the_same_cells(targets):
    instance, _ = imported(TEMPLATES["plain-sites.csv"], targets, cell_size=1)
    assert (weights(instance), instance.field.rows, instance.field.cols) == (MATRIX, 3, 4)


def test_points_without_a_weight_column_count_1_each():
    instance, notes = imported(
        None, "x,y,POP2000\n0.1,0.1,40\n0.15,0.1,50\n0.3,0,6\n", cell_size=0.1
    )
    assert (weights(instance), "each counts 1" in notes) == ({(0, 3): 1, (1, 1): 2}, True)


def test_a_list_without_a_header_is_not_taken_for_a_matrix():
    with pytest.raises(InputError, match="not clear where the rows are"):
        imported(None, "0,0,9\n1,2,7\n2,3,5\n4,4,1\n5,1,2\n")
