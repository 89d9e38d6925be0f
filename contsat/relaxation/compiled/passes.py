"""The loops that work out an expression of `rows.py`, a vector of coordinates at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from contsat.simd import functions
from contsat.simd.floats import (
    FLOATS,
    LANES,
    WORDS,
    add,
    maximum,
    minimum,
    multiply,
    subtract,
    sum_across,
)
from contsat.simd.lowering import Emitter, repeated

EITHER = "either"
"""Its first operand says which of the others it stands for."""

# Adding this and taking it away again makes 0 of what would decay into slow denormal numbers.
_TINY = FLOATS(2.0**-40)
_LANE_NUMBERS = WORDS([*range(LANES)])


def _comparison(sign: str) -> Emitter:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


OPERATIONS: dict[str, Emitter] = {
    "add": add,
    "sub": subtract,
    "mul": multiply,
    # The divisor seldom changes along a row, and its inverse then leaves the loop.
    "truediv": lambda builder, a, b: multiply(builder, a, builder.fdiv(FLOATS(1), b)),
    "gt": _comparison(">"),
    "ge": _comparison(">="),
    "le": _comparison("<="),
    "ne": _comparison("!="),
    "or_": lambda builder, a, b: builder.or_(a, b),
    "where": lambda builder, mask, a, b: builder.select(mask, a, b),
    "clip": lambda builder, x, low, high: minimum(builder, maximum(builder, x, low), high),
    "floor": functions.floor,
    "sin": functions.sine,
    "cos": functions.cosine,
}
"""By their names in `operator`, or else in NumPy."""
_DRAWS = {"uniform": functions.uniform, "normal": functions.normal}


@dataclass(frozen=True, eq=False)
class Node:
    """An expression, with the LLVM values of its shape. A number or an array has a `value`."""

    operation: str
    count: Any
    dimensions: Any
    operands: tuple["Node", ...] = ()
    value: Any = None

    def walk(self) -> Iterator["Node"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    def replacing(self, old: "Node", new: "Node") -> "Node":
        if self is old:
            return new
        return replace(self, operands=tuple(each.replacing(old, new) for each in self.operands))


def padded(builder: Any, dimensions: Any) -> Any:
    whole = dimensions.type
    return builder.and_(builder.add(dimensions, whole(LANES - 1)), whole(-LANES))


def store(builder: Any, target: Node, rows: Node) -> None:
    """`target` is a table, or rows taken from one."""
    for case in _cases(builder, rows):
        with cgutils.for_range(builder, target.count) as loop:
            vector_at, start = (
                _along(builder, case, loop.index),
                _start(builder, target, loop.index),
            )
            with _columns(builder, target.dimensions) as (column, _):
                vector = vector_at(column)
                if case.operation not in ("table", "take"):
                    vector = builder.fsub(builder.fadd(vector, _TINY), _TINY)
                builder.store(vector, _address(builder, start, column), align=4)


def sum_rows(builder: Any, sums: Node, rows: Node) -> None:
    total = cgutils.alloca_once(builder, FLOATS)
    for case in _cases(builder, rows):
        with cgutils.for_range(builder, rows.count) as loop:
            vector_at = _along(builder, case, loop.index)
            builder.store(FLOATS(0), total)
            with _columns(builder, rows.dimensions) as (column, _):
                left = _words(builder, builder.sub(rows.dimensions, column))
                is_padding = builder.icmp_signed(">=", _LANE_NUMBERS, left)
                terms = builder.select(is_padding, FLOATS(0), vector_at(column))
                builder.store(add(builder, builder.load(total), terms), total)
            across = sum_across(builder, builder.load(total))
            number = builder.extract_element(across, cgutils.int32_t(0))
            place = builder.gep(sums.value.data, [loop.index])
            builder.store(builder.fpext(number, ir.DoubleType()), place)


def _cases(builder: Any, rows: Node) -> Iterator[Node]:
    """Each expression that `rows` may be, with the builder in the branch where it is that."""
    either = next((node for node in rows.walk() if node.operation == EITHER), None)
    if either is None:
        yield rows
        return
    which, *cases = either.operands
    for index, case in enumerate(cases):
        with builder.if_then(builder.icmp_signed("==", which.value, which.value.type(index))):
            yield from _cases(builder, rows.replacing(either, case))


def _columns(builder: Any, dimensions: Any) -> Any:
    return cgutils.for_range_slice(builder, dimensions.type(0), dimensions, dimensions.type(LANES))


def _along(builder: Any, node: Node, row: Any) -> Callable[[Any], Any]:
    """Emit what holds for a whole row. Returns the emitter of its vector at a column."""
    operands = node.operands
    if node.operation in ("number", "array"):
        vector = repeated(builder, FLOATS, _single(builder, _entry(builder, node, row)))
        return lambda _: vector
    if node.operation == "constant":
        return _along(builder, operands[0], row)
    if node.operation == "take":
        return _along(builder, operands[0], _entry(builder, operands[1], row))
    if node.operation == "table":
        start = _start(builder, node, row)
        return lambda column: builder.load(_address(builder, start, column), align=4)
    if draw := _DRAWS.get(node.operation):
        key = operands[0].value
        first = builder.add(key, builder.mul(row, padded(builder, node.dimensions)))
        counters = builder.add(_words(builder, first), _LANE_NUMBERS)
        salt = _words(builder, builder.lshr(key, key.type(32)))
        return lambda column: draw(builder, builder.add(counters, _words(builder, column)), salt)
    emit, parts = OPERATIONS[node.operation], [_along(builder, each, row) for each in operands]
    return lambda column: emit(builder, *(part(column) for part in parts))


def _entry(builder: Any, node: Node, row: Any) -> Any:
    """What a number or an array has for a row."""
    if node.operation == "number":
        return node.value
    data, stride = node.value.data, builder.extract_value(node.value.strides, 0)
    return builder.load(cgutils.pointer_add(builder, data, builder.mul(row, stride)))


def _start(builder: Any, node: Node, row: Any) -> Any:
    if node.operation == "take":
        return _start(builder, node.operands[0], _entry(builder, node.operands[1], row))
    data = node.operands[0].value.data
    return builder.gep(data, [builder.mul(row, padded(builder, node.dimensions))])


def _address(builder: Any, start: Any, column: Any) -> Any:
    return builder.bitcast(builder.gep(start, [column]), FLOATS.as_pointer())


def _single(builder: Any, number: Any) -> Any:
    convert = builder.sitofp if isinstance(number.type, ir.IntType) else builder.fptrunc
    return convert(number, FLOATS.element)


def _words(builder: Any, number: Any) -> Any:
    return repeated(builder, WORDS, builder.trunc(number, WORDS.element))
