"""The views that `plot` offers, each as a function that draws it. The default comes first."""

from collections.abc import Callable, Iterable, Sequence

import plotly.graph_objects as go

from wcsg.api.inspecting import default_devices, require_field, site_numbers
from wcsg.figures.charts import budget_chart, convergence_chart
from wcsg.figures.closeups import profile_chart, viewshed_map
from wcsg.figures.comparing import comparison_bars, difference_map, failure_map
from wcsg.figures.graphs import graph_view, node_positions, step_view, tree_view
from wcsg.figures.maps import coverage_map, field_map
from wcsg.figures.scores import score_map
from wcsg.figures.streets import street_map
from wcsg.model.errors import InputError, whole_number
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.model.result import Result
from wcsg.plans.failures import failures_of
from wcsg.plans.plan import Plan
from wcsg.plans.scoring import Score
from wcsg.solvers.table import ALGORITHMS
from wcsg.studies.budget_curve import Point

Views = dict[str, Callable[[], go.Figure]]


def of_problem(problem: Problem) -> Views:
    views: Views = {}
    if isinstance(problem, Instance):
        views["field"] = lambda: field_map(problem)
    views["graph"] = lambda: graph_view(Plan.empty(problem), node_positions(problem))
    return views


def of_plan(plan: Plan, step: int | None) -> Views:
    problem, result = plan.problem, plan.result
    views: Views = {}
    if isinstance(problem, Instance):
        views["coverage"] = lambda: coverage_map(problem, plan)
        views["streets"] = lambda: street_map(problem, plan)
    return views | {
        "graph": lambda: graph_view(plan, node_positions(problem)),
        "tree": lambda: tree_view(plan),
        "steps": lambda: _step(plan, step),
        "failures": lambda: failure_map(plan, node_positions(problem), failures_of(plan)),
        "convergence": lambda: _convergence(result),
    }


def of_sites(problem: Problem, ids: Sequence[str]) -> Views:
    field = require_field(problem)
    sites, held = site_numbers(field, *ids), default_devices(field)
    if len(sites) > 2:
        raise InputError(f"Name one site for its viewshed or two for a profile, not {len(sites)}.")
    if len(sites) == 1:
        return {"viewshed": lambda: viewshed_map(field, sites[0], held)}
    return {"profile": lambda: profile_chart(field, sites[0], sites[1], held)}


def of_score(score: Score) -> Views:
    if isinstance(score.problem, Instance):
        return {"score": lambda: score_map(score)}
    plan = Plan.of(score.problem, score.delivered)
    return {"graph": lambda: graph_view(plan, node_positions(score.problem))}


def of_plans(plans: list[Plan], budgets: Iterable[float] | None = None) -> Views:
    if not plans:
        raise InputError("There is no plan to draw. Give at least one result.")
    problem, results = plans[0].problem, [plan.result for plan in plans]
    views: Views = {}
    if budgets is not None:
        views["curve"] = lambda: budget_chart(problem, list(map(Point, budgets, results)))
    views["bars"] = lambda: comparison_bars(results)
    if isinstance(problem, Instance):
        views["difference"] = lambda: _difference(problem, plans)
    return views


def _step(plan: Plan, step: int | None) -> go.Figure:
    steps = len(plan.result.steps)
    if not steps:
        stepwise = ", ".join(name for name, entry in ALGORITHMS.items() if entry.steps)
        raise InputError(f"This result has no steps. Solve with one of {stepwise}.")
    number = steps if step is None else whole_number(step, "The step", 1, steps)
    return step_view(plan, node_positions(plan.problem), number - 1)


def _convergence(result: Result) -> go.Figure:
    if not result.history:
        raise InputError("This result has no history. Only a fresh run of the search or proof has.")
    return convergence_chart(result.history, result.seconds, result.share is not None)


def _difference(instance: Instance, plans: list[Plan]) -> go.Figure:
    if len(plans) != 2:
        raise InputError(f"The view 'difference' takes two results, not {len(plans)}. Pick two.")
    return difference_map(instance, plans[0], plans[1])
