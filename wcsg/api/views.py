"""The views that `plot` offers, each as a function that draws it. The default comes first."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import plotly.graph_objects as go

from wcsg.api.inspecting import default_devices, site_numbers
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


@dataclass(frozen=True)
class GraphViews:
    """The views of a graph problem, by what there is to draw."""

    problem: Problem

    def of_problem(self) -> Views:
        return {"graph": lambda: self._graph(Plan.empty(self.problem))}

    def of_plan(self, plan: Plan, step: int | None) -> Views:
        return {
            "graph": lambda: self._graph(plan),
            "tree": lambda: tree_view(plan),
            "steps": lambda: _step(plan, step),
            "failures": lambda: failure_map(plan, node_positions(self.problem), failures_of(plan)),
            "convergence": lambda: _convergence(plan.result),
        }

    def of_score(self, score: Score) -> Views:
        return {"graph": lambda: self._graph(Plan.of(self.problem, score.delivered))}

    def of_plans(self, plans: list[Plan], budgets: Iterable[float] | None = None) -> Views:
        if not plans:
            raise InputError("There is no plan to draw. Give at least one result.")
        results = [plan.result for plan in plans]
        views: Views = {}
        if budgets is not None:
            views["curve"] = lambda: budget_chart(self.problem, list(map(Point, budgets, results)))
        views["bars"] = lambda: comparison_bars(results)
        return views

    def _graph(self, plan: Plan) -> go.Figure:
        return graph_view(plan, node_positions(self.problem))


@dataclass(frozen=True)
class FieldViews(GraphViews):
    """The views of a field, which has maps as well as a graph."""

    problem: Instance

    def of_problem(self) -> Views:
        return {"field": lambda: field_map(self.problem), **super().of_problem()}

    def of_plan(self, plan: Plan, step: int | None) -> Views:
        return {
            "coverage": lambda: coverage_map(plan.as_field()),
            "streets": lambda: street_map(plan.as_field()),
            **super().of_plan(plan, step),
        }

    def of_score(self, score: Score) -> Views:
        return {"score": lambda: score_map(score)}

    def of_plans(self, plans: list[Plan], budgets: Iterable[float] | None = None) -> Views:
        views = super().of_plans(plans, budgets)
        return {**views, "difference": lambda: _difference(self.problem, plans)}

    def of_sites(self, ids: Sequence[str]) -> Views:
        field = self.problem
        sites, held = site_numbers(field, *ids), default_devices(field)
        if len(sites) > 2:
            raise InputError(
                f"Name one site for its viewshed or two for a profile, not {len(sites)}."
            )
        if len(sites) == 1:
            return {"viewshed": lambda: viewshed_map(field, sites[0], held)}
        return {"profile": lambda: profile_chart(field, sites[0], sites[1], held)}


def views_for(problem: Problem) -> GraphViews:
    return FieldViews(problem) if isinstance(problem, Instance) else GraphViews(problem)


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
