from wcsg import Cells, Device, Field, Instance, Sites
from wcsg.model.groups import Radio, Rules, Sensing

NODE = Radio(500, 868, power=14, antenna_gain=2, sensitivity=-120, fade_margin=10)


def test_a_device_has_its_own_settings_and_else_the_fields():
    relay = Device("relay", 1, sensing_range=0, power=20, sensitivity=-100)
    settings = {"frequency": 868, "max_path_loss": 90, "max_hops": 3, "devices": (relay,)}
    field = Instance(Field(1, 1), Cells([0], [0]), Sites("a", 0, 0), 5, 7, 1, **settings)
    assert (field.sensing_of(None), field.sensing_of(relay)) == (
        Sensing(5, 1, True),
        Sensing(0, 1, True),
    )
    assert field.radio_of(None).allowed_loss == 90
    assert field.radio_of(relay).allowed_loss == 20 + 100 - 10
    assert field.rules == Rules(max_hops=3, coverage=1, two_routes=False)


def test_two_radios_share_the_shorter_range_and_the_weaker_direction():
    gateway = Radio(900, 868, power=27, antenna_gain=6, sensitivity=-130, fade_margin=5)
    # Up: 14 + 8 + 130 - 5 = 147 dB. Down: 27 + 8 + 120 - 10 = 145 dB.
    assert NODE.shared_with(gateway) == Radio(500, 868, max_path_loss=145)
    assert gateway.shared_with(NODE) == NODE.shared_with(gateway)


def test_a_total_is_compared_with_the_other_radios_own_budget():
    assert NODE.shared_with(Radio(500, 868, max_path_loss=100)).allowed_loss == 100
    assert NODE.shared_with(Radio(500, 868, max_path_loss=200)).allowed_loss == 128


def test_a_sensor_without_a_frequency_goes_by_the_others_radio():
    assert Radio(100).shared_with(NODE) == Radio(100, 868, max_path_loss=128)
    assert Radio(100).shared_with(Radio(200)) == Radio(100)


def test_radios_on_different_frequencies_share_nothing():
    assert NODE.shared_with(Radio(500, 915, max_path_loss=200)) is None
