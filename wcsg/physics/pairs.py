"""The former home of these names."""

from wcsg.model.arrays import Floats, Ints
from wcsg.physics import links as _links
from wcsg.physics.devices import ground_kernels, in_sight_range, needs_sight
from wcsg.physics.ground.tracing import trace_links, trace_sights
from wcsg.physics.links import quality_of
from wcsg.physics.measured import measured_of
from wcsg.physics.sensors import Pairing

__all__ = [
    "ground_kernels",
    "in_sight_range",
    "loss_of",
    "measured_of",
    "needs_sight",
    "quality_of",
    "trace_links",
    "trace_sights",
]


def loss_of(pairing: Pairing, links: Ints, lift: float) -> Floats:
    return _links.loss_of(pairing, links)
