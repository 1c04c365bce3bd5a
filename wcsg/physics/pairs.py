"""The links and coverage pairs of a field, whatever it stands on.

What was traced is kept, so that neither another budget nor the verifier traces it again.
"""

from typing import NamedTuple

import numpy as np

from wcsg.compiling.kernels import Rehearsal
from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.physics.devices import as_device
from wcsg.physics.discs import cells_in_range, links_in_range
from wcsg.physics.ground.scene import standing
from wcsg.physics.ground.tracing import (
    Sights,
    link_kernels,
    sight_kernels,
    trace_links,
    trace_sights,
)
from wcsg.physics.measured import Measured, measured
from wcsg.physics.memo import Memo
from wcsg.physics.watching import UNWATCHED, Watch


class Paths(NamedTuple):
    pairs: Ints  # all in range, with the lower site first, in order
    loss: Floats  # in dB. Infinite if blocked; 0 for a clear sight line without a radio.


_paths = Memo[Paths](lambda paths: len(paths.pairs))
_sights = Memo[Sights](lambda sights: len(sights.pairs))
_measured = Memo[Measured](lambda table: len(table.pairs))


def links_of(instance: Instance, watch: Watch = UNWATCHED, lift: float = 0.0) -> Ints:
    """Rows of two sites, the lower number first. The second's mast is higher by `lift`."""
    if instance.links is None:
        return _modelled_links(instance, watch, lift)
    table = measured_of(instance)
    allowed = ~instance.sites.forbidden[table.pairs].any(axis=1)
    links = table.pairs[table.good(instance.least_quality) & allowed]
    if not instance.fill_unmeasured or table.sites.all():
        return links
    modelled = _modelled_links(instance, watch, lift)
    return np.concatenate([links, modelled[~table.sites[modelled].all(axis=1)]])


def coverage_of(instance: Instance, links: int = 0, watch: Watch = UNWATCHED) -> Ints:
    """Rows of a site and a cell, not to be written to. The `links` count towards the limit."""
    if not needs_sight(instance):
        return cells_in_range(instance, links, watch)
    pairs = sights_of(instance, watch).pairs
    limits.check_pairs(links + len(pairs))
    return pairs


def needs_sight(instance: Instance) -> bool:
    return instance.has_ground and instance.line_of_sight


def ground_kernels(problem: Problem) -> list[Rehearsal]:
    """Return the kernels that it takes to reduce the problem."""
    if not isinstance(problem, Instance) or not problem.is_traced:
        return []
    sees = any(map(needs_sight, _by_device(problem)))
    return [sight_kernels, link_kernels] if sees else [link_kernels]


def _by_device(instance: Instance) -> list[Instance]:
    return [as_device(instance, device) for device in range(len(instance.devices) or 1)]


def in_sight_range(instance: Instance) -> Flags:
    """The cells that a site has in range, if the ground can hide any."""
    found = [sights_of(own).in_range for own in _by_device(instance) if needs_sight(own)]
    return np.logical_or.reduce([np.zeros(len(instance.cells), bool), *found])


def sights_of(instance: Instance, watch: Watch = UNWATCHED) -> Sights:
    targets = instance.field, instance.cells, instance.target_height, instance.sensing_range
    inputs = (*standing(instance), *targets)
    return _sights.get(instance.sites, inputs, lambda: trace_sights(instance, watch))


def paths_of(instance: Instance, watch: Watch = UNWATCHED, lift: float = 0.0) -> Paths:
    def trace() -> Paths:
        pairs = links_in_range(instance, watch)
        pairs = pairs[np.argsort(_keys(pairs))]
        return Paths(pairs, trace_links(instance, pairs, watch, lift).sum(axis=1))

    inputs = (*standing(instance), instance.frequency, instance.transmission_range, lift)
    return _paths.get(instance.sites, inputs, trace)


def measured_of(instance: Instance) -> Measured:
    links = instance.links
    assert links is not None
    return _measured.get(instance.sites, links, lambda: measured(instance.sites, links))


def loss_of(instance: Instance, links: Ints, lift: float = 0.0) -> Floats:
    """The path loss of these links. NaN without a radio, and for a link that was measured."""
    modelled = np.full(len(links), instance.frequency is not None)
    if instance.links is not None:
        modelled &= ~measured_of(instance).sites[links].all(axis=1)
    if not modelled.any():
        return np.full(len(links), np.nan)
    return np.where(modelled, _looked_up(*paths_of(instance, lift=lift), links), np.nan)


def quality_of(instance: Instance, links: Ints) -> Floats:
    """As measured, or NaN."""
    if instance.links is None:
        return np.full(len(links), np.nan)
    table = measured_of(instance)
    return _looked_up(table.pairs, table.quality, links)


def _modelled_links(instance: Instance, watch: Watch, lift: float) -> Ints:
    if not instance.is_traced:
        return links_in_range(instance, watch)
    paths = paths_of(instance, watch, lift)
    return paths.pairs[paths.loss <= (instance.allowed_loss or 0)]


def _keys(pairs: Ints) -> Ints:
    return (pairs.min(axis=1).astype(np.int64) << 32) + pairs.max(axis=1)


def _looked_up(pairs: Ints, values: Floats, wanted: Ints) -> Floats:
    known, keys = np.append(_keys(pairs), np.iinfo(np.int64).max), _keys(wanted)
    at = known.searchsorted(keys)
    return np.where(known[at] == keys, np.append(values, np.nan)[at], np.nan)
