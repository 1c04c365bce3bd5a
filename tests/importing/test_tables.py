import pytest

from tests.importing.driving import imported, weights
from tests.importing.writing import ods, xls, xlsx, zipped
from wcsg import InputError
from wcsg.importing.templates import TEMPLATES

CLEAN = "id,x,y\n007,1.5,2\nCafé,1200.25,3\n"
ROWS = [["id", "x", "y"], ["007", 1.5, 2], ["Café", 1200.25, 3]]

SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Latin-1": CLEAN.encode("latin-1"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": "id;x;y\r\n007;1,5;2\r\nCafé;1.200,25;3\r\n",
    "Excel's hint": "sep=;\nid;x;y\n007;1,5;2\nCafé;1 200,25;3\n",
    "quoted commas": 'id,x,y\n007,"1,5",2\nCafé,"1200,25",3\n',
    "thousands": 'id,x,y\n="007",1.5,2\nCafé,"1,200.25",3\n',
    "spaces": "moteid  x_location y_location\n007 1.5\t2\nCafé   1200.25 3\n",
    "comment header": "# id x y\n007 1,5 2\nCafé 1200,25 3\n",
    "no header": "007,1.5,2\nCafé,1200.25,3\n",
    "titles and gaps": "Survey of x, y\n\n,,\nid,x,y\n007,1.5,2\n,,\n\nCafé,1200.25,3\n",
    "total": CLEAN + "Total,1201.75,5\n",
    "other order": '"",Northing (m),Pole ID,Easting (m),\n1,2,007,1.5,\n2,3,Café,1200.25,old\n',
    "full-width": "id,x,y\n007,１．５,2\nCafé,1200.25,3\n",
    "workbook": xlsx(Notes=[["Read me"]], Posts=[["Posts"], [], *ROWS]),
    "old workbook": xls(Notes=[["Read me"]], Posts=[["Posts"], [], *ROWS]),
    "LibreOffice": ods(Notes=[["Read me"]], Posts=[["Posts"], [], *ROWS]),
    "zipped": zipped({"readme.txt": "Our posts.", "data/posts.csv": CLEAN}),
    "padded number": xlsx({"A2": "000"}, Posts=[ROWS[0], [7, "1,5", 2], ROWS[2]]),
}


@pytest.mark.parametrize("data", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(data):
    sites = imported(data)[0].sites
    assert (sites.ids, sites.points.tolist()) == (("007", "Café"), [[1.5, 2], [1200.25, 3]])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Главная площадь города", "cp1251"), ("Près d'Arènes", "cp1252")]
)
def test_a_legacy_code_page_is_recognised_and_reported(name, encoding):
    instance, notes = imported(f"name,x,y\n{name},1,2\n".encode(encoding))
    assert (instance.sites.ids, encoding in notes) == ((name,), True)


def test_one_stray_byte_does_not_garble_the_other_names():
    data = "name,x,y\nÉté à Göta,1,2\nb".encode() + b"\xff,3,4\n"
    assert imported(data)[0].sites.ids == ("Été à Göta", "b\ufffd")


def test_repeats_are_kept_told_apart_and_reported():
    instance, notes = imported("id,x,y\nA,1,1\nA,2,2\nA (2),1,1\n,4,4\nB,,\n")
    assert instance.sites.ids == ("A", "A (3)", "A (2)", "row 5")
    for report in ("'A' (2 times)", "position is repeated in row 4", "left out row 6"):
        assert report in notes


def test_costs_and_rules():
    text = "Site,X,Y,Unit cost,Required?,forbidden\na,0,0,0,yes,\nb,(1),1,€2.50,no,x\nc,2,2,,,\n"
    instance, _ = imported(text)
    sites = instance.sites
    assert (list(sites.cost), list(sites.required)) == ([0, 2.5, 1], [True, False, False])
    assert (list(sites.forbidden), sites.x[1] + instance.origin[0]) == ([False, True, False], -1)


@pytest.mark.parametrize(
    ("sites", "complaint"),
    [
        ("id,x,y\n\na,1,2\nb,1,two\n", "sites.dat, row 4, column 'y': 'two' is not a number"),
        ("id,x,y\na,1,\n", "row 2, column 'y': a blank"),
        ("id,x,y\na,nan,1\n", "'nan' is not a number"),
        ("id,x,y\na,1,5,2,5\n", "row 2: it has 5 values"),
        ("id x y\nPost 7 1 2\nb 3 4\n", "row 2: it has 4 values"),
        ('id,x,y\n"a,1,2\nb,3,4\n', "quotation mark in row 2 is not closed"),
        ('id,x,y\na,"1,234",2\n', "'1,234' may have a decimal mark or a thousands separator"),
        ("id,x,y,cost\na,1,2,-3\n", "'-3' is not a number of 0 or more"),
        ("id,x,y,required\na,1,2,maybe\n", "'maybe' is neither yes nor no"),
        ("id,x,y,required,forbidden\na,1,2,1,1\n", "row 2: the site is both"),
        ("id,left,up\na,1,2\n", "Its columns are 'id', 'left', 'up'"),
        ("id,x,y\n", "no row to use"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "not a readable xls workbook"),
    ],
)
def test_an_error_names_the_file_row_column_and_value(sites, complaint):
    with pytest.raises(InputError) as error:
        imported(sites)
    assert complaint in str(error.value)


MATRIX = {(0, 0): 9, (1, 2): 7, (2, 3): 5}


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


def test_areas_weigh_the_cells_that_they_hold():
    targets = (
        'wkt,weight\n"POLYGON((0 0,3 0,3 3,0 3,0 0),(1 1,2 1,2 2,1 2,1 1))",2\n'
        '"POLYGON((0.1 0.1,0.2 0.1,0.2 0.2,0.1 0.1))",5\n"LINESTRING(0.5 3.5,2.5 3.5)",1\n'
    )
    found = weights(imported(None, targets, cell_size=1)[0])
    assert (len(found), found[0, 0], found[2, 2], found[3, 1], (1, 1) in found) == (
        11,
        7,
        2,
        1,
        False,
    )


@pytest.mark.parametrize(("size", "cells"), [(40, 3), (20, 12), (80, 1)])
def test_a_grid_keeps_its_total_and_its_place_at_any_cell_size(size, cells):
    grid = "NCOLS 2\nNROWS 2\nXLLCORNER 178410\nYLLCORNER 329400\nCELLSIZE 40\n1 -9999\n2 4\n"
    instance, _ = imported(None, grid, cell_size=size)
    assert (instance.total_weight, len(instance.cells)) == (7, cells)
    assert (instance.origin, instance.crs) == ((178410, 329400), None)


def test_without_targets_every_cell_counts_and_without_sites_there_is_a_lattice():
    assert imported("x,y\n1,1\n7,3\n", cell_size=2)[0].total_weight == 8
    sites = imported(None, TEMPLATES["matrix.csv"], cell_size=1, lattice=2)[0].sites
    assert sites.points.tolist() == [[0.5, 0.5], [2.5, 0.5], [0.5, 2.5], [2.5, 2.5]]
