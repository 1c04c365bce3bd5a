"""The limit on pairs counts those that a plan could use. Small limits stand in for large fields."""

import re
from dataclasses import replace

import numpy as np
import pytest

import wcsg
from tests.cases import exactly, objective, random_field
from tests.contract import field_with_devices, optima, with_uplinks
from wcsg import Cells, Device, Field, InputError, Instance, Sites, Terrain
from wcsg.model import limits
from wcsg.model.problem import Omitted
from wcsg.physics import edges, links, verify
from wcsg.physics.edges import spread_out
from wcsg.physics.memo import forget_reductions
from wcsg.physics.reduction import as_graph
from wcsg.plans.advice import advice
from wcsg.plans.plan import Plan
from wcsg.plans.reasons import why_uncovered
from wcsg.studies.rule_costs import hop_curve, price_of_rule, without_each_rule

SENSOR, GATEWAY = Device("sensor", 1), Device("gateway", 5, 0, uplink=True)


@pytest.fixture
def limit(monkeypatch):
    def set_to(pairs_at_most):
        forget_reductions()
        monkeypatch.setattr(limits, "MAX_PAIRS", pairs_at_most)

    yield set_to
    forget_reductions()


def town(gateway_sites, radio=30, max_hops=1):
    """100 poles on a lattice. Each sees its own cell, and at first all are in range of all."""
    row, col = np.divmod(np.arange(100), 10)
    fits = [None if site in gateway_sites else "sensor" for site in range(100)]
    sites = Sites(map(str, range(100)), col + 0.5, row + 0.5, 0, devices=fits)
    rules = {"devices": (SENSOR, GATEWAY), "max_hops": max_hops}
    return Instance(Field(10, 10), Cells(row, col), sites, 0.75, radio, 15, **rules)


def hills(radio):
    random = np.random.default_rng(0)
    row, col = np.divmod(np.arange(400), 20)
    sites = Sites(map(str, range(400)), *random.uniform(0, 2000, (2, 400)))
    ground = {"terrain": Terrain(random.uniform(0, 60, (20, 20)), 100)}
    ground |= {"frequency": 868, "max_path_loss": 105} if radio else {}
    return Instance(Field(20, 20, 100), Cells(row, col), sites, 3000, 3000, 5, **ground)


def edge_set(graph):
    return set(map(tuple, np.sort(graph.edges, axis=1).tolist()))


def counted_in(refusal):
    return int(re.search(r"at least ([\d,]+)", str(refusal.value))[1].replace(",", ""))


