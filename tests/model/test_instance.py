from dataclasses import replace

import pytest

from tests.cases import corridor
from tests.plans.worked import farm, meadow, measured_meadow, radio_meadow, street, walled
from wcsg import Cells, Device, Field, Georeference, InputError, Sites, Terrain


def test_the_measures_of_a_field():
    field = Field(2, 3, 10)
    assert (field.width, field.height) == (30, 20)
    assert field.half_diagonal == pytest.approx(7.0711, abs=1e-4)
    assert meadow().cell_centres.tolist() == [[50, 50], [150, 50], [350, 50]]
    assert (meadow().total_weight, meadow().cells.ids) == (8, ((0, 0), (0, 1), (0, 3)))


def test_a_site_costs_at_least_its_works_and_its_cheapest_device():
    field = farm(sites=Sites("abc", 0, 0, [0, 5, 1], devices=[None, "hub", ["hub", "camera"]]))
    assert list(field.site_costs) == [0 + 10, 5 + 100, 1 + 30]
    assert street().counts_sensors and not field.counts_sensors


def test_a_site_without_a_mast_height_takes_the_fields():
    field = meadow(sites=Sites("ab", 0, 0, height=[None, 0]), mast_height=6)
    assert list(field.mast_heights) == [6, 0]


def test_a_device_takes_from_the_field_what_it_does_not_state():
    own = radio_meadow().settings_of(Device("a", 1, 9, power=0, sensitivity=-90))
    assert (own["sensing_range"], own["transmission_range"], own["frequency"]) == (9, 250, 1000)
    assert (own["max_path_loss"], radio_meadow().allowed_loss) == (None, 80)


def test_only_the_two_ranges_decide_on_discs():
    fields = (meadow(), walled(), radio_meadow(), measured_meadow())
    assert [field.has_discs for field in fields] == [True, False, False, False]
    assert [field.is_traced for field in fields] == [False, True, True, False]


def test_rules_and_a_choice_of_devices_are_constraints():
    assert street().constraints == farm(devices=[Device("a", 1)]).constraints == set()
    assert farm(max_hops=2).constraints == {"max_hops", "one_of"}
    assert farm().has_uplinks and not street().has_uplinks


def test_a_field_takes_the_oldest_format_that_holds_it():
    assert street(mast_height=2, coverage=1).format_version == 1
    later = (street(mast_height=3), street(currency="EUR"), farm(), walled())
    assert [field.format_version for field in later] == [2, 2, 2, 2]


@pytest.mark.parametrize(
    ("field", "digest"),
    [
        (street(), "b7567fd01436e4ad3fb00c42"),
        (
            meadow(name="Mead", georeference=Georeference("EPSG:32633", 1, 2)),
            "d37c5bf7823cd023c946e9fd",
        ),
        (street(max_hops=3, coverage=2, two_routes=True), "5048235eec67431173e904b8"),
        (farm(), "2b18f11e8298d3d7b6b4abe8"),
        (radio_meadow(terrain=Terrain([[1, 2]], 200)), "30bf526f6999c5be519af49b"),
        (measured_meadow(least_quality=0.5), "3aeeada71ad5e85bf1b4b97a"),
        (walled(), "53f5ff34850f23a5a78b97d7"),
        (corridor([1, 2], 1, height=[None, 3], uplink=[1, 0]), "25b156840f39b3de9ca090c7"),
    ],
)
def test_digests_stay_as_released_since_saved_proofs_hang_on_them(field, digest):
    assert field.digest == digest


def test_fields_are_equal_by_their_contents():
    assert street() == street(budget=4.0, fade_margin=10) and len({street(), street()}) == 1
    changes = {"budget": 5, "name": "a", "max_hops": 0, "currency": "EUR", "sensing_range": 1}
    assert len({street(), *(street(**{key: value}) for key, value in changes.items())}) == 6


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Field(0, 1), "rows must be at least 1, not 0"),
        (lambda: Sites("aba", 0, 0), "'a' appears 2 times"),
        (lambda: Sites("ab", 0, 0, [1, -1]), "The cost of site 'b' must be at least 0"),
        (lambda: Sites("a", 0, 0, 1, True, True), "'a' is both required and forbidden"),
        (lambda: Cells([1], [2], 0), r"\(row 1, col 2\) must be positive, not 0"),
        (lambda: Cells([1, 0, 1], [2, 0, 2]), r"\(row 1, col 2\) is listed twice"),
        (lambda: street(cells=Cells([0], [5])), "rows run from 0 to 0 and cols from 0 to 4"),
        (lambda: street(frequency=868), "A radio needs a frequency, and either"),
        (lambda: street(least_quality=1), "needs measured links with a quality"),
        (lambda: farm(sites=Sites("a", 0, 0, devices="x")), "'a' names the device 'x'"),
        (lambda: replace(farm(), devices=[Device("a", 1, frequency=868)]), "device 'a' needs"),
    ],
)
def test_a_bad_field_is_refused_with_the_place_of_its_fault(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
