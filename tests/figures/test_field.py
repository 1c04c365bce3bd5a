import numpy as np
import pytest

from tests.cases import corridor
from tests.figures.reading import hovers, legend
from tests.plans.worked import farm, meadow, street
from wcsg import Georeference, Sites
from wcsg.figures.field import field_layout, shading_note, site_hovers
from wcsg.figures.maps import field_map


@pytest.mark.parametrize(
    ("field", "titles"),
    [
        (street(), ["x (cell sides)", "y (cell sides)"]),
        (meadow(units=""), ["x (field units)", "y (field units)"]),
        (
            meadow(georeference=Georeference("EPSG:32633", 500_000, 0)),
            ["East from 500,000 (m)", "North (m)"],
        ),
    ],
)
def test_axes_have_a_unit_and_an_origin(field, titles):
    layout = field_layout(field)
    assert [layout[axis]["title"]["text"] for axis in ("xaxis", "yaxis")] == titles


def test_a_site_outside_the_field_is_in_view():
    layout = field_layout(meadow(sites=Sites("a", -600, 50)))
    # The margin is 1.5% of the 1,000 m from the site to the field's far side.
    assert (layout["xaxis"]["range"], layout["yaxis"]["range"]) == ([-615, 415], [-15, 115])


def test_shades_are_explained_only_if_weights_differ():
    assert shading_note(corridor([2, 2], 1)) == shading_note(corridor([0], 1)) == []
    assert shading_note(corridor([0.5, 1200], 1))[0].endswith("(0.5 to 1,200).")


def test_a_hover_names_only_an_unusual_cost():
    both = np.arange(2)
    assert site_hovers(corridor([1, 1], 1, cost=[1, 2.5]), both) == ["s0", "s1<br>cost 2.5"]
    assert site_hovers(farm(), both) == ["s0", "s1<br>cost 5"]


def test_each_kind_of_site_has_its_own_key():
    kinds = {"required": [1, 0, 0, 0], "forbidden": [0, 1, 0, 0], "uplink": [0, 1, 1, 0]}
    figure = field_map(corridor([0] * 4, 1, **kinds))
    assert {name: hovers(figure, name) for name in legend(figure)} == {
        "Required site": ["s0"],
        "Forbidden site": ["s1"],
        "Possible gateway": ["s2"],
        "Candidate site": ["s2", "s3"],
    }
