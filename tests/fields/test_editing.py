from dataclasses import replace

from tests.cases import corridor
from wcsg.fields import editing
from wcsg.model.devices import Device


def test_the_budget_buys_a_gateway_and_as_many_sensors_and_goes_back():
    field = corridor([1, 0, 3], 3)
    equipped = editing.set_devices(field, editing.usual_devices(field), "")
    assert equipped.budget == 500 + 3 * 100
    assert editing.set_devices(equipped, (), "") == field


def test_a_first_gateway_raises_only_a_budget_that_could_not_buy_it():
    field = editing.set_devices(corridor([1, 0, 3], 3), [Device("sensor", 100)], "")
    both = [*field.devices, Device("hub", 500, uplink=True)]
    assert editing.set_devices(field, both, "").budget == 800
    assert editing.set_devices(replace(field, budget=700), both, "").budget == 700


def test_a_sites_limit_follows_a_renamed_device():
    field = editing.set_devices(corridor([1, 0], 2), [Device("a", 1), Device("b", 2)], "")
    field = replace(field, sites=replace(field.sites, devices=["a", "b"]))
    renamed = editing.set_devices(field, [Device("c", 1), Device("b", 2)], "", {"a": "c"})
    assert renamed.sites.devices == (("c",), ("b",))
