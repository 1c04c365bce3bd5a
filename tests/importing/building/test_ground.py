"""Terrain, obstacles and measured links from files."""

import io
import json
import zipfile

import numpy as np
import pytest
import shapely
from rasterio import Affine
from rasterio.io import MemoryFile

import wcsg
from tests.importing.driving import as_bytes
from wcsg import InputError
from wcsg.physics.ground.scene import scene_of

SITES = "id,x,y\na,500105,4000105\nb,500405,4000305"
SLOPE = np.add.outer(np.arange(60)[::-1] * 2.0, np.arange(60) * 1.0) + 100  # rises north and east


def tiff(heights=SLOPE, west=500_000, crs="EPSG:32611", unit=None, nodata=None):
    transform = Affine(10, 0, west, 0, -10, 4_000_000 + 10 * len(heights))
    with MemoryFile() as memory:
        size = {"height": len(heights), "width": heights.shape[1], "count": 1, "dtype": "float32"}
        with memory.open(
            driver="GTiff", crs=crs, transform=transform, nodata=nodata, **size
        ) as image:
            image.write(heights.astype("float32"), 1)
            if unit:
                image.units = [unit]
        return memory.read()


def hgt():
    """It rises a metre with each row to the north, and two with each column to the east."""
    return np.add.outer(np.arange(1201)[::-1], 2 * np.arange(1201)).astype(">i2").tobytes()


@pytest.fixture
def imported(tmp_path):
    def run(sites=SITES, name="terrain.dat", **options):
        for key, data in {"sites": sites, **options}.items():
            if key in ("sites", "terrain", "obstacles", "links", "targets") and data is not None:
                paths = []
                for i, part in enumerate(data if isinstance(data, list) else [data]):
                    paths.append(tmp_path / (f"{i} {name}" if key == "terrain" else key))
                    paths[-1].write_bytes(as_bytes(part))
                options[key] = paths if key == "terrain" else paths[0]
        notes = []
        return wcsg.import_field(**options, report=notes.append), "\n".join(notes)

    return run


def ground(field):
    return scene_of(field).ground.tolist()


def test_terrain_is_cropped_and_keeps_its_very_heights(imported, tmp_path):
    field, _ = imported(terrain=tiff(), cell_size=20)
    assert ground(field) == [130, 200]
    assert field.terrain.heights.size < SLOPE.size / 3
    wcsg.save(field, tmp_path / "saved.json")
    assert wcsg.load(tmp_path / "saved.json") == field
    assert json.loads((tmp_path / "saved.json").read_text())["version"] == 2


def test_an_esri_grid_and_two_tiles_give_the_same(imported):
    rows = "\n".join(" ".join(map(str, row)) for row in SLOPE)
    grid = f"ncols 60\nnrows 60\nxllcorner 500000\nyllcorner 4000000\ncellsize 10\n{rows}"
    assert ground(imported(terrain=grid, cell_size=20)[0]) == [130, 200]
    tiles = [tiff(SLOPE[:, :25]), tiff(SLOPE[:, 25:], west=500_250)]
    field, notes = imported(terrain=tiles, cell_size=20)
    assert (ground(field), "void" in notes) == ([130, 200], False)


@pytest.mark.parametrize(("name", "south", "west"), [("N42E001", 42, 1), ("s34w071", -34, -71)])
def test_an_srtm_tile_is_placed_by_its_name(imported, name, south, west):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(f"{name}.hgt", hgt())
    sites = f"lat,lon\n{south + 0.25},{west + 0.5}\n{south + 0.3},{west + 0.55}"
    field, _ = imported(sites, terrain=stream.getvalue())
    assert ground(field) == pytest.approx([300 + 1200, 360 + 1320], abs=0.5)


