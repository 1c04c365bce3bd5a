"""Naming the rule that is in the way."""

from dataclasses import replace

from wcsg.model.problem import SteinerProblem
from wcsg.model.settings import RULES, rules_in
from wcsg.model.words import count
from wcsg.solvers.rules.prepared import PreparedProblem
from wcsg.solvers.search.search import search
from wcsg.solvers.task import Monitor, Task


def rule_in_the_way(task: Task) -> str:
    """Return why no plan, at any cost, holds all that is required, or else ""."""
    graph = task.graph
    if not graph.required.any() or _may_have_plan(graph, task.monitor):
        return ""
    rules = rules_in(graph.settings)
    for name, value in rules.items() if len(rules) > 1 and not graph.omitted else ():
        alone = replace(
            graph, **{other: rule.default for other, rule in RULES.items()} | {name: value}
        )
        if not _may_have_plan(alone, task.monitor):
            graph = alone
            break
    return (
        f"No plan holds all that is required{_under(graph)}, whatever the budget. Loosen that, add "
        "sites, or require fewer."
    )


def why_none(task: Task, proved: bool) -> str:
    """Return why a run ended without a plan.

    No rule is blamed if the budget is too small anyway.
    """
    graph, none = task.graph, "There is no plan" if proved else "No plan was found"
    if task.goal.cheapest:
        remedy = "Add sites or devices" if proved else "Allow more time or effort"
        return f"{none} that holds all that is required{_under(graph)}. {remedy}, or require fewer."
    quiet = replace(task.monitor, callback=None, history=[])
    plain = replace(task, monitor=quiet, effort=0.1, warm_start=None)
    if rules_in(graph.settings) and search(plain).nodes is not None:
        return (
            f"{none} within the budget that holds all that is required{_under(graph)}. Raise the "
            "budget, loosen that, or require fewer sites."
        )
    return (
        f"{none} within the budget that holds all that is required. Raise the budget, or require "
        "fewer sites."
    )


def _may_have_plan(graph: SteinerProblem, monitor: Monitor) -> bool:
    return PreparedProblem(graph).may_have_plan(lambda: monitor.stopped)


def _under(graph: SteinerProblem) -> str:
    """Return words such as " with at most 3 hops and two routes"."""
    words = {
        "max_hops": f"at most {count(graph.max_hops or 0, 'hop')}",
        "coverage": f"a coverage of {graph.coverage}",
        "two_routes": "two routes",
    }
    named = [words[name] for name in rules_in(graph.settings)] or ["one device a site"]
    return f" with {' and '.join(named)}"
