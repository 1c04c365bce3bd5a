"""A field with devices as plain fields: one for each device, and one for each pair of them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from wcsg.model.arrays import Flags, Ints
from wcsg.model.errors import InputError, show
from wcsg.model.instance import Instance
from wcsg.model.placement import Placement, devices_by_site
from wcsg.model.radios import NO_RADIO, allowed_loss

NO_DEVICE = -1


class Pairing(NamedTuple):
    """How one device links to another."""

    field: Instance  # with their common range and radio, and the first one's mast
    lift: float  # how much higher the second one's mast is


class Ends(NamedTuple):
    """Which pairs of sites are wanted. The site with the lower number is a pair's first end."""

    first: Flags
    second: Flags

    @classmethod
    def any_of(cls, instance: Instance) -> "Ends":
        return cls(~instance.sites.forbidden, ~instance.sites.forbidden)

    def select(self, pairs: Ints) -> Flags:
        return self.first[pairs[:, 0]] & self.second[pairs[:, 1]]


def as_device(instance: Instance, device: int) -> Instance:
    """The field as if every site held this device. For `NO_DEVICE`, with its own settings."""
    if not instance.devices:
        return instance
    own = {} if device == NO_DEVICE else instance.settings_of(instance.devices[device])
    return _plain(instance, own)


def pairing(instance: Instance, first: int, second: int) -> Pairing | None:
    """None if their frequencies differ. One without a radio of its own goes by the other's."""
    if NO_DEVICE in (first, second):
        return Pairing(as_device(instance, max(first, second)), 0.0)
    ends = [instance.settings_of(instance.devices[device]) for device in (first, second)]
    radios = [end for end in ends if end["frequency"] is not None]
    shared = ends[0] | NO_RADIO
    shared["transmission_range"] = min(end["transmission_range"] for end in ends)
    if radios:
        if radios[0]["frequency"] != radios[-1]["frequency"]:
            return None
        loss = min(_one_way(radios[0], radios[-1]), _one_way(radios[-1], radios[0]))
        shared |= {"frequency": radios[0]["frequency"], "max_path_loss": max(loss, 0.0)}
    lift = ends[1]["mast_height"] - ends[0]["mast_height"]
    return Pairing(_plain(instance, shared), lift)


def _one_way(sender: dict[str, Any], receiver: dict[str, Any]) -> float:
    """The most path loss at which the one hears the other."""
    if sender["max_path_loss"] is not None or receiver["max_path_loss"] is not None:
        return allowed_loss(sender) or 0.0
    gains = sender["antenna_gain"] + receiver["antenna_gain"]
    return float(sender["power"] + gains - receiver["sensitivity"] - receiver["fade_margin"])


def _plain(instance: Instance, settings: Mapping[str, Any]) -> Instance:
    """It shares the very sites, and so all that was traced for them.

    It is not checked again, since those sites may name devices.
    """
    plain = object.__new__(Instance)
    own = {part.name: getattr(instance, part.name) for part in fields(instance)}
    vars(plain).update(own | dict(settings), devices=())
    return plain


def held_devices(instance: Instance, placements: Iterable[Placement]) -> Ints:
    """For each site the number of the device that this plan gives it, or `NO_DEVICE`."""
    held, devices = np.full(len(instance.sites), NO_DEVICE), devices_by_site(placements)
    names = [device.name for device in instance.devices]
    numbers = {site: i for i, site in enumerate(instance.sites.ids)} if devices else {}
    for site, name in devices.items():
        if site not in numbers or name not in names:
            raise InputError(
                f"The plan puts {show(name)} on {show(site)}, but this field has no such "
                f"{'device' if site in numbers else 'site'}."
            )
        held[numbers[site]] = names.index(name)
    return held


def pairings_of(
    instance: Instance, held: Ints, links: Ints
) -> Iterator[tuple[Flags, Pairing | None]]:
    """For each kind among these pairs of sites: which they are, and how they link."""
    kinds = held[links]
    for first, second in np.unique(kinds, axis=0).tolist():
        yield (kinds == (first, second)).all(axis=1), pairing(instance, first, second)
