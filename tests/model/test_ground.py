import math

import pytest
from shapely import LineString, Point, box

from wcsg import InputError, MeasuredLinks, Obstacles, Terrain


def test_heights_are_kept_to_a_tenth_of_a_metre():
    terrain = Terrain([[1.54, -0.01]], 10)
    assert terrain.heights.tolist() == [[1.5, 0]]
    assert terrain == Terrain([[1.5, 0]], 10) != Terrain([[1.5], [0]], 10)


def test_a_building_is_an_area_that_radio_does_not_pass():
    shapes = [box(0, 0, 1, 1), box(2, 2, 3, 3), LineString([(0, 0), (1, 1)])]
    obstacles = Obstacles(shapes, height=[8, None, 2], loss=[None, 0.3, None])
    assert list(obstacles.is_area) == [True, True, False]
    assert list(obstacles.is_building) == [True, False, False]
    assert list(obstacles.height) == [8, math.inf, 2]


def test_measured_links_are_equal_by_their_contents():
    assert MeasuredLinks([1], [2]) == MeasuredLinks(["1"], ["2"], [math.nan])
    assert MeasuredLinks([1], [2]) != MeasuredLinks([2], [1])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Terrain([[1, 2], [3]], 10), "rows of numbers, all of one length"),
        (lambda: Terrain([[math.nan]], 10), "a height that is missing"),
        (lambda: Obstacles([box(0, 0, 1, 1), Point(0, 0)]), "Obstacle number 2 must be"),
        (lambda: Obstacles([box(0, 0, 1, 1)], -1), "height of obstacle number 1 must be at least"),
        (lambda: MeasuredLinks("ab", "c"), "as many targets as sources"),
    ],
)
def test_bad_ground_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
