"""What a field's plan can show and a graph's cannot: positions, heights, ranges and ground."""

from typing import Any

import numpy as np

from wcsg.fields.geography import to_degrees
from wcsg.model.arrays import Floats, Ints
from wcsg.model.devices import Device
from wcsg.model.instance import Instance
from wcsg.model.radios import settings_in_play
from wcsg.model.settings import BUDGET, CELL_SIZE, FIELD_SETTINGS, stated
from wcsg.model.words import amount
from wcsg.physics.devices import as_device
from wcsg.physics.ground.scene import scene_of
from wcsg.plans.wording import length

Columns = dict[str, Any]  # part of a table: a list or an array under each heading


def position_columns(instance: Instance, points: Floats) -> Columns:
    """Return the points in the user's coordinates, and in degrees if the field is on Earth."""
    columns = dict(zip("xy", (points + instance.origin).round(9).T, strict=True))
    if instance.crs:
        columns["longitude"], columns["latitude"] = to_degrees(instance, points).round(9).T
    return columns


def height_columns(instance: Instance, sites: Ints, devices: Ints) -> Columns:
    """Return the heights of ground, roof and mast at these sites, which hold these devices."""
    if not instance.is_traced:
        return {}
    scene, columns = scene_of(instance), {}
    if instance.terrain is not None:
        columns["ground_m"] = scene.ground[sites].round(1)
    if (roof := scene.roof[sites]).any():
        columns["roof_m"] = np.where(np.isinf(roof), 0, roof)
    masts = np.array(
        [as_device(instance, device).mast_heights for device in range(len(instance.devices) or 1)]
    )
    return columns | {"mast_m": masts[devices, sites]}


def field_settings(instance: Instance) -> dict[str, object]:
    """Return the field's settings by their headings. One that is not in use is None or empty."""
    return {
        "Field": instance.name,
        "Rows": instance.field.rows,
        "Columns": instance.field.cols,
        CELL_SIZE.title: instance.field.cell_size,
        **{
            FIELD_SETTINGS[name].heading: value
            for name, value in stated(instance.settings).items()
            if name != BUDGET.name and not FIELD_SETTINGS[name].group and _applies(instance, name)
        },
        **_ground_settings(instance),
        "Unit of length": instance.units,
        "Coordinate system of x and y": instance.crs,
    }


def _applies(instance: Instance, name: str) -> bool:
    """Return whether any sensor would use the field's setting, and not a value of its own."""
    if name == "mast_height" and not np.isnan(instance.sites.height).any():
        return False
    return not instance.devices or any(name not in each.settings for each in instance.devices)


def _ground_settings(instance: Instance) -> dict[str, object]:
    """Return the settings of ground and radio that play a part, even those at their defaults."""
    settings: dict[str, object] = {}
    if instance.terrain is not None:
        settings["Terrain"] = f"pixels of {amount(instance.terrain.step)} m"
    if instance.obstacles:
        settings["Obstacles"] = len(instance.obstacles)
    if instance.links:
        settings["Measured links"] = len(instance.links)
    values = instance.settings
    names = settings_in_play(values, instance.has_ground, instance.links is not None)
    settings |= {
        FIELD_SETTINGS[name].heading: values[name] for name in names if _applies(instance, name)
    }
    return settings | {FIELD_SETTINGS["max_path_loss"].heading: instance.allowed_loss}


def abilities(instance: Instance, device: Device | None) -> str:
    """Return a sentence on how far a device, or the field's one kind of sensor, sees and links."""
    own = instance.settings_of(device) if device else instance.settings
    sight, radio = (length(instance, own[name]) for name in ("sensing_range", "transmission_range"))
    sees = f"sees up to {sight}" if own["sensing_range"] else "sees nothing"
    links = "as measured" if instance.links else f"up to {radio}"
    return f"Each {device.name if device else 'sensor'} {sees}, and links {links}."
