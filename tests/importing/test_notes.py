"""Nothing is dropped or guessed in silence, and a few bad rows do not sink a file."""

import json

import pytest

import wcsg
from tests.importing.driving import imported, sample
from wcsg.importing.draft import BadRows


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("xy_deg_wide.csv", "x as the longitude they are at 46.95 N, 8.54 E"),
        ("noheader.csv", "x as the latitude they are at 33.14 S, 59.59 W"),
        ("socrata_pair.csv", "The other way round they are at 87.63 S"),
        ("de_dims.csv", "'Länge' could be x too"),
        ("marxan.csv", "columns not used: 'status'"),
        ("permit.csv", "'Permit required' is no clear name"),
        ("hidden.xlsx", "hidden or filtered out, but used all the same: row 3"),
        ("subfolder_first.kmz", "'files/legend.kml'"),
    ],
)
def test_a_doubt_or_an_unused_part_is_named(name, said):
    assert said in imported(sample(name))[1]


def test_a_room_in_metres_is_not_taken_for_degrees():
    assert "degrees" not in imported("x,y\n0.55,1.25\n21.5,23.75\n40.5,6\n")[1]


@pytest.mark.parametrize(
    ("header", "forces"),
    [
        *((name, True) for name in ("Required?", "is_required", "Required site", "Pflicht")),
        *(
            (name, False)
            for name in ("Permit required", "not required", "no required", "Required height")
        ),
    ],
)
def test_only_a_clear_name_forces_sites(header, forces):
    assert imported(f"x,y,{header}\n1,1,yes\n")[0].sites.required[0] == forces


@pytest.mark.parametrize(
    ("name", "costs"), [("es.csv", [900, 250, 300]), ("arcgis_desc.kml", [900, 250])]
)
def test_costs_are_found(name, costs):
    assert list(imported(sample(name))[0].sites.cost) == costs


def test_a_description_does_not_rename_a_placemark():
    kml = sample("arcgis_desc.kml").replace(b"<td>cost</td>", b"<td>ID</td>")
    instance, notes = imported(kml)
    assert instance.sites.ids == ("a", "b") and "not used: 'ID (description)'" in notes


GOOD = "id,lon,lat,cost\n" + "".join(f"p{i},16.37{i},48.20{i % 3}1,1\n" for i in range(1, 7))


@pytest.mark.parametrize(
    "row",
    [
        "bad,16.371,,1",
        "bad,0,0,1",
        "bad,16.371,0,1",
        "bad,16.37l,48.2,1",
        "bad,16.37O,48.2,1",
        "bad,16371000,48.2,1",
        "bad,16.371,148.2,1",
        "bad,48.2,16.371,1",
        "bad,-16.371,48.2,1",
        "bad,16,371,48,2,1",
        "bad,16.371,48.2,cheap",
    ],
)
def test_a_bad_row_is_named_and_can_be_left_out(row):
    with pytest.raises(BadRows, match=r"^sites.dat, row 8\b.*--skip-bad-rows"):
        imported(GOOD + row)
    instance, notes = imported(GOOD + row, skip=True)
    assert instance == imported(GOOD)[0] and "Left out, as asked: sites.dat, row 8" in notes


def test_all_bad_rows_are_named_at_once_and_the_rest_stay_in_step():
    text = GOOD.replace("p2,16.372", "p2,?") + "zero,0,0,1\ndear,16.38,48.2,7\nodd,16.38,48.21,-1\n"
    with pytest.raises(BadRows, match=r"row 3.*row 10.*row 8.*those 3 rows"):
        imported(text)
    sites = imported(text, skip=True)[0].sites
    assert (sites.ids[-2:], list(sites.cost[-2:])) == (("p6", "dear"), [1, 7])


@pytest.mark.parametrize(
    ("name", "complaint", "left"),
    [
        ("typo.csv", "row 3: .* a decimal mark may be lost", 2),
        ("null_near.csv", "row 4: .* has a zero", 4),
        ("stray.csv", "row 22: the site 'far' lies 395 km from the rest", 20),
    ],
)
def test_the_samples_with_a_bad_row(name, complaint, left):
    with pytest.raises(BadRows, match=complaint):
        imported(sample(name))
    instance, _ = imported(sample(name), skip=True)
    assert (len(instance.sites), instance.field.width < 1000) == (left, True)


def test_a_stray_stays_if_it_cannot_set_the_cell_size_or_is_required():
    instance, notes = imported(sample("stray.csv"), cell_size=5000)
    assert len(instance.sites) == 21 and "'far' lies 395 km" in notes
    required = (
        sample("stray.csv").replace(b"lat\n", b"lat,required\n").replace(b"45.73", b"45.73,yes")
    )
    assert len(imported(required)[0].sites) == 21


def test_greenwich_is_no_missing_position():
    assert len(imported("lon,lat\n0,51.477\n0.001,51.478\n-0.001,51.476\n")[0].sites) == 3


def test_a_bad_feature_is_a_bad_row_too():
    features = json.loads(sample("xyzm.geojson"))
    features["features"].insert(1, {"geometry": {"type": "Point", "coordinates": ["a"]}})
    with pytest.raises(BadRows, match="feature 2: its geometry cannot be read"):
        imported(json.dumps(features))
    assert imported(json.dumps(features), skip=True)[0].sites.ids == ("a", "b")


def test_a_total_under_the_devices_is_no_device(tmp_path):
    (tmp_path / "s.csv").write_text("x,y\n0,0\n9,9\n")
    (tmp_path / "d.csv").write_text("name,price\ncamera,300\nrelay,40\nTotal,340\n")
    notes = []
    field = wcsg.import_field(tmp_path / "s.csv", devices=tmp_path / "d.csv", report=notes.append)
    assert [device.name for device in field.devices] == ["camera", "relay"]
    assert "d.csv: left out row 4, which is a total." in notes
