import threading

import numpy as np
import pytest

import wcsg
from tests.cases import FIELDS, corridor, exactly, objective, random_problem, shaped_field
from tests.solvers.search.test_search import assert_no_idle_sensor
from wcsg.solvers.exact import tree
from wcsg.solvers.exact.relaxation import relaxation, ways


class StopAfter(threading.Event):
    """Reads as set from the given look on: a stop at a repeatable point of the run."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


def check_against_exhaustive(seeds, size=18, **options):
    for seed in seeds:
        problem, share = random_problem(seed, size), [None, None, 1, 0.6][seed // 2 % 4]
        truth = wcsg.solve(problem, "exhaustive", share=share)
        found = wcsg.solve(problem, "exact", share=share, threads=1, **options)
        assert found.status == truth.status, seed
        assert objective(found) == exactly(objective(truth)), seed
        assert_no_idle_sensor(problem, found)


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_without_a_warm_start_it_agrees_with_exhaustive(first):
    check_against_exhaustive(range(first, first + 200), 22, effort=0)


def test_with_a_warm_start_it_agrees_with_exhaustive():
    check_against_exhaustive(range(600, 720), effort=0.05)


@pytest.mark.parametrize("pools", [1, 2])
def test_pooled_ways_agree_with_exhaustive(pools, monkeypatch):
    monkeypatch.setattr(ways, "_pools", lambda network: pools)
    check_against_exhaustive(range(800, 920), 22, effort=0)


@pytest.mark.parametrize("noise", [0.05, 3])
def test_wrong_multipliers_cannot_cause_a_false_proof(noise, monkeypatch):
    honest, random = relaxation.run_rounds, np.random.default_rng(0)

    def noisy(model, box, rows, point, *rest):
        for multipliers in (rows.multiplier, rows.mean):
            multipliers *= random.lognormal(0, noise, len(multipliers))
        return honest(model, box, rows, point, *rest)

    monkeypatch.setattr(relaxation, "run_rounds", noisy)
    monkeypatch.setattr(relaxation, "_STEP", 1)
    check_against_exhaustive(range(1000, 1060), 14, effort=0)


def test_short_of_memory_it_still_proves_the_same(monkeypatch):
    field = shaped_field("streets", 3, side=16)
    best = wcsg.solve(field, "exact", effort=0.2).covered_weight
    monkeypatch.setattr(tree, "_MOST_BYTES", 0)
    found = wcsg.solve(field, "exact", effort=1e-9)
    assert (found.status, found.covered_weight) == ("optimal", best)


def test_a_bound_returned_early_is_never_past_the_optimum():
    early = 0
    for seed in range(1100, 1170):
        problem, share = random_problem(seed, 22), [None, 0.8][seed // 2 % 2]
        best = objective(wcsg.solve(problem, "exhaustive", share=share))
        for looks in (0, 3, 6, 12) if best is not None else ():
            cancel = StopAfter(looks)
            found = wcsg.solve(problem, "exact", share=share, effort=0, threads=1, cancel=cancel)
            assert found.status != "infeasible", seed
            early += found.status != "optimal"
            if share:
                assert found.lower_bound <= best * (1 + 1e-12), seed
            else:
                assert found.upper_bound >= best * (1 - 1e-12), seed
    assert early > 60


def test_it_proves_a_full_size_field_without_the_search_and_its_bound_only_falls():
    result = wcsg.solve(wcsg.load(FIELDS / "n25-01.json"), "exact", effort=0)
    assert (result.status, result.covered_weight, result.upper_bound) == ("optimal", 1149, 1149)
    bounds = [now.bound for now in result.history]
    assert bounds == sorted(bounds, reverse=True) and bounds[0] > bounds[-1] == 1149


def test_the_plan_does_not_depend_on_the_cores():
    field = wcsg.generate(4, rows=9, cols=9, sites=170, critical_cells=25, max_weight=2, budget=14)
    assert len({wcsg.solve(field, "exact", effort=0, threads=n).sensors for n in (1, 2)}) == 1


def test_required_sites_beyond_the_budget_are_proved_infeasible():
    result = wcsg.solve(corridor([1, 1, 1, 1], 3, required=[1, 0, 0, 1]), "exact")
    assert (result.status, "Raise the budget" in result.note) == ("infeasible", True)


def run_until(field, enough, **options):
    """The run up to the first report that is `enough`, or else its 300th."""
    cancel, reports = threading.Event(), []

    def watch(now):
        reports.append(now)
        if enough(now) or len(reports) == 300:
            cancel.set()

    return wcsg.solve(field, "exact", progress=watch, cancel=cancel, **options)


def test_where_every_cell_matters_the_bound_comes_close():
    whole = {"pattern": "area", "critical_cells": 900, "max_weight": 1, "sites": 350}
    ranges = {"sensing_range": 4, "transmission_range": 5}
    field = wcsg.generate(1, rows=30, cols=30, budget=16, **whole, **ranges)
    result = run_until(field, lambda now: now.bound < 1.02 * now.covered_weight, effort=0.3)
    assert result.gap < 0.02


def test_the_plan_goes_on_improving_beside_the_bound():
    field = shaped_field("area", 1, side=40)
    start = wcsg.solve(field, effort=1e-9).covered_weight
    good = 0.995 * wcsg.solve(field, effort=0.5).covered_weight
    result = run_until(field, lambda now: now.covered_weight >= good, effort=1e-9)
    assert start < good <= result.covered_weight


def test_the_search_beside_the_bound_does_not_depend_on_the_cores():
    field = shaped_field("streets", 3, side=16)
    runs = [wcsg.solve(field, "exact", effort=1e-9, threads=n) for n in (1, 2, 3)]
    assert len({(run.sensors, tuple(now.bound for now in run.history)) for run in runs}) == 1
