"""Hostile and oversized input, refused in a process whose memory and processor time are capped."""

import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import shapely
from rasterio import Affine
from rasterio.io import MemoryFile

import wcsg
from tests.cases import corridor
from tests.importing.writing import altered_geopackage, ods, shapefile, xlsx, zipped
from wcsg.files.documents import document_bytes
from wcsg.importing.formats.archive import unpack

RUN_CAPPED = """
import contextlib, io, json, resource, sys
from wcsg.cli.main import main
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
for line in sys.stdin:
    with contextlib.redirect_stderr(io.StringIO()) as errors:
        status = main(json.loads(line))
    print(json.dumps([status, errors.getvalue()]), flush=True)
"""
ENTITIES = '<!DOCTYPE r [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'


def instance(**changes):
    return json.dumps(json.loads(document_bytes(corridor([1, 2], 1))) | changes)


def crowd(count, width):
    points = np.random.default_rng(0).uniform(0, width, (count, 2)).round(4).tolist()
    return [{"id": str(i), "x": x, "y": y} for i, (x, y) in enumerate(points)]


def workbook_with(part, write):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(A=[["x", "y"], [1, 2]]))) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as member:
                write(member) if name == part else member.write(source.read(name))
    return stream.getvalue()


def exploding(member):
    for _ in range(300):
        member.write(b" " * 2**20)