@pytest.mark.parametrize("seed", range(60))
def test_the_usable_edges_hold_every_plan_and_score_any_other(seed, monkeypatch):
    random = np.random.default_rng(seed)
    field = field_with_devices(seed) if seed % 2 else with_uplinks(random_field(seed, 9), random)
    rules = {"max_hops": seed // 2 % 4, "two_routes": seed % 3 == 0, "coverage": 1 + seed % 5 // 4}
    field = replace(field, **rules)
    some = [site for site in field.sites.ids if random.random() < 0.7]
    score = wcsg.score(field, some)
    monkeypatch.setattr(edges, "_ALL_LISTED_UP_TO", -1)
    monkeypatch.setattr(verify, "MAX_PAIRS", -1)
    forget_reductions()
    for share, best in zip((None, 0.7), optima(field, 0.7), strict=True):
        assert objective(wcsg.solve(field, "exhaustive", share=share)) == exactly(best)
    again = wcsg.score(field, some)
    assert (again.networks, again.covered_weight) == (score.networks, score.covered_weight)
    assert bool(again.faults) == bool(score.faults)


def test_a_star_counts_only_the_links_from_sensors_to_gateways(limit):
    limit(298)  # two gateways that each link to 99 sensors, and 100 cells
    field = town({0, 99})
    graph, result = as_graph(field), wcsg.solve(field)
    assert (len(graph.edges), graph.omitted) == (298, Omitted.UNUSABLE_LINKS)
    assert (result.covered_weight, result.note) == (10, "")
    assert len(Plan.of(field, result).links) == 11 * 10 / 2  # among its own, all are shown
    assert wcsg.reduce(field) == graph


def test_the_public_reduction_has_every_edge_that_fits(monkeypatch):
    monkeypatch.setattr(edges, "_ALL_LISTED_UP_TO", 0)
    field = town({0})
    assert len(as_graph(field).edges) == 99 + 100
    assert len(wcsg.reduce(field).edges) == len(as_graph(replace(field, max_hops=None)).edges)
    assert len(as_graph(field).edges) == 99 + 100  # whatever was reduced before


def test_gateways_need_no_links_to_each_other(limit):
    limit(100)
    field = replace(
        town(()), devices=(), sites=replace(town(()).sites, devices=None, cost=1, uplink=True)
    )
    assert wcsg.solve(replace(field, max_hops=None)).covered_weight == 15


def test_coverage_beyond_the_hop_limit_does_not_count(limit):
    limit(20)
    field = town({0}, radio=1, max_hops=2)
    result = wcsg.solve(field)
    assert result.covered_weight == 5 and Omitted.UNUSABLE_COVERAGE in as_graph(field).omitted
    reasons = why_uncovered(Plan.of(field, result))
    assert reasons[99] == "too few sites with a route to a gateway within 2 hops see it"


def test_messages_name_the_hop_limit_where_the_graph_ends_at_it(monkeypatch):
    monkeypatch.setattr(edges, "_ALL_LISTED_UP_TO", 0)
    field = town({0}, radio=1, max_hops=2)
    reasons = why_uncovered(Plan.of(field, wcsg.solve(field)))
    assert reasons[99] == "more than 2 hops from any gateway"
    assert "no route to any uplink within 2 hops" in advice(field)[0]
    far = replace(field, sites=replace(field.sites, required=np.arange(100) == 99))
    assert "'99' to an uplink within 2 hops" in wcsg.solve(far).note


def test_a_star_with_too_many_possible_gateways_gets_a_plan_but_no_proof(limit):
    field = replace(town(range(100), radio=3), budget=30)
    best = wcsg.solve(field).covered_weight
    limit(1000)
    result = wcsg.solve(field)
    assert result.covered_weight == best == 25
    assert (result.status, result.upper_bound) == ("feasible", None)
    assert "evenly spread" in result.note
    sensors = [node for node in as_graph(field).ids if node[1] == "sensor"]
    assert (as_graph(field).adjacency[as_graph(field).numbers_of(sensors)].sum(axis=1) > 1).all()
    with pytest.raises(InputError, match="no proof"):
        wcsg.solve(field, "exact")
    for site in map(str, range(90)):  # any gateway still scores as it would work
        assert wcsg.score(field, [(site, "gateway"), str(int(site) + 10)]).covered_weight == 1


def test_a_rule_that_keeps_a_field_within_the_limit_has_no_price(limit):
    limit(298)
    plan = Plan.of(town({0, 99}), wcsg.solve(town({0, 99})))
    (variant,) = without_each_rule(plan)
    assert "cannot be priced" in price_of_rule(plan.problem, plan.result, variant)
    assert [point.value for point in hop_curve(plan) if point.result.has_plan] == [1]


def test_spread_sites_leave_none_far_from_one():
    field = town(())
    chosen = spread_out(field, np.ones(100, bool), 25)
    gaps = np.linalg.norm(field.sites.points[:, None] - field.sites.points[chosen], axis=2)
    assert 16 <= chosen.sum() <= 25 and gaps.min(axis=1).max() <= 2**0.5


@pytest.mark.parametrize("radio", [False, True])
def test_pairs_that_the_ground_takes_away_do_not_count(limit, radio):
    field = hills(radio)
    whole = wcsg.reduce(field)
    assert len(whole.edges) < 400 * 399 / 2 / 2  # far fewer than the links in range alone
    limit(len(whole.edges))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(links, "_FEW_PATHS", 0)
        assert edge_set(as_graph(field)) == edge_set(whole)
        assert wcsg.solve(field, "pba").has_plan


@pytest.mark.parametrize("field", [hills(False), hills(True), town({0}, max_hops=2), town(())])
@pytest.mark.parametrize("share", [0.3, 0.99])
def test_a_refusal_states_no_false_count(limit, field, share):
    existing = len(wcsg.reduce(field).edges)
    limit(int(share * existing))
    with pytest.raises(InputError) as refusal:
        as_graph(field)
    assert share * existing < counted_in(refusal) <= existing


def test_a_clear_excess_on_real_ground_is_refused_from_a_sample(limit, monkeypatch):
    field = hills(True)
    limit(len(wcsg.reduce(field).edges) // 3)
    for name in ("links_of", "coverage_of"):
        monkeypatch.setattr(edges, name, None)
    with pytest.raises(InputError, match="links and coverage pairs"):
        as_graph(field)


def test_too_many_paths_to_trace_are_refused_as_such(limit, monkeypatch):
    limit(70_000)
    monkeypatch.setattr(limits, "MAX_RADIO_PATHS", 75_000)
    with pytest.raises(InputError, match="at least 79,800 radio paths to trace"):
        as_graph(hills(True))


@pytest.mark.parametrize("order", [1, -1])
def test_a_device_without_a_radio_does_not_inherit_the_links_of_one_with(order):
    devices = (Device("deaf", 5, frequency=868, max_path_loss=50), Device("plain", 1))[::order]
    sites, cells = Sites("ab", [500, 1500], 500, 0), Cells([0, 0], [0, 1])
    field = Instance(Field(1, 2, 1000), cells, sites, 800, 1200, 2, devices=devices)
    assert wcsg.solve(field, "exhaustive").covered_weight == 2
