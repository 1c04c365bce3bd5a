"""Named tuples that a kernel hands to its helpers as one pointer.

numba would spread each array of a tuple over seven arguments, and copy them all at every call.
Compiled code can read a bundle's fields by name, but cannot build, unpack or return one.
"""

import hashlib
from functools import cache, reduce
from typing import Any, NamedTuple

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

_ALIGNMENT = 8


class Bundle(NamedTuple):
    """Marks an argument, so that the named tuples themselves keep their usual types in numba."""

    contents: Any


def bundled(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Return the arguments with every named tuple marked as a bundle."""
    return tuple([Bundle(value) if hasattr(value, "_fields") else value for value in arguments])


class BundleType(types.Type):
    """The type of a named tuple in a bundle, and of any named tuple inside it."""

    def __init__(self, value: Any) -> None:
        self.fields = value._fields
        self.contents = types.Tuple(
            [BundleType(part) if hasattr(part, "_fields") else typeof(part) for part in value]
        )
        digest = hashlib.sha256(repr((self.fields, self.contents)).encode()).hexdigest()
        super().__init__(f"{type(value).__name__}_{digest[:12]}")


@typeof_impl.register(Bundle)
def _type_of_bundle(bundle: Bundle, _: object) -> BundleType:
    return BundleType(bundle.contents)


@register_model(BundleType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: BundleType) -> None:
        contents = manager.lookup(kind.contents).get_value_type()
        super().__init__(manager, kind, contents.as_pointer())

    def from_argument(self, builder: Any, pointer: Any) -> Any:
        # This lets LLVM read a field before a loop, even if the loop reads it only now and then.
        pointer.attributes.dereferenceable = _bytes_behind(pointer.type)
        pointer.attributes.align = _ALIGNMENT
        return pointer


@unbox(BundleType)
def _unbox_bundle(kind: BundleType, bundle: Any, c: Any) -> NativeValue:
    return _copy_to_stack(kind, c.pyapi.tuple_getitem(bundle, 0), c)


def _copy_to_stack(kind: Any, value: Any, c: Any) -> NativeValue:
    if not isinstance(kind, BundleType):
        return c.unbox(kind, value)
    parts = [
        _copy_to_stack(part, c.pyapi.tuple_getitem(value, place), c)
        for place, part in enumerate(kind.contents)
    ]
    contents = c.context.make_tuple(c.builder, kind.contents, [part.value for part in parts])
    is_error = reduce(c.builder.or_, [part.is_error for part in parts])

    def clean_up() -> None:
        for part in reversed(parts):
            if part.cleanup is not None:
                part.cleanup()

    return NativeValue(cgutils.alloca_once_value(c.builder, contents), is_error, clean_up)


@infer_getattr
class _Fields(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, kind: BundleType, name: str) -> Any:
        return kind.contents[kind.fields.index(name)] if name in kind.fields else None


@lower_getattr_generic(BundleType)
def _read_field(context: Any, builder: Any, kind: BundleType, pointer: Any, name: str) -> Any:
    place = kind.fields.index(name)
    field, module = kind.contents[place], builder.module

    def load(*path: int) -> Any:
        value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, place, *path))
        value.set_metadata("invariant.load", module.add_metadata([]))
        return value

    # Of a plain vector, only the address and the length need reading.
    if isinstance(field, types.Array) and field.ndim == 1 and field.layout == "C":
        position = context.data_model_manager[field].get_field_position
        data, length = load(position("data")), load(position("nitems"))
        item_size = length.type(_bytes_behind(data.type))
        array = context.get_constant_null(field)
        for part, value in (("data", data), ("nitems", length), ("itemsize", item_size)):
            array = builder.insert_value(array, value, position(part))
        for part, value in (("shape", length), ("strides", item_size)):
            array = builder.insert_value(array, value, [position(part), 0])
        return array
    value = load()
    if isinstance(field, BundleType):
        for fact, number in (("dereferenceable", _bytes_behind(value.type)), ("align", _ALIGNMENT)):
            value.set_metadata(fact, module.add_metadata([ir.IntType(64)(number)]))
    return value


@cache
def _bytes_behind(pointer: Any) -> int:
    """Return the size of what this type of pointer points to."""
    return int(pointer.pointee.get_abi_size(cpu_target.target_context.target_data))
