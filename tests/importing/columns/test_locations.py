"""Positions in one column or several, under headers of many languages."""

import numpy as np
import pytest
import shapely

from tests.importing.driving import degrees, imported, near, sample
from wcsg import InputError
from wcsg.fields.geography import to_degrees

FIRST_SITES = {
    "hemi.csv": (3, -70.6601, -33.4501),
    "dms_split.csv": (4, 8.538917, 47.369583),
    "oeste.csv": (2, -3.702778, 40.422222),
    "zh.csv": (3, 116.3601, 39.8701),
    "de2.csv": (3, 13.4001, 52.5101),
    "es.csv": (3, -3.7001, 40.4201),
    "wkt_qgis.csv": (3, -87.6301, 41.8801),
    "soc_wide.csv": (2, -87.6301, 41.8801),
    "socrata_pair.csv": (3, -87.6301, 41.8801),
    "ods.csv": (2, 2.3501, 48.8501),
    "tokyo_crs.geojson": (2, 139.696772, 35.683237),
    "xyzm.geojson": (2, 13.4, 52.5),
    "xsi.kml": (2, 11.5701, 48.1371),
    "multi.kml": (3, 11.5701, 48.1371),
    "linked.kmz": (4, 11.5701, 48.1391),
    "subfolder_first.kmz": (3, 13.4, 52.5),
}


@pytest.mark.parametrize("name", FIRST_SITES)
def test_each_sample_lands_where_it_belongs(name):
    instance, _ = imported(sample(name))
    assert [len(instance.sites), *degrees(instance)[0]] == near(FIRST_SITES[name])


SANTIAGO = [
    "Latitude (S),Longitude (W)\n33.45,70.66",
    "Lat South,Long West\n33.45,-70.66",
    "南纬,西经\n33.45,70.66",
    "lat,lat_dir,lon,lon_dir\n33.45,South,70.66,West",
    "lat,a,lon,b\n33.45,S,70.66,W",
    "latitud,hemisferio,longitud,E/O\n33.45,S,70.66,O",
    "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s\n-33,27,0,-70,39,36",
    "Lat Min,Lat Deg,Lon Min,Lon Deg,NS,EW\n27,33,39.6,70,S,W",
    "Latitude;min;N/S;Longitude;min;E/W\n33;27;S;70;39,6;W",
    "lat,lon\n33:27:00 S,70d39m36s W",
    "X,Y\n70°39.6'W,33°27'S",
    "широта;долгота\n-33,45;-70,66",
    "緯度,経度\n-33.45,-70.66",
    "경도,위도\n-70.66,-33.45",
    "خط الطول,خط العرض\n-70.66,-33.45",
    "Szerokość geograficzna;Długość geograficzna\n-33,45;-70,66",
    "latitudine,longitudine\n-33.45,-70.66",
    "lat,lon,Location\n,,POINT (-70.660001 -33.450001)",
    "id;geo_point_2d\na;-33.45, -70.66",
    'id,lon/lat\na,"-70.66,-33.45"',
    'id,where\na,"[-70.66, -33.45]"',
    'name,Location 1\na,"12 Main St\nSantiago\n(-33.45, -70.66)"',
    "id,gps\na,-33.45 -70.66 570 5",
    "id,coordinates\na,70°39'36\"W 33°27'0\"S",
    'Location\n"(-33.45, -70.66)"',
    "id,the_geom\na,SRID=4326;POINT(-70.66 -33.45)",
    "id,geom\na,"
    + shapely.to_wkb(
        shapely.set_srid(shapely.Point(-70.66, -33.45), 4326), True, include_srid=True
    ),
    "zone,easting,northing\n19H,345713.2,6297592.0",
    "Station, Zone, Easting, Northing\nA, 19H, 345713.2, 6297592.0",
    "lat_deg,lat_min,lon_deg,lon_min\n-33°,27 min,-70°,39.6'",
    "名称,经度,纬度\n甲,-70.66,-33.45".encode("gbk"),
    "経度,緯度\n-70.66,-33.45".encode("cp932"),
    "Huso,Este,Norte\n19S,345713.2,6297592.0",
    "id,UTM\na,19H 345713.2 6297592.0",
]


