"""Settings that cannot work well, each with its remedy."""

import numpy as np

from wcsg.model.instance import Instance
from wcsg.model.limits import TOLERANCE
from wcsg.model.problem import Omitted, Problem, SteinerProblem
from wcsg.model.words import amount, amount_rounded_up, percent
from wcsg.physics.devices import in_sight_range
from wcsg.physics.reach import find_islands
from wcsg.physics.reduction import as_graph
from wcsg.plans.wording import length


def advice(problem: Problem, share: float | None = None) -> list[str]:
    graph = as_graph(problem)
    allowed = ~graph.terminal & ~graph.forbidden
    if not allowed.any():
        return ["There is no site where a sensor may stand. Add sites, or forbid fewer."]
    if not problem.total_weight:
        return ["Nothing has a weight, so there is nothing to cover. Add critical cells."]
    found = []
    if isinstance(problem, Instance):
        found += _range_advice(problem, graph)
    gateway_costs = graph.cost[graph.uplink & ~graph.forbidden]
    if graph.has_uplinks and not len(gateway_costs):
        return ["Every site with an uplink is forbidden, so no sensor can report. Allow one."]
    if (
        share is None
        and len(gateway_costs)
        and graph.cost[allowed].min() <= graph.budget < gateway_costs.min()
    ):
        found.append(
            f"The budget of {amount(graph.budget)} does not pay for a gateway. "
            f"Raise it above {amount_rounded_up(gateway_costs.min())}."
        )
    if share is None and graph.budget < graph.cost[allowed].min() and not graph.required.any():
        found.append(
            f"The budget of {amount(graph.budget)} does not pay for one sensor. "
            f"Raise it to at least {amount_rounded_up(graph.cost[allowed].min())}."
        )
    return found


def _range_advice(instance: Instance, graph: SteinerProblem) -> list[str]:
    least = instance.field.half_diagonal
    reach = (
        max(instance.settings_of(d)["sensing_range"] for d in instance.devices)
        if instance.devices
        else instance.sensing_range
    )
    if reach * (1 + TOLERANCE) < least:
        return [
            f"A sensor must see a whole cell to cover it, and the sensing range of "
            f"{length(instance, reach)} is under half a cell's diagonal. Raise it "
            f"to at least {amount_rounded_up(least, digits=4)}, or use smaller cells."
        ]
    seen = graph.profit[np.diff(graph.adjacency.indptr) > 0].sum()
    if not seen and Omitted.UNUSABLE_COVERAGE in graph.omitted:
        return [
            f"No site with a route to a gateway{graph.within_hops} sees a critical cell. "
            f"{_more_links(instance)} or add uplinks."
        ]
    if not seen and in_sight_range(instance).any():
        return [
            "The ground hides every critical cell from the sites in its range. Raise the masts or "
            "the targets, or add sites."
        ]
    if not seen:
        return [
            "No site sees a whole critical cell. Raise the sensing range, add sites near the "
            "critical cells, or use smaller cells."
        ]
    islands = find_islands(graph)
    if (
        (graph.has_uplinks or graph.omitted)
        and islands.eligible.any()
        and islands.reachable_weight < seen / 2
    ):
        share = percent(islands.reachable_weight / instance.total_weight)
        goal = f"{'any uplink' if graph.has_uplinks else 'the gateway'}{graph.within_hops}"
        return [
            f"Many sites have no route to {goal}, so at most {share} of the weight is in reach "
            f"whatever the budget. {_more_links(instance)} or add uplinks."
        ]
    if islands.eligible.any() and islands.reachable_weight < seen / 2:
        return [
            f"The sites fall into {len(islands.weight):,} groups that cannot link to each other, "
            f"so one network reaches at most "
            f"{percent(islands.reachable_weight / instance.total_weight)} of the weight whatever "
            f"the budget. {_more_links(instance)} or add sites."
        ]
    return []


def _more_links(instance: Instance) -> str:
    """Return the start of a sentence on how to get more links."""
    if instance.links is not None:
        return "Accept a lower quality, measure more links"
    if instance.has_radio:
        return "Raise the masts, the link budget or the transmission range,"
    return (
        "Raise the masts or the transmission range,"
        if instance.has_ground
        else "Raise the transmission range"
    )
