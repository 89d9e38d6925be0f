"""What a Python object is in compiled code: its public attributes in slots, and its own methods."""

import struct
import zlib
from functools import cache
from operator import eq
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from contsat.relaxation.compiled import passes
from contsat.relaxation.compiled.rows import CONSTANT, TABLE, array_at, pack, table_at, unpack
from contsat.runtime.arrays import Singles
from contsat.runtime.jit import allocating_subroutine
from contsat.simd.floats import LANES
from contsat.simd.lowering import aligned_rows

_WORD = ir.IntType(64)


class Constant(NamedTuple):
    """A row that repeats one number."""

    number: float


class _Choice(types.Type):  # type: ignore[misc]
    """A string that can only be compared with a literal one. It is held as its checksum."""


_CHOICE = _Choice("choice")


class _Object(types.Type):  # type: ignore[misc]
    def __init__(self, methods: type, fields: tuple[tuple[str, Any, int], ...]) -> None:
        """A field is a name, a type and its first slot."""
        self.methods, self.fields = methods, {name: (kind, slot) for name, kind, slot in fields}
        listed = ", ".join(f"{name}: {kind}" for name, kind, _ in fields)
        super().__init__(f"{methods.__module__}.{methods.__qualname__}({listed})")

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        return self.methods.__name__, (_checksum(self.name),)


# Making a type takes longer than a short run's generations.
_object_type = cache(_Object)
_vector_type = cache(lambda dtype: numba.from_dtype(dtype)[::1])


class Mirror:
    """Passed to a kernel, it has the attributes of `original` and the methods of a class.

    The two share their arrays, for which `original` gets views of tables in place of its matrices.
    Numbers are copied. `stand_ins` take the place of the attributes that they name.
    """

    __slots__ = ("_held", "_numba_type_", "_tables", "address")

    def __init__(self, original: Any, methods: type | None = None, **stand_ins: Any) -> None:
        self._held: list[Any] = []
        self._tables: list[Singles] = []
        fields, words = [], list[int]()
        for name, value in sorted({**vars(original), **stand_ins}.items()):
            if name.startswith("_"):
                continue
            if isinstance(value, np.ndarray) and value.ndim == 2:
                self._tables.append(padded_rows(*value.shape))
                view = self._tables[-1][:, : value.shape[1]]
                view[...] = value
                setattr(original, name, value := view)
            kind, encoded = self._encode(value)
            fields.append((name, kind, len(words)))
            words += encoded
        self._held.append(slots := np.array(words, np.int64))
        self.address = slots.ctypes.data
        self._numba_type_ = _object_type(methods or type(original), tuple(fields))

    def table_of(self, view: Any) -> Singles:
        return next(each for each in self._tables if np.may_share_memory(each, view))

    def _encode(self, value: Any) -> tuple[Any, list[int]]:
        if isinstance(value, bool | np.bool_):
            return types.boolean, [int(value)]
        if isinstance(value, int | np.integer):
            return types.int64, [int(value)]
        if isinstance(value, float | Constant):
            kind, number = (
                (types.float64, value) if isinstance(value, float) else (CONSTANT, *value)
            )
            return kind, [*struct.unpack("q", struct.pack("d", number))]
        if isinstance(value, str):
            return _CHOICE, [_checksum(value)]
        if isinstance(value, np.ndarray):
            self._held.append(value)
            kind = TABLE if value.ndim == 2 else _vector_type(value.dtype)
            return kind, [value.ctypes.data, *value.shape]
        self._held.append(inner := Mirror(value))
        return inner._numba_type_, [inner.address]


def padded_rows(count: int, dimensions: int) -> Singles:
    """Zeros, as the memory of a table."""
    vectors = -(-dimensions // LANES)
    rows = aligned_rows(count * vectors, np.float32).reshape(count, vectors * LANES)
    rows.fill(0)
    return rows


def _checksum(text: str) -> int:
    return zlib.crc32(text.encode())


@register_model(_Object)
@register_model(_Choice)
class _WordModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD)


@unbox(_Object)
def _unbox(_: _Object, mirror: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(mirror, "address")
    value = c.pyapi.long_as_longlong(address)
    c.pyapi.decref(address)
    return NativeValue(value)


class _Method(types.BoundFunction):  # type: ignore[misc]
    """The Python function itself, compiled for the types that it is called with."""

    def __init__(self, function: Any, this: _Object) -> None:
        super().__init__(type(function.__name__, (AbstractTemplate,), {"key": function}), this)
        self._dispatcher = types.Dispatcher(_compiled(function))

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        given = self.this, *map(types.unliteral, arguments)
        return self._dispatcher.get_call_type(context, given, keywords).as_method()

    def get_impl_key(self, signature: Any) -> Any:
        return self._dispatcher.get_impl_key(signature)


_compiled = cache(allocating_subroutine)
register_model(_Method)(_WordModel)


@infer_getattr
class _ObjectAttributes(AttributeTemplate):  # type: ignore[misc]
    key = _Object

    def generic_resolve(self, owner: _Object, name: str) -> Any:
        if name in owner.fields:
            return owner.fields[name][0]
        function = getattr(owner.methods, name, None)
        return function and _Method(function, owner)


def _slot(builder: Any, address: Any, index: int) -> Any:
    return builder.gep(builder.inttoptr(address, _WORD.as_pointer()), [_WORD(index)])


@lower_getattr_generic(_Object)
def _get(context: Any, builder: Any, owner: _Object, address: Any, name: str) -> Any:
    kind, first = owner.fields[name]
    if kind == TABLE or isinstance(kind, types.Array):
        places = range(first, first + (3 if kind == TABLE else 2))
        start, *shape = (builder.load(_slot(builder, address, index)) for index in places)
        start = builder.inttoptr(start, cgutils.voidptr_t)
        if kind == TABLE:
            return table_at(context, builder, start, *shape)
        return array_at(context, builder, kind, start, shape)
    word = builder.load(_slot(builder, address, first))
    if kind == types.boolean:
        return cgutils.as_bool_bit(builder, word)
    if kind == CONSTANT:
        return pack(builder, _WORD(0), _WORD(0), builder.bitcast(word, ir.DoubleType()))
    return builder.bitcast(word, context.get_value_type(kind))


@lower_setattr_generic(_Object)
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    """An array is copied into the one that is there, which Python still sees."""
    (owner, _), (address, value) = signature.args, values
    kind, first = owner.fields[name]
    if kind == TABLE or isinstance(kind, types.Array):
        held = _get(context, builder, owner, address, name)
        old, new = (unpack(context, builder, kind, each) for each in (held, value))
        if kind == TABLE:
            passes.store(builder, old, new)
        else:
            cgutils.raw_memmove(
                builder, old.value.data, new.value.data, old.count, old.value.itemsize
            )
    else:
        as_word = builder.zext if kind == types.boolean else builder.bitcast
        builder.store(as_word(value, _WORD), _slot(builder, address, first))


@infer_global(eq)
class _Comparison(AbstractTemplate):  # type: ignore[misc]
    def generic(self, given: Any, _: Any) -> Any:
        is_choice = given[0] == _CHOICE and isinstance(given[1], types.StringLiteral)
        return types.boolean(*given) if is_choice else None


@lower_builtin(eq, _Choice, types.StringLiteral)
def _is_choice(_: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.icmp_signed("==", values[0], _WORD(_checksum(signature.args[1].literal_value)))
