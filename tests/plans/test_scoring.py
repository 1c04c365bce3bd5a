import pytest

from tests.cases import corridor, figure2
from tests.plans.worked import farm, street
from wcsg import InputError
from wcsg.plans.scoring import Score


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


def test_a_required_site_that_is_left_out_is_named():
    assert Score.of(street(), ["s1"]).faults == ["Required, but left out: 's0'."]


def test_a_broken_rule_is_a_fault():
    assert "hop" in Score.of(street(max_hops=1), ["s0", "s1", "s2"]).faults[0]


def test_a_cell_counts_only_with_enough_sensors():
    # s0 sees columns 0 and 1, and s1 sees 0 to 2.
    field = street(coverage=2, sensing_range=1.6)
    assert [Score.of(field, ids).covered_weight for ids in (["s0"], ["s0", "s1"])] == [0, 8]


def test_a_device_is_named_by_a_pair_or_a_text_or_not_at_all():
    score = Score.of(farm(), [("s1", "hub"), "s2 = Relay", "s3"])
    assert score.devices == {"s1": "hub", "s2": "relay", "s3": "camera"}
    assert score.headline == (  # 100 + 5 + 10 + 30
        "Delivers 20% of the weight with 1 hub, 1 camera and 1 relay at a cost of 145 EUR."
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
