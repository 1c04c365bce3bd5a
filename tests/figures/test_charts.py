import pytest

from tests.figures.reading import axis_titles, legend, points, trace
from tests.plans.worked import farm, street, totals
from tests.studies.worked import STUDY, measured
from wcsg import Progress, Result
from wcsg.figures.charts import budget_chart, convergence_chart, experiment_chart, hop_chart
from wcsg.studies.budget_curve import Point
from wcsg.studies.experiments import summarise
from wcsg.studies.rule_costs import Variant

HISTORY = [Progress(1, None, 8, 5, None), Progress(2, None, 10, 4, 12)]


def test_the_best_plan_and_the_bound_last_to_the_end_of_the_run():
    figure = convergence_chart(HISTORY, 3, False, totals(7, 6))
    assert points(figure, "Best plan") == [(1, 8), (2, 10), (3, 10)]
    assert points(figure, "No plan covers more") == [(1, None), (2, 12), (3, 12)]
    assert points(figure, "Profit-based (PBA)") == [(0, 7), (3, 7)]
    assert axis_titles(figure) == ("Time (s)", "Weight covered")


def test_for_a_share_the_cost_converges():
    figure = convergence_chart([Progress(1, None, 8, 5, 3)], 2, True, totals(7, 6))
    assert [trace.y[0] for trace in figure.data] == [5, 3, 6]
    assert (legend(figure)[1], axis_titles(figure)[1]) == ("No plan costs less", "Cost")


def test_the_budget_chart_shows_shares_of_all_the_weight():
    curve = [
        Point(2, totals(8, 2, "search")),
        Point(3, totals(5, 1)),
        Point(5, totals(20, 5, "search")),
        Point(4, totals(10, 4, "search", share=0.5)),
    ]
    figure = budget_chart(street(), curve, now=totals(8, 2))
    assert {name: points(figure, name) for name in legend(figure)} == {
        "Search": [(2, 0.4), (5, 1)],
        "Profit-based (PBA)": [(3, 0.25)],
        "Cheapest for a share": [(4, 0.5)],
        "Current plan": [(2, 0.4)],
    }
    assert trace(figure, "Cheapest for a share").text == ("50%",)
    assert axis_titles(figure) == ("Budget (sensors)", "Share of all weight covered")
    assert axis_titles(budget_chart(farm(), []))[0] == "Budget (EUR)"


def test_the_hop_chart_leaves_out_a_limit_without_a_plan():
    results = {
        None: totals(20, 5),
        1: Result("pba", "infeasible"),
        2: totals(8, 2),
        3: totals(10, 4),
    }
    figure = hop_chart(street(), [Variant("max_hops", *entry) for entry in results.items()])
    assert points(figure, "With this limit") == [(2, 0.4), (3, 0.5)]
    assert points(figure, "Without one") == [(0, 1), (3, 1)]


def test_an_experiments_means_have_error_bars():
    figure = experiment_chart(STUDY, summarise(STUDY, measured()))
    assert points(figure, "Profit-based (PBA)") == [(1, 12), (2, 21)]
    bars = [list(trace.error_y.array) for trace in figure.data]
    assert bars == [pytest.approx([4.968, 12.706], abs=1e-3), [0]]  # one field gives no interval
    assert axis_titles(figure) == ("Budget (sensors, n)", "Weight covered (mean)")


def test_a_star_has_a_core_that_is_picked_before_any_dot():
    curve = [Point(4, totals(10, 4, "search")), Point(4, totals(10, 4, "search", share=0.5))]
    figure = budget_chart(street(), curve)
    core = trace(figure, "Cheapest")
    assert core.customdata == (1,) and core.marker.size < trace(figure, "Search").marker.size


def test_stars_at_one_budget_have_one_label():
    stars = [Point(5, totals(20, 5, share=share)) for share in (1.0, 0.9)]
    assert trace(budget_chart(street(), stars), "Cheapest for a share").text == ("90%, 100%", "")
