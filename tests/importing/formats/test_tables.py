"""Tables in every encoding, delimiter and kind of workbook."""

import pytest

from tests.importing.driving import imported
from tests.importing.writing import ods, xls, xlsx, zipped
from wcsg import InputError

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
