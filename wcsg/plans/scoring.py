"""What any set of sensors really achieves, whether or not it is a valid plan."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wcsg.model.arrays import Flags, Ints
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.placement import Placement, placements_at
from wcsg.model.problem import Problem, SteinerProblem
from wcsg.model.result import Result
from wcsg.model.words import label, listing, percent
from wcsg.physics.reduction import as_graph, by_sites, with_own_edges
from wcsg.physics.verify import verify
from wcsg.plans.wording import at_a_cost, hardware, share_covered
from wcsg.solvers.table import DEFAULT_ALGORITHM


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """Only what reaches a gateway is delivered or, without gateways, the network that sees most."""

    problem: Problem
    graph: SteinerProblem  # with one node a site
    nodes: Ints  # the sensors' numbers
    devices: dict[str, str]
    paid: Ints  # the terminals with a cost that it pays for

    @classmethod
    def of(cls, problem: Problem, sensors: Iterable[Hashable]) -> "Score":
        """A sensor is a placement or a site, or with devices (site, device) or "site=device"."""
        sensors = [each.node if isinstance(each, Placement) else each for each in sensors]
        devices = _devices_of(problem, sensors) if isinstance(problem, Instance) else {}
        graph = by_sites(problem, as_graph(problem), placements_at(devices, devices))
        if problem.devices:
            sensors = list(devices)
        elif isinstance(problem, Instance):
            sensors = [name[0] if isinstance(name, tuple) else name for name in sensors]
        known = {label(node): node for node in graph.ids} | {node: node for node in graph.ids}
        names = list(dict.fromkeys(sensors))
        if unknown := [show(n) for n in names if n not in known and label(n) not in known]:
            raise InputError(
                f"Not among the sites: {listing(unknown, 5)}. Correct the ids, or add those sites."
            )
        nodes = np.unique(graph.numbers_of(known[n if n in known else label(n)] for n in names))
        paid = nodes[graph.terminal[nodes] & (graph.cost[nodes] > 0)]
        nodes = nodes[~graph.terminal[nodes]]
        placements = placements_at((graph.ids[node] for node in nodes), devices)
        return cls(problem, with_own_edges(problem, graph, placements), nodes, devices, paid)

    @property
    def sensors(self) -> tuple[Hashable, ...]:
        return self._named(self.nodes)

    @property
    def placements(self) -> tuple[Placement, ...]:
        return placements_at(self.sensors, self.devices)

    @property
    def cost(self) -> float:
        return math.fsum(self.graph.cost[np.append(self.nodes, self.paid)])

    @cached_property
    def networks(self) -> tuple[tuple[Hashable, ...], ...]:
        """The groups of sensors that links join, the one that delivers first."""
        return tuple(map(self._named, self._parts))

    @property
    def cut_off(self) -> tuple[Hashable, ...]:
        return self._named(np.setdiff1d(self.nodes, self.working))

    @property
    def covered_weight(self) -> float:
        """What is delivered."""
        return math.fsum(self.graph.profit[self.held_by(self.working)])

    @property
    def seen_weight(self) -> float:
        """What would be, if every sensor could report."""
        return math.fsum(self.graph.profit[self.held_by(self.nodes)])

    @property
    def faults(self) -> list[str]:
        """Why it is no valid plan. Its cost is not held against it."""
        graph, found = self.graph, []
        if len(self.cut_off) and graph.has_uplinks:
            found.append(
                f"{len(self.cut_off):,} of its {len(self.nodes):,} sensors reach no gateway."
            )
        elif len(self.cut_off) and len(self._parts) > 1:
            found.append(
                f"It falls into {len(self._parts):,} networks, so {len(self.cut_off):,} of its "
                f"{len(self.nodes):,} sensors cannot report."
            )
        for nodes, text in (
            (self.nodes[graph.forbidden[self.nodes]], "On a forbidden site, and not counted"),
            (np.flatnonzero(graph.required & ~self.held_by(self.nodes)), "Required, but left out"),
        ):
            if len(nodes):
                found.append(f"{text}: {listing([show(label(n)) for n in self._named(nodes)], 5)}.")
        return found or self._broken_rule()

    def _broken_rule(self) -> list[str]:
        try:
            paid_for = self.placements + placements_at(self._named(self.paid))
            verify(self.problem, paid_for, within_budget=False)
        except InputError as error:
            return [str(error)]
        return []

    @property
    def headline(self) -> str:
        share, words = percent(share_covered(self.problem, self.covered_weight)), self.problem.words
        bought = Result(DEFAULT_ALGORITHM, "feasible", self.sensors, devices=self.devices)
        text = f"Delivers {share} of the {words.weight} with {hardware(self.problem, bought)}"
        text += at_a_cost(self.problem, self.cost)
        if self.seen_weight > self.covered_weight:
            text += f", though they see {percent(share_covered(self.problem, self.seen_weight))}"
        return f"{text}."

    def __str__(self) -> str:
        return "\n  ".join([self.headline, *self.faults])

    __repr__ = __str__  # which is what a notebook shows

    @property
    def working(self) -> Ints:
        """The sensors that can report, as node numbers."""
        parts = self._parts[:1]
        if self.graph.has_uplinks:
            parts = [part for part in self._parts if self.graph.uplink[part].any()]
        main = np.sort(np.concatenate([self.nodes[:0], *parts]))
        return main[~self.graph.forbidden[main]]

    @property
    def delivered(self) -> Result:
        """The working part as a plan, which may still lack a required site."""
        covered = np.flatnonzero(self.held_by(self.working) & self.graph.terminal)
        named = self._named(self.working), self._named(covered)
        devices = {site: name for site, name in self.devices.items() if site in named[0]}
        totals = self.covered_weight, self.cost
        return Result(DEFAULT_ALGORITHM, "feasible", *named, *totals, devices=devices)

    def held_by(self, nodes: Ints) -> Flags:
        """These nodes, and the terminals that they cover and that are free or paid for."""
        graph = self.graph
        held = (
            np.bincount(graph.adjacency[nodes].indices, minlength=len(graph.ids)) >= graph.coverage
        )
        held &= self._open
        held[nodes] = ~graph.forbidden[nodes]
        return held

    @cached_property
    def _open(self) -> Flags:
        paid = np.isin(np.arange(len(self.graph.ids)), self.paid)
        return np.asarray(self.graph.terminal & ((self.graph.cost == 0) | paid))

    @cached_property
    def _parts(self) -> list[Ints]:
        graph, nodes = self.graph, self.nodes
        if not len(nodes):
            return []
        number, part = connected_components(graph.adjacency[nodes][:, nodes], directed=False)
        members = sparse.csr_array((np.ones(len(nodes)), (part, nodes)), (number, len(graph.ids)))
        free = graph.profit * self._open
        weight = (members @ graph.adjacency >= graph.coverage) @ free + members @ (
            graph.profit * ~graph.forbidden
        )
        weight[part[graph.required[nodes]][:1]] = math.inf
        parts = np.split(members.indices, members.indptr[1:-1])
        return [parts[i] for i in np.lexsort((-np.diff(members.indptr), -weight))]

    def _named(self, nodes: Ints) -> tuple[Hashable, ...]:
        return tuple(self.graph.ids[node] for node in nodes)


def _devices_of(instance: Instance, sensors: list[Hashable]) -> dict[str, str]:
    """A bare site gets the first device that it may hold."""
    names = [device.name for device in instance.devices]
    found: dict[str, str] = {}
    numbers = {site: i for i, site in enumerate(instance.sites.ids)} if names else {}
    for sensor in sensors if names else ():
        site, device = (
            sensor if isinstance(sensor, tuple) and len(sensor) == 2 else (str(sensor), "")
        )
        if site not in numbers and "=" in str(site):
            site, _, device = map(str.strip, str(site).rpartition("="))
        if site not in numbers:
            raise InputError(f"Not among the sites: {show(site)}. Correct the id, or add the site.")
        fitting = [
            name for name, fits in zip(names, instance.fitting[numbers[site]], strict=True) if fits
        ]
        if device not in fitting:
            device = next((n for n in fitting if n.casefold() == str(device).casefold()), device)
        if device and device not in fitting:
            raise InputError(
                f"{show(site)} cannot hold {show(device)}. Use {', '.join(map(show, fitting))}."
            )
        if found.setdefault(site, device or fitting[0]) != (device or found[site]):
            raise InputError(f"{show(site)} is listed with two devices, but holds one. Drop one.")
    return found
