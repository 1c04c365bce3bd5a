"""Plans under rules on fields too large for brute force."""

import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import wcsg
from tests.cases import corridor, shaped_field
from tests.contract import field_with_devices, obeys, ruled_problem
from wcsg.model.placement import Placement, placements_at
from wcsg.physics.verify import verify
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan
from wcsg.plans.reasons import ONE_ROUTE, why_uncovered
from wcsg.plans.risks import risks_of
from wcsg.solvers.rules.exact import exact


def delivered(plan, without):
    """The counted weight that is still seen once a sensor has failed."""
    graph = plan.graph.to_networkx()
    gateways = {plan.result.sensors[i] for i in plan.gateways}
    parts = list(nx.connected_components(graph.subgraph(set(plan.result.sensors) - {without})))
    if gateways:
        parts = [set().union(*(part for part in parts if part & gateways))]

    def weight(part):
        held = part | {t for t in plan.result.covered if part & set(graph[t])}
        return sum(graph.nodes[node]["profit"] for node in held)

    return max(map(weight, parts), default=0)


@pytest.mark.parametrize("seed", range(64))
def test_failures_are_what_removing_each_sensor_gives(seed):
    problem = ruled_problem(seed)
    plan = Plan.of(problem, wcsg.solve(replace(problem, budget=1e6), effort=0.05))
    left = [delivered(plan, sensor) for sensor in plan.result.sensors]
    total = plan.result.covered_weight
    assert failures_of(plan).lost == pytest.approx(total - np.array(left), abs=1e-9 * total)


def test_a_failure_loses_what_scoring_the_other_sensors_does():
    """After a failure, any route will do, so the others are scored without the rules on routes."""
    checked = 0
    for problem in map(ruled_problem, range(128)):
        if problem.coverage > 1 or not isinstance(problem, wcsg.Instance):
            continue
        plan = Plan.of(problem, wcsg.solve(replace(problem, budget=1e6), effort=0.05))
        lenient = replace(problem, max_hops=None, two_routes=False)
        for failed, lost in zip(plan.placements, failures_of(plan).lost, strict=True):
            left = wcsg.score(lenient, set(plan.placements) - {failed}).covered_weight
            assert left == pytest.approx(plan.result.covered_weight - lost, abs=1e-9)
            checked += 1
    assert checked > 40


@pytest.mark.parametrize("pattern", ["area", "villages"])
def test_two_routes_and_a_coverage_of_two_survive_any_failure_but_a_gateways(pattern):
    field = shaped_field(pattern, 1)
    field = replace(field, sites=replace(field.sites, uplink=np.arange(len(field.sites)) % 90 == 0))
    field = replace(field, two_routes=True, coverage=2, max_hops=6)
    plan = Plan.of(field, wcsg.solve(field, effort=0.1))
    fallible = np.delete(np.array(plan.result.sensors), plan.gateways)
    assert len(fallible) > 10
    assert {delivered(plan, sensor) for sensor in fallible} == {plan.result.covered_weight}
    assert "No single failure but a gateway's loses any weight." in risks_of(plan)


