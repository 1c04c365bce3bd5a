"""What a kernel is compiled from: its own code, and the helpers and constants that this uses."""

import dis
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from types import CodeType, ModuleType
from typing import Any, Literal

import numpy as np

Role = Literal["kernel", "helper", "inline", "view"]

_MODULES = ("math", "numpy")  # whose attributes change only with the versions in the cache's key


@dataclass(frozen=True, eq=False)
class Source:
    """A function that is to be compiled. A helper is one of these, and Python cannot call it."""

    function: Callable[..., Any]
    role: Role

    def __post_init__(self) -> None:
        if self.function.__closure__:
            raise TypeError(f"{self.function.__qualname__} is a closure, so it cannot be cached.")

    @cached_property
    def uses(self) -> dict[str, Any]:
        """The global names that its code reads, with their values."""
        known = self.function.__globals__
        instructions = dis.get_instructions(self.function)
        names = [step.argval for step in instructions if step.opname == "LOAD_GLOBAL"]
        return {name: known[name] for name in names if name in known}

    @cached_property
    def helpers(self) -> frozenset["Source"]:
        """All that it calls, however indirectly."""
        called = [value for value in self.uses.values() if isinstance(value, Source)]
        return frozenset(called).union(*(helper.helpers for helper in called))

    @cached_property
    def size(self) -> int:
        """The length of its bytecode and its helpers', which is a guide to the time to compile."""
        return sum(len(source.function.__code__.co_code) for source in (self, *self.helpers))

    @cached_property
    def digest(self) -> str:
        """A fingerprint that changes with what the code does, and not with comments or layout."""
        function, code = self.function, self.function.__code__
        constants = [
            value for value in code.co_consts if value is None or value != function.__doc__
        ]
        parts = (
            (function.__module__, function.__qualname__, self.role, function.__defaults__),
            (code.co_code, code.co_names, code.co_argcount, list(map(_described, constants))),
            {name: _described(value) for name, value in self.uses.items()},
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()


def _described(value: Any) -> object:
    """Return a description of a constant that is the same in every process."""
    if isinstance(value, Source):
        return value.digest
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), list(map(_described, value))
    if isinstance(value, type):
        return value.__qualname__, getattr(value, "_fields", None)
    if isinstance(value, ModuleType) and value.__name__ in _MODULES:
        return value.__name__
    if isinstance(value, int | float | str | slice | np.generic | None):
        return repr(value)
    name = "a nested function" if isinstance(value, CodeType) else repr(value)
    raise TypeError(
        f"A kernel cannot use {name}, since the cache would miss a change to it. Use numbers, "
        "tuples, and helpers that are imported by name."
    )
