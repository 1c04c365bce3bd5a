from wcsg.figures.theme import ALGORITHM_STYLES, DEVICE_STYLES, faded, figure, fitted, text
from wcsg.model.limits import MAX_DEVICES
from wcsg.solvers.table import ALGORITHMS


def test_every_algorithm_and_device_differs_in_more_than_colour():
    assert ALGORITHM_STYLES.keys() == ALGORITHMS.keys()
    for styles, number in (
        (ALGORITHM_STYLES.values(), len(ALGORITHMS)),
        (DEVICE_STYLES, MAX_DEVICES),
    ):
        assert {len(set(aspect)) for aspect in zip(*styles, strict=True)} == {number}


def test_a_faded_colour_keeps_its_hue():
    assert faded("#FF8001", 0.5) == "rgba(255,128,1,0.5)"


def test_a_long_map_is_no_higher_than_it_needs_to_be():
    def height(north):
        axes = {"xaxis": {"range": [0, 10]}, "yaxis": {"range": [0, north], "scaleanchor": "x"}}
        return fitted(figure([], **axes), 560, 480).layout.height

    # The margins take 60 pixels of the width and 140 of the height.
    assert (height(1), height(10)) == (500 / 10 + 140, 480)


def test_a_label_is_escaped_and_short():
    assert text("<b>5% & $") == "&lt;b&gt;5&#37; &amp; &#36;"
    assert (text("x" * 60), text("x" * 61)) == ("x" * 60, "x" * 57 + "...")
