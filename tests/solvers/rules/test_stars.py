"""Stars, in which every sensor links straight to a gateway."""

from dataclasses import replace

import pytest

import wcsg
from benchmarks import greedy_star
from benchmarks.cases import street_lights
from tests.contract import ruled_problem
from wcsg.model.placement import placements_at
from wcsg.physics.reach import find_islands
from wcsg.physics.reduction import as_graph
from wcsg.physics.verify import verify
from wcsg.solvers.rules.checking import RouteChecker
from wcsg.solvers.rules.reach import usable_network
from wcsg.solvers.rules.search import search
from wcsg.solvers.rules.search.stars import is_star, star_plans
from wcsg.solvers.task import Goal, Monitor, Task


@pytest.fixture
def star_moves_alone(monkeypatch):
    monkeypatch.setattr(search, "_MANY_LINKS", 0)


def lights(seed, radio=200, gateway_sites=1.0):
    return replace(street_lights(seed, 700, radio, gateway_sites), max_hops=1, budget=9000)


@pytest.mark.parametrize(
    ("seed", "radio", "gateway_sites"), [(1, 150, 1), (2, 300, 1), (3, 250, 0.05)]
)
def test_it_beats_the_plain_greedy(star_moves_alone, seed, radio, gateway_sites):
    field = lights(seed, radio, gateway_sites)
    greedy = greedy_star.solve(field)
    assert (
        wcsg.solve(field).covered_weight
        > verify(field, placements_at(greedy, greedy)).covered_weight
    )


def test_a_seed_gives_the_same_star_on_any_number_of_cores(star_moves_alone):
    plans = [wcsg.solve(lights(4), effort=0.3, threads=threads) for threads in (1, 2, 3)]
    assert plans[0].devices == plans[1].devices == plans[2].devices


def test_a_warm_start_is_never_made_worse(star_moves_alone):
    good = wcsg.solve(lights(5))
    again = wcsg.solve(lights(5), effort=0, warm_start=good)
    assert (
        again.covered_weight >= good.covered_weight > wcsg.solve(lights(5), effort=0).covered_weight
    )


def test_every_plan_on_the_way_is_valid_under_any_other_rule():
    checked = 0
    for seed in range(200):
        graph = as_graph(replace(ruled_problem(seed), max_hops=1))
        ruled, islands = usable_network(graph), find_islands(graph)
        for share in (None, 0.3) if is_star(ruled) else ():
            goal = Goal.of(graph.budget, share, ruled.network.weight.sum())
            task = Task(graph, islands, goal, Monitor(), seed, effort=0.02)
            for plans, _ in star_plans(task, ruled, []):
                for plan in plans:
                    valid = RouteChecker(ruled).plan_of(plan.sites, goal)
                    assert (valid.weight, valid.cost) == pytest.approx((plan.weight, plan.cost))
                    checked += 1
    assert checked > 500
