from tests.plans.worked import farm_plan, street_plan
from wcsg.model.placement import devices_by_site


def test_a_placement_names_its_device_if_it_has_one():
    bare, hub = (plan.result.placements[0] for plan in (street_plan(), farm_plan()))
    assert (str(bare), bare.node) == ("s0", "s0")
    assert (str(hub), hub.node) == ("s0 (hub)", ("s0", "hub"))
    assert (devices_by_site([bare]), devices_by_site([hub])) == ({}, {"s0": "hub"})
