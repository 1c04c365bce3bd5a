import pytest

from tests.cases import corridor, figure2
from wcsg import InputError
from wcsg.model.placement import placements_at
from wcsg.physics.verify import verify


def test_totals_come_from_the_sites():
    plan = verify(
        corridor([5, 0, 2.5, 9], 9, cost=[1, 2, 0.5, 1]), placements_at(["s2", "s0", "s1"])
    )
    assert (plan.sensors, plan.covered) == (("s0", "s1", "s2"), ((0, 0), (0, 2)))
    assert (plan.covered_weight, plan.cost) == (7.5, 3.5)


@pytest.mark.parametrize(
    ("problem", "chosen", "complaint"),
    [
        (corridor([1, 1, 1], 3), ["s0", "s2"], "2 separate networks"),
        (corridor([1, 1, 1], 1), ["s0", "s1"], "over the budget"),
        (corridor([1, 1], 2, required=[0, 1]), ["s0"], "leaves out 's1'"),
        (corridor([1, 1], 2, forbidden=[1, 0]), ["s0"], "'s0', which is forbidden"),
        (corridor([1, 1], 2), ["s9"], "not a site"),
        (figure2(), ["v1", "v6"], "2 separate networks"),
        (figure2(), ["v1", "t2,3"], "hangs on no node"),
    ],
)
def test_broken_plans_are_refused(problem, chosen, complaint):
    with pytest.raises(InputError, match=complaint):
        verify(problem, placements_at(chosen))


def test_costs_that_add_up_to_a_hair_over_the_budget_fit():
    assert (
        verify(corridor([1, 1], 0.3, cost=[0.1, 0.2]), placements_at(["s0", "s1"])).covered_weight
        == 2
    )
