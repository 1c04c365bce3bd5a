from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from tests.cases import corridor, figure2
from tests.contract import field_plans, graph_plans, ruled_problem
from tests.plans.worked import farm, street
from wcsg import InputError, Instance, SteinerProblem
from wcsg.physics.verify import verify
from wcsg.plans.scoring import Score
from wcsg.studies.second_opinion import best_for_the_money, verdict_on


def test_a_valid_plan_has_no_faults_whatever_it_costs():
    score = Score.of(street(budget=1), ["s1", "s0", "s1"])
    assert (score.sensors, score.cost, score.covered_weight) == (("s0", "s1"), 2, 8)
    assert (score.faults, str(score)) == ([], "Delivers 40% of the weight with 2 sensors.")


def test_only_the_gateways_network_delivers():
    score = Score.of(street(), ["s0", "s3", "s4"])
    assert (score.networks, score.cut_off) == ((("s0",), ("s3", "s4")), ("s3", "s4"))
    assert (score.covered_weight, score.seen_weight) == (5, 17)
    assert str(score).splitlines() == [
        "Delivers 25% of the weight with 3 sensors, though they see 85%.",
        "  It falls into 2 networks, so 2 of its 3 sensors cannot report.",
    ]
    delivered = score.delivered
    assert (delivered.sensors, delivered.covered) == (("s0",), ((0, 0),))


def test_without_a_gateway_the_network_that_sees_most_delivers():
    score = Score.of(corridor([1, 2, 0, 7], 3), ["s0", "s1", "s3"])
    assert (score.covered_weight, score.cut_off) == (7, ("s0", "s1"))


def test_every_network_with_an_uplink_delivers():
    score = Score.of(corridor([1, 0, 2, 0, 7], 3, uplink=[1, 0, 1, 0, 0]), ["s0", "s2", "s4"])
    assert (score.covered_weight, score.faults) == (3, ["1 of its 3 sensors reach no gateway."])


def test_a_forbidden_site_is_paid_for_and_not_counted():
    score = Score.of(corridor([1, 2], 2, forbidden=[0, 1]), ["s0", "s1"])
    assert (score.covered_weight, score.cost) == (1, 2)
    assert "On a forbidden site, and not counted: 's1'." in score.faults


def test_a_forbidden_site_is_no_network_of_its_own():
    assert len(Score.of(corridor([1, 2], 2, forbidden=[0, 1]), ["s0", "s1"]).faults) == 1


def test_nothing_is_delivered_without_the_required_gateway():
    score = Score.of(street(), ["s1"])
    assert (score.covered_weight, score.faults) == (0, ["Required, but left out: 's0'."])


def test_nothing_is_delivered_when_no_chosen_device_has_an_uplink():
    field = farm()
    score = Score.of(field, [(site, "camera") for site in field.sites.ids])
    assert (score.covered_weight, score.valid) == (0, False)
    assert score.faults == ["5 of its 5 sensors reach no gateway."]


def test_sensors_beyond_the_hop_limit_do_not_count():
    score = Score.of(
        replace(corridor([1, 2, 4], 3, required=[1, 0, 0]), max_hops=1), ["s0", "s1", "s2"]
    )
    assert (score.covered_weight, score.seen_weight, score.cut_off) == (3, 7, ("s2",))


def test_every_broken_rule_is_named():
    field = corridor([1, 2, 4, 8, 0, 16], 6, required=[1, 0, 0, 0, 0, 0])
    score = Score.of(replace(field, max_hops=2, two_routes=True), ["s0", "s1", "s2", "s3", "s5"])
    assert score.covered_weight == 3
    assert score.faults == [
        "It falls into 2 networks, so 1 of its 5 sensors cannot report.",
        "Over 2 hops from a gateway: 's3'.",
        "Without two routes to a gateway: 's2', 's3'.",
        "Under the rules, only 2 of its 5 sensors can be counted.",
    ]


@pytest.mark.parametrize(
    ("rules", "weight"),
    [({"max_hops": 1}, 14), ({"two_routes": True}, 12), ({"max_hops": 0, "two_routes": True}, 8)],
)
def test_without_a_gateway_the_best_part_within_the_rules_counts(rules, weight):
    field = replace(corridor([1, 2, 8, 4, 1], 5), **rules)
    assert Score.of(field, field.sites.ids).covered_weight == weight


