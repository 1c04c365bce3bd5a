from dataclasses import replace

import pytest

from tests.cases import corridor, figure2
from tests.plans.worked import farm, meadow, walled
from wcsg import Cells, MeasuredLinks, Sites
from wcsg.plans.advice import advice


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"sensing_range": 0.7}, "Raise it to at least 0.7072"),
        ({"transmission_range": 0.5}, "4 groups that cannot link"),
        ({"budget": 0}, "Raise it to at least 1"),
        ({"cells": Cells([], [])}, "Add critical cells"),
    ],
)
def test_settings_that_cannot_work_get_a_remedy(change, remedy):
    field = corridor([1, 1, 1, 1], 2)
    assert advice(field) == []
    field = replace(field, **change)
    assert remedy in advice(field)[0]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (corridor([1, 1], 1, forbidden=True), "There is no site where a sensor may stand."),
        (corridor([1, 1], 1, uplink=[1, 0], forbidden=[1, 0]), "uplink is forbidden"),
        (
            corridor([1, 1], 2, cost=[4, 2.5]),
            "budget of 2 does not pay for one sensor. Raise it to at least 2.5.",
        ),
        (farm(budget=50), "The budget of 50 does not pay for a gateway. Raise it above 100."),
        # Half the diagonal of a cell of 100 m is 70.71 m.
        (
            meadow(sensing_range=70),
            "70 m is under half a cell's diagonal. Raise it to at least 70.72,",
        ),
        (meadow(sites=Sites(["a"], 250, 50)), "No site sees a whole critical cell."),
        (walled([0, 1]), "The ground hides every critical cell"),
        # The best lone site has 4 of 10, and the one with the uplink has 1.
        (corridor([1, 2, 3, 4], 2, 0.5), "one network reaches at most 40% of the weight"),
        (
            corridor([1, 2, 3, 4], 2, 0.5, uplink=[1, 0, 0, 0]),
            "no route to any uplink, so at most 10% of the weight is in reach",
        ),
        # The gateway a and b have 3 of 8, and nobody heard c.
        (meadow(links=MeasuredLinks("a", "b")), "38% of the weight whatever the budget. Accept a"),
    ],
)
def test_each_obstacle_is_named_with_its_numbers(problem, words):
    (sentence,) = advice(problem)
    assert words in sentence


def test_the_budget_is_no_obstacle_to_a_share():
    assert advice(corridor([1, 1], 0), share=0.5) == []
    assert advice(farm(budget=50), share=0.5) == []


def test_sound_problems_get_no_advice():
    assert advice(figure2()) == advice(farm()) == advice(meadow()) == []
    assert advice(corridor([1, 1], 1, 0.5)) == []  # half of the weight is in reach
