import pytest

import wcsg
from tests.plans.worked import farm, street
from wcsg.model.placement import Placement
from wcsg.plans.parsing import as_text, parse_placements

HUB = Placement("s1", "hub")


@pytest.mark.parametrize("given", [HUB, ("s1", "hub"), "s1=hub", "s1 = HUB", as_text(HUB)])
def test_every_form_of_a_sensor_gives_the_same_placement(given):
    assert parse_placements(farm(), [given]) == [HUB]


def test_sensors_keep_their_order_and_are_listed_once():
    found = parse_placements(farm(), ["s3", "s1=hub", "s1", ("s3", "")])
    assert found == [Placement("s3", "camera"), HUB]


def test_a_field_without_devices_ignores_them():
    assert parse_placements(street(), [HUB, ("s2", "hub")]) == [Placement("s1"), Placement("s2")]


def test_in_a_graph_a_pair_is_the_id_of_a_node():
    assert parse_placements(wcsg.reduce(farm()), [HUB, ("s1", "hub")]) == [Placement(("s1", "hub"))]
