from tests.cases import corridor
from tests.figures.reading import hovers, legend, points, trace
from tests.plans.worked import farm, farm_plan, plan_of
from wcsg.figures.maps import coverage_map
from wcsg.figures.theme import notes_of


def test_each_device_has_its_own_mark_and_a_gateway_a_ring():
    figure = coverage_map(farm(), farm_plan())
    assert hovers(figure, "Camera") == ["s2<br>camera", "s3<br>camera"]
    assert hovers(figure, "Relay") == ["s1<br>cost 5<br>relay"]
    assert points(figure, "Hub") == points(figure, "Uplink") == [(0.5, 0.5)]
    assert len({trace(figure, name).marker.symbol for name in ("Camera", "Relay", "Hub")}) == 3


def test_only_devices_that_see_have_a_disc():
    shapes = coverage_map(farm(), farm_plan()).layout.shapes
    (discs,) = (shape.path for shape in shapes if shape.path)
    starts = [disc.partition("C")[0] for disc in discs.split("M")[1:]]
    assert starts == ["3.25,0.5", "4.25,0.5"]  # 0.75 east of each camera


def test_the_ranges_of_very_many_sensors_are_left_out_with_a_note():
    field = corridor([1] * 201, 201)
    figure = coverage_map(field, plan_of(field, " ".join(field.sites.ids)))
    assert notes_of(figure) == ["Sensing ranges are not drawn for over 200 sensors."]
    assert "Sensing range" not in legend(figure)