@pytest.mark.parametrize(
    ("data", "name", "words"),
    [
        (hgt(), "tile.hgt", "Only its name places"),
        (hgt()[:-2], "N42E001.hgt", "cut off"),
        (b"x,y\n1,2", "heights.csv", "no terrain that wcsg reads"),
        (tiff(west=520_000), "far.tif", "misses the field by 19.6 km"),
        (tiff(SLOPE[:, :25]), "half.tif", r"misses \d+% of the field's cells"),
        (tiff(SLOPE * 50), "high.tif", "may be in feet"),
        (tiff(SLOPE * 0, nodata=0), "blank.tif", "has no heights"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_terrain_that_cannot_serve_is_refused(imported, data, name, words):
    with pytest.raises(InputError, match=words):
        imported(terrain=data, name=name, cell_size=20)


def test_feet_are_converted_when_stated_and_suspected_when_steep(imported):
    feet = SLOPE / 0.3048
    assert ground(imported(terrain=tiff(feet, unit="ft"))[0]) == [130, 200]
    assert ground(imported(terrain=tiff(feet), terrain_unit="ft")[0]) == [130, 200]
    assert "may be in feet" in imported(terrain=tiff(2 * feet))[1]
    assert "feet" not in imported(terrain=tiff())[1]


@pytest.mark.parametrize("declared", [-32768, None])
def test_voids_are_filled_and_reported(imported, declared):
    heights = SLOPE.copy()
    heights[48:51, 9:12] = -32768
    field, notes = imported(terrain=tiff(heights, nodata=declared), cell_size=20)
    assert ground(field) == pytest.approx([130, 200], abs=2)
    assert "9 pixels" in notes


def test_a_site_beyond_the_terrain_is_forbidden(imported):
    targets = "x,y\n500105,4000105"
    area = shapely.box(500_050, 4_000_050, 500_450, 4_000_450)
    field, notes = imported(
        SITES + "\nc,500900,4000300", terrain=tiff(), targets=targets, area=area
    )
    assert field.sites.forbidden.tolist() == [False, False, True]
    assert "now forbidden: 'c'" in notes


def test_without_sites_the_summit_is_a_candidate(imported):
    row, col = np.indices((60, 60))
    field, _ = imported(None, terrain=tiff(200 - np.hypot(row - 17, col - 38)), lattice=150)
    assert field.sites.points[field.sites.ids.index("top 1")] + field.origin == pytest.approx(
        [500_385, 4_000_425]
    )


def test_obstacles_take_their_height_or_their_levels(imported):
    square = "POLYGON (({0} 0, {1} 0, {1} 9, {0} 9, {0} 0))".format
    rows = [
        f'"{square(0, 9)}",12 m,9,',
        f'"{square(10, 19)}",,4,',
        f'"{square(20, 29)}",10 ft,,0.5',
        '"LINESTRING (30 0, 30 9)",tall,,6 dB',
        '"POLYGON ((40 0, 49 9, 49 0, 40 9, 40 0))",2,,',
        '"POINT (1 1)",2,,',
        f'"{square(900, 909)}",5,,',
    ]
    table = "\n".join(["wkt,height,building:levels,loss", *rows])
    field, notes = imported("id,x,y,height\nroof,5,5,\nb,50,9,7", obstacles=table, cell_size=5)
    assert field.obstacles.height.tolist() == pytest.approx([12, 12, 3.048, np.inf, 2, 2])
    assert np.nan_to_num(field.obstacles.loss).tolist() == [0, 0, 0.5, 6, 0, 0]
    assert scene_of(field).positions[:, 2].tolist() == [14, 7]
    for words in ("on its roof: 1 site ('roof')", "cannot be read", "repaired 1", "being a point"):
        assert words in notes
    assert "left out 1 obstacle, outside" in notes


def test_a_height_column_is_left_alone_on_open_ground(imported):
    field, notes = imported("x,y,height\n1,1,300\n2,2,tall")
    assert (field.format_version, "not used: 'height'" in notes) == (1, True)


@pytest.mark.parametrize(
    "table",
    [
        "from,to\npole 1,pole 3",
        "pole 1;pole 3",
        "Survey of May\nrssi\tTX\tRX\n-80\tpole 3\tpole 1",
        ",u,v,pdr\n0,pole 1,pole 3,90%",
    ],
)
def test_a_table_of_links(imported, table):
    field, _ = imported("id,x,y\npole 1,0,0\npole 2,1,0\npole 3,90,0", links=table)
    graph = wcsg.reduce(field)
    assert graph.edges[~graph.terminal[graph.edges[:, 1]]].tolist() == [[0, 2]]


def test_links_between_other_ids_are_refused(imported):
    with pytest.raises(InputError, match="links no two of the sites"):
        imported(links="from,to\n1,2")
    with pytest.raises(InputError, match="Give those sites too"):
        imported(None, links="from,to\n1,2")