@pytest.mark.parametrize("seed", range(48))
def test_the_verifier_agrees_with_the_contract_on_any_set(seed):
    random = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(7, 0.45, seed=seed)
    gateways = set(random.choice(7, seed // 4 % 3).tolist())
    nx.set_node_attributes(graph, dict.fromkeys(gateways, True), "uplink")
    graph.graph["rules"] = {
        "max_hops": 1 + seed % 5 // 3 if seed & 1 else None,
        "two_routes": bool(seed & 2),
    }
    problem = wcsg.SteinerProblem.from_networkx(graph, 9)
    for _ in range(12):
        chosen = set(np.flatnonzero(random.random(7) < 0.7).tolist())
        if obeys(graph.subgraph(chosen), gateways & chosen, problem, gateways):
            assert verify(problem, placements_at(chosen)).cost == len(chosen)
        else:
            with pytest.raises(wcsg.InputError):
                verify(problem, placements_at(chosen))


def test_the_verifier_knows_each_devices_range_and_each_sites_choice():
    devices = [wcsg.Device("near", 1), wcsg.Device("far", 2, 0, 2)]
    field = replace(corridor([1, 1, 1], 9), devices=devices)
    assert verify(field, [Placement("s0", "far"), Placement("s2", "far")]).cost == 6
    with pytest.raises(wcsg.InputError, match="2 separate"):
        verify(field, [Placement("s0", "far"), Placement("s2", "near")])
    with pytest.raises(wcsg.InputError, match="no device that the site may hold"):
        verify(replace(field, sites=replace(field.sites, devices="near")), [Placement("s0", "far")])


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ({"max_hops": 2}, "more than 2 hops from any gateway"),
        ({"two_routes": True}, ONE_ROUTE),
        ({"coverage": 2}, "only one site sees it, and it needs 2"),
    ],
)
def test_the_rule_in_the_way_is_named(rule, reason):
    field = replace(corridor([1, 0, 0, 0, 5], 9, required=[1, 0, 0, 0, 0]), **rule)
    assert why_uncovered(Plan.of(field, wcsg.solve(field, effort=0.05)))[-1] == reason
    if "coverage" not in rule:
        both = replace(field, sites=replace(field.sites, required=[1, 0, 0, 0, 1]), coverage=2)
        result = wcsg.solve(both)
        words = "at most 2 hops" if "max_hops" in rule else "two routes"
        assert (result.status, f"required with {words}, whatever" in result.note) == (
            "infeasible",
            True,
        )


@pytest.mark.parametrize("seed", range(3))
def test_no_bound_on_the_way_falls_below_the_optimum(seed, monkeypatch):
    """On graphs with costs on their edges, whose relaxations are far from whole."""
    random, graph = np.random.default_rng(seed), nx.Graph(rules={"max_hops": 8})
    for u, v in nx.gnm_random_graph(60, 200, seed=seed).edges:
        graph.add_nodes_from((node, {"cost": 0, "profit": node % 7}) for node in (u, v))
        graph.add_node((u, v), cost=int(random.integers(1, 11)))
        graph.add_edges_from([(u, (u, v)), (v, (u, v))])
    graph.nodes[0]["required"] = True
    problem = wcsg.SteinerProblem.from_networkx(graph, 40)
    monkeypatch.setattr(exact, "_RELAXED_TURNS", 0)
    proof = wcsg.solve(problem, "exact", effort=0)
    assert proof.status == "optimal"
    assert min(now.bound for now in proof.history) >= proof.covered_weight
    assert (
        0.97 * proof.covered_weight
        <= wcsg.solve(problem, effort=0.2).covered_weight
        <= proof.covered_weight
    )


def test_two_routes_go_round_the_blocks_that_pay():
    """No chain of small moves leads there from the plan without the rule."""
    size = {"rows": 100, "cols": 100, "sites": 1500, "critical_cells": 4500, "budget": 60}
    ranges = {"sensing_range": 3.5, "transmission_range": 5}
    field = wcsg.generate(12, pattern="streets", two_routes=True, **size, **ranges)
    best_known = 32_671
    for seed in range(2):
        assert wcsg.solve(field, seed=seed).covered_weight >= 0.98 * best_known


def test_a_seed_gives_the_same_plan_on_any_number_of_cores():
    field = replace(shaped_field("streets", 2), two_routes=True)
    assert len({wcsg.solve(field, effort=0.05, threads=n).sensors for n in (1, 3)}) == 1


@pytest.mark.parametrize("algorithm", ["search", "exact"])
def test_a_run_that_is_stopped_at_once_still_has_a_plan(algorithm):
    stop = threading.Event()
    stop.set()
    field = replace(shaped_field("area", 2), coverage=2)
    for problem in (field, field_with_devices(1, 40)):
        for share in (None, 0.5):
            result = wcsg.solve(problem, algorithm, share=share, cancel=stop)
            assert result.status in ("feasible", "optimal", "infeasible")


