"""Sensors as a user may write them, turned into placements.

A sensor may be given as a site's id, as (site, device) or as "site=device". Only this module knows
those forms.
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import compress

from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.placement import Placement
from wcsg.model.problem import Problem
from wcsg.model.words import label


def parse_placements(problem: Problem, sensors: Iterable[Hashable]) -> list[Placement]:
    """Return the sensors in the order given, each once, and with devices each with its own.

    Sites are checked only where there are devices. Otherwise one may still be a node's label.
    """
    given = [each if isinstance(each, Placement) else Placement(each) for each in sensors]
    if not isinstance(problem, Instance):  # any tuple may be the id of a node
        return list(dict.fromkeys(replace(each, site=each.node, device=None) for each in given))
    if problem.devices:
        return _with_devices(problem, given)
    return list(dict.fromkeys(map(_without_device, given)))


def as_text(placement: Placement) -> str:
    """Return the placement as a user would type it."""
    site = label(placement.site)
    return site if placement.device is None else f"{site}={placement.device}"


def _without_device(given: Placement) -> Placement:
    site = given.site[0] if isinstance(given.site, tuple) else given.site
    return replace(given, site=site, device=None)


def _with_devices(instance: Instance, given: list[Placement]) -> list[Placement]:
    """Check each site and device. A bare site gets the first device that it may hold."""
    names = [device.name for device in instance.devices]
    numbers = {site: number for number, site in enumerate(instance.sites.ids)}
    found: dict[str, Placement] = {}
    for each in given:
        site, device = _site_and_device(each)
        if site not in numbers and "=" in str(site):
            site, _, device = map(str.strip, str(site).rpartition("="))
        if not isinstance(site, str) or site not in numbers:
            raise InputError(f"Not among the sites: {show(site)}. Correct the id, or add the site.")
        fitting = list(compress(names, instance.fitting[numbers[site]]))
        if device not in fitting:
            device = next((n for n in fitting if n.casefold() == str(device).casefold()), device)
        if device and device not in fitting:
            raise InputError(
                f"{show(site)} cannot hold {show(device)}. Use {', '.join(map(show, fitting))}."
            )
        first = found.setdefault(site, replace(each, site=site, device=device or fitting[0]))
        if device and device != first.device:
            raise InputError(f"{show(site)} is listed with two devices, but holds one. Drop one.")
    return list(found.values())


def _site_and_device(given: Placement) -> tuple[Hashable, str]:
    """Return the two parts of the placement. The device is empty if none was named."""
    if given.device is not None:
        return given.site, given.device
    if isinstance(given.site, tuple) and len(given.site) == 2:
        return given.site[0], given.site[1]
    return str(given.site), ""
