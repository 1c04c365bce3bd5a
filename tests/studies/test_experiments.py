import pytest

from tests.plans.worked import rows
from tests.studies.worked import STUDY, measured
from wcsg import InputError
from wcsg.studies.experiments import (
    PRESETS,
    Study,
    Trial,
    parameter_title,
    parse_value,
    parse_values,
    run_trial,
    summarise,
    summary_table,
    trials_of,
)


def test_a_summary_has_means_and_confidence_intervals_in_the_studys_order():
    summary = summarise(STUDY, measured())
    assert rows(summary, "value", "algorithm", "mean", "fields") == [
        [1, "pba", 12, 3],
        [1, "ga", 1500, 1],
        [2, "pba", 21, 2],
    ]
    # Student's t for 95%, times the standard error: 4.303 * 2 / sqrt(3), and 12.706 * 1.
    assert list(summary.margin.dropna()) == pytest.approx([4.968, 12.706], abs=1e-3)


def test_a_summary_as_text():
    table = summary_table(STUDY, summarise(STUDY, measured()))
    assert list(table.columns) == ["budget", "pba", "ga"]
    assert rows(table) == [["1", "12.0 ± 5.0", "1,500.0"], ["2", "21.0 ± 12.7", ""]]


def test_a_study_of_a_share_measures_the_cost():
    assert (PRESETS["fig10"].measure, PRESETS["fig7"].measure) == ("cost", "covered_weight")


def test_a_trial_has_a_row_for_each_algorithm():
    found = run_trial(Trial(STUDY, 2, 5))
    keys = ("algorithm", "value", "seed", "covered_weight", "total_weight", "cost")
    assert [[row[key] for key in keys] for row in found] == [
        ["pba", "2", "5", 7, 7, 1],
        ["ga", "2", "5", 7, 7, 1],
    ]


def test_trials_go_field_by_field():
    trials = trials_of([STUDY], 2, first_seed=7)
    assert [(trial.seed, trial.value) for trial in trials] == [(7, 1), (7, 2), (8, 1), (8, 2)]


def test_a_trial_leaves_out_the_rows_that_are_done():
    done = {Trial(STUDY, 2.0, 1).row_keys[0]}
    assert Trial(STUDY, 2, 1).without(done).study.algorithms == ("ga",)
    assert Trial(STUDY, 2, 2).without(done).study.algorithms == ("pba", "ga")


def test_a_size_sets_rows_and_columns_and_a_share_goes_to_the_solver():
    field, options = Study("", "", "size", (12,), {"share": 0.5}).at(12, 1)
    assert (field.field.rows, field.field.cols, options["share"]) == (12, 12, 0.5)


def test_values_and_parameters_in_words():
    assert [repr(parse_value(text)) for text in ("2.0", "1.5", " area ")] == ["2", "1.5", "'area'"]
    assert parameter_title("budget") == "Budget (sensors, n)"
    assert parameter_title("sensing_range") == "Sensing range (Rs)"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Study("", "", "colour", (1,)), "There is no parameter 'colour'"),
        (lambda: Study("", "", "budget", (1, 1)), "each once"),
        (lambda: Study("", "", "budget", (1,), {}, ("best",)), "There is no algorithm 'best'"),
        (lambda: trials_of([Study("", "", "budget", (1, -1))], 1), "at least 0, not -1"),
    ],
)
def test_a_bad_study_is_refused_before_it_runs(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize(
    ("typed", "shares"),
    [
        ("50, 80", (0.5, 0.8)),
        ("50%, 100 %", (0.5, 1)),
        ("0.5, 1", (0.5, 1)),
        ("1, 50", (0.01, 0.5)),
        ("0.5, 80, 0.5%", (0.5, 0.8, 0.005)),
    ],
)
def test_a_share_is_a_fraction_or_in_per_cent(typed, shares):
    assert parse_values("share", typed.split(",")) == shares


@pytest.mark.parametrize("typed", ["150", "0%", "-5", "half", "nan", "%"])
def test_a_bad_share_is_quoted_as_typed(typed):
    with pytest.raises(InputError, match=f"at most 100%, not '{typed}'"):
        parse_values("share", [typed])
