"""Asking of a field what a given plan or a given link really does there."""

import os
from collections.abc import Hashable, Iterable, Sequence

from wcsg.files.sensor_lists import ids_in, sensors_in
from wcsg.importing.parsing.raw import File
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.placement import Placement
from wcsg.model.problem import Problem, check_problem
from wcsg.model.result import Result
from wcsg.physics.devices import held_devices
from wcsg.physics.inspecting import LinkCheck, inspect_link
from wcsg.plans.scoring import Score


def score(problem: Problem, plan: Result | Iterable[Hashable] | os.PathLike[str]) -> Score:
    """What these sensors really cover, and where they fall apart. They need be no valid plan.

    `plan` is a result, site ids, or the `Path` of a saved plan or of a table with the ids.
    """
    check_problem(problem, "score")
    if isinstance(plan, Result):
        return Score.of(problem, problem.paid_for_in(plan))
    if isinstance(plan, os.PathLike):
        return Score.of(problem, sensors_in(File.at(plan), problem))
    if not isinstance(plan, Iterable):
        raise InputError(f"score() takes a result, site ids or a Path, not {show(plan)}.")
    return Score.of(problem, ids_in(plan, problem) if isinstance(plan, str) else plan)


def link(instance: Instance, a: str, b: str, devices: Sequence[str] = ()) -> LinkCheck:
    """Whether two sites can talk, with the path loss, and why not.

    `devices` names those on the two sites. Each is by default the first that its site may hold.
    """
    sites = site_numbers(instance, a, b)
    if len(devices) not in (0, 2):
        raise InputError(f"Name two devices, one for each site, not {show(devices)}.")
    held = held_devices(instance, map(Placement, map(str, (a, b)), devices))
    if instance.devices and not devices:
        held = instance.fitting.argmax(axis=1)
    return inspect_link(instance, sites[0], sites[1], held)


def site_numbers(instance: object, *ids: object) -> list[int]:
    if not isinstance(instance, Instance):
        raise InputError("Only a field has distances and ground. Give an instance, not a graph.")
    names = list(map(str, ids))
    if unknown := [name for name in names if name not in instance.sites.ids]:
        raise InputError(f"There is no site {show(unknown[0])}. Use ids of this field.")
    if len(set(names)) < len(names):
        raise InputError(f"Both ends are {show(names[0])}. Name two different sites.")
    return list(map(instance.sites.ids.index, names))
