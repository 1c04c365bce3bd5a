import subprocess
import sys

import numpy as np
import pytest
import shapely

import wcsg
from tests.importing.driving import degrees, imported, near, weights
from tests.importing.writing import geopackage, geotiff, gpx, shapefile, zipped
from wcsg import InputError

POINTS = list(shapely.points([391_000, 391_030, 391_060], [5_819_000, 5_819_040, 5_819_000]))
COLUMNS = {"name": ["007", "Café", "Łąka"], "cost": [2.5, np.nan, 1]}
UTM = "EPSG:32633"
PARK = ([shapely.box(390_990, 5_818_990, 391_070, 5_819_050)], {"weight": [3]})


def assert_the_posts(instance, crs=UTM):
    sites = instance.sites
    assert (sites.ids, list(sites.cost), instance.crs) == (
        ("007", "Café", "Łąka"),
        [2.5, 1, 1],
        crs,
    )
    assert (sites.points + instance.origin).tolist() == shapely.get_coordinates(POINTS).tolist()


@pytest.mark.parametrize("crs", [UTM, None])
def test_a_file_brings_its_own_system_or_is_in_plain_units(crs):
    assert_the_posts(imported(zipped(shapefile(POINTS, crs, **COLUMNS)))[0], crs)
    assert_the_posts(imported(geopackage(crs, posts=(POINTS, COLUMNS)))[0], crs)


def test_a_files_own_system_outranks_the_users():
    instance, notes = imported(geopackage(UTM, posts=(POINTS, COLUMNS)), crs="EPSG:32632")
    assert instance.crs == UTM and "EPSG:32632 was not needed" in notes
    assert_the_posts(imported(geopackage(posts=(POINTS, COLUMNS)), crs=UTM)[0])


def test_a_bare_shapefile_is_read_with_its_neighbours(tmp_path):
    for name, data in shapefile(POINTS, UTM, **COLUMNS).items():
        (tmp_path / name.replace(".dbf", ".DBF")).write_bytes(data)
    assert_the_posts(wcsg.import_field(tmp_path / "posts.shp"))
    with pytest.raises(InputError, match="only goes with another file"):
        wcsg.import_field(tmp_path / "posts.shx")
    (tmp_path / "posts.shx").unlink()
    with pytest.raises(InputError, match=r"Give its \.shx"):
        wcsg.import_field(tmp_path / "posts.shp")


@pytest.mark.parametrize("encoding", ["UTF-8", "cp1251"])
def test_a_shapefile_without_a_code_page(encoding):
    name = "Главная площадь города"
    files = shapefile(POINTS[:1], UTM, encoding=encoding, name=[name])
    del files["posts.cpg"]
    assert imported(zipped(files))[0].sites.ids == (name,)


@pytest.mark.parametrize(
    "data",
    [
        geopackage(UTM, park=PARK, lamps=(POINTS, COLUMNS)),
        zipped(
            shapefile(PARK[0], UTM, "park", **PARK[1]) | shapefile(POINTS, UTM, "lamps", **COLUMNS)
        ),
    ],
    ids=["GeoPackage", "zip"],
)
def test_each_purpose_gets_the_layer_that_fits_it_unless_one_is_named(data):
    instance, notes = imported(data, area=data, cell_size=10)
    assert_the_posts(instance)
    assert len(instance.cells) == 48 and "Not used: 'park" in notes
    assert imported(None, data, layer="park", cell_size=10)[0].total_weight == 144
    with pytest.raises(InputError, match="no layer 'trees'"):
        imported(data, layer="trees")


def test_gpx_waypoints_are_sites_and_everything_is_a_target():
    data = gpx(("a", 14.35, 45.77), ("b", 14.36, 45.77), track=[(14.35, 45.771), (14.36, 45.771)])
    instance, notes = imported(data, data, cell_size=50)
    assert (instance.sites.ids, degrees(instance)) == (
        ("a", "b"),
        near([[14.35, 45.77], [14.36, 45.77]]),
    )
    assert len(instance.cells) == 18 and "Not used: 'tracks'" in notes
    assert len(imported(None, data, layer="waypoints", cell_size=50)[0].cells) == 2


VALUES = [[0, 5, -1], [9, 0, 7]]
NORTH_UP = (10, 0, 391_000, 0, -10, 5_819_020)


@pytest.mark.parametrize(
    "data",
    [
        geotiff(VALUES, NORTH_UP, UTM, nodata=-1),
        geotiff(VALUES, NORTH_UP, UTM, nodata=-1, dtype="int16", compress="zstd", BIGTIFF="YES"),
        geotiff(VALUES[::-1], (10, 0, 391_000, 0, 10, 5_819_000), UTM, nodata=-1),
        geotiff([[[0, 5, np.nan], [9, 0, 7]], np.ones((2, 3))], NORTH_UP, UTM, compress="lzw"),
        zipped(
            {
                "w.tif": geotiff(VALUES, nodata=-1),
                "w.tfw": "10\n0\n0\n-10\n391005\n5819015\n",
                "w.prj": shapefile(POINTS, UTM, a=[1, 2, 3])["posts.prj"],
            }
        ),
        zipped(
            {
                "w.asc": "ncols 3\nnrows 2\nxllcorner 391000\nyllcorner 5819000\n"
                "cellsize 10\n0 5 0 9 0 7",
                "w.prj": shapefile(POINTS, UTM, a=[1, 2, 3])["posts.prj"],
            }
        ),
    ],
    ids=["plain", "big and packed", "south up", "two bands", "world file", "ESRI grid"],
)
def test_a_grid_gives_its_cells_in_their_place(data):
    instance, _ = imported(None, data)
    assert weights(instance) == {(0, 0): 9, (0, 2): 7, (1, 1): 5}
    assert (instance.crs, instance.origin, instance.field.cell_size) == (
        UTM,
        (391_000, 5_819_000),
        10,
    )


def test_a_grid_without_a_place_is_in_plain_units_with_north_at_the_top():
    instance, _ = imported(None, geotiff(VALUES, nodata=-1))
    assert (instance.crs, weights(instance)) == (None, {(0, 0): 9, (0, 2): 7, (1, 1): 5})


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (geotiff(VALUES, NORTH_UP, UTM), "row 1, column 3 of the grid: -1 is no weight"),
        (geotiff(np.ones((3, 2, 2)), NORTH_UP, UTM, dtype="uint8", photometric="RGB"), "picture"),
        (geotiff(VALUES, NORTH_UP, UTM)[:60], "not a readable GeoTIFF"),
        (geopackage(UTM, park=PARK)[:9000], "not a readable GeoPackage"),
        (zipped({"photo.jpg": "..."}), "holds no Shapefile"),
    ],
    ids=["negative", "picture", "cut GeoTIFF", "cut GeoPackage", "no data in the zip"],
)
def test_what_cannot_be_targets_says_why(data, complaint):
    with pytest.raises(InputError, match=complaint):
        imported(None, data)


def test_gdal_is_imported_only_when_needed(tmp_path):
    (tmp_path / "s.csv").write_text("lon,lat\n1.5,2\n")
    code = (
        "import sys, wcsg; wcsg.import_field('s.csv'); "
        "sys.exit(bool({'rasterio', 'pyogrio', 'xlrd'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0
