import pytest

from tests.cases import corridor
from tests.figures.reading import axis_titles, hovers, legend, points, trace
from tests.plans.worked import plan_of, street, street_plan, totals
from wcsg import Result
from wcsg.figures.comparing import comparison_bars, difference_map, failure_map
from wcsg.plans.failures import failures_of


def test_each_plan_has_a_bar_and_the_bound_a_line():
    results = [totals(1200, 4, "exact", upper_bound=1300), totals(8, 2), Result("ga", "unknown")]
    figure = comparison_bars(results)
    bars = figure.data[0]
    assert (bars.y, bars.x, bars.text) == (
        ("Exact", "Profit-based (PBA)"),
        (1200, 8),
        ("1,200", "8"),
    )
    assert trace(figure, "No plan covers more").x == (1300, 1300)


def test_for_a_share_the_bars_are_costs():
    figure = comparison_bars([totals(9, cost, "search", share=1, lower_bound=2) for cost in (3, 4)])
    assert (figure.data[0].y, figure.data[0].x) == (("Search 1", "Search 2"), (3, 4))
    assert legend(figure) == ["No plan costs less"]
    assert axis_titles(figure)[0] == "Cost (less is better)"


def test_each_cell_says_which_plan_covers_it():
    field = corridor([1, 2, 3, 4], 2)
    figure = difference_map(field, plan_of(field, "s0 s1"), plan_of(field, "s1 s2"), ["A", "B"])
    names = ("Only A", "Both cover", "Only B", "Neither covers")
    assert [points(figure, name) for name in names] == [[(x, 0.5)] for x in (0.5, 1.5, 2.5, 3.5)]
    assert set(legend(figure)) == {*names, "A network", "B network"}


def test_a_sensors_mark_grows_with_what_its_failure_loses():
    plan = street_plan()
    figure = failure_map(plan, street().node_points, failures_of(plan))
    critical = "Single point of failure"
    assert hovers(figure, critical) == ["s0<br>loses 10", "s1<br>loses 5", "s2<br>loses 2"]
    assert hovers(figure, "Other sensor") == ["s3<br>loses 2"]
    first, second, third = trace(figure, critical).marker.size
    assert first > second > third == pytest.approx(trace(figure, "Other sensor").marker.size[0])
