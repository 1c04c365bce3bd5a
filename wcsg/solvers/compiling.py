"""The decorator that compiles kernels, with a cache that is never stale and never required."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# For numbers read from unsigned arrays: numba would compile a helper again for each integer type.
signed = cast(Callable[[Any], int], np.int64)

_SOLVERS = Path(__file__).parent
_SHARED_KERNELS = ("compiling.py", "heap.py", "network.py")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may not allocate arrays."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    if folder is None:
        return _compile(function)
    # numba reads this setting once, while it decorates.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return _compile(function, cache=True)
    finally:
        numba.config.CACHE_DIR = usual


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, which spares it a Python wrapper."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """A small helper: passing it tuples of arrays would cost more than running it."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def view(function: Function) -> Function:
    """A helper that returns a slice, which it can do only when pasted into its caller."""
    return _compile(function, inline="always")


def awaits_compiling(function: Callable[..., Any]) -> bool:
    """Whether the kernels in this function's package can be cached, but are not yet."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    return folder is not None and not any(folder.rglob("*.nbi"))


def _compile(function: Function, **options: object) -> Function:
    # Without numba's runtime there is no reference counting, which would otherwise touch every
    # array of a named tuple at every call.
    options.update(nogil=True, _nrt=False, no_cfunc_wrapper=True)
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def _cache_folder(package: Path) -> Path | None:
    """The first writable place, named after the sources.

    numba notices a change to a kernel's own file only, not to the helpers that it calls.
    """
    own = [
        path for path in sorted(package.glob("*.py")) if b"compiling import" in path.read_bytes()
    ]
    sources = own + [_SOLVERS / name for name in _SHARED_KERNELS]
    digest = hashlib.blake2b(b"".join(p.read_bytes() for p in sources if p.exists()), digest_size=6)
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for place in (numba.config.CACHE_DIR, package / "__pycache__", Path(home) / "wcsg"):
        if place:
            folder = Path(place) / f"kernels-{digest.hexdigest()}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return folder
    return None
