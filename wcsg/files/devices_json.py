"""Devices, and what a site says of them, inside an instance's file."""

from collections.abc import Sequence
from typing import Any

from wcsg.files.records import plain
from wcsg.model.devices import Device


def device_records(devices: Sequence[Device]) -> list[dict[str, Any]]:
    return [
        {"name": device.name, "price": plain(device.price)}
        | {k: v if isinstance(v, bool) else plain(v) for k, v in device.settings.items()}
        | ({"uplink": True} if device.uplink else {})
        for device in devices
    ]


def devices_of_site(site: dict[str, Any]) -> Any:
    """One name under "device", or several under "devices"."""
    return site.get("devices") if site.get("device") is None else site["device"]
