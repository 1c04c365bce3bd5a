import csv
import threading
from dataclasses import replace

import numpy as np
import pytest

import wcsg
from tests.cases import FIELDS, corridor, exactly, objective, random_problem
from wcsg.model.placement import placements_at
from wcsg.physics.verify import verify
from wcsg.solvers.search import search
from wcsg.solvers.table import PAPER_HEURISTICS


@pytest.fixture(autouse=True)
def windows_for_wide_fields(monkeypatch):
    monkeypatch.setattr(search, "_WINDOWS_ABOVE", 250)
    monkeypatch.setattr(search, "_WINDOWS_ABOVE_ON_ROUTES", 250)


def wide_field(**site_options):
    """Searched in windows here, as only much larger ones are otherwise."""
    field = wcsg.generate(2, rows=44, cols=44, sites=4200, critical_cells=500, budget=320)
    sites = field.sites
    return replace(field, sites=wcsg.Sites(sites.ids, sites.x, sites.y, **site_options))


def assert_no_idle_sensor(problem, result):
    for sensor in result.sensors:
        rest = [s for s in result.sensors if s != sensor]
        paid = [] if isinstance(problem, wcsg.Instance) else list(result.covered)
        try:
            without = verify(problem, placements_at(rest + paid), within_budget=False)
        except wcsg.InputError:
            continue
        assert without.covered_weight < result.covered_weight, sensor


@pytest.mark.parametrize("share", [None, 1, 0.6])
def test_it_agrees_with_exhaustive(share):
    for seed in range(150):
        problem = random_problem(seed, 16)
        found = wcsg.solve(problem, share=share, effort=0.3, threads=1)
        assert objective(found) == exactly(
            objective(wcsg.solve(problem, "exhaustive", share=share))
        )
        assert_no_idle_sensor(problem, found)


def test_the_default_effort_comes_close_to_the_optimum_of_default_fields():
    rows = list(csv.DictReader((FIELDS / "values.csv").read_text().splitlines()))[:4]
    found = [wcsg.solve(wcsg.load(FIELDS / row["file"])).covered_weight for row in rows]
    assert (
        np.mean([value / int(row["best"]) for value, row in zip(found, rows, strict=True)]) > 0.995
    )


@pytest.mark.parametrize("field", [wcsg.generate(7), wide_field()], ids=["usual", "wide"])
def test_a_fixed_effort_gives_one_plan_on_any_number_of_cores(field):
    plans = {wcsg.solve(field, seed=5, effort=0.2, threads=n).sensors for n in (1, 2, 4)}
    assert len(plans) == 1


def test_windows_beat_the_paper_on_a_wide_field_with_costs_and_required_sites():
    luck = np.random.default_rng(0).random(4200)
    plain = wide_field()
    needed = np.isin(plain.sites.ids, wcsg.solve(plain, "pba").sensors[::100])
    field = wide_field(cost=0.6 + luck, required=needed, forbidden=(luck > 0.97) & ~needed)
    found = wcsg.solve(field, effort=0.5)
    assert found.covered_weight > 1.2 * wcsg.solve(field, "pba").covered_weight
    assert_no_idle_sensor(field, found)


@pytest.mark.parametrize("share", [0.7, 1])
@pytest.mark.parametrize("field", [wcsg.generate(7), wide_field()], ids=["usual", "wide"])
def test_the_second_goal_needs_fewer_sensors_than_the_paper(field, share):
    cost = wcsg.solve(field, share=share, effort=0.3).cost
    assert cost < 0.93 * wcsg.solve(field, "pba", share=share).cost


@pytest.mark.parametrize("share", [None, 0.9])
@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"effort": 0}, {"cancel": threading.Event()}])
def test_stopped_at_once_it_is_still_no_worse_than_the_paper(stop, share):
    stop.get("cancel", threading.Event()).set()
    field = wcsg.generate(3)
    paper = [objective(wcsg.solve(field, name, share=share)) for name in PAPER_HEURISTICS]
    found = objective(wcsg.solve(field, share=share, **stop))
    assert found <= min(paper) if share else found >= max(paper)


@pytest.mark.parametrize("field", [wcsg.generate(7), wide_field()], ids=["usual", "wide"])
def test_a_cancel_keeps_the_best_plan_reported(field):
    cancel, reports = threading.Event(), []

    def watch(now):
        reports.append(now.covered_weight)
        if len(reports) == 6:
            cancel.set()

    result = wcsg.solve(field, effort=300, progress=watch, cancel=cancel)
    assert reports == sorted(reports) and len(reports) < 20
    assert result.covered_weight == reports[-1] == result.history[-1].covered_weight


def test_a_warm_start_is_kept_and_an_invalid_one_is_repaired():
    field = wcsg.generate(7)
    good = wcsg.solve(field)
    assert wcsg.solve(field, effort=0, warm_start=good).covered_weight == good.covered_weight
    assert wcsg.solve(replace(field, budget=40), effort=0, warm_start=good).cost <= 40
    with pytest.raises(wcsg.InputError, match="no site or node 'elsewhere'"):
        wcsg.solve(field, warm_start=["elsewhere"])


def test_covering_all_that_can_be_reached_is_a_proof():
    assert wcsg.solve(corridor([1, 0, 2], 9)).status == "optimal"
    assert wcsg.solve(corridor([1, 0, 2], 2)).status == "feasible"


def test_a_budget_to_spare_is_not_wasted():
    field = wcsg.generate(7, budget=400)
    found = wcsg.solve(field, effort=0.5)
    assert found.status == "optimal" and found.cost < 0.93 * wcsg.solve(field, "pba", share=1).cost
