"""What a given plan or a given link really does on a field."""

import os
from collections.abc import Hashable, Iterable, Sequence

from wcsg.api.checking import require_field
from wcsg.files.sensor_lists import ids_in, sensors_in
from wcsg.importing.parsing.decoding import File
from wcsg.model.arrays import Ints
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.placement import Placement
from wcsg.model.problem import Problem, check_problem
from wcsg.model.result import Result
from wcsg.physics.devices import held_devices
from wcsg.physics.inspecting import LinkCheck, inspect_link
from wcsg.plans.scoring import Score


def score(problem: Problem, plan: Result | Iterable[Hashable] | os.PathLike[str]) -> Score:
    """Return what these sensors really cover, and where they fall apart.

    `plan` is a result, site ids, or the `Path` of a saved plan or of a table with the ids. The
    sensors need not form a valid plan.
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
    """Return whether two sites can talk, with the path loss and the reason if they cannot.

    `devices` names the devices on the two sites. By default each site has the first that it may
    hold.
    """
    first, second = site_numbers(require_field(instance), a, b)
    if len(devices) not in (0, 2):
        raise InputError(f"Name two devices, one for each site, not {show(devices)}.")
    if devices:
        placements = Placement(str(a), devices[0]), Placement(str(b), devices[1])
        return inspect_link(instance, first, second, held_devices(instance, placements))
    return inspect_link(instance, first, second, default_devices(instance))


def default_devices(instance: Instance) -> Ints | None:
    """Return for each site the number of the first device that it may hold, if there are any."""
    return instance.fitting.argmax(axis=1) if instance.devices else None


def site_numbers(instance: Instance, *ids: object) -> list[int]:
    """Return the numbers of these sites, which must all be different."""
    names = [str(site) for site in ids]
    if unknown := [name for name in names if name not in instance.sites.ids]:
        raise InputError(f"There is no site {show(unknown[0])}. Use ids of this field.")
    if len(set(names)) < len(names):
        raise InputError(f"Both ends are {show(names[0])}. Name two different sites.")
    return [instance.sites.ids.index(name) for name in names]
