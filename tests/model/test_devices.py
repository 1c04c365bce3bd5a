import pytest

from tests.plans.worked import farm
from wcsg import Device, InputError


def test_a_device_states_only_its_own_settings():
    device = Device("relay", 10, sensing_range=0, line_of_sight=False)
    assert device.settings == {"sensing_range": 0, "line_of_sight": False}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Device(" ", 1), "name must be a short text"),
        (lambda: Device("a", -1), "The price of the device 'a' must be at least 0, not -1"),
        (lambda: Device("a", 1, frequency=1), "'frequency' of the device 'a' must be at least 30"),
        (lambda: farm(devices=[Device("a", 1), Device("a", 2)]), "Two devices are called 'a'"),
        (lambda: farm(devices=["a"]), "must be a wcsg.Device, not 'a'"),
    ],
)
def test_a_bad_device_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
