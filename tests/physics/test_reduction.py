import itertools
import math
import weakref
from dataclasses import replace

import networkx as nx
import pytest

import wcsg
from tests.cases import corridor, figure2, random_field, random_graph
from wcsg import Cells, Field, Instance, Sites, SteinerProblem
from wcsg.compiling.preparing import prepare
from wcsg.fields.examples import example
from wcsg.physics import reduction
from wcsg.solvers.kernel_needs import kernels_named
from wcsg.solvers.table import USUALLY_COMPARED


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


@pytest.fixture
def reductions(monkeypatch):
    made, usual = [], reduction._reduce
    monkeypatch.setattr(reduction, "_reduce", lambda *a, **k: made.append(1) or usual(*a, **k))
    return made


def test_a_solve_and_its_exports_reduce_once_at_any_budget(reductions, tmp_path):
    prepare(kernels_named(*USUALLY_COMPARED))  # which reduces a toy field
    reductions.clear()
    field = corridor([9, 0, 8], 2)
    for name in ("plan.xlsx", "report.html"):
        wcsg.export(field, wcsg.solve(field), tmp_path / name)
    assert wcsg.solve(replace(field, budget=3)).covered_weight == 17
    assert len(reductions) == 1
    assert wcsg.solve(replace(field, transmission_range=2)).covered_weight == 17
    assert wcsg.solve(replace(field, cells=wcsg.Cells([0], [1], 5))).covered_weight == 5
    assert len(reductions) == 3


def test_reductions_are_not_kept_for_ever():
    fields = [corridor([1, 2], 1) for _ in range(40)]
    graphs = [weakref.ref(reduction.as_graph(field)) for field in fields]
    assert [graph() is not None for graph in graphs] == [False] * 24 + [True] * 16
    fields.clear()
    assert not any(graph() for graph in graphs)


def test_the_public_reduction_is_the_callers_own():
    field = corridor([1, 2], 1)
    wcsg.reduce(field).profit[:] = 0
    assert wcsg.solve(field, "pba").covered_weight == 2
