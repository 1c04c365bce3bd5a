"""The links and coverage pairs of a field, whatever it stands on.

What was traced is kept, so that neither another budget nor the verifier traces it again. Those
who ask about a few sites only, as for one plan, say not to `remember` the answer.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from wcsg.compiling.kernels import Rehearsal
from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats, Ints
from wcsg.model.instance import Instance
from wcsg.model.problem import Problem
from wcsg.physics.devices import Ends, as_device
from wcsg.physics.discs import (
    cells_in_any_range,
    cells_in_range,
    count_in_range,
    links_in_range,
)
from wcsg.physics.ground.scene import standing
from wcsg.physics.ground.tracing import (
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
_links = Memo[Ints](len)  # of some sites only, or of so many that only the links could be kept
_sights = Memo[Ints](len)
_measured = Memo[Measured](lambda table: len(table.pairs))

_FEW_PATHS = 200_000  # which are all traced, so that devices and link budgets can share them


def links_of(
    instance: Instance,
    ends: Ends | None = None,
    lift: float = 0.0,
    *,
    counted: int = 0,
    watch: Watch = UNWATCHED,
    remember: bool = True,
) -> Ints:
    """Return rows of two sites, the lower number first. The second's mast is higher by `lift`.

    So many pairs are `counted` towards the limit already.
    """
    ends = Ends.any_of(instance) if ends is None else ends
    if instance.links is None:
        return _modelled_links(instance, ends, lift, counted, watch, remember)
    table = measured_of(instance)
    found = [table.pairs[table.good(instance.least_quality) & ends.select(table.pairs)]]
    if instance.fill_unmeasured:
        first, second = ends
        for new in (
            Ends(first & ~table.sites, second),
            Ends(first & table.sites, second & ~table.sites),
        ):
            found.append(_modelled_links(instance, new, lift, counted, watch, remember))
    return np.concatenate(found)


def coverage_of(
    instance: Instance,
    sites: Flags | None = None,
    *,
    counted: int = 0,
    watch: Watch = UNWATCHED,
    remember: bool = True,
) -> Ints:
    """Return rows of one of these sites and a cell that it covers, not to be written to."""
    allowed = ~instance.sites.forbidden
    sites = allowed if sites is None else sites
    if not needs_sight(instance):
        return cells_in_range(instance, sites, counted, watch)
    targets = instance.field, instance.cells, instance.target_height, instance.sensing_range
    inputs = (*standing(instance), *targets)
    if (pairs := _sights.find(instance.sites, (*inputs, allowed.tobytes()))) is not None:
        return pairs[sites[pairs[:, 0]]]
    trace = partial(trace_sights, instance, sites, watch, counted)
    return _sights.get(instance.sites, (*inputs, sites.tobytes()), trace) if remember else trace()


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
    """Return the cells that a site has in range, if the ground can hide any."""
    found = np.zeros(len(instance.cells), bool)
    for device, own in enumerate(_by_device(instance)):
        if needs_sight(own):
            fits = instance.fitting[:, device] if instance.devices else True
            found |= cells_in_any_range(own, fits & ~instance.sites.forbidden)
    return found


def measured_of(instance: Instance) -> Measured:
    links = instance.links
    assert links is not None
    return _measured.get(instance.sites, links, lambda: measured(instance.sites, links))


def loss_of(instance: Instance, links: Ints, lift: float = 0.0) -> Floats:
    """Return the path loss of these links, or NaN without a radio or where it was measured."""
    modelled = np.full(len(links), instance.frequency is not None)
    if instance.links is not None:
        modelled &= ~measured_of(instance).sites[links].all(axis=1)
    if not modelled.any():
        return np.full(len(links), np.nan)
    paths = _paths.find(instance.sites, _path_inputs(instance, lift))
    loss = _looked_up(*paths, links) if paths else trace_links(instance, links, lift=lift).sum(1)
    return np.where(modelled, loss, np.nan)


def quality_of(instance: Instance, links: Ints) -> Floats:
    """As measured, or NaN."""
    if instance.links is None:
        return np.full(len(links), np.nan)
    table = measured_of(instance)
    return _looked_up(table.pairs, table.quality, links)


def _modelled_links(
    instance: Instance, ends: Ends, lift: float, counted: int, watch: Watch, remember: bool
) -> Ints:
    none = np.empty((0, 2), np.int32)
    if not instance.is_traced:
        return np.concatenate(
            [none, *(pairs for pairs, _ in links_in_range(instance, ends, watch))]
        )
    allowed = instance.allowed_loss or 0
    inputs = _path_inputs(instance, lift)

    def trace_all() -> Paths:
        batches = links_in_range(instance, Ends.any_of(instance), watch)
        pairs = np.concatenate([none, *(pairs for pairs, _ in batches)])
        pairs = pairs[np.argsort(_keys(pairs))]
        return Paths(pairs, trace_links(instance, pairs, watch, lift).sum(axis=1))

    def trace_and_sift() -> Ints:
        found, count, before = [none], counted, 0.0
        for pairs, done in links_in_range(instance, ends, watch):
            loss = trace_links(instance, pairs, watch.part(before, done), lift).sum(axis=1)
            found.append(pairs[loss <= allowed])
            count, before = count + len(found[-1]), done
            limits.check_pairs(count)
        return np.concatenate(found)

    is_known = _paths.find(instance.sites, inputs) is not None
    if is_known or (remember and _is_worth_tracing_all(instance, ends)):
        paths = _paths.get(instance.sites, inputs, trace_all)
        return paths.pairs[(paths.loss <= allowed) & ends.select(paths.pairs)]
    if not remember:
        return trace_and_sift()
    wanted = (*inputs, allowed, ends.first.tobytes(), ends.second.tobytes())
    return _links.get(instance.sites, wanted, trace_and_sift)


def _path_inputs(instance: Instance, lift: float) -> tuple[object, ...]:
    return (*standing(instance), instance.frequency, instance.transmission_range, lift)


def _is_worth_tracing_all(instance: Instance, ends: Ends) -> bool:
    """Return whether all paths in range can be kept, and are not many more than those wanted."""
    paths = count_in_range(instance, *Ends.any_of(instance)) // 2
    return paths <= _FEW_PATHS or paths <= min(limits.MAX_PAIRS, count_in_range(instance, *ends))


def _keys(pairs: Ints) -> Ints:
    return (pairs.min(axis=1).astype(np.int64) << 32) + pairs.max(axis=1)


def _looked_up(pairs: Ints, values: Floats, wanted: Ints) -> Floats:
    known, keys = np.append(_keys(pairs), np.iinfo(np.int64).max), _keys(wanted)
    at = known.searchsorted(keys)
    return np.where(known[at] == keys, np.append(values, np.nan)[at], np.nan)