def test_of_nodes_that_exclude_each_other_only_the_first_counts():
    graph = nx.path_graph("ab")
    nx.set_node_attributes(graph, {"a": 1, "b": 2}, "profit")
    nx.set_node_attributes(graph, "pole", "one_of")
    score = Score.of(SteinerProblem.from_networkx(graph, 2), "ab")
    assert score.covered_weight == 1
    assert score.faults == ["Excluded by another node, and not counted: 'b'."]


def test_the_verdict_explains_a_plan_that_saves_on_what_is_required():
    score = Score.of(
        corridor([1, 9, 9, 1, 0, 0], 3, required=[0, 0, 0, 1, 0, 1]), ["s1", "s2", "s3"]
    )
    assert (score.covered_weight, score.lacking) == (19, ("s5",))
    assert verdict_on(score, best_for_the_money(score)).endswith("the scored plan does without.")


def _is_accepted(problem, placements):
    try:
        return verify(problem, placements, within_budget=False)
    except InputError:
        return None


@pytest.mark.parametrize("seed", range(128))
def test_a_score_agrees_with_the_verifier_and_beats_no_optimum(seed):
    problem, random = ruled_problem(seed), np.random.default_rng(seed)
    plans = list((field_plans if isinstance(problem, Instance) else graph_plans)(problem))
    for density in (0.3, 0.6, 0.8, 1):
        shuffled = [problem.placements[i] for i in random.permutation(len(problem.placements))]
        by_site = {each.site: each for each in shuffled}
        given = [each for each in by_site.values() if random.random() < density]
        score = Score.of(problem, given)
        if isinstance(problem, Instance):
            verified = _is_accepted(problem, given)
            assert score.valid == bool(verified)
            assert not verified or score.covered_weight == pytest.approx(verified.covered_weight)
        if not score.lacking:
            counted = _is_accepted(problem, problem.paid_for_in(score.delivered))
            assert counted.covered_weight == pytest.approx(score.covered_weight)
            best = max(weight for weight, cost in plans if cost <= score.cost + 1e-9)
            assert score.covered_weight <= best + 1e-9


def test_a_cell_counts_only_with_enough_sensors():
    # s0 sees columns 0 and 1, and s1 sees 0 to 2.
    field = street(coverage=2, sensing_range=1.6)
    assert [Score.of(field, ids).covered_weight for ids in (["s0"], ["s0", "s1"])] == [0, 8]


def test_a_device_is_named_by_a_pair_or_a_text_or_not_at_all():
    score = Score.of(farm(), [("s1", "hub"), "s2 = Relay", "s3"])
    assert score.devices == {"s1": "hub", "s2": "relay", "s3": "camera"}
    assert score.headline == (  # 100 + 5 + 10 + 30
        "Delivers 20% of the weight with 1 x hub, 1 x camera and 1 x relay at a cost of 145 EUR."
    )


def test_a_graph_is_scored_in_its_own_words():
    headline = Score.of(figure2(), ["v1", "v4"]).headline
    assert headline == "Delivers 52% of the profit with 2 nodes."  # 9 + 4 of 25


def test_no_sensors_deliver_nothing():
    score = Score.of(corridor([1], 1), [])
    assert (score.covered_weight, score.cost, score.networks) == (0, 0, ())


@pytest.mark.parametrize(
    ("problem", "sensors", "cause"),
    [
        (street(), ["s0", "x", "y"], "Not among the sites: 'x', 'y'."),
        (farm(), ["x=hub"], "Not among the sites: 'x'."),
        (farm(), ["s0=drone"], "'s0' cannot hold 'drone'. Use 'camera', 'relay', 'hub'."),
        (farm(), ["s0=hub", "s0=relay"], "'s0' is listed with two devices"),
    ],
)
def test_a_sensor_that_cannot_be_is_refused(problem, sensors, cause):
    with pytest.raises(InputError, match=cause):
        Score.of(problem, sensors)
