import itertools
import math
from dataclasses import replace

import networkx as nx
import pytest

import wcsg
from tests.cases import corridor, figure2, random_field, random_graph
from wcsg import Cells, Field, Instance, Sites, SteinerProblem
from wcsg.studies.examples import example


def edges_of(problem):
    return set(map(frozenset, problem.to_networkx().edges))


@pytest.mark.parametrize("seed", range(40))
def test_reduction_agrees_with_plain_geometry(seed):
    instance = random_field(seed, 40)
    sites = instance.sites
    at = {i: p for i, p, no in zip(sites.ids, sites.points, sites.forbidden, strict=True) if not no}
    links = {
        frozenset(pair)
        for pair in itertools.combinations(at, 2)
        if math.dist(at[pair[0]], at[pair[1]]) <= instance.transmission_range
    }
    covers = {
        frozenset([site, (row, col)])
        for site, (row, col) in itertools.product(at, instance.cells.ids)
        if all(
            math.dist(at[site], (col + dx, row + dy)) <= instance.sensing_range
            for dx, dy in itertools.product((0, 1), repeat=2)
        )
    }
    assert edges_of(wcsg.reduce(instance)) == links | covers


@pytest.mark.parametrize("size", [1, 0.1, 0.3, 7, 1234.5])
@pytest.mark.parametrize(("scale", "cells", "links"), [(1, 4, 1), (1 - 1e-7, 0, 0)])
def test_ranges_that_land_exactly_on_a_corner_count(size, scale, cells, links):
    sites = Sites(["a", "b"], [size, 2 * size], [size, 2 * size])
    reach = math.sqrt(2) * size * scale
    instance = Instance(
        Field(2, 2, size), Cells([0, 0, 1, 1], [0, 1, 0, 1]), sites, reach, reach, 1
    )
    graph = wcsg.reduce(instance).to_networkx()
    assert graph.degree["a"] == cells + links
    assert wcsg.solve(instance, "exhaustive").covered_weight == cells


def test_the_paper_example_reduces_to_figure_2():
    graph = wcsg.reduce(example("paper")).to_networkx()
    names = {(row, col): f"t{row + 1},{col + 1}" for row, col in example("paper").cells.ids}
    assert nx.utils.graphs_equal(nx.relabel_nodes(graph, names), figure2().to_networkx())


@pytest.mark.parametrize("seed", range(10))
def test_networkx_round_trip(seed):
    problem = random_graph(seed)
    assert SteinerProblem.from_networkx(problem.to_networkx()) == problem


def test_the_digest_sees_one_changed_weight():
    weights = [1.0] * 1500
    before = corridor(weights, 3)
    weights[777] = 2
    assert before != corridor(weights, 3)
    assert before == replace(before, budget=3.0)
