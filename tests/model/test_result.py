import pytest

from wcsg import Result


def test_a_result_prints_in_a_few_lines():
    result = Result("exact", "feasible", tuple(range(5000)), (), 1000, 5000, 1010.1, seconds=2)
    assert str(result).splitlines() == [
        "exact: feasible, in 2.00 s",
        "  weight 1,000 at a cost of 5,000",
        "  no plan covers more than 1,010.1: a gap of at most 1%",
        "  5,000 sensors: 0, 1, 2, 3, 4, 5, 6, 7, ...",
    ]
    assert repr(Result("pba", "infeasible", note="Why.")) == "pba: infeasible, in 0.00 s\n  Why."


@pytest.mark.parametrize(
    ("result", "gap"),
    [
        (Result("exact", "feasible", (), (), 75, 4, upper_bound=100), 0.25),
        (Result("exact", "feasible", (), (), 75, 8, lower_bound=6, share=1), 0.25),
        (Result("exact", "optimal", upper_bound=0), 0),
        (Result("exact", "optimal", lower_bound=0, share=1), 0),
        (Result("pba", "feasible", (), (), 75, 4), None),
        (Result("exact", "unknown", upper_bound=100), None),
    ],
)
def test_a_gap_needs_a_plan_and_a_bound(result, gap):
    assert result.gap == gap


def test_only_two_statuses_have_a_plan():
    statuses = ("optimal", "feasible", "infeasible", "unknown")
    assert [Result("pba", status).has_plan for status in statuses] == [True, True, False, False]


def test_for_a_share_the_bound_is_on_the_cost():
    result = Result("exact", "feasible", ("a",), (), 9, 3, lower_bound=2, share=1)
    assert str(result).splitlines()[2:] == [
        "  no plan costs less than 2: a gap of at most 33.4%",
        "  1 sensor: a",
    ]
