import networkx as nx
import numpy as np
import pytest

import wcsg
from tests.cases import corridor, random_problem
from tests.plans.worked import plan_of, ring, street, street_plan
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan


def failures_one_by_one(plan):
    graph = plan.graph.to_networkx()
    gateway = plan.result.sensors[plan.gateways[0]] if len(plan.gateways) else None
    for sensor in plan.result.sensors:
        parts = list(nx.connected_components(graph.subgraph(set(plan.result.sensors) - {sensor})))
        working = [part for part in parts if gateway is None or gateway in part]
        held = [p | ({u for v in p for u in graph[v]} & set(plan.result.covered)) for p in working]
        left = max((sum(graph.nodes[v]["profit"] for v in nodes) for nodes in held), default=0)
        yield plan.result.covered_weight - left, len(parts) > (sensor != gateway)


def test_failures_agree_with_removing_each_sensor():
    checked = 0
    for seed in range(120):
        problem = random_problem(seed, 45)
        plan = Plan.of(problem, wcsg.solve(problem, ["ga", "pba"][seed // 2 % 2], share=0.9))
        found = failures_of(plan)
        expected = np.array(list(failures_one_by_one(plan))).reshape(-1, 2)
        slack = 1e-9 * plan.result.covered_weight
        assert found.lost == pytest.approx(expected[:, 0], abs=slack), seed
        assert list(found.splits) == list(expected[:, 1]), seed
        checked += found.splits.sum()
    assert checked > 200


def test_a_failure_loses_all_that_lies_behind_it():
    found = failures_of(street_plan())
    assert list(found.lost) == [5 + 3 + 2, 3 + 2, 2, 2]
    assert list(found.splits) == [True, True, True, False]


def test_gateways_can_be_taken_never_to_fail():
    plan = street_plan()
    found = failures_of(plan).beside_gateways(plan)
    assert (list(found.lost), list(found.splits)) == ([0, 5, 2, 2], [False, True, True, False])


def test_without_a_gateway_the_heavier_part_survives():
    found = failures_of(plan_of(corridor([5, 3, 2], 3), "s0 s1 s2"))
    assert (list(found.lost), list(found.splits)) == ([5, 3 + 2, 2], [False, True, False])


def test_in_a_ring_a_sensor_loses_only_its_own_cell():
    assert list(failures_of(plan_of(ring(), "a b c d")).lost) == [10, 2, 3, 4]


def test_a_second_gateway_takes_over():
    found = failures_of(plan_of(corridor([5, 3, 2], 3, uplink=[1, 0, 1]), "s0 s1 s2"))
    assert list(found.lost) == [5, 3, 2] and not found.splits.any()


def test_an_empty_plan_has_no_failures():
    assert len(failures_of(Plan.empty(street())).lost) == 0
