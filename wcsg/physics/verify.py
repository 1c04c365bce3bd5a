"""The plan verifier. It works from the problem as stated and shares no logic with a solver.

It measures the ranges itself. Whatever else decides, such as the ground, it takes from `coverage`
and `links`, since that is the model itself.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from wcsg.model.arrays import Flags, Floats, Ints, first
from wcsg.model.errors import InputError, show
from wcsg.model.field import Sites
from wcsg.model.instance import Instance
from wcsg.model.limits import MAX_PAIRS, TOLERANCE
from wcsg.model.placement import Placement
from wcsg.model.problem import Problem, SteinerProblem
from wcsg.physics.coverage import coverage_of
from wcsg.physics.devices import NO_DEVICE, held_devices, pairing_of, sensors_of
from wcsg.physics.links import links_of
from wcsg.physics.routes import Network, check_routes
from wcsg.physics.sensors import Ends, Sensors


@dataclass(frozen=True)
class Verified:
    sensors: tuple[Hashable, ...]
    covered: tuple[Hashable, ...]
    covered_weight: float
    cost: float
    devices: dict[str, str]


def verify(
    problem: Problem,
    placements: Sequence[Placement],
    *,
    within_budget: bool = True,
) -> Verified:
    """Recompute a plan's totals from its sites, or raise InputError for the rule that it breaks.

    For a graph, the placements also name the terminals that the plan pays for. Those that cost
    nothing come with their neighbours.
    """
    chosen = [placement.site for placement in placements]
    if isinstance(problem, Instance):
        marked = _mark(problem.sites, chosen)
        plan = _on_field(problem, marked, _devices_on(problem, marked, placements))
    else:
        plan = _on_graph(problem, _mark(problem, chosen))
    if within_budget and plan.cost > problem.budget * (1 + 2 * TOLERANCE):
        raise InputError(f"The plan costs {plan.cost:g}, over the budget of {problem.budget:g}.")
    return plan


def _devices_on(instance: Instance, chosen: Flags, placements: Sequence[Placement]) -> Ints:
    """Return the number of each chosen site's device, and check that the site may hold it."""
    held = np.where(chosen, held_devices(instance, placements), NO_DEVICE)
    if not instance.devices:
        return held
    for site in np.flatnonzero(chosen).tolist():
        if held[site] == NO_DEVICE or not instance.fitting[site, held[site]]:
            name = show(instance.sites.ids[site])
            raise InputError(f"The plan gives {name} no device that the site may hold.")
    return held


def _on_field(instance: Instance, chosen: Flags, held: Ints) -> Verified:
    sites, cells = instance.sites, instance.cells
    _check_sites(sites, chosen, sites.required & ~chosen)
    by_device = {int(number): chosen & (held == number) for number in np.unique(held[chosen])}
    devices = [instance.devices[number] for number in held[chosen] if number != NO_DEVICE]
    gateways = sites.required & (np.cumsum(sites.required) == 1)
    if instance.has_uplinks:
        with_uplink = [number for number, device in enumerate(instance.devices) if device.uplink]
        gateways = sites.uplink | np.isin(held, with_uplink)
    names = _named(sites.ids, chosen)
    pairs = (np.cumsum(chosen) - 1)[_links_for_routes(instance, by_device, gateways & chosen)]
    check_routes(instance, Network.of_pairs(pairs, gateways[chosen]), names)
    times = np.zeros(len(cells), np.int64)
    for number, own in by_device.items():
        times += _times_covered(sensors_of(instance, number), own, instance.coverage)
    covered = times >= instance.coverage
    costs = sites.cost[chosen]
    if devices:
        costs = costs + np.array([device.price for device in devices])
    return Verified(
        names,
        _named(cells.ids, covered),
        math.fsum(cells.weight[covered]),
        math.fsum(costs),
        {str(name): device.name for name, device in zip(names, devices, strict=False)},
    )


def _times_covered(sensors: Sensors, chosen: Flags, needed: int) -> Ints:
    """Return how many chosen sensors cover each cell. Counting may stop at `needed`."""
    cells, size = sensors.cells, sensors.field.cell_size
    points, reach = sensors.sites.points[chosen], sensors.sensing.sensing_range * (1 + TOLERANCE)
    corner = np.column_stack([cells.col, cells.row]) * size

    def count(cell: Ints, sensor: Ints) -> Ints:
        inside = np.ones(len(cell), bool)
        for offset in ((0, 0), (0, size), (size, 0), (size, size)):
            inside &= np.hypot(*(corner[cell] + offset - points[sensor]).T) <= reach
        return np.bincount(cell[inside], minlength=len(cells))

    if not len(cells) or reach < size / 2:
        return np.zeros(len(cells), np.int64)
    if not sensors.way.is_range_only:
        site, cell = coverage_of(sensors, chosen, remember=False).T
        return count(cell, (np.cumsum(chosen) - 1)[site])
    # The nearest sensor settles nearly every cell; the rest try all that are close enough.
    index = KDTree(points)
    times = count(np.arange(len(cells)), index.query(corner + size / 2)[1])
    rest = np.flatnonzero(times < needed)
    near = KDTree(corner[rest] + size / 2).sparse_distance_matrix(
        index, reach - size / 2, output_type="ndarray"
    )
    times[rest] = count(rest[near["i"]], near["j"])[rest]
    return times


