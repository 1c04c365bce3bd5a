"""A compiler that optimises a kernel and all its helpers once, together.

numba would optimise each helper and make machine code of it, and then again within every caller.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class WholeKernelCompiler(Compiler):
    """This is given to `njit` as its `pipeline_class`."""

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        if state.flags.nrt:  # an array that is read from a bundle would be freed too soon
            raise RuntimeError("This compiler needs numba's reference counting to be off.")
        library = _HelperLibrary if state.flags.no_cpython_wrapper else _KernelLibrary
        state.library = library(state.targetctx.codegen(), function.__qualname__)
        state.library.enable_object_caching()
        state.typingctx = _RememberingTyping(state.typingctx)
        return super().compile_extra(function)


class _UnoptimisedLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        pass


class _HelperLibrary(_UnoptimisedLibrary):
    """It keeps a helper as LLVM's intermediate code, and makes no machine code of it."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _KernelLibrary(_UnoptimisedLibrary):
    _linking_libraries: list[Any]

    def finalize(self) -> None:
        # Callers go first, since the linker takes only those functions that are already called.
        self._linking_libraries = list(_callees_first(self, {}))[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"  # so that a helper with one caller is inlined
        super()._optimize_final_module()


def _callees_first(caller: Any, found: dict[Any, None]) -> dict[Any, None]:
    for callee in caller._linking_libraries:
        if callee not in found:
            if isinstance(callee, _HelperLibrary):
                _callees_first(callee, found)
            found[callee] = None
    return found


class _RememberingTyping:
    """It types each operation once, and compiles no helper again for a constant argument."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, types.Dispatcher):
            arguments = tuple(map(types.unliteral, arguments))
        elif not keywords:
            return _resolved(self._context, function, tuple(arguments))
        return self._context.resolve_function_type(function, arguments, keywords)


@cache
def _resolved(context: Any, function: Any, arguments: tuple[Any, ...]) -> Any:
    return context.resolve_function_type(function, arguments, {})
