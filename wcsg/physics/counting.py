"""How many pairs there would be, found in moments and without listing them.

On open ground the links are counted exactly. On real ground a sample is traced, and the count is
the least that the sample leaves believable. So a refusal's "at least" is true.
"""

import math
from dataclasses import dataclass

import numpy as np

from wcsg.model import limits
from wcsg.model.arrays import Flags, Floats
from wcsg.model.instance import Instance
from wcsg.physics.discs import count_cells_in_range, count_in_range, radio_reach
from wcsg.physics.ground.tracing import trace_links, trace_sights
from wcsg.physics.pairs import measured_of, needs_sight
from wcsg.physics.watching import UNWATCHED

_SAMPLED_PATHS, _MOST_DRAWS = 10_000, 3_000_000
_SAMPLED_SITES, _SAMPLED_RAYS = 300, 3_000_000
_FEWEST_IN_SAMPLE = 30
_STANDARD_ERRORS = 4  # below a sample's mean


@dataclass(frozen=True)
class Count:
    least: float = 0
    most: float = 0  # those in range, if the ground took none away
    radio_paths: float = 0  # that would have to be traced
    sight_lines: float = 0

    def __add__(self, other: "Count") -> "Count":
        return Count(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def load(self) -> float:
        """How many times the nearest limit this is."""
        return max(
            self.least / limits.MAX_PAIRS,
            self.radio_paths / limits.MAX_RADIO_PATHS,
            self.sight_lines / limits.MAX_SIGHT_LINES,
        )

    def check(self) -> None:
        limits.check_pairs(int(self.least))
        limits.check_radio_paths(self.radio_paths)
        limits.check_sight_lines(self.sight_lines)


def count_links(instance: Instance, ones: Flags, others: Flags, lift: float, sample: bool) -> Count:
    """Count the ways to pick one of these sites and one of the others that it links to.

    The other's mast is higher by `lift`. Without a `sample`, the ground may take away any number.
    """
    measured = 0 if instance.links is None else 2 * len(instance.links)  # at most
    if instance.links is not None:  # then the model decides for some sites only, or for none
        ones = ones & ~measured_of(instance).sites & instance.fill_unmeasured
    in_range = count_in_range(instance, ones, others)
    most = in_range if instance.links is None else 2 * in_range + measured
    if not instance.is_traced:
        return Count(in_range, most)
    least = in_range * _share_linked(instance, ones, others, lift) if sample and in_range else 0
    if instance.frequency is None:
        return Count(_rounded_down(least), most, sight_lines=in_range)
    return Count(_rounded_down(least), most, radio_paths=in_range)


def count_coverage(instance: Instance, sites: Flags, sample: bool) -> Count:
    """Count the coverage pairs of these sites."""
    least, most = count_cells_in_range(instance, sites)
    if not needs_sight(instance):
        return Count(least, most)
    if not sample or not most:
        return Count(0, most, sight_lines=least)
    numbers = np.flatnonzero(sites)
    size = int(np.clip(_SAMPLED_RAYS * len(numbers) / most, _FEWEST_IN_SAMPLE, _SAMPLED_SITES))
    some = np.random.RandomState(0).permutation(numbers)[:size]
    seen = trace_sights(instance, np.isin(np.arange(len(sites)), some), UNWATCHED)
    each = np.bincount(seen[:, 0], minlength=len(sites))[some].astype(float)
    least_seen = each.sum() if len(some) == len(numbers) else len(numbers) * _least_mean(each)
    return Count(_rounded_down(least_seen), most, sight_lines=least)


def _share_linked(instance: Instance, ones: Flags, others: Flags, lift: float) -> float:
    """Return the least share of the pairs in range that the ground leaves linked."""
    random, points = np.random.RandomState(0), instance.sites.points
    draws = min(_MOST_DRAWS, int(ones.sum()) * int(others.sum()))
    one, other = (random.choice(np.flatnonzero(end), draws) for end in (ones, others))
    near = (one != other) & (np.hypot(*(points[one] - points[other]).T) <= radio_reach(instance))
    pairs = np.column_stack([one[near], other[near]])[:_SAMPLED_PATHS]
    loss = trace_links(instance, pairs, lift=lift).sum(axis=1)
    return _least_mean((loss <= (instance.allowed_loss or 0)).astype(float))


def _least_mean(sample: Floats) -> float:
    if len(sample) < _FEWEST_IN_SAMPLE:
        return 0.0
    # A sample without any spread still says nothing of rare cases.
    error = max(sample.std(ddof=1) / math.sqrt(len(sample)), 2 * sample.mean() / len(sample))
    return max(0.0, float(sample.mean() - _STANDARD_ERRORS * error))


def _rounded_down(estimate: float) -> int:
    """Keep three digits, so that an estimate does not pass for a count."""
    unit = 10 ** max(0, len(str(int(estimate))) - 3)
    return int(estimate // unit * unit)