def all_seen():
    cells = [{"row": i // 100, "col": i % 100, "weight": 1} for i in range(10_000)]
    field = {"rows": 100, "cols": 100, "cell_size": 1}
    return instance(field=field, critical_cells=cells, sites=crowd(5000, 100), sensing_range=500)


def crowded_plan():
    field = json.loads(instance(sites=crowd(60_000, 0.5), budget=1e6))
    head = {"format": "wcsg-plan", "version": 1, "algorithm": "pba", "status": "feasible"}
    return json.dumps(head | {"instance": field, "sensors": [s["id"] for s in field["sites"]]})


def all_merged(member):
    cells = '<row r="1"><c r="A1"><v>1</v></c></row>'
    merge = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    member.write(
        f'<worksheet xmlns="{space}"><sheetData>{cells}</sheetData>{merge}</worksheet>'.encode()
    )


def repeated_ods():
    members = unpack(ods(A=[[1, 2]]))
    repeats = b'table:number-rows-repeated="900000000" table:visibility'
    return zipped(
        members | {"content.xml": members["content.xml"].replace(b"table:visibility", repeats)}
    )


def empty_geotiff(side, tile):
    size = {"width": side, "height": side, "count": 1, "dtype": "float64"}
    tiles = {"tiled": True, "blockxsize": tile, "blockysize": tile, "compress": "deflate"}
    place = Affine(2, 0, 0, 0, -2, 0)
    with MemoryFile() as memory:
        memory.open(driver="GTiff", transform=place, sparse_ok=True, **size, **tiles).close()
        return memory.read()


def repeated_shape():
    files = shapefile([shapely.Point(0, 0).buffer(1, 50_000)], a=[1])
    return zipped(
        files | {"posts.shx": files["posts.shx"][:100] + files["posts.shx"][100:] * 90_000}
    )


def endless_geopackage():
    rows = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 1000001)"
    return altered_geopackage(
        f"CREATE TABLE sites AS {rows} SELECT i FROM n; "
        "UPDATE gpkg_contents SET table_name = 'sites', data_type = 'attributes';"
    )


SHEET = "xl/worksheets/sheet1.xml"
CASES = {
    "empty": ("solve", lambda: "", "is empty"),
    "cut off": ("solve", lambda: instance()[:90], "cut off"),
    "deep JSON": ("solve", lambda: "[" * 200_000, "nested"),
    "deep XML": (
        "solve",
        lambda: "<graphml>" + "<a>" * 200_000 + "</a>" * 200_000 + "</graphml>",
        "nested",
    ),
    "huge number": (
        "solve",
        lambda: instance().replace('"budget": 1', '"budget": ' + "9" * 9000),
        "digits",
    ),
    "NaN": ("solve", lambda: instance(budget=float("nan")), "finite"),
    "huge field": (
        "solve",
        lambda: instance(field={"rows": 10**9, "cols": 2, "cell_size": 1}),
        "2,000 x 2,000",
    ),
    "too many sites": ("solve", lambda: instance(sites=crowd(100_001, 1000)), "limit is 100,000"),
    "all in range": ("solve", lambda: instance(sites=crowd(60_000, 0.5)), "limit is 10,000,000"),
    "all on one spot": ("solve", lambda: instance(sites=crowd(60_000, 0)), "limit is 10,000,000"),
    "plan all in range": ("solve", crowded_plan, "limit is 10,000,000"),
    "all seen": ("solve", all_seen, "limit is 10,000,000"),
    "too long": ("solve", lambda: " " * 53_000_000 + "{}", "limit of 50 MB"),
    "GraphML entities": ("solve", lambda: ENTITIES + "<graphml>&b;</graphml>", "entities"),
    "KML entities": ("--sites", lambda: ENTITIES + "<kml>&b;</kml>", "entities"),
    "workbook entities": (
        "--sites",
        lambda: workbook_with(SHEET, lambda m: m.write(ENTITIES.encode())),
        "entities",
    ),
    "exploding workbook": ("--sites", lambda: workbook_with(SHEET, exploding), "limit is 100 MB"),
    "cut workbook": ("--sites", lambda: xlsx(A=[["x", "y"], [1, 2]])[:900], "damaged"),
    "binary": ("--sites", lambda: bytes(range(256)) * 9, "not a text file"),
    "endless rows": ("--sites", lambda: "x,y\n" + "1,2\n" * 5_000_000, "limit"),
    "endless row": ("--sites", lambda: "x,y\n" + "1," * 20_000_000, "limit"),
    "stray site": ("--sites", lambda: "x,y\n0,0\n1e9,1\n", "stray coordinate"),
    "every cell": ("--sites", lambda: "x,y\n0,0\n1900,1900\n", "limit is 100,000"),
    "exploding zip": ("--sites", lambda: zipped({"a.shp": bytes(101 << 20)}), "limit is 100 MB"),
    "endless ods": ("--sites", repeated_ods, "limit"),
    "huge merged cell": ("--sites", lambda: workbook_with(SHEET, all_merged), "limit"),
    "huge GeoTIFF": ("--targets", lambda: empty_geotiff(60_000, 512), "limit is 16,000,000"),
    "huge tiles": ("--targets", lambda: empty_geotiff(16, 16_384), "limit of 256 MB"),
    "one shape many times": ("--sites", repeated_shape, "cut off"),
    "endless GeoPackage": ("--sites", endless_geopackage, "limit of 1,000,000 rows"),
    "GPX entities": ("--sites", lambda: ENTITIES + "<gpx>&b;</gpx>", "entities"),
    "huge grid": (
        "--targets",
        lambda: "ncols 1000000000\nnrows 1000000000\ncellsize 1\n1",
        "limit",
    ),
}


@pytest.fixture(scope="module")
def capped():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", RUN_CAPPED], **pipes) as process:

        def run(*arguments):
            print(json.dumps(list(map(str, arguments))), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield run


@pytest.mark.parametrize(("how", "make", "cause"), CASES.values(), ids=CASES)
def test_it_is_refused_with_its_cause(capped, tmp_path, how, make, cause):
    path, data = tmp_path / "input", make()
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    importing = ("import", how, path, "--cell-size", 1, "-o", tmp_path / "out.json")
    status, message = capped(*(("solve", path) if how == "solve" else importing))
    assert (status, cause in message) == (2, True), message


@pytest.mark.parametrize(
    "make",
    [
        lambda: wcsg.generate(rows=10**9),
        lambda: wcsg.generate(sites=10**9),
        lambda: wcsg.generate(rows=2000, cols=2000, critical_cells=100_001),
        lambda: wcsg.generate(sensing_range=float("inf")),
        lambda: wcsg.generate(transmission_range=-1),
        lambda: wcsg.solve(wcsg.generate(sites=60_000, transmission_range=50)),
        lambda: wcsg.Sites(["a"], [1, 2], [1]),
        lambda: wcsg.Cells([0], [0], [float("nan")]),
    ],
)
def test_the_python_interface_has_the_same_limits(make):
    with pytest.raises(wcsg.InputError):
        make()
