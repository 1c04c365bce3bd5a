"""Lists of installed sensors, as people write them."""

import pytest

import wcsg
from wcsg.files.sensor_lists import sensors_in
from wcsg.importing.parsing.decoding import File
from wcsg.model.placement import Placement

FIELD = wcsg.Instance(
    wcsg.Field(1, 2, 10),
    wcsg.Cells([0], [0], [1]),
    wcsg.Sites(["a", "b b", "c"], x=[5, 15, 25], y=5),
    10,
    10,
    100,
    devices=[wcsg.Device("hub", 9, uplink=True), wcsg.Device("camera", 3)],
)


@pytest.mark.parametrize(
    "text",
    [
        "id,device\na,hub\nb b,camera\n",
        "pole;kind\na;hub\n;\nb b;camera\n",
        "Installed,\nin May,\nid,device\na,hub\nb b,camera\n",
        "a\thub\nb b\tcamera\n",
        "device,x,y,id\nhub,5,5,a\ncamera,15,5,b b\n",
    ],
)
def test_a_table_names_sites_and_their_devices_with_or_without_positions(text):
    expected = [Placement("a", "hub"), Placement("b b", "camera")]
    assert sensors_in(File("list.csv", text.encode()), FIELD) == expected


def test_a_list_of_ids_gives_a_bare_site_the_first_device_that_it_may_hold():
    expected = [Placement("c", "camera"), Placement("a", "hub")]
    assert sensors_in(File("list.txt", b"c=camera, a"), FIELD) == expected


def test_a_mistyped_device_is_named_and_not_passed_over(tmp_path):
    (tmp_path / "list.csv").write_text("id,device\na,hub\nc,camra\n")
    with pytest.raises(wcsg.InputError, match="camra"):
        wcsg.score(FIELD, tmp_path / "list.csv")


LISTS = ("json", "csv", "xlsx", "geojson", "kml", "gpkg", "gpx", "graphml", "tree.graphml")
AWKWARD_IDS = ["-12", "+44", "=A1", "@home", "R&D", "<b>", "a, b", "007", "Zoë's"]
NUMBERS = list("876543210")  # which are also the numbers of the cells' columns


def _street(ids, devices):
    return wcsg.Instance(
        wcsg.Field(1, 9, 10),
        wcsg.Cells([0] * 9, range(9), [1] * 9),
        wcsg.Sites(ids, x=range(5, 90, 10), y=5, cost=1),
        *(8 if ids is AWKWARD_IDS else 30, 11, 99),
        devices=devices,
        max_hops=2 if devices else None,
        georeference=wcsg.Georeference("EPSG:32633", 391_000, 5_819_000),
    )


@pytest.mark.parametrize("ending", LISTS)
@pytest.mark.parametrize("ids", [AWKWARD_IDS, NUMBERS], ids=["awkward", "numbers"])
@pytest.mark.parametrize(
    "devices",
    [[], [wcsg.Device("=Cam_4K + PIR", 3), wcsg.Device("T&H hub. Mk 2", 9, uplink=True)]],
    ids=["plain", "devices"],
)
def test_every_export_that_lists_sensors_scores_as_its_plan(tmp_path, ending, ids, devices):
    field = _street(ids, devices)
    result = wcsg.solve(field)
    wcsg.export(field, result, path := tmp_path / f"plan.{ending}")
    score = wcsg.score(field, path)
    assert (score.valid, set(score.placements)) == (True, set(result.placements))
    assert (score.covered_weight, score.cost) == (result.covered_weight, result.cost)


def test_a_waypoint_may_name_its_device_in_its_description_alone():
    point = '<wpt lat="1" lon="1"><name>c</name><desc>camera. Relays to a</desc></wpt>'
    assert sensors_in(File("p.gpx", f"<gpx>{point}</gpx>".encode()), FIELD) == [
        Placement("c", "camera")
    ]
