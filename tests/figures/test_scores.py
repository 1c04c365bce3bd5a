from tests.figures.reading import hovers, legend, points, segments
from tests.plans.worked import street
from wcsg.figures.scores import score_map
from wcsg.plans.scoring import Score


def test_a_split_plan_shows_what_is_cut_off_and_the_link_that_it_lacks():
    figure = score_map(Score.of(street(), ["s0", "s3", "s4"]))
    assert (hovers(figure, "Sensor"), hovers(figure, "Cut-off sensor")) == (["s0"], ["s3", "s4"])
    assert points(figure, "Covered cell") == [(0.5, 0.5)]
    assert points(figure, "Uncovered cell") == [(1.5, 0.5)]
    assert points(figure, "Seen, but not delivered") == [(3.5, 0.5), (4.5, 0.5)]
    assert segments(figure, "Radio link") == [[3.5, 4.5]]
    assert segments(figure, "Missing link") == [[0.5, 3.5]]


def test_a_joined_plan_lacks_no_link_and_its_unused_sites_can_be_picked():
    figure = score_map(Score.of(street(), ["s0", "s1"]), pick=True)
    assert not {"Missing link", "Cut-off sensor"} & set(legend(figure))
    assert hovers(figure, "Candidate site") == ["s2", "s3", "s4"]
