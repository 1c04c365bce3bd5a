"""Why each uncovered cell is, with the rule that is in the way if one is."""

from dataclasses import replace

import numpy as np

from wcsg.model.arrays import Flags
from wcsg.model.problem import Omitted, SteinerProblem
from wcsg.model.words import count
from wcsg.physics.reach import find_islands
from wcsg.plans.plan import Plan
from wcsg.solvers.ruled.layout import layout_of
from wcsg.solvers.ruled.reach import sound_nodes

UNSEEN = "no site sees it"
HIDDEN = "hidden by the ground"
CUT_OFF = "only sites cut off from this network see it"
NO_BUDGET = "the budget ran out"
NOT_NEEDED = "the goal is met without it"
NO_PLAN = "there is no plan"

NO_GATEWAY = "only sites cut off from every uplink see it"
ONE_ROUTE = "no second route reaches the sites that see it"


def why_uncovered(plan: Plan) -> np.ndarray:
    """For each terminal or critical cell, why it is not covered, or ""."""
    graph, need = plan.graph, plan.graph.coverage
    seers = graph.adjacency[np.flatnonzero(graph.terminal)]
    seen = _seers_of_any_device(plan)
    reasons = {"": plan.covered}
    if Omitted.UNUSABLE_COVERAGE in graph.omitted:  # then what other sites see is not known
        reasons[f"too few sites with a route to a gateway{graph.within_hops} see it"] = seen < need
    reasons |= {HIDDEN: is_hidden(plan), UNSEEN: seen == 0}
    for number in np.unique(seen[(seen > 0) & (seen < need)]).tolist():
        few = "one site sees" if number == 1 else f"{number} sites see"
        reasons[f"only {few} it, and it needs {need}"] = seen == number
    reasons["the devices that could see it stand on sites that hold others"] = (
        np.diff(seers.indptr) < need
    )
    for reason, usable in _sites_in_reach(plan).items():
        reasons[reason] = _seers_of_any_device(plan, usable) < need
    rest = NO_BUDGET if plan.result.share is None else NOT_NEEDED
    default = rest if plan.result.has_plan else NO_PLAN
    return np.select(list(reasons.values()), list(reasons), default).astype(object)


def is_unseen(plan: Plan) -> Flags:
    """The cells that no plan can cover, since too few sites see them."""
    return np.asarray(_seers_of_any_device(plan) < plan.graph.coverage)


def is_hidden(plan: Plan) -> Flags:
    """The cells that a site would cover, but for the ground."""
    if Omitted.UNUSABLE_COVERAGE in plan.reduced.omitted:  # then that is not known
        return np.zeros(len(plan.covered), bool)
    return np.asarray((_seers_of_any_device(plan) == 0) & plan.in_sight_range())


def _seers_of_any_device(plan: Plan, usable: Flags | None = None) -> np.ndarray:
    """How many sites see each cell. `usable` is of the reduced graph's nodes."""
    graph = plan.reduced
    seers = graph.adjacency[np.flatnonzero(graph.terminal)]
    usable = np.ones(len(graph.ids), bool) if usable is None else usable
    if not graph.has_choices:
        return np.asarray(seers @ usable.astype(np.int32))
    cell, node = seers.nonzero()
    pairs = np.unique((cell.astype(np.int64) * len(graph.ids) + graph.one_of[node])[usable[node]])
    return np.bincount(pairs // len(graph.ids), minlength=seers.shape[0])


def _sites_in_reach(plan: Plan) -> dict[str, Flags]:
    """For each thing that keeps sites out of this plan, those that it leaves."""
    graph, islands = plan.reduced, find_islands(plan.reduced).of_node
    own = graph.numbers_of(placement.node for placement in plan.placements)
    anchors = np.flatnonzero(graph.gateways & ~graph.forbidden)
    if not len(anchors) and not graph.has_uplinks:
        anchors = own[plan.routes.hops[plan.sensors] == 0]
        if not len(anchors):  # an empty plan could have been anywhere
            return {}
    found = {NO_GATEWAY if graph.has_uplinks else CUT_OFF: np.isin(islands, islands[anchors])}
    if graph.within_hops:  # the graph cannot tell a site that is cut off from one too far away
        found = {}
    if graph.max_hops is not None:
        origin = "any gateway" if graph.gateways.any() else "the middle of this network"
        reason = f"more than {count(graph.max_hops, 'hop')} from {origin}"
        found[reason] = _sound(replace(graph, two_routes=False), anchors)
    if graph.two_routes:
        found[ONE_ROUTE] = _sound(graph, anchors) | np.isin(np.arange(len(graph.ids)), own)
    return found


def _sound(graph: SteinerProblem, anchors: np.ndarray) -> Flags:
    layout = layout_of(graph, ~graph.terminal)
    centre = -1 if layout.rooted else int(np.flatnonzero(layout.node == anchors[0])[0])
    return sound_nodes(graph, layout, centre)
