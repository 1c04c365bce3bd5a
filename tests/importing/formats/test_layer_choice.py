"""Picking one of a file's layers, folders or members."""

import io
import zipfile

from tests.importing.driving import degrees, imported, near
from wcsg.importing.formats.layer_choice import choose_layer


def test_a_layer_of_a_kml_is_a_folder_and_a_table_has_none():
    mark = "<Placemark><Point><coordinates>{},50</coordinates></Point></Placemark>".format
    folder = "<Folder><name>{}</name>{}</Folder>".format
    text = f"<kml>{folder('trees', mark(8.001))}{folder('lamps', mark(8.002))}</kml>"
    assert len(imported(text)[0].sites) == 2
    assert degrees(imported(text, layer="lamps")[0]) == near([[8.002, 50]])
    assert "'lamps' was not looked for" in imported("x,y\n1,1", layer="lamps")[1]


def test_a_layers_shape_outranks_the_start_of_its_name():
    assert choose_layer({"site_boundary": 2, "lamps": 0}, "sites", None) == "lamps"
    assert choose_layer({"trees": 0, "sites": 2}, "sites", None) == "sites"


def test_an_archive_yields_the_member_that_has_positions():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("about.csv", "key,value\nyear,2020")
        archive.writestr("stops.txt", "stop_id,stop_lat,stop_lon\na,33.45,70.66")
    instance, notes = imported(stream.getvalue())
    assert degrees(instance) == near([[70.66, 33.45]])
    assert "Not used: 'about.csv'" in notes
