import json
from pathlib import Path

import shapely

import wcsg
from tests.cases import INPUTS
from tests.importing.writing import geopackage
from wcsg.cli.flags import as_flag
from wcsg.model.errors import Remedy


def test_import_solve_export(run):
    Path("s.csv").write_text("name,A,B\nnorth,16.3738,48.2090\nsouth,16.3738,48.2082\n")
    Path("t.csv").write_text('"",POP,long,lat\n1,40,16.3738,48.2091\n2,"1,002",16.3738,48.2081\n')
    line = (
        "import --sites s.csv --targets t.csv --cell-size 10 --sensing-range 40 --budget 1 "
        "--transmission-range 100 --weight-column pop -o f.json"
    )
    status, _, err = run(line)
    assert (status, "Its columns are 'name', 'A', 'B'" in err, Path("f.json").exists()) == (
        2,
        True,
        False,
    )
    status, _, err = run(f"{line} --site-column x=A --site-column y=3 --decimal .")
    assert (status, "weight from 'POP'" in err, wcsg.load("f.json").total_weight) == (0, True, 1042)
    assert run("solve f.json -o plan.json -o cells.csv")[0] == 0
    assert run("export plan.json -o plan.geojson")[0] == 0
    sensor = json.loads(Path("plan.geojson").read_text())["features"][0]
    assert (sensor["properties"]["id"], sensor["geometry"]["coordinates"]) == (
        "south",
        [16.3738, 48.2082],
    )
    assert "the budget ran out" in Path("cells.csv").read_text()


def test_bad_rows_layers_areas_and_swaps_by_flag(run):
    Path("s.csv").write_text("id,x,y\na,1,3\nb,1,one\nc,3,7\n")
    park, pond = ([shapely.box(*box)] for box in ((0, 0, 8, 4), (6, 2, 9, 9)))
    Path("m.gpkg").write_bytes(geopackage(pond=(pond, {"n": [1]}), park=(park, {"n": [1]})))
    line = "import --sites s.csv --swap --area m.gpkg --area-layer park --no-go m.gpkg -o f.json"
    status, _, err = run(line)
    assert (status, "row 3" in err, "--skip-bad-rows" in err) == (2, True, True)
    status, _, err = run(f"{line} --skip-bad-rows --cell-size 1")
    field = wcsg.load("f.json")
    assert (status, field.sites.points.tolist(), len(field.cells)) == (0, [[3, 1], [7, 3]], 32)
    assert list(field.sites.forbidden) == [False, True]


def test_suggested_ranges_are_marked_as_guesses_until_both_are_given(run):
    line = f"import --sites {INPUTS / 'stray.csv'} --keep-strays -o f.json --sensing-range 9"
    assert "not any hardware" in run(line)[2] and len(wcsg.load("f.json").sites) == 21
    assert "not any hardware" not in run(f"{line} --transmission-range 9")[2]


def test_remedies_are_named_as_flags(run):
    Path("s.csv").write_text("lon,lat\n35.11,139.21\n35.2,139.3\n")
    status, _, err = run("import --sites s.csv -o f.json")
    assert status == 2
    assert "Swap x and y (--swap), or if these are plain units, say so (--crs plain)." in err
    Path("s.csv").write_text("x,y\n35.11,139.21\n35.2,139.3\n")
    status, _, err = run("import --sites s.csv -o f.json")
    assert status == 0 and "name the system (--crs EPSG:4326)" in err


def test_the_flag_that_swaps_names_any_file_but_the_sites():
    assert as_flag(Remedy("swap", file="sites")) == "--swap"
    assert as_flag(Remedy("swap", file="targets")) == "--swap targets"
