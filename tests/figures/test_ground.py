from shapely import LineString, box

from tests.figures.reading import hovers, legend, points, segments, trace
from tests.plans.worked import meadow, measured_meadow, plan_of, radio_meadow
from wcsg import Obstacles, Terrain
from wcsg.figures.maps import coverage_map, field_map
from wcsg.figures.theme import notes_of


def test_the_relief_states_its_heights_and_lights_the_western_slope():
    figure = field_map(meadow(terrain=Terrain([[900, 1000, 1100, 1000, 900]], 80)))
    assert "The relief, from 900 to 1,100 m, is lit from the north-west." in notes_of(figure)
    _, west, top, east, _ = figure.data[0].z[0]
    assert west > top > east


def test_each_kind_of_obstacle_has_its_own_key():
    shapes = [box(0, 0, 9, 9), box(20, 0, 29, 9), LineString([(40, 0), (40, 9)])]
    figure = field_map(meadow(obstacles=Obstacles(shapes, loss=[None, 0.2, None])))
    assert [min(trace(figure, name).x) for name in ("Building", "Lossy area", "Wall")] == [
        0,
        20,
        40,
    ]


def test_a_link_shows_its_margin_and_a_thin_one_stands_out():
    figure = coverage_map(plan_of(radio_meadow(), "a b c"))
    assert points(figure, "Link") == [(100, 50), (250, 50)]
    assert trace(figure, "Link").text == ("8 dB", "2 dB")
    assert [hover.split("<br>")[::2] for hover in hovers(figure, "Link")] == [
        ["a to b", "7.6 dB to spare"],
        ["b to c", "1.6 dB to spare"],
    ]
    assert segments(figure, "Link with under 6 dB to spare") == [[150, 350]]


def test_a_measured_link_shows_its_quality():
    figure = coverage_map(plan_of(measured_meadow(), "a b"))
    ((ends, length, quality),) = (hover.split("<br>") for hover in hovers(figure, "Link"))
    assert (ends, length, quality) == ("a to b", "100 m long", "quality 0.6")
    assert "Link with under 6 dB to spare" not in legend(figure)