@pytest.mark.parametrize("text", SANTIAGO)
def test_santiago_is_never_put_elsewhere(text):
    assert degrees(imported(text)[0]) == near([[-70.66, -33.45]], 2e-6)


@pytest.mark.parametrize(
    "text",
    [
        "s_lat,s_lon\n33.45,70.66",
        "lat,size,lon\n33.45,S,70.66",
        "lat,lon,side of street\n33.45,70.66,W",
        "Breite;Länge\n33,45 N;70,66 O",
    ],
)
def test_a_letter_that_means_something_else_moves_nothing(text):
    assert degrees(imported(text)[0]) == near([[70.66, 33.45]])


def test_minus_zero_degrees_keep_their_sign():
    instance, _ = imported("lat_deg,lat_min,lon_deg,lon_min\n51,30,-0,6")
    assert degrees(instance) == near([[-0.1, 51.5]])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("lat,lon\n40.4 N,3.7 O", "east in German but west in Spanish"),
        ("zone,x,y\n33S,400000,4000000", "do not tell north from south"),
        (sample("excel_dots.csv"), "row 2, .* has lost its decimal mark"),
        (sample("crs_unknown.geojson"), "is not known.*--crs plain"),
    ],
)
def test_a_true_doubt_is_a_question(text, complaint):
    with pytest.raises(InputError, match=complaint):
        imported(text)


@pytest.mark.parametrize("crs", [None, "EPSG:32632", "EPSG:25833"])
def test_each_row_keeps_its_own_utm_zone(crs):
    assert degrees(imported(sample("utm_zones.csv"), crs=crs)[0])[[0, 2], 0] == near(
        [11.929, 12.022], 1e-3
    )


def test_a_zone_of_another_kind_is_only_named():
    instance, notes = imported("zone,x,y\n1,400000,5000000\n2,400100,5000000", crs="EPSG:32632")
    assert (np.ptp(instance.sites.x), "not used: 'zone'" in notes) == (100, True)


def test_x_is_north_where_the_system_says_so():
    instance, notes = imported(sample("warsaw_2180.csv"), crs="EPSG:2180")
    assert degrees(instance)[0] == near([21.01, 52.23], 0.005) and "53.60 N, 18.80 E" in notes
    for text in ("X,Y\n3513000,5404000", "X,Y\n5404000,3513000"):  # only one order is in Germany
        assert degrees(imported(text, crs="EPSG:31467")[0])[0] == near([9.18, 48.77], 0.01)
    named = imported("easting,northing\n637231,486991", crs="EPSG:2180")[0]
    assert degrees(named)[0] == near([21.01, 52.23], 0.005)


def test_a_named_datum_leaves_geojson_alone():
    instance, _ = imported(
        sample("tokyo_sites.csv"), sample("wgs84_targets.geojson"), "EPSG:4301", cell_size=1
    )
    assert degrees(instance)[0] == near([139.696772, 35.683237])
    assert to_degrees(instance, instance.cell_centres)[0] == near([139.6968, 35.6832], 1e-5)


def test_a_mirrored_system_does_not_mirror_the_map():
    instance, _ = imported(sample("krovak.csv"), crs="EPSG:5513")
    assert (
        np.sign(np.diff(instance.sites.points, axis=0))
        == np.sign(np.diff(degrees(instance), axis=0))
    ).all()


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("r_index.csv", [377500, 5818600]),
        ("de_dims.csv", [391000, 5819000]),
        ("marxan.csv", [1000, 1000]),
    ],
)
def test_the_right_pair_of_columns_is_taken(name, first):
    instance, _ = imported(sample(name))
    assert (list(instance.sites.points[0] + instance.origin), len(instance.sites)) == (first, 3)


def test_an_unknown_system_gives_way_to_the_users():
    instance, _ = imported(sample("crs_unknown.geojson"), crs="plain")
    assert instance.sites.points.tolist() == [[10, 10], [40, 40]]
