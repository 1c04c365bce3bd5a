"""Results and settings in a planner's words, the same on screen, in the terminal and in reports."""

import math
from collections.abc import Hashable

import numpy as np

from wcsg.model.instance import Instance
from wcsg.model.limits import TOLERANCE
from wcsg.model.problem import SteinerProblem
from wcsg.model.reach import find_islands
from wcsg.model.reduction import Problem
from wcsg.model.result import Result, Step

ASSUMPTIONS = (
    "The model takes every sensor to see perfectly within a disc and not at all beyond it, and "
    "any two sensors within the transmission range to hear each other. It knows no walls, hills, "
    "interference or batteries. So choose cautious ranges, and check the links on site."
)
CITATION = (
    "B.-H. Liu, N.-T. Nguyen, V.-T. Pham and W.-S. Wang, 'Constrained node-weighted Steiner tree "
    "based algorithms for constructing a wireless sensor network to cover maximum weighted "
    "critical square grids', Computer Communications, 2015."
)


def amount(value: float) -> str:
    """A weight, cost or length with as many digits as a reader wants."""
    if value and abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def percent(fraction: float) -> str:
    """Whole percent, except where that would read as nothing or as everything."""
    if 0.99 < fraction < 1 - 1e-12:
        return f"{math.floor(fraction * 1000) / 10:g}%"
    return f"{100 * fraction:.2g}%" if 0 < fraction < 0.01 else f"{fraction:.0%}"


def percent_at_most(fraction: float) -> str:
    """Rounded up, since it stands in a promise."""
    return f"{math.ceil(round(fraction * 1000, 6)) / 10 or (0.1 if fraction > 0 else 0):g}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def label(node: Hashable) -> str:
    """A node's id as text."""
    if isinstance(node, tuple) and len(node) == 2:
        return f"cell ({node[0]}, {node[1]})"
    return str(node)


def share_covered(problem: Problem, weight: float) -> float:
    return weight / problem.total_weight if problem.total_weight else 0.0


def counts_sensors(problem: Problem) -> bool:
    """Whether every site costs 1, so that a cost is a number of sensors."""
    if isinstance(problem, Instance):
        return bool((problem.sites.cost == 1).all())
    return bool((problem.cost == ~problem.terminal).all())


def describe(problem: Problem) -> str:
    if not isinstance(problem, Instance):
        terminals = count(int(problem.terminal.sum()), "terminal")
        return f"A graph of {count(len(problem.ids), 'node')}, with {terminals}."
    field = problem.field
    return (
        f"{field.rows:,} x {field.cols:,} cells of {length(problem, field.cell_size)}, "
        f"{len(problem.cells):,} of them critical, and {count(len(problem.sites), 'site')}."
    )


def unit_of(instance: Instance) -> str:
    """The user's word for the unit of length, if it is a plain word that is safe anywhere."""
    return instance.units if instance.units.isalpha() and len(instance.units) < 12 else ""


def length(instance: Instance, value: float) -> str:
    return f"{amount(value)} {unit_of(instance)}".strip()


def headline(problem: Problem, result: Result) -> str:
    if not result.has_plan:
        return "No plan is possible." if result.status == "infeasible" else "No plan was found."
    weight, sensor = ("weight", "sensor") if isinstance(problem, Instance) else ("profit", "node")
    share = percent(share_covered(problem, result.covered_weight))
    text = f"Covers {share} of the {weight} with {count(len(result.sensors), sensor)}"
    if not counts_sensors(problem):
        text += f" at a cost of {amount(result.cost)}"
    return f"{text}{_guarantee(result)}."


def _guarantee(result: Result) -> str:
    if result.status == "optimal":
        return "; no plan can do better" if result.share is None else "; no cheaper plan does"
    if result.upper_bound is not None and result.covered_weight:
        more = percent_at_most(result.upper_bound / result.covered_weight - 1)
        return f"; the best plan covers at most {more} more"
    if result.lower_bound is not None:
        return f"; no plan for this goal costs less than {amount(result.lower_bound)}"
    return ""


def explain_step(problem: Problem, algorithm: str, step: Step) -> str:
    """Why a paper heuristic took this step."""
    graph = not isinstance(problem, Instance)
    target, cost = label(step.target), amount(step.added_cost)
    heaviest = "most profitable target" if graph else "heaviest cell"
    if step.kind == "required":
        return f"Joins the required sites by cheap paths, at a cost of {cost}."
    if step.kind == "start":
        return f"Starts at {target}, the {heaviest} within reach."
    if step.ratios:
        rivals = " and ".join(f"{_ratio(r)} for {label(node)}" for node, r in step.ratios[1:])
        why = f"the best ratio of total weight to added cost: {_ratio(step.ratios[0][1])}"
        why = f"{target} has {why}" + (f", against {rivals}." if rivals else ".")
    else:
        origin = "the last one" if algorithm == "ga" else "the nearest sensor"
        why = f"{target} is the {heaviest} left, so the path runs there from {origin}."
    if step.kind == "too_costly":
        return f"Stops: {why} It would cost {cost} more, which is over the budget."
    return f"Next, {why} It costs {cost} more."


def _ratio(value: float) -> str:
    return "free" if value == math.inf else amount(value)


def advice(problem: Problem, graph: SteinerProblem, share: float | None) -> list[str]:
    """What is wrong with settings that cannot work well, each with its remedy."""
    relays = ~graph.terminal & ~graph.forbidden
    if not relays.any():
        return ["There is no site where a sensor may stand. Add sites, or forbid fewer."]
    if not problem.total_weight:
        return ["Nothing has a weight, so there is nothing to cover. Add critical cells."]
    found = []
    if isinstance(problem, Instance):
        found += _range_advice(problem, graph)
    if share is None and graph.budget < graph.cost[relays].min() and not graph.required.any():
        found.append(
            f"The budget of {amount(graph.budget)} does not pay for one sensor. "
            f"Raise it to at least {amount(graph.cost[relays].min())}."
        )
    return found


def _range_advice(instance: Instance, graph: SteinerProblem) -> list[str]:
    least = instance.field.half_diagonal
    if instance.sensing_range * (1 + TOLERANCE) < least:
        return [
            f"A sensor must see a whole cell to cover it, and the sensing range of "
            f"{length(instance, instance.sensing_range)} is under half a cell's diagonal. Raise it "
            f"above {least:.4g}, or use smaller cells."
        ]
    seen = graph.profit[np.diff(graph.adjacency.indptr) > 0].sum()
    if not seen:
        return [
            "No site sees a whole critical cell. Raise the sensing range, add sites near the "
            "critical cells, or use smaller cells."
        ]
    islands = find_islands(graph)
    if islands.eligible.any() and islands.reachable_weight < seen / 2:
        return [
            f"The sites fall into {len(islands.weight):,} groups that cannot link to each other, "
            f"so one network reaches at most "
            f"{percent(islands.reachable_weight / instance.total_weight)} of the weight whatever "
            "the budget. Raise the transmission range or add sites."
        ]
    return []
