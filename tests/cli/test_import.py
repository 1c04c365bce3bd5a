import json
from pathlib import Path

import wcsg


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
