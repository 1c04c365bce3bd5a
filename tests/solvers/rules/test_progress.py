"""A share with devices, which takes two searches: one to learn what it is a share of."""

import threading
from itertools import pairwise

import pytest

import wcsg
from benchmarks.cases import street_lights
from wcsg.physics.memo import forget_reductions
from wcsg.solvers import task
from wcsg.solvers.rules.search import search

FIELD = street_lights(1, 500, 150)


@pytest.fixture(autouse=True)
def as_if_huge(monkeypatch):
    monkeypatch.setattr(task, "_QUICK_PAIRS", 0)
    forget_reductions()


def test_the_bar_rises_from_the_start_and_shows_only_valid_plans():
    reports = []
    result = wcsg.solve(FIELD, share=0.9, effort=0.2, progress=reports.append)
    first = next(i for i, now in enumerate(reports) if now.cost is not None)
    fractions = [now.fraction or 0 for now in reports]
    assert len(set(fractions[:first])) > 3 and fractions[-1] == pytest.approx(1)
    assert all(later > earlier - 0.1 for earlier, later in pairwise(fractions))
    costs = [now.cost for now in reports[first:]]
    assert costs == sorted(costs, reverse=True) and costs[-1] >= result.cost


@pytest.mark.parametrize("reports_before_stop", [1, 2, 5])
def test_a_stop_keeps_the_plan_that_was_reported(reports_before_stop):
    stop, costs = threading.Event(), []

    def note(now):
        if now.cost is not None and not stop.is_set():
            costs.append(now.cost)
        if len(costs) == reports_before_stop:
            stop.set()

    result = wcsg.solve(FIELD, share=0.9, progress=note, cancel=stop)
    assert stop.is_set() and result.has_plan and result.cost <= costs[-1]


def test_a_first_step_that_runs_out_of_its_time_does_not_end_the_run(monkeypatch):
    def out_of_time(_):
        raise task.StoppedEarly

    monkeypatch.setattr(search, "plain_search", out_of_time)
    assert wcsg.solve(FIELD, share=0.5, effort=0.1).covered_weight > 0
