"""The decorators that mark functions for compiling, and what such functions are written with."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from wcsg.compiling.kernels import Kernel
from wcsg.compiling.sources import Source

Function = TypeVar("Function", bound=Callable[..., Any])

# For numbers read from unsigned arrays: numba would compile a helper again for each integer type.
signed = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Mark a function that Python calls. It releases the GIL, and may not allocate or raise.

    It may read the fields of a named tuple that it is given, but not unpack or return the tuple.
    """
    return cast(Function, Kernel(function))


def helper(function: Function) -> Function:
    """Mark a function that only kernels and other helpers call."""
    return cast(Function, Source(function, "helper"))


def inline(function: Function) -> Function:
    """Mark a helper so small that the stock pipeline's calls to it would cost more than it does."""
    return cast(Function, Source(function, "inline"))


def view(function: Function) -> Function:
    """Mark a helper that returns a slice, which it can do only when pasted into its caller."""
    return cast(Function, Source(function, "view"))


def record(dtype: np.dtype) -> Any:
    """Return named numbers that a kernel can change."""
    return np.zeros(1, dtype).view(np.recarray)[0]
