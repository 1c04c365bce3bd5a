import threading

import numpy as np
import pytest

import wcsg
from tests.cases import FIELDS, corridor, exactly, objective, random_problem
from tests.solvers.test_search import assert_no_idle_sensor
from wcsg.solvers.exact import exact, formulation, relaxation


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
def test_pooled_entries_agree_with_exhaustive(pools, monkeypatch):
    monkeypatch.setattr(formulation, "_pools", lambda network: pools)
    check_against_exhaustive(range(800, 920), 22, effort=0)


def test_wrong_multipliers_from_the_library_cannot_cause_a_false_proof(monkeypatch):
    honest, random = relaxation.Relaxation._bound, np.random.default_rng(0)

    def noisy(self, objective, multipliers):
        return honest(self, objective, multipliers * random.normal(1, 0.05, len(multipliers)))

    monkeypatch.setattr(relaxation.Relaxation, "_bound", noisy)
    check_against_exhaustive(range(1000, 1060), 12, effort=0)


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


def test_too_large_an_instance_gets_a_cheap_bound_and_says_so(monkeypatch):
    monkeypatch.setattr(exact, "MAX_SITES", 100)
    field = wcsg.load(FIELDS / "n25-01.json")
    result = wcsg.solve(field, "exact", effort=0.1)
    assert (result.status, "too large to prove" in result.note) == ("feasible", True)
    assert 1149 <= result.upper_bound < field.total_weight / 1.5
