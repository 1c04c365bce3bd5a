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
