import pytest

from tests.plans.worked import totals
from wcsg import Result
from wcsg.plans.proofs import (
    beats,
    best_proof,
    for_a_budget,
    is_settled,
    judged,
    verdict,
    without_claims,
)

IMPOSSIBLE, NOTHING = Result("exact", "infeasible"), Result("exact", "unknown")
BEST = totals(100, 5, "exact", "optimal", upper_bound=100)
CHEAPEST = totals(50, 6, "exact", "optimal", lower_bound=6, share=0.5)


def test_a_finished_proof_says_more_than_any_bound():
    assert best_proof([totals(90, 5, upper_bound=101), BEST]) is BEST
    assert best_proof([totals(90, 5), NOTHING]) is None
    settled = [is_settled(result) for result in (BEST, IMPOSSIBLE, NOTHING, totals(1, 1))]
    assert settled == [True, True, False, False]


def test_the_tightest_bound_says_most():
    assert best_proof(totals(9, 5, upper_bound=b) for b in (12, 10, 11)).upper_bound == 10
    assert best_proof(totals(9, 5, lower_bound=b, share=1) for b in (2, 4, 3)).lower_bound == 4


def test_a_plan_takes_its_gap_from_the_proof():
    assert judged(totals(80, 5), BEST).gap == pytest.approx(0.2)
    assert judged(totals(50, 8, share=0.5), CHEAPEST).gap == 0.25
    assert judged(totals(80, 5), None).gap is judged(totals(80, 5), NOTHING).gap is None


def test_a_plan_that_meets_the_bound_is_optimal():
    assert judged(totals(100, 5), BEST).status == "optimal"
    assert judged(totals(50, 6, share=0.5), CHEAPEST).status == "optimal"
    assert judged(totals(0.3, 1), totals(0.3, 1, upper_bound=0.1 + 0.2)).gap == 0
    assert judged(totals(99.999, 5), BEST).status == "feasible"


def test_only_a_proof_that_there_is_no_plan_settles_a_run_without_one():
    assert judged(NOTHING, IMPOSSIBLE).status == "infeasible"
    assert judged(NOTHING, BEST).status == "unknown"


def test_without_its_claims_a_proof_is_only_a_plan():
    bare = without_claims(BEST)
    assert (bare.status, bare.gap, bare.covered_weight, bare.cost) == ("feasible", None, 100, 5)
    assert without_claims(CHEAPEST).lower_bound is None
    assert without_claims(IMPOSSIBLE).status == "unknown"


def test_a_plan_beats_another_by_the_measure_of_its_goal():
    assert beats(BEST, totals(99, 1)) and not beats(BEST, totals(100, 9))
    assert beats(CHEAPEST, totals(99, 7, share=0.5))
    assert not beats(CHEAPEST, totals(1, 6, share=0.5))
    assert beats(BEST, NOTHING) and not beats(NOTHING, BEST) and not beats(NOTHING, NOTHING)
    assert not beats(totals(0.1 + 0.2, 1), totals(0.3, 1))


@pytest.mark.parametrize(
    ("result", "proof", "words"),
    [
        (NOTHING, IMPOSSIBLE, "Proved: no plan meets these settings."),
        (totals(80, 5), NOTHING, "The proof ended before it could say anything."),
        (NOTHING, BEST, "Proved: no plan within this budget covers more than 100."),
        (totals(100, 5), BEST, "covers more than 100. This plan achieves that."),
        (totals(80, 5), BEST, "covers more than 100. This plan is 20% short of the best."),
        # 1 - 80 / 120 is 33.33%, which a promise rounds up.
        (
            totals(80, 5),
            totals(90, 5, upper_bound=120),
            "covers more than 120. This plan is at most 33.4% short of the best.",
        ),
        (
            totals(50, 8, share=0.5),
            CHEAPEST,
            "Proved: no plan for this goal costs less than 6. This plan is 25% short of the best.",
        ),
    ],
)
def test_a_verdict_claims_no_more_than_was_proved(result, proof, words):
    assert verdict(result, proof).endswith(words)


def test_a_proof_of_the_least_cost_is_none_of_the_most_weight():
    result = for_a_budget(totals(10, 4, status="optimal", share=0.5, lower_bound=4))
    assert (result.status, result.share, result.lower_bound) == ("feasible", None, None)
    assert for_a_budget(BEST) == BEST
