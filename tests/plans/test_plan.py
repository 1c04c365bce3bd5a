import copy

import numpy as np
import pytest

from tests.cases import corridor, figure2
from tests.plans.worked import farm_plan, plan_of, ring, street, street_plan
from wcsg import InputError
from wcsg.model.placement import Placement
from wcsg.plans.plan import FieldPlan, GraphPlan, Plan


def test_routes_run_from_the_gateway_to_each_sensor_and_cell():
    plan = street_plan()
    # The five sites come first, and then the cells of s0, s1, s3 and s4.
    assert list(plan.routes.hops) == [0, 1, 2, 3, -1, 1, 2, 4, -1]
    assert list(plan.routes.parent) == [-1, 0, 1, 2, -1, 0, 1, 3, -1]
    assert list(plan.covered) == [True, True, True, False]
    assert list(plan.senders[:5]) == [3, 2, 1, 0, 0]


def test_without_a_gateway_routes_start_in_the_middle():
    plan = plan_of(corridor([1] * 5, 5), "s0 s1 s2 s3 s4")
    assert (len(plan.gateways), list(plan.routes.hops[:5])) == (0, [2, 1, 0, 1, 2])


def test_routes_leave_out_one_link_of_a_ring():
    plan = plan_of(ring(), "a b c d")
    assert sorted(plan.links.tolist()) == [[0, 1], [0, 3], [1, 2], [2, 3]]
    assert (len(plan.route_links), list(plan.routes.hops[:4])) == (3, [0, 1, 2, 1])


def test_a_device_with_an_uplink_is_the_gateway():
    plan = farm_plan()
    assert (list(plan.gateways), list(plan.covered)) == ([0], [True, True, False])


def test_an_empty_plan_holds_nothing():
    plan = Plan.empty(street())
    assert not plan.result.has_plan and not plan.holds.any() and len(plan.route_links) == 0


def test_a_plan_is_of_its_problems_kind_however_it_is_made():
    field, graph = street_plan(), Plan.empty(figure2())
    for plan, kind in ((field, FieldPlan), (graph, GraphPlan)):
        made = Plan(plan.problem, plan.reduced, plan.result)
        copies = plan.with_result(plan.result), copy.copy(plan)
        assert {type(each) for each in (plan, made, *copies)} == {kind}
    assert field.as_field() is field
    with pytest.raises(InputError, match="no map"):
        graph.as_field()


def test_placements_are_found_by_their_node_numbers():
    found = farm_plan().placements_of(np.array([3, 0]))
    assert found == [Placement("s3", "camera"), Placement("s0", "hub")]