def _links_for_routes(instance: Instance, by_device: dict[int, Flags], gateways: Flags) -> Ints:
    """Return the links among the sensors. Of a huge plan, leave out those that no route takes."""
    groups: list[tuple[int, Flags, bool | None]] = [
        (number, sites, None) for number, sites in by_device.items()
    ]
    if gateways.any() and sum(sites.sum() for sites in by_device.values()) ** 2 / 2 > MAX_PAIRS:
        groups = [
            (number, sites & (gateways == is_gateway), is_gateway)
            for number, sites in by_device.items()
            for is_gateway in (True, False)
        ]
    is_star = instance.max_hops is not None and instance.max_hops <= 1
    needless = [(True, True), (False, False)] if is_star else [(True, True)]
    found = [
        _links_between(instance, one, other, Ends(firsts, seconds))
        for (one, firsts, first_role), (other, seconds, second_role) in product(groups, groups)
        if (first_role, second_role) not in needless
    ]
    return np.concatenate([np.empty((0, 2), np.int64), *found])


def _links_between(instance: Instance, one: int, other: int, ends: Ends) -> Ints:
    """Return the links from the sites with one device to later sites with the other."""
    if (pairing := pairing_of(instance, one, other)) is None:
        return np.empty((0, 2), np.int64)
    points, reach = instance.sites.points, pairing.paths.transmission_range * (1 + TOLERANCE)
    firsts, seconds = map(np.flatnonzero, ends)
    links: Ints
    if not pairing.is_range_only:
        links = links_of(pairing, ends, remember=False)
    elif ends.first is ends.second:
        links = firsts[KDTree(points[firsts]).query_pairs(reach, output_type="ndarray")]
    else:
        index = KDTree(points[seconds])
        near = KDTree(points[firsts]).sparse_distance_matrix(index, reach, output_type="ndarray")
        links = np.column_stack([firsts[near["i"]], seconds[near["j"]]])
        links = links[links[:, 0] < links[:, 1]]
    if instance.links is not None:  # a measured link holds at any distance
        return links
    lengths: Floats = np.hypot(*(points[links[:, 0]] - points[links[:, 1]]).T)
    return links[lengths <= reach * (1 + 1e-12)]


def _on_graph(problem: SteinerProblem, chosen: Flags) -> Verified:
    inner = chosen & ~problem.terminal
    u, v = problem.edges.T
    held = np.bincount(problem.one_of, inner, len(chosen))[problem.one_of]
    if (i := first(inner & (held > 1))) is not None:
        raise InputError(f"The plan holds {show(problem.ids[i])} and a node that it excludes.")
    beside = np.bincount(np.append(u[inner[v]], v[inner[u]]), minlength=len(chosen))
    enough = beside >= problem.coverage
    if (i := first(chosen & problem.terminal & ~enough)) is not None:
        many = "no node" if problem.coverage == 1 else "too few nodes"
        raise InputError(f"The terminal {show(problem.ids[i])} hangs on {many} of the plan.")
    tree = chosen | (enough & problem.terminal & (problem.cost == 0) & ~problem.forbidden)
    _check_sites(problem, tree, problem.required & ~tree & (held == 0))
    links = (np.cumsum(inner) - 1)[problem.edges[inner[u] & inner[v]]]
    network = Network.of_pairs(links, problem.gateways[inner])
    check_routes(problem, network, _named(problem.ids, inner))
    return Verified(
        _named(problem.ids, inner),
        _named(problem.ids, tree & problem.terminal),
        math.fsum(problem.profit[tree]),
        math.fsum(problem.cost[tree]),
        {},
    )


def _mark(nodes: Sites | SteinerProblem, chosen: Iterable[Hashable]) -> Flags:
    wanted = set(chosen)
    if unknown := wanted.difference(nodes.ids):
        raise InputError(
            f"The plan names {show(unknown.pop())}, which is not a site of this problem."
        )
    return np.array([name in wanted for name in nodes.ids], bool)


def _named(ids: tuple[Hashable, ...], marked: Flags) -> tuple[Hashable, ...]:
    return tuple(ids[i] for i in np.flatnonzero(marked))


def _check_sites(nodes: Sites | SteinerProblem, chosen: Flags, lacking: Flags) -> None:
    if (i := first(lacking)) is not None:
        raise InputError(f"The plan leaves out {show(nodes.ids[i])}, which is required.")
    if (i := first(nodes.forbidden & chosen)) is not None:
        raise InputError(f"The plan uses {show(nodes.ids[i])}, which is forbidden.")
