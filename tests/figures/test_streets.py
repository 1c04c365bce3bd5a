import numpy as np
import pytest

from tests.figures.reading import hovers, legend, planned, trace
from tests.importing.driving import imported
from tests.plans.worked import meadow, plan_of
from wcsg import Georeference
from wcsg.figures.streets import street_map


def test_the_street_map_stays_in_one_piece_at_the_date_line():
    field, _ = imported("lon,lat,required\n179.999,-16.8,1\n-179.999,-16.8,1\n")
    figure = street_map(planned(field))
    assert abs(np.diff(trace(figure, "Sensor").lon)) == pytest.approx([0.002])
    assert figure.layout.map.center.lat == pytest.approx(-16.8, abs=0.01)


def test_sensors_stand_at_their_longitude():
    # Site a is on the equator at 15 degrees east. A degree is 111,319 m, and UTM's scale 0.9996.
    field = meadow(georeference=Georeference("EPSG:32633", 499_950, -50))
    figure = street_map(plan_of(field, "a b"))
    east = np.array(trace(figure, "Sensor").lon) - 15
    assert east == pytest.approx([0, 100 / 0.9996 / 111_319], abs=1e-7)
    assert hovers(figure, "Sensor") == ["a", "b"]
    assert legend(figure) == [
        "Covered cell",
        "Uncovered cell",
        "Radio link",
        "Sensor",
        "Required site",
    ]
