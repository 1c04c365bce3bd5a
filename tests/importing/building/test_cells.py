"""Weights from shapes and grids, the study area, and no-go areas."""

import json

import numpy as np
import pytest
import shapely

from tests.importing.driving import degrees, imported, sample, weights
from tests.importing.writing import geotiff, gpx, shapefile, zipped
from wcsg import InputError
from wcsg.fields.geography import to_degrees
from wcsg.importing.templates import TEMPLATES


def wkt(*shapes):
    return "wkt\n" + "".join(f'"{shape.wkt}"\n' for shape in shapes)


@pytest.mark.parametrize(("size", "each"), [(15, 2.25), (24, 5.76), (4, 0.16), (10, 1)])
def test_an_even_grid_stays_even(size, each):
    instance, _ = imported(None, sample("uniform_10m.asc"), cell_size=size)
    assert (set(instance.cells.weight), len(instance.cells)) == ({each}, (120 // size) ** 2)


def test_a_pixel_is_shared_by_area():
    grid = "ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 10\n4 8 0\n"
    assert weights(imported(None, grid, cell_size=15)[0]) == {(0, 0): 8, (0, 1): 4}


@pytest.mark.parametrize(
    ("transform", "crs"),
    [
        ((0.001, 0, 10, 0, -0.001, 60), "EPSG:4326"),
        ((100, 0, 1e6, 0, -100, 8e6), "EPSG:3857"),
        ((47, 17, 500_000.3, 17, -47, 5e6), "EPSG:32632"),
    ],
    ids=["degrees", "Mercator", "rotated"],
)
def test_a_warped_grid_keeps_its_total_and_gets_no_hot_spots(transform, crs):
    instance, _ = imported(None, geotiff(np.ones((60, 60)), transform, crs), cell_size=130)
    weight = instance.cells.weight
    assert weight.sum() == pytest.approx(3600, rel=1e-6)
    assert weight.max() < 1.005 * np.median(weight)


def test_a_coarse_turned_grid_keeps_its_total():
    values = np.random.default_rng(0).integers(0, 5, (26, 11))
    cosine, sine = 50 * np.cos(0.51), 50 * np.sin(0.51)
    data = geotiff(values, (cosine, sine, 5e5, sine, -cosine, 5e6))
    assert imported(None, data, cell_size=4.7)[0].total_weight == pytest.approx(values.sum())


def test_a_small_area_takes_its_share_of_coarse_pixels():
    area = wkt(shapely.box(33, 33, 93, 39))
    instance, _ = imported(None, sample("uniform_10m.asc"), area=area, cell_size=3)
    assert (set(instance.cells.weight), len(instance.cells)) == ({0.09}, 40)


def test_no_data_may_be_a_word():
    assert weights(imported(None, sample("null.asc"))[0]) == {
        (0, 0): 3,
        (0, 2): 4,
        (1, 1): 1,
        (1, 2): 2,
    }


def test_every_part_of_a_collection_counts():
    assert len(imported(None, sample("collection.geojson"), "plain", cell_size=10)[0].cells) == 12


def test_a_line_in_degrees_follows_its_parallel():
    instance, _ = imported(None, sample("parallel.geojson"), cell_size=50)
    latitude = to_degrees(instance, instance.cell_centres)[:, 1]
    assert len(latitude) > 1100 and np.abs(latitude - 60).max() < 30 / 111_000


def test_a_line_across_the_date_line_takes_the_short_way():
    line = json.dumps({"type": "LineString", "coordinates": [[179.99, -17], [-179.99, -17]]})
    assert 2100 < imported(None, line, cell_size=50)[0].field.width < 2300


def test_kml_tracks_and_rings_are_targets():
    assert len(imported(None, sample("track.kml"), cell_size=10)[0].cells) > 25
    corners = "11.57,48.13,0,5 11.58,48.13 11.58,48.14,0 11.57,48.13"
    ring = f"<LinearRing><coordinates>{corners}</coordinates></LinearRing>"
    assert (
        len(imported(None, f"<kml><Placemark>{ring}</Placemark></kml>", cell_size=100)[0].cells)
        > 25
    )


L_SHAPE = shapely.box(0, 0, 4, 4) - shapely.box(2, 2, 4, 4)


def test_a_study_area_limits_the_cells_and_the_lattice():
    instance, _ = imported(area=wkt(L_SHAPE), cell_size=1, lattice=1)
    inside = {(row, col) for row in range(4) for col in range(4) if min(row, col) < 2}
    assert set(weights(instance)) == inside
    assert {(int(y), int(x)) for x, y in instance.sites.points} == inside


def test_sites_outside_the_area_stay_but_do_not_size_the_field():
    instance, notes = imported("x,y\n1,1\n900,1\n", area=wkt(L_SHAPE), cell_size=1)
    assert (len(instance.sites), instance.field.cols, "relay: 1 site" in notes) == (2, 4, True)


def test_targets_are_cut_off_at_the_area():
    targets = [
        shapely.box(1, 1, 9, 9),
        shapely.Point(3.5, 3.5),
        shapely.Point(-5, 0),
        shapely.Point(0.2, 0.2),
    ]
    instance, notes = imported(None, wkt(*targets), area=wkt(L_SHAPE), cell_size=1)
    assert set(weights(instance)) == {(0, 0), (1, 1), (1, 2), (1, 3), (2, 1), (3, 1)}
    assert "left out rows 3, 4, outside the study area" in notes


@pytest.mark.parametrize("size", [10, 5])
def test_a_grid_is_cut_off_at_the_area(size):
    area = wkt(shapely.box(30, 30, 90, 90))
    instance, notes = imported(None, sample("uniform_10m.asc"), area=area, cell_size=size)
    assert instance.total_weight == 36 and "75% of the weight is outside" in notes


def test_no_go_areas_forbid_all_sites_but_required_ones():
    sites = "id,x,y,required\na,1,1,\nb,3,3,\nhub,1,3,yes\n"
    instance, notes = imported(sites, no_go=wkt(L_SHAPE, shapely.box(1e6, 0, 2e6, 9)), cell_size=1)
    assert (list(instance.sites.forbidden), instance.field.cols) == ([True, False, False], 3)
    assert "required and so kept: 'hub'" in notes


def test_areas_come_in_their_own_systems_and_may_be_walked():
    walk = [(15, 52), (15.01, 52), (15.01, 52.01), (15, 52.01), (15, 52.0001)]
    pond = shapely.box(499_000, 5_761_000, 500_343, 5_763_000)  # the western half, in UTM
    instance, _ = imported(
        area=gpx(track=walk), no_go=zipped(shapefile([pond], "EPSG:32633", id=[1])), cell_size=20
    )
    assert len(instance.cells) * 400 == pytest.approx(686 * 1112, rel=0.03)
    assert (instance.sites.forbidden == (degrees(instance)[:, 0] < 15.005)).all()


@pytest.mark.parametrize(
    "area", ["x,y\n1,1\n", wkt(shapely.LineString([(0, 0), (5, 0), (5, 5), (9, 9)]))]
)
def test_an_area_must_enclose_something(area):
    with pytest.raises(InputError, match="holds no area"):
        imported(area=area)


def test_much_empty_ground_is_pointed_out():
    notes = imported("x,y\n0,0\n100,100\n", cell_size=2, sensing_range=20)[1]
    assert "94% of the cells are out of every site's range" in notes


def test_areas_weigh_the_cells_that_they_hold():
    targets = (
        'wkt,weight\n"POLYGON((0 0,3 0,3 3,0 3,0 0),(1 1,2 1,2 2,1 2,1 1))",2\n'
        '"POLYGON((0.1 0.1,0.2 0.1,0.2 0.2,0.1 0.1))",5\n"LINESTRING(0.5 3.5,2.5 3.5)",1\n'
    )
    found = weights(imported(None, targets, cell_size=1)[0])
    assert (len(found), found[0, 0], found[2, 2], found[3, 1], (1, 1) in found) == (
        11,
        7,
        2,
        1,
        False,
    )


@pytest.mark.parametrize(("size", "cells"), [(40, 3), (20, 12), (80, 1)])
def test_a_grid_keeps_its_total_and_its_place_at_any_cell_size(size, cells):
    grid = "NCOLS 2\nNROWS 2\nXLLCORNER 178410\nYLLCORNER 329400\nCELLSIZE 40\n1 -9999\n2 4\n"
    instance, _ = imported(None, grid, cell_size=size)
    assert (instance.total_weight, len(instance.cells)) == (7, cells)
    assert (instance.origin, instance.crs) == ((178410, 329400), None)


def test_without_targets_every_cell_counts_and_without_sites_there_is_a_lattice():
    assert imported("x,y\n1,1\n7,3\n", cell_size=2)[0].total_weight == 8
    sites = imported(None, TEMPLATES["matrix.csv"], cell_size=1, lattice=2)[0].sites
    assert sites.points.tolist() == [[0.5, 0.5], [2.5, 0.5], [0.5, 2.5], [2.5, 2.5]]
