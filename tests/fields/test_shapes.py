"""What makes each shape that shape, at the paper's size and on a large field with long ranges."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial import KDTree

import wcsg
from wcsg.fields.shapes import villages
from wcsg.physics.reach import find_islands

LARGE = {"rows": 100, "cols": 100, "sites": 1500, "critical_cells": 4000}
LARGE |= {"sensing_range": 3.5, "transmission_range": 5}
SETTINGS = {"paper": {}, "centres": {"placement": "centres"}, "large": LARGE}


@pytest.fixture(params=[(name, seed) for name in SETTINGS for seed in (0, 1, 5)], ids=str)
def generate(request):
    name, seed = request.param
    return partial(wcsg.generate, seed, **SETTINGS[name])


def weight_map(field):
    weights = np.zeros((field.field.rows, field.field.cols))
    weights[field.cells.row, field.cells.col] = field.cells.weight
    return weights


def islands_of(field):
    """Each island's number of sites and its weight, the largest first."""
    islands = find_islands(wcsg.reduce(field))
    sizes = np.bincount(islands.of_node[: len(field.sites)])
    order = np.argsort(-sizes)
    return sizes[order], islands.weight[order]


def test_an_area_is_in_one_piece_with_smooth_weights(generate):
    field = generate(pattern="area")
    weights = weight_map(field)
    critical = weights > 0
    assert ndimage.label(critical)[1] == 1
    assert (ndimage.binary_fill_holes(critical) == critical).all()
    assert (field.cells.weight.min(), field.cells.weight.max()) == (1, 100)
    steps = np.abs(np.diff(weights))[critical[:, 1:] & critical[:, :-1]]
    assert steps.mean() < 12  # independent draws differ by 33
    assert (field.sites.points == generate().sites.points).all()


def test_streets_link_around_empty_blocks_and_have_hot_spots(generate):
    field = generate(pattern="streets")
    assert len(islands_of(field)[0]) == 1
    sites, side = KDTree(field.sites.points), field.field.cols
    assert sites.query(field.cell_centres)[0].max() < 0.08 * side
    anywhere = np.random.RandomState(0).uniform(0.1 * side, 0.9 * side, (1000, 2))
    assert (sites.query(anywhere)[0] > 0.03 * side).mean() > 0.2
    heavy = weight_map(field) > 50
    assert heavy.sum() < 0.25 * len(field.cells)
    assert 2 <= ndimage.label(ndimage.binary_dilation(heavy, np.ones((3, 3))))[1] <= 3


def test_only_roads_join_the_villages(generate):
    field = generate(pattern="villages")
    assert len(islands_of(field)[0]) == 1
    seed, side = generate.args[0], field.field.cols
    places = villages(field.field, np.random.RandomState([seed, 0])).patches[:7]
    centres = KDTree([place.start * side for place in places])
    assert centres.query(field.cell_centres)[0].max() < 0.2 * side
    on_road = centres.query(field.sites.points)[0] > 0.115 * side
    closed = wcsg.Sites(field.sites.ids, field.sites.x, field.sites.y, forbidden=on_road)
    islands = find_islands(wcsg.reduce(replace(field, sites=closed)))
    assert np.count_nonzero(islands.weight) == 7


def test_hamlets_lie_out_of_range_of_one_town(generate):
    field = generate(pattern="hamlets")
    sizes, weights = islands_of(field)
    assert sizes[0] > 0.7 * len(field.sites) and sizes[1] < 12
    assert weights[0] > field.total_weight / 2 and (weights[1:] > 0).sum() >= 10


def test_the_decoy_lures_the_papers_heuristic_from_a_better_mainland(generate):
    field = generate(pattern="decoy")
    sizes, weights = islands_of(field)
    assert sizes[1] < sizes[0] / 10
    assert wcsg.solve(field, "pba").covered_weight <= weights[1]
    assert wcsg.solve(field, effort=0.05).covered_weight > 1.5 * weights[1]
    assert wcsg.solve(replace(field, budget=5), effort=0.05).covered_weight <= weights[1]
