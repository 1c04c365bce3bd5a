from tests.plans.worked import street, walled
from wcsg.studies.scenario import Scenario


def test_choices_go_to_the_problem_or_to_the_solver():
    scenario = Scenario.of(street(), budget=2, algorithm="ga").changed(max_hops=1, seed=3)
    assert scenario.problem == street(budget=2, max_hops=1)
    assert (scenario.budget, scenario.base) == (2, street())
    assert scenario.solver_choices == {"algorithm": "ga", "share": None, "effort": 1, "seed": 3}


def test_one_key_serves_all_budgets():
    scenario = Scenario.of(street())
    assert scenario.changed(budget=9).all_but_budget == scenario.all_but_budget
    assert scenario.changed(sensing_range=9).all_but_budget != scenario.all_but_budget


def test_the_ground_can_be_set_aside_and_is_not_lost():
    scenario = Scenario.of(walled(), on_discs=True)
    assert scenario.problem.has_discs and scenario.whole == walled()
