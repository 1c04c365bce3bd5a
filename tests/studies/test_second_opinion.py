import pytest

from tests.plans.worked import street, totals, walled
from wcsg import InputError, Result
from wcsg.plans.scoring import Score
from wcsg.studies.second_opinion import best_for_the_money, disc_claim, disc_plan, verdict_on


def test_a_scored_plan_is_held_against_the_best_for_its_own_cost():
    score = Score.of(street(budget=99), ["s0", "s3", "s4"])
    best = best_for_the_money(score, algorithm="exhaustive")
    assert best.covered_weight == 5 + 3  # three sensors from s0 end at s2
    assert verdict_on(score, best) == "For the same money, 3, the best plan found covers 40%."


def test_a_plan_that_is_not_beaten_is_told_so():
    score = Score.of(street(), ["s0", "s1"])
    assert verdict_on(score, totals(8, 2)) == (
        "The search found no plan that covers more for the same money."
    )
    assert verdict_on(score, Result("search", "unknown")) == (
        "No valid plan was found for the same money."
    )


def test_discs_see_through_a_wall():
    plan = disc_plan(walled(), algorithm="pba")
    assert disc_claim(walled(), plan) == "On perfect discs this plan claims 100%."
    assert Score.of(walled(), plan.sensors).covered_weight == 3


def test_a_field_of_discs_has_nothing_to_leave_out():
    with pytest.raises(InputError, match="no ground, radio or measured links"):
        disc_plan(street())
