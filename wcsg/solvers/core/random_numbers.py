"""Random numbers in kernels, which are the same on every machine for the same seed."""

from typing import Any, Protocol

import numpy as np

from wcsg.compiling.decorators import inline, signed


class RandomState(Protocol):
    """Any named tuple whose record `now` has an unsigned 64-bit field called `random`."""

    @property
    def now(self) -> Any: ...


@inline
def uniform(state: RandomState) -> float:
    """Return a number from 0 up to 1, by a linear congruential generator with Knuth's constants."""
    step = state.now.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state.now.random = step
    return signed(step >> np.uint64(11)) * 2.0**-53


@inline
def random_below(state: RandomState, limit: int) -> int:
    return int(uniform(state) * limit)
