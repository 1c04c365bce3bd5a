"""Keeping what was worked out for a field, so that a solve, its views and its exports share it."""

import itertools
import threading
from collections.abc import Callable
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from wcsg.model import limits
from wcsg.model.field import Sites

Value = TypeVar("Value")

_MOST_KEPT = 16
_MOST_OF_A_FIELD = 10  # such as for each device or pair of them, or for several visitors


class _Entry(NamedTuple):
    last_used: int
    key: object
    value: Any


class Memo(Generic[Value]):
    """A cache of the latest values for the latest fields. They go when a field's sites do.

    A value is kept under its field's sites and its other inputs. Those are whole objects, such as
    `Sensors` or `Paths`, so that a new attribute is part of the key without being listed anywhere.
    """

    every_memo: ClassVar[list["Memo[Any]"]] = []

    def __init__(self, pairs_in: Callable[[Value], int]) -> None:
        """`pairs_in` measures a value, so that all together stay within the limit on pairs."""
        self._pairs_in, self._lock, self._clock = pairs_in, threading.Lock(), itertools.count()
        self._kept: WeakKeyDictionary[Sites, list[_Entry]] = WeakKeyDictionary()
        self.every_memo.append(self)

    def find(self, sites: Sites, inputs: object) -> Value | None:
        """Return the value that was kept for these sites and equal inputs, if there is one."""
        with self._lock:
            entries = self._kept.get(sites, [])
        key = _key_of(inputs)
        return next((entry.value for entry in entries if entry.key == key), None)

    def keep(self, sites: Sites, inputs: object, value: Value) -> Value:
        key = _key_of(inputs)
        with self._lock:
            others = [entry for entry in self._kept.get(sites, []) if entry.key != key]
            newest = _Entry(next(self._clock), key, value)
            self._kept[sites] = [newest, *others[: _MOST_OF_A_FIELD - 1]]
            self._drop_oldest()
        return value

    def get(self, sites: Sites, inputs: object, make: Callable[[], Value]) -> Value:
        value = self.find(sites, inputs)
        return self.keep(sites, inputs, make() if value is None else value)

    def _drop_oldest(self) -> None:
        kept = [(entry, sites) for sites, entries in self._kept.items() for entry in entries]
        pairs = 0
        for age, (entry, sites) in enumerate(sorted(kept, key=lambda item: -item[0].last_used)):
            pairs += self._pairs_in(entry.value)
            if age and (age >= _MOST_KEPT or pairs > limits.MAX_PAIRS):
                self._kept[sites] = self._kept[sites][:-1]  # each list has its oldest last


def _key_of(inputs: object) -> object:
    """Return a value that is equal for equal inputs, and does not keep any sites alive."""
    if isinstance(inputs, Sites):
        return None
    if isinstance(inputs, np.ndarray):
        return inputs.tobytes()
    if isinstance(inputs, tuple):
        return type(inputs), *map(_key_of, inputs)
    return inputs


def forget_reductions() -> None:
    for memo in Memo.every_memo:
        with memo._lock:
            memo._kept.clear()