@pytest.mark.parametrize("rule", [{"two_routes": True}, {"max_hops": 7}])
def test_the_first_plan_under_a_rule_is_most_of_the_last(rule):
    """Giving the plain plan all its routes would break the budget, and leave no plan to stop at."""
    field = wcsg.generate(3, transmission_range=2, budget=40, **rule)
    first, last = (wcsg.solve(field, effort=effort).covered_weight for effort in (0, 0.3))
    assert first >= 0.6 * last


def graph_of(nodes, edges, budget, **rules):
    graph = nx.Graph([tuple(edge) for edge in edges.split()], rules=rules)
    nx.set_node_attributes(graph, nodes)
    return wcsg.SteinerProblem.from_networkx(graph, budget)


@pytest.mark.parametrize("share", [None, 0.8])
@pytest.mark.parametrize("seed", range(4))
def test_a_prohibitive_site_or_a_treasure_behind_it_does_not_blunt_a_proof(
    seed, share, monkeypatch
):
    monkeypatch.setattr(exact, "_TRYING_ALL", 0)
    field = wcsg.generate(seed, rows=6, cols=6, critical_cells=16, sites=24, budget=6)
    graph = wcsg.reduce(replace(field, transmission_range=2.2, coverage=2)).to_networkx()
    best = wcsg.solve(wcsg.SteinerProblem.from_networkx(graph, 6), "exhaustive", share=share)
    graph.add_node("dear", cost=1e12, profit=0 if share else 1e12)
    graph.add_edge("dear", field.sites.ids[0])
    found = wcsg.solve(wcsg.SteinerProblem.from_networkx(graph, 6), "exact", share=share, effort=0)
    value = "cost" if share else "covered_weight"
    assert (found.status, getattr(found, value)) == ("optimal", getattr(best, value))


@pytest.mark.parametrize("algorithm", ["search", "exact", "exhaustive"])
def test_a_rule_is_blamed_only_if_the_budget_would_do_without_it(algorithm):
    nodes = {"g": {"uplink": True}, "r": {"required": True}}
    notes = [
        wcsg.solve(graph_of(nodes, "ga gb ar br", budget, two_routes=True), algorithm).note
        for budget in (3, 2)
    ]
    assert ["two routes" in note for note in notes] == [True, False]


@pytest.mark.parametrize("gateway", [True, False])
def test_a_share_that_is_stopped_early_has_a_plan_and_says_what_it_is_of(gateway):
    field = wcsg.generate(2, sites=300, transmission_range=2)
    sites = replace(field.sites, uplink=np.arange(300) < 3 * gateway)
    devices = [wcsg.Device("camera", 3), wcsg.Device("relay", 1, 0, 4)]
    field, cancel = replace(field, sites=sites, devices=devices, max_hops=3), threading.Event()
    cancel.set()
    result = wcsg.solve(field, share=1, cancel=cancel)
    assert result.has_plan and f"a weight of {result.covered_weight:,.0f}," in result.note


def test_a_cell_is_beyond_the_hop_limit_if_only_a_relay_could_stand_near_it():
    field = wcsg.Instance(
        wcsg.Field(1, 3, 1),
        wcsg.Cells([0], [2], [1]),
        wcsg.Sites("abc", [0.5, 2.5, 1.5], 0.5, uplink=[True, False, False]),
        1,
        1,
        99,
        devices=[wcsg.Device("camera", 1, 0.8, 1), wcsg.Device("relay", 1, 0, 2)],
        max_hops=1,
    )
    assert why_uncovered(Plan.of(field, wcsg.solve(field))) == ["more than 1 hop from any gateway"]


def test_a_plan_that_pays_for_a_terminal_scores_as_it_was_solved(tmp_path):
    problem = graph_of({"t": {"terminal": True, "profit": 5, "cost": 1, "required": True}}, "at", 3)
    wcsg.save(problem, tmp_path / "plan.json", result := wcsg.solve(problem))
    for plan in (result, tmp_path / "plan.json"):
        score = wcsg.score(problem, plan)
        assert (score.covered_weight, score.cost, score.faults) == (5, 2, [])
