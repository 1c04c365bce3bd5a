import json

import numpy as np
import pytest
from pyproj import Geod, Transformer
from scipy.spatial.distance import pdist

import wcsg
from tests.importing.driving import imported, weights
from wcsg.fields.geography import to_degrees
from wcsg.importing.templates import TEMPLATES

CITIES = {
    "north": (16.4, 48.2),
    "south": (-70.7, -33.4),
    "date line": (180, -16.8),
    "polar": (15, 78),
}


def scatter(centre):
    degrees = centre + np.random.default_rng(0).uniform(-0.12, 0.12, (12, 2))
    degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
    return degrees


def table(header, points):
    return header + "\n" + "".join(f"{a!r},{b!r}\n" for a, b in np.asarray(points).tolist())


def geojson(*features, **extra):
    return json.dumps({"type": "FeatureCollection", "features": list(features), **extra})


def feature(kind, coordinates, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def assert_true_to_earth(instance, degrees):
    first, second = (degrees[i] for i in np.triu_indices(len(degrees), 1))
    geodesic = Geod(ellps="WGS84").inv(*first.T, *second.T)[2]
    assert pdist(instance.sites.points) == pytest.approx(geodesic, rel=1e-3)
    assert to_degrees(instance, instance.sites.points) == pytest.approx(degrees, abs=1e-6)


@pytest.mark.parametrize("centre", CITIES.values(), ids=CITIES)
def test_distances_are_geodesic_and_coordinates_come_back(centre):
    degrees = scatter(centre)
    instance, _ = imported(table("Station_latitude,LNG", degrees[:, ::-1]))
    assert instance.units == "m" and instance.field.width < 30_000
    assert_true_to_earth(instance, degrees)


@pytest.mark.parametrize(
    "crs", ["EPSG:32618", "EPSG:2263", "3857"], ids=["UTM", "feet", "Mercator"]
)
def test_a_named_system_gives_true_metres_whatever_its_unit_or_distortion(crs):
    degrees = scatter((-73.9, 40.75))
    code = int(crs.removeprefix("EPSG:"))
    points = np.column_stack(Transformer.from_crs(4326, code, always_xy=True).transform(*degrees.T))
    instance, _ = imported(table("easting,northing", points), table("lon,lat", degrees), crs)
    assert_true_to_earth(instance, degrees)
    assert instance.total_weight == 12


def test_degrees_minutes_and_seconds():
    instance, _ = imported("lat;long\n33°24'36\"S;70° 42,3' W\n-33,4;70.7W\n")
    expected = np.array([[-70.705, -33.41], [-70.7, -33.4]])
    assert to_degrees(instance, instance.sites.points) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("sites", "targets", "crs", "complaint"),
    [
        ("lon,lat\n37.7,-122.4\n", None, None, "row 2: .* look swapped"),
        ("lon,lat\n16.3,48.2\n602000,5340000\n", None, None, "row 3: .* cannot be longitude"),
        (geojson(feature("Point", [602000, 5340000])), None, None, "feature 1: .* plain units"),
        ("lon,lat\n16.3,48.2\n16.4,48.3\n", "lon,lat\n48.25,16.35\n", None, "x and y swapped"),
        ("x,y\n5340000,602000\n", None, "EPSG:32633", "look swapped"),
        ("lon,lat\n16.3,48.2\n16.4,48.3\n0,0\n", None, None, "row 4: .* has a zero"),
        ("lon,lat\n16.3,48.2\n16.4,48.3\n-16.3,-48.2\n", None, None, "row 4: .* thousands of"),
        ("lon,lat\n16.3,48.2\n", "x,y\n602000,5340000\n", None, "not in degrees"),
        ("x,y\n1,2\n", None, "EPSG:1", "not a known map coordinate system"),
        ("x,y\n1,2\n", None, "+proj=utm +zone=33 +nadgrids=mine", "not a known map"),
    ],
)
def test_coordinates_that_cannot_be_right_are_refused(sites, targets, crs, complaint):
    with pytest.raises(wcsg.InputError, match=complaint):
        imported(sites, targets, crs)


def test_the_user_can_say_that_they_are_plain_units():
    instance, _ = imported(
        geojson(feature("Point", [400, 300]), feature("Point", [0, 0])), crs="plain"
    )
    assert (instance.crs, instance.sites.points.tolist()) == (None, [[400, 300], [0, 0]])


def test_geojson_and_kml_agree_with_a_table():
    places = [("007", 16.3738, 48.2082), ("007", 16.3741, 48.2086)]
    ring = [[16.3735, 48.208], [16.3745, 48.208], [16.3745, 48.209], [16.3735, 48.208]]
    marks = "".join(
        f"<Placemark><name>{name}</name>"
        f"<Point><coordinates> {x}, {y},0 </coordinates></Point></Placemark>"
        for name, x, y in places
    )
    area = (
        '<kml><Placemark><ExtendedData><Data name="weight"><value>3</value></Data></ExtendedData>'
        "<Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{x},{y}" for x, y in ring)
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
    )
    points = [feature("Point", [x, y, 9], PoleID=name, Park_ID=None) for name, x, y in places]
    from_json, notes = imported(
        geojson(*points, feature(None, None)),
        geojson(feature("Polygon", [ring], weight=3)),
        cell_size=10,
    )
    from_kml, _ = imported(f'<kml xmlns="urn:k"><Folder>{marks}</Folder></kml>', area, cell_size=10)
    from_table, _ = imported(
        "id,lon,lat\n" + "".join(f"{n},{x},{y}\n" for n, x, y in places), area, cell_size=10
    )
    assert from_json == from_kml == from_table
    assert from_json.sites.ids == ("007", "007 (2)") and "left out feature 3" in notes
    assert set(weights(from_json).values()) == {3} and 35 < len(from_json.cells) < 48  # 4,130 m²


def test_the_templates_give_a_full_plan_with_the_suggested_ranges():
    instance, _ = imported(TEMPLATES["sites.csv"], TEMPLATES["targets.csv"], budget=4)
    assert wcsg.solve(instance, "exhaustive").covered_weight == 17
