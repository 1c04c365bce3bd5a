"""A kernel as Python calls it: from the cache, or compiled by the first pipeline that can."""

import importlib
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, cached_property
from typing import Any, NamedTuple

import numba

from wcsg.compiling.kernel_cache import KernelCache
from wcsg.compiling.pipelines import PIPELINES, Arguments, Pipeline
from wcsg.compiling.sources import Source

# A function that calls some kernels on a toy problem, with the types that real problems have.
Rehearsal = Callable[[], object]

_noted_calls: ContextVar[list["Call"] | None] = ContextVar("noted_calls", default=None)


class Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.source = Source(function, "kernel")
        self._builds = [_Build(self.source, pipeline) for pipeline in PIPELINES]
        self._working: _Build | None = None
        self._loading = threading.Lock()

    def __repr__(self) -> str:
        return f"{self.source.function.__module__}.{self.source.function.__qualname__}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _find_kernel, (self.source.function.__module__, self.source.function.__qualname__)

    def __call__(self, *arguments: Any) -> Any:
        if (noted := _noted_calls.get()) is not None:
            noted.append(Call(self, arguments))
            return 1
        build = self._working or self.load(arguments)
        try:
            return build.run(arguments)
        except Exception:  # kernels raise nothing, so compiling for other types has failed
            return self.load(arguments).run(arguments)

    @property
    def is_loaded(self) -> bool:
        return self._working is not None

    def is_ready(self, arguments: Arguments) -> bool:
        """Return whether a call with such arguments would need no compiling."""
        return self.is_loaded or any(build.is_cached(arguments) for build in self._builds)

    def load(self, arguments: Arguments) -> "_Build":
        """Load the machine code for such arguments from the cache, or else compile it."""
        with self._loading:
            self._working = self._first_to_load(arguments)
            return self._working

    def _first_to_load(self, arguments: Arguments) -> "_Build":
        *others, last = self._builds
        cached = next((build for build in self._builds if build.is_cached(arguments)), None)
        for build in [cached, *others] if cached else others:
            try:
                if build is cached or build.pipeline.works():
                    return build.load(arguments)
            except Exception:
                message = "The %s pipeline could not compile %s."
                logging.getLogger("wcsg").info(message, build.pipeline.name, self, exc_info=True)
        return last.load(arguments)


class Call(NamedTuple):
    """A kernel with arguments of the types that it is to be compiled for."""

    kernel: Kernel
    arguments: Arguments


@cache
def calls_of(rehearsal: Rehearsal) -> tuple[Call, ...]:
    """Return the first call to each kernel that it makes on this thread.

    Meanwhile no kernel runs or compiles. Each returns 1, which also reads as "finished".
    """
    noted: list[Call] = []
    token = _noted_calls.set(noted)
    try:
        rehearsal()
    finally:
        _noted_calls.reset(token)
    return tuple({call.kernel: call for call in reversed(noted)}.values())[::-1]


class _Build:
    """One kernel in one pipeline."""

    def __init__(self, source: Source, pipeline: Pipeline) -> None:
        self._source, self.pipeline = source, pipeline

    @cached_property
    def _cache(self) -> KernelCache:
        return KernelCache(self._source, self.pipeline.name)

    @cached_property
    def _convert(self) -> Callable[[Arguments], Arguments]:
        return self.pipeline.convert

    @cached_property
    def dispatcher(self) -> Any:
        dispatcher = self.pipeline.dispatcher(self._source)
        self._cache.attach_to(dispatcher)
        return dispatcher

    def _signature(self, arguments: Arguments) -> tuple[Any, ...]:
        return tuple(map(numba.typeof, self._convert(arguments)))

    def is_cached(self, arguments: Arguments) -> bool:
        with suppress(Exception):
            return self._cache.read(self._signature(arguments)) is not None
        return False

    def load(self, arguments: Arguments) -> "_Build":
        self.dispatcher.compile(self._signature(arguments))
        return self

    def run(self, arguments: Arguments) -> Any:
        return self.dispatcher(*self._convert(arguments))


def _find_kernel(module: str, name: str) -> Kernel:
    kernel: Kernel = getattr(importlib.import_module(module), name)
    return kernel
