"""The ways to compile a kernel, from the quickest to the one that uses only numba's public parts.

Each makes its own dispatchers from copies of the functions. So whatever goes wrong in one pipeline
leaves nothing behind that could spoil the next.
"""

from collections.abc import Callable
from functools import cached_property
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np

from wcsg.compiling.numba_internals.dispatchers import supported
from wcsg.compiling.sources import Role, Source

Arguments = tuple[Any, ...]


class Pipeline:
    """numba as its manual describes it. Its kernels count references, which makes them slow."""

    name = "documented"

    def __init__(self) -> None:
        self._helpers: dict[Source, Any] = {}

    def works(self) -> bool:
        return True

    def options(self, role: Role) -> dict[str, Any]:
        inline = "always" if role == "view" else "never"
        return {"error_model": "numpy", "nogil": True, "inline": inline}

    @property
    def convert(self) -> Callable[[Arguments], Arguments]:
        """The function that makes Python's arguments into those of this pipeline's kernels."""
        return tuple

    def dispatcher(self, source: Source) -> Any:
        """Return a dispatcher for a copy of the function that calls this pipeline's helpers."""
        function = source.function
        names = {"__name__": function.__module__} | {
            name: self._helper(value) if isinstance(value, Source) else value
            for name, value in source.uses.items()
        }
        copy = FunctionType(function.__code__, names, argdefs=function.__defaults__)
        return numba.njit(**self.options(source.role))(copy)

    def _helper(self, source: Source) -> Any:
        if source not in self._helpers:
            self._helpers[source] = self.dispatcher(source)
        return self._helpers[source]


class StockPipeline(Pipeline):
    """numba's own compiler, with the undocumented options that make its kernels fast."""

    name = "stock"

    def options(self, role: Role) -> dict[str, Any]:
        # Without numba's runtime there is no reference counting, which would otherwise touch every
        # array of a named tuple at every call.
        shortcuts: dict[str, object] = {"_nrt": False, "no_cfunc_wrapper": True}
        if role != "kernel":
            shortcuts["no_cpython_wrapper"] = True
        if role == "inline":
            shortcuts["forceinline"] = True
        return super().options(role) | supported(shortcuts)


class QuickPipeline(StockPipeline):
    """It makes kernels that are as fast, in a quarter of the time, with numba's private parts."""

    name = "quick"
    has_crashed = False  # whether it has brought down a process that compiled for this one

    def works(self) -> bool:
        return not self.has_crashed and self._passes_trial

    @cached_property
    def _passes_trial(self) -> bool:
        """Whether a small kernel that uses every shortcut compiles, and gives the right answer."""
        counter = np.zeros(1, [("calls", int)]).view(np.recarray)[0]
        outer = _Outer(_Inner(np.array([1.0, 2.0, 4.0]), 10), counter)
        try:
            total = self.dispatcher(Source(_trial_kernel, "kernel"))(*self.convert((outer, 1)))
        except Exception:
            return False
        return bool(total == 60 and counter.calls == 1)

    def options(self, role: Role) -> dict[str, Any]:
        from wcsg.compiling.numba_internals.whole_kernel import WholeKernelCompiler

        # Bundles make calls cheap, so LLVM is left to decide what to inline.
        stock = super().options("helper" if role == "inline" else role)
        return stock | {"pipeline_class": WholeKernelCompiler}

    @property
    def convert(self) -> Callable[[Arguments], Arguments]:
        from wcsg.compiling.numba_internals.bundles import bundled

        return bundled


QUICK = QuickPipeline()
PIPELINES = (QUICK, StockPipeline(), Pipeline())


class _Inner(NamedTuple):
    values: Any
    factor: int


class _Outer(NamedTuple):
    inner: _Inner
    counter: Any


def _scaled_sum(inner: _Inner, first: int) -> float:
    total = 0.0
    for value in inner.values[first:]:
        total += inner.factor * value
    return total


_trial_helper: Any = Source(_scaled_sum, "inline")


def _trial_kernel(outer: _Outer, first: int) -> float:
    outer.counter.calls += 1
    return float(_trial_helper(outer.inner, first))
