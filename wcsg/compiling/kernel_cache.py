"""A cache of compiled kernels that is never stale and never required.

The cache is ours because numba's misses a change to a helper in another file, raises when a file is
damaged or cannot be written, and makes long paths. Each compiled kernel is one file, named after
everything that went into it and led by a checksum. There is no index to keep in step.
"""

import hashlib
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from wcsg.compiling.numba_internals.dispatchers import (
    ReplacedCache,
    cache_is_replaceable,
    processor,
)
from wcsg.compiling.sources import Source

_BESIDE_PACKAGE = Path(__file__).parent / "__pycache__"
_CODE_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
_PIPELINE_FILES = ("pipelines.py", "numba_internals/bundles.py", "numba_internals/whole_kernel.py")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def can_cache() -> bool:
    """Return whether what is compiled now will be kept for the next run."""
    return _is_supported() and any(map(_is_writable, _folders()))


class KernelCache:
    """The entries of one kernel from one pipeline. There is one for each signature."""

    def __init__(self, source: Source, pipeline: str) -> None:
        self._key = ""
        if _is_supported():
            versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
            settings = [getattr(numba.config, name, None) for name in _CODE_SETTINGS]
            compiler = (pipeline, _pipeline_code(), versions, settings, processor())
            self._key = _digest((source.digest, compiler))

    def attach_to(self, dispatcher: Any) -> None:
        if self._key:
            ReplacedCache(dispatcher, self.read, self._write)

    def read(self, signature: tuple[Any, ...]) -> bytes | None:
        return _read(self._name(signature)) if self._key else None

    def _write(self, signature: tuple[Any, ...], data: bytes) -> None:
        _write(self._name(signature), data)

    def _name(self, signature: tuple[Any, ...]) -> str:
        return f"{self._key}-{_digest(list(map(_described, signature)))}"


def _is_supported() -> bool:
    return cache_is_replaceable() and bool(_pipeline_code())


@cache
def _pipeline_code() -> str:
    """Return a digest of our own part of the compiler, or "" if its sources are not there."""
    with suppress(OSError):
        return _digest([(files("wcsg.compiling") / name).read_bytes() for name in _PIPELINE_FILES])
    return ""


def _described(kind: Any) -> object:
    """Return a type's name, with the names of a named tuple's fields, which numba leaves out."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return str(kind), kind.fields, list(map(_described, kind))
    return str(kind)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:11]


def _folders() -> Iterator[Path]:
    """Where entries may be: the first writable place, and the read-only ones before it."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    for place in (numba.config.CACHE_DIR, _BESIDE_PACKAGE, home.is_absolute() and home / "wcsg"):
        if place:
            folder = Path(place) / "kernels"
            yield folder
            if _is_writable(folder):
                return


def _read(name: str) -> bytes | None:
    """The checksum matters: damaged machine code would load, and then crash or mislead."""
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(data).digest():
                return data
    return None


def _write(name: str, data: bytes) -> None:
    """Replaces a damaged entry. Other processes see the whole file or none of it."""
    for folder in _folders():
        with suppress(OSError), _draft(folder, hashlib.sha256(data).digest() + data) as draft:
            draft.replace(folder / name)
            return


def _is_writable(folder: Path) -> bool:
    with suppress(OSError), _draft(folder, b"a full disk still takes empty files"):
        return True
    return False


@contextmanager
def _draft(folder: Path, data: bytes) -> Iterator[Path]:
    # Not by tempfile, whose files other users cannot read.
    path = folder / f"{secrets.token_hex(8)}.tmp"
    folder.mkdir(parents=True, exist_ok=True)
    try:
        path.write_bytes(data)
        yield path
    finally:
        path.unlink(missing_ok=True)
