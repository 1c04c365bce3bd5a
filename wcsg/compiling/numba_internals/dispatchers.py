"""The private options, events and cache of a dispatcher, which is what `njit` returns."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any


def supported(options: dict[str, object]) -> dict[str, object]:
    """Return those of these undocumented options of `njit` that this release has."""
    return {name: value for name, value in options.items() if name in _known_options()}


@cache
def _known_options() -> frozenset[str]:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return frozenset()
    return frozenset(dir(CPUTargetOptions))


@contextmanager
def on_compiling(callback: Callable[[], None]) -> Iterator[None]:
    """Call back whenever compiling starts. Loading from the cache does not count."""
    with ExitStack() as stack:
        with suppress(ImportError, AttributeError):
            from numba.core import event

            class Listener(event.Listener):
                def on_start(self, _: object) -> None:
                    callback()

                def on_end(self, _: object) -> None:
                    pass

            stack.enter_context(event.install_listener("numba:compile", Listener()))
        yield


def cache_is_replaceable() -> bool:
    try:
        from numba.core.caching import NullCache
        from numba.core.compiler import CompileResult

        _ = CompileResult._reduce, CompileResult._rebuild
        _ = NullCache.load_overload, NullCache.save_overload
        processor()
    except Exception:
        return False
    return True


def processor() -> object:
    """Return what the machine code is made for."""
    from numba.core.registry import cpu_target

    return cpu_target.target_context.codegen().magic_tuple()


class ReplacedCache:
    """Takes the place of a dispatcher's own cache, and keeps its code wherever it is told to.

    Whatever goes wrong in loading or saving costs only a compile.
    """

    cache_path = None  # numba's statistics ask for it

    def __init__(
        self,
        dispatcher: Any,
        read: Callable[[Any], bytes | None],
        write: Callable[[Any, bytes], None],
    ) -> None:
        """`read` and `write` are given the signature that the code is for."""
        self._read, self._write = read, write
        dispatcher._cache = self

    def load_overload(self, signature: object, context: Any) -> Any:
        with suppress(Exception):
            from numba.core.compiler import CompileResult

            if data := self._read(signature):
                context.refresh()
                return CompileResult._rebuild(context, *pickle.loads(data))
        return None

    def save_overload(self, signature: object, compiled: Any) -> None:
        with suppress(Exception):
            from numba.core.serialize import dumps

            if not compiled.library.has_dynamic_globals:  # addresses hold in this process only
                self._write(signature, dumps(compiled._reduce()))

    def flush(self) -> None:
        """numba calls this before it recompiles. No entry can be stale, so all may stay."""
