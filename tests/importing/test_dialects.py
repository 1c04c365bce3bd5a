"""Headers, angles and containers that are easy to misread."""

import io
import json
from datetime import timedelta

import geopandas
import openpyxl
import pandas as pd
import pytest
import shapely

import wcsg
from tests.importing.driving import degrees, imported, near
from wcsg import InputError
from wcsg.fields.geography import to_degrees

NORTH_EAST = [
    'id,where\na,"(33.45, 70.66)"',
    "Latitude (south negative),Longitude (negative for west)\n33.45,70.66",
    "south_lat,west_lon\n33.45,70.66",
    "LAT_N84,LONG_W84\n33.45,70.66",
    "X_LAT,Y_LON\n33.45,70.66",
    "Xlongitude;Ylatitude\n70,66;33,45",
    "lat_error,lon_error,decimalLatitude,decimalLongitude\n0.1,0.2,33.45,70.66",
    "lat,lon\n33度27分0秒,東経70度39分36秒",
    "lat,lon\n33°27' \u0441. ш.,70°39.6' в. д.",
    "lat,NS,lon,EW\n3327.000,N,07039.600,E",
    "station,latitude,longitude\n,degrees_north,degrees_east\na,33.45,70.66",
    "Site,Latitude,,,Longitude,,\n,Deg,Min,Sec,Deg,Min,Sec\na,33,27,0,70,39,36",
    "Site,Latitude,,,Longitude,,\na,33,27,0,70,39,36",
    '"lat","lon"\n"1",33.45,70.66',
    "\x1e"
    + "\n\x1e".join(
        [json.dumps(geopandas.GeoSeries.from_xy([70.66], [33.45]).__geo_interface__["features"][0])]
        * 2
    ),
]
SOUTH_WEST = [
    "Südliche Breite;Westliche Länge\n33,45;70,66",
    "Lintang (LS),Bujur Barat\n33.45,70.66",
    "Широта ю.ш.,Долгота \u0437.д.\n33.45,70.66",
    "Enlem Güney,Boylam Bat\u0131\n33.45,70.66",
    "lat,lon\n33 deg 27' 0.00\" S,70 deg 39' 36.00\" W",
    "lat,lon\n33-27-00.00S,070-39-36.00W",
    "lat,lon\n332700S,0703936W",
    "zone,hemisphere,easting,northing\n19,S,345713.2,6297592.0",
]


@pytest.mark.parametrize("text", NORTH_EAST + SOUTH_WEST)
def test_a_position_is_on_the_right_side_of_the_world(text):
    sign = 1 if text in NORTH_EAST else -1
    assert degrees(imported(text)[0])[0] == near([sign * 70.66, sign * 33.45], 1e-4)


def test_minutes_run_together_without_a_side_are_refused():
    with pytest.raises(InputError, match="cannot be longitude and latitude"):
        imported("lat,lon\n3327.000,7039.600\n3327.100,7039.700")


def test_an_angle_typed_as_a_duration():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["lat", "lon"])
    book.active.append([timedelta(hours=33.45), timedelta(hours=70.66)])
    book.save(stream)
    assert degrees(imported(stream.getvalue())[0]) == near([[70.66, 33.45]])


@pytest.mark.parametrize("first", ["unknown", "", '"52.51, 13.4"'])
def test_a_first_row_without_a_clear_position_is_no_header(first):
    rows = "".join(f'{name},"52.5{i}1, 13.41"\n' for i, name in enumerate("bcd"))
    _, notes = imported(f"name,where\na,{first}\n{rows}", skip=True)
    assert "position from 'where'" in notes


def test_other_columns_are_not_taken_for_parts_of_a_position():
    instance, _ = imported("lat,Time (min),lon,Cost Centre\n33,27,70,4711")
    assert degrees(instance) == near([[70, 33]])
    assert instance.sites.cost.tolist() == [1]
    assert imported("x,y,hemisphere\n1,2,S\n3,4,N")[0].crs is None


def test_a_header_of_two_rows_keeps_all_its_names_and_an_average_is_no_site():
    text = "ID,Position,,Cost,Forbidden\n,X,Y,,\na,1,2,5,no\nb,3,4,7,yes\nAverage,2,3,6,"
    sites = imported(text)[0].sites
    assert (sites.ids, sites.cost.tolist()) == (("a", "b"), [5, 7])
    assert sites.forbidden.tolist() == [False, True]


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("gateway_required", "required"),
        ("Must be required", "required"),
        ("forbidden_zone", "forbidden"),
        ("Excluded (protected area)", "forbidden"),
    ],
)
def test_a_clear_name_of_several_words_binds(header, rule):
    sites = imported(f"x,y,{header}\n1,1,yes\n2,2,no")[0].sites
    assert getattr(sites, rule).tolist() == [True, False]


def test_a_zone_without_a_letter_gets_advice():
    assert "EPSG:32719" in imported("Huso,Este,Norte\n19,345713,6297592")[1]


def test_misplaced_files_are_the_ones_blamed():
    sites = "lat,lon\n50.001,8.001\n50.002,8.003"
    swapped = json.dumps(shapely.box(50, 8, 50.01, 8.01).__geo_interface__)
    assert "--swap no-go" in imported(sites, no_go=swapped)[1]
    grid = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n1 1\n1 1"
    with pytest.raises(InputError, match=r"targets\.dat is not in degrees"):
        imported(sites, grid)


POINTS = geopandas.GeoSeries.from_xy([70.661, 70.662], [33.451, 33.452], crs=4326)


@pytest.mark.parametrize(
    "given",
    [
        POINTS.values,
        POINTS.to_numpy(),
        pd.Series(list(POINTS)),
        pd.DataFrame({"geometry": POINTS.to_wkb()}),
        pd.DataFrame({"geometry": [point.__geo_interface__ for point in POINTS]}),
        pd.DataFrame({"position": [[point.x, point.y] for point in POINTS]}),
        pd.DataFrame({"position": [(point.y, point.x) for point in POINTS]}),
    ],
)
def test_shapes_in_memory(given):
    field = wcsg.import_field(given, crs="EPSG:4326", report=None)
    assert to_degrees(field, field.sites.points)[0] == near([70.661, 33.451])


def test_columns_that_are_picked_outrank_a_maps_shapes():
    frame = geopandas.GeoDataFrame({"a": [1, 4], "b": [2, 6]}, geometry=POINTS)
    field = wcsg.import_field(frame, site_columns={"x": "a", "y": "b"}, report=None)
    assert field.sites.points.tolist() == [[1, 2], [4, 6]]


def test_a_wrong_argument_is_refused_in_words():
    field = wcsg.import_field(pd.DataFrame({"x": [1, 2], "y": [5, 6]}), swap=True, report=None)
    assert field.sites.points[0] + field.origin == near([5, 1])
    with pytest.raises(InputError, match="list of names"):
        wcsg.budget_curve(field, 10)
    with pytest.raises(InputError, match="no option 'budget'"):
        wcsg.compare(field, budget=3)
