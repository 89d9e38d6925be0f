"""What a NumPy array of points is in compiled code: an expression, worked out when it is stored.

So a whole equation takes one pass over the population, sixteen coordinates at a time. Its operands
are other rows, numbers, and columns such as `speeds[:, None]`. Two things differ from NumPy:

- `rows += ...` binds the name anew. Only `rows[...] = `, with any index, changes a table.
- An expression reads its tables late. `np.asarray` works it out at once, into a new table.

`passes.py` emits the loops.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_cast,
    lower_getattr,
    models,
    overload,
    register_model,
)

from contsat.optimizers.population import dots
from contsat.relaxation.compiled import passes
from contsat.relaxation.compiled.passes import EITHER, Node
from contsat.simd.floats import LANES
from contsat.simd.lowering import ROW_BYTES, Emitter

_PADDED = types.Array(types.float32, 2, "C")
_VECTOR = types.Array(types.float64, 1, "C")


class Rows(types.Type):  # type: ignore[misc]
    """Its value holds a shape, in which 0 stands for any length, and the operands."""

    def __init__(self, operation: str, operands: Sequence[Any]) -> None:
        self.operation, self.operands = operation, tuple(operands)
        super().__init__(f"{operation}({', '.join(map(str, operands))})")

    @property
    def cases(self) -> tuple["Rows", ...]:
        return self.operands[1:] if self.operation == EITHER else (self,)

    def unify(self, _: Any, other: Any) -> "Rows | None":
        """Where branches meet, the value says which of their expressions it holds."""
        if not isinstance(other, Rows):
            return None
        return Rows(EITHER, [types.intp, *sorted({*self.cases, *other.cases}, key=str)])

    def can_convert_to(self, _: Any, other: Any) -> Any:
        is_among = isinstance(other, Rows) and {*self.cases} <= {*other.cases}
        return Conversion.safe if is_among else None


TABLE = Rows("table", [_PADDED])
"""Rows in memory, in single precision. Each is padded to whole vectors."""
CONSTANT = Rows("constant", [types.float64])
"""The same number everywhere, as the bounds of a cube are."""


@register_model(Rows)
class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Rows) -> None:
        members = [types.intp, types.intp, *kind.operands]
        super().__init__(manager, kind, [(f"_{at}", each) for at, each in enumerate(members)])


def pack(builder: Any, count: Any, dimensions: Any, *operands: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [count, dimensions, *operands])


def unpack(context: Any, builder: Any, kind: Any, value: Any) -> Node:
    any_length = cgutils.intp_t(0)
    if isinstance(kind, Rows):
        count, dimensions, *values = cgutils.unpack_tuple(builder, value, 2 + len(kind.operands))
        operands = zip(kind.operands, values, strict=True)
        nodes = tuple(unpack(context, builder, *each) for each in operands)
        return Node(kind.operation, count, dimensions, nodes)
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        return Node("array", builder.extract_value(array.shape, 0), any_length, value=array)
    return Node("number", any_length, any_length, value=value)


def array_at(
    context: Any, builder: Any, kind: Any, address: Any, shape: list[Any], owner: Any = None
) -> Any:
    from numba.np.arrayobj import populate_array  # Slow to import, and only for compiling.

    array, size = (
        context.make_array(kind)(context, builder),
        cgutils.intp_t(kind.dtype.bitwidth // 8),
    )
    strides = [*(builder.mul(length, size) for length in shape[1:]), size]
    populate_array(array, builder.bitcast(address, array.data.type), shape, strides, size, owner)
    return array._getvalue()


def table_at(
    context: Any, builder: Any, address: Any, count: Any, dimensions: Any, owner: Any = None
) -> Any:
    shape = [count, passes.padded(builder, dimensions)]
    return pack(
        builder, count, dimensions, array_at(context, builder, _PADDED, address, shape, owner)
    )


def declare(symbol: Any, result: Callable[..., Any]) -> Callable[[Emitter], Emitter]:
    """Let compiled code call `symbol` on the types for which `result` gives one."""

    def register(emit: Emitter) -> Emitter:
        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = symbol

            def get_impl_key(self, _: Any) -> Any:
                return lower  # Apart from numba's own meanings of the symbol.

            def generic(self, given: Any, _: Any) -> Any:
                given = [types.unliteral(each) for each in given]
                kind = result(*given)
                return None if kind is None else kind(*given)

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            emitted = emit(context, builder, signature, values)
            return context.get_dummy_value() if emitted is None else emitted

        infer_global(symbol, types.Function(Typing))
        lower_builtin(lower, types.VarArg(types.Any))(lower)
        return emit

    return register


def _nodes(context: Any, builder: Any, signature: Any, values: Any) -> list[Node]:
    return [unpack(context, builder, *each) for each in zip(signature.args, values, strict=True)]


def _is_indices(kind: Any) -> bool:
    return isinstance(kind, types.Array) and (kind.ndim, kind.dtype) == (1, types.intp)


def _expression(operation: str) -> Callable[..., Rows | None]:
    def result(*given: Any) -> Rows | None:
        others = [each for each in given if not isinstance(each, Rows | types.Number)]
        are_columns = all(isinstance(each, types.Array) and each.ndim == 2 for each in others)
        has_rows = any(isinstance(each, Rows) for each in given)
        return Rows(operation, given) if has_rows and are_columns else None

    return result


def _combine(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    count = dimensions = cgutils.intp_t(0)
    for node in _nodes(context, builder, signature, values):
        count = builder.select(builder.icmp_signed(">", node.count, count), node.count, count)
        dimensions = builder.or_(dimensions, node.dimensions)  # Each is 0, or the same.
    combined = pack(builder, count, dimensions, *values)
    return impl_ret_borrowed(context, builder, signature.return_type, combined)


for _name in passes.OPERATIONS:
    _in_operator = [
        getattr(operator, each) for each in (_name, f"i{_name}") if each in dir(operator)
    ]
    for _symbol in _in_operator or [getattr(np, _name)]:
        declare(_symbol, _expression(_name))(_combine)


@lower_cast(Rows, Rows)
def _as_either(context: Any, builder: Any, source: Rows, either: Rows, value: Any) -> Any:
    count, dimensions, *operands = cgutils.unpack_tuple(builder, value, 2 + len(source.operands))
    which, *held = operands if source.operation == EITHER else (cgutils.intp_t(0), value)
    place, cases = cgutils.intp_t(0), [context.get_constant_null(each) for each in either.cases]
    for index, case in enumerate(source.cases):
        cases[at := either.cases.index(case)] = held[index]
        is_held = builder.icmp_signed("==", which, which.type(index))
        place = builder.select(is_held, place.type(at), place)
    return pack(builder, count, dimensions, place, *cases)


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = Rows

    def resolve_shape(self, _: Rows) -> Any:
        return types.UniTuple(types.intp, 2)

    def resolve_padded(self, rows: Rows) -> Any:
        return _PADDED if rows == TABLE else None


@lower_getattr(Rows, "shape")
def _shape(context: Any, builder: Any, _: Rows, value: Any) -> Any:
    return cgutils.pack_array(builder, cgutils.unpack_tuple(builder, value, 2))


@lower_getattr(Rows, "padded")
def _padded(context: Any, builder: Any, _: Rows, value: Any) -> Any:
    return impl_ret_borrowed(context, builder, _PADDED, builder.extract_value(value, 2))


@declare(len, lambda rows: types.intp if isinstance(rows, Rows) else None)
def _length(_: Any, builder: Any, __: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 0)


def table(padded: Any, dimensions: int) -> Any:
    """The rows that a padded array holds. It exists only in compiled code."""


@declare(table, lambda *_: TABLE)
def _table(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    count = _nodes(context, builder, signature, values)[0].count
    return impl_ret_borrowed(context, builder, TABLE, pack(builder, count, values[1], values[0]))


def _picked(rows: Any, index: Any) -> Any:
    if rows == CONSTANT:
        return types.float64
    is_index = isinstance(index, types.Integer) or _is_indices(index)
    return Rows("take", [rows, index]) if isinstance(rows, Rows) and is_index else None


@declare(operator.getitem, _picked)
def _take(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    rows, index = _nodes(context, builder, signature, values)
    if signature.args[0] == CONSTANT:
        return rows.operands[0].value
    taken = pack(builder, index.count, rows.dimensions, *values)
    return impl_ret_borrowed(context, builder, signature.return_type, taken)


def _assigned(target: Any, index: Any, rows: Any) -> Any:
    is_index = isinstance(index, types.Integer | types.EllipsisType) or _is_indices(index)
    return types.none if target == TABLE and is_index and isinstance(rows, Rows) else None


@declare(operator.setitem, _assigned)
def _assign(context: Any, builder: Any, signature: Any, values: Any) -> None:
    target, index, rows = _nodes(context, builder, signature, values)
    if not isinstance(signature.args[1], types.EllipsisType):
        count = index.count if _is_indices(signature.args[1]) else cgutils.intp_t(1)
        target = Node("take", count, target.dimensions, (target, index))
    passes.store(builder, target, rows)


@overload(operator.getitem)
def _entries(rows: Any, places: Any) -> Any:
    def entries(rows: Any, places: Any) -> Any:
        values = np.empty(len(places[0]))
        for each in range(len(values)):
            values[each] = rows.padded[places[0][each], places[1][each]]
        return values

    return entries if rows == TABLE and isinstance(places, types.UniTuple) else None


@overload(operator.setitem)
def _assign_entries(rows: Any, places: Any, values: Any) -> Any:
    def assign(rows: Any, places: Any, values: Any) -> None:
        for each in range(len(values)):
            rows.padded[places[0][each], places[1][each]] = values[each]

    return assign if rows == TABLE and isinstance(places, types.UniTuple) else None


def _allocate(context: Any, builder: Any, count: Any, bytes_each: Any) -> tuple[Any, Any]:
    owner = context.nrt.meminfo_alloc_aligned(builder, builder.mul(count, bytes_each), ROW_BYTES)
    return context.nrt.meminfo_data(builder, owner), owner


def _new_table(rows: Any, *_: Any) -> Rows | None:
    return TABLE if isinstance(rows, Rows) else None


@declare(np.empty_like, _new_table)
def _empty(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (rows,) = _nodes(context, builder, signature, values)
    size = builder.mul(passes.padded(builder, rows.dimensions), cgutils.intp_t(ROW_BYTES // LANES))
    address, owner = _allocate(context, builder, rows.count, size)
    return table_at(context, builder, address, rows.count, rows.dimensions, owner)


@declare(np.asarray, _new_table)
def _work_out(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (rows,) = _nodes(context, builder, signature, values)
    made = _empty(context, builder, signature, values)
    passes.store(builder, unpack(context, builder, TABLE, made), rows)
    return made


@declare(dots, lambda left, _: _VECTOR if isinstance(left, Rows) else None)
def _dots(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    left, right = _nodes(context, builder, signature, values)
    address, owner = _allocate(context, builder, left.count, cgutils.intp_t(8))
    sums = array_at(context, builder, _VECTOR, address, [left.count], owner)
    products = Node("mul", left.count, left.dimensions, (left, right))
    passes.sum_rows(builder, unpack(context, builder, _VECTOR, sums), products)
    return sums
