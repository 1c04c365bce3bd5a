"""What is worked out about a problem with rules only once, since it holds at any budget."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from wcsg.model.problem import GraphIdentity, SteinerProblem
from wcsg.model.settings import rules_in
from wcsg.physics.reach import find_islands
from wcsg.solvers.core.pool import Candidate
from wcsg.solvers.rules.network import RuledNetwork
from wcsg.solvers.rules.reach import growing_plans, largest_plan, usable_network

_MOST_CENTRES = 3_000  # nodes, up to which each may be tried as the centre of a plan


class MaxCoverage(NamedTuple):
    """The plan that covers the most at any cost, as far as is known. A share is of its weight."""

    plan: Candidate | None  # None if no plan holds all that is required
    note: str = ""  # for where a user would expect more
    is_final: bool = True  # false if a stop cut the search for it short

    @property
    def weight(self) -> float:
        return self.plan.weight if self.plan else 0.0


@dataclass
class _Known:
    ruled: RuledNetwork | None = None
    may_have_plan: bool | None = None
    weight_in_reach: tuple[float, bool] | None = None
    max_coverage: MaxCoverage | None = None


_known: WeakKeyDictionary[GraphIdentity, _Known] = WeakKeyDictionary()


class PreparedProblem:
    """A graph with what is known of it. That lasts as long as the graph does, at any budget."""

    def __init__(self, graph: SteinerProblem) -> None:
        self._graph, self._known = graph, _known.setdefault(graph.identity, _Known())

    @property
    def ruled(self) -> RuledNetwork:
        """The problem as flat arrays, without the sites that the rules keep from every gateway."""
        if self._known.ruled is None:
            self._known.ruled = usable_network(self._graph)
        return self._known.ruled

    def may_have_plan(self, stopped: Callable[[], bool]) -> bool:
        """Return false only if no plan, at any cost, holds all that is required."""
        if self._known.may_have_plan is None:
            found = any(growing_plans(self.ruled, stopped))
            if not found and stopped() and not self._graph.gateways.any():
                return True  # not every centre was tried
            self._known.may_have_plan = found
        return self._known.may_have_plan

    def weight_in_reach(self) -> tuple[float, bool]:
        """Return a weight that no plan exceeds at any cost, and whether the rules lower it.

        The rules are left out where heeding them would take trying thousands of centres.
        """
        if self._known.weight_in_reach is None:
            graph, largest = self._graph, None
            most = find_islands(graph).reachable_weight
            needs_centre = graph.max_hops is not None and not graph.gateways.any()
            if rules_in(graph.settings) and not (needs_centre and len(graph.ids) > _MOST_CENTRES):
                largest = largest_plan(self.ruled)
            allowed = most if largest is None else min(largest.weight, most)
            self._known.weight_in_reach = allowed, allowed < most
        return self._known.weight_in_reach

    @property
    def max_coverage(self) -> MaxCoverage | None:
        """The plan that a share is of, or None until one has been looked for."""
        return self._known.max_coverage

    def keep_max_coverage(self, found: MaxCoverage) -> MaxCoverage:
        self._known.max_coverage = found
        return found
