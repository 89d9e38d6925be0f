"""A vector of sixteen single-precision numbers: one for each point, or for each clause.

Vectors take `+ - * /`, with each other or with numbers. `<` gives a mask for `select`.
The functions below exist only in compiled code.
"""

import operator
from collections.abc import Iterator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils

from contsat.simd.lowering import (
    Emitter,
    VectorType,
    call,
    declare_operators,
    emit_prefetch,
    operation,
)

LANES = 16
# The lanes of 128 bits.
_QUAD = 4

Floats: TypeAlias = Any

FLOATS = ir.VectorType(ir.FloatType(), LANES)
WORDS = ir.VectorType(ir.IntType(32), LANES)
_floats = VectorType(types.float32, FLOATS)
_mask = types.uint16
_table = types.Array(types.float32, 2, "C")
_entries = types.Array(types.float32, 1, "C")
_indices = types.Array(types.uint32, 2, "C")


def _arithmetic(instruction: str) -> Emitter:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])


add, subtract, multiply = map(_arithmetic, ("fadd", "fsub", "fmul"))

declare_operators(_floats, add=add, sub=subtract, mul=multiply, truediv=_arithmetic("fdiv"))


@operation(_mask, _floats, _floats, symbol=operator.lt)
def _less(builder: Any, a: Any, b: Any) -> Any:
    return builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(LANES))


def _address(builder: Any, table: Any, row: Any) -> Any:
    first_lane = builder.gep(table, [builder.mul(row, row.type(LANES))])
    return builder.bitcast(first_lane, FLOATS.as_pointer())


@operation(_floats, _table, types.uint64)
def load(builder: Any, table: Any, row: Any) -> Any:
    return builder.load(_address(builder, table, row), align=4)


@operation(_floats, _entries, types.uint64)
def load_entries(builder: Any, entries: Any, row: Any) -> Any:
    """As if they were a table."""
    return load(builder, entries, row)


@operation(types.none, _table, types.uint64, _floats)
def store(builder: Any, table: Any, row: Any, vector: Any) -> None:
    builder.store(vector, _address(builder, table, row), align=4)


@operation(_floats, _floats)
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return number


@operation(_floats, _floats, _floats)
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@operation(_floats, _floats, _floats)
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@operation(_floats, _mask, _floats, _floats)
def select(builder: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    flags = builder.bitcast(mask, ir.VectorType(ir.IntType(1), LANES))
    return builder.select(flags, chosen, otherwise)


@operation(_mask, _floats)
def has_sign(builder: Any, vector: Any) -> Any:
    """Which lanes are negative, or minus zero."""
    signs = builder.icmp_signed("<", builder.bitcast(vector, WORDS), WORDS(None))
    return builder.bitcast(signs, ir.IntType(LANES))


@operation(types.UniTuple(_floats, 2), _entries, _indices, types.uint64)
def gather_pairs(builder: Any, entries: Any, indices: Any, row: Any) -> Any:
    """`entries[i]` and `entries[i ^ 1]` for each `i` in a row of `indices`, in one load a lane."""
    word, long = ir.IntType(32), ir.IntType(64)
    first = builder.gep(indices, [builder.mul(row, row.type(LANES))])
    source, pairs = builder.bitcast(entries, long.as_pointer()), ir.VectorType(long, LANES)(None)
    for lane in map(word, range(LANES)):
        index = builder.load(builder.gep(first, [lane]))
        pair = builder.load(
            builder.gep(source, [builder.zext(builder.lshr(index, word(1)), long)]), align=4
        )
        pairs = builder.insert_element(pairs, pair, lane)
    both = builder.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * LANES))
    words = ir.VectorType(word, LANES)
    even, odd = (
        builder.shuffle_vector(both, both, words([*range(at, 2 * LANES, 2)])) for at in (0, 1)
    )
    every = builder.load(builder.bitcast(first, words.as_pointer()), align=4)
    is_odd = builder.trunc(every, ir.VectorType(ir.IntType(1), LANES))
    return cgutils.pack_array(
        builder, [builder.select(is_odd, odd, even), builder.select(is_odd, even, odd)]
    )


@operation(types.none, _entries, types.uint64)
def prefetch(builder: Any, entries: Any, index: Any) -> None:
    emit_prefetch(builder, builder.gep(entries, [index]))


@operation(types.none, _table, *[types.int64] * 2, types.Array, *[types.int64] * 3)
def store_columns(
    builder: Any, table: Any, row: Any, step: Any, source: Any, start: Any, width: Any, height: Any
) -> None:
    """Transpose a tile of floats, from entry `start` of rows `width` long, to every `step`th row.

    The tile is `LANES` wide. Its last row fills the lanes beyond `height`.
    """
    whole, loaded = row.type, ir.VectorType(source.type.pointee, _QUAD)
    last, single = builder.sub(height, whole(1)), ir.VectorType(FLOATS.element, _QUAD)

    def quad(lane: Any, column: Any) -> Any:
        line = builder.select(builder.icmp_signed("<", lane, last), lane, last)
        entry = builder.add(builder.add(start, column), builder.mul(line, width))
        address = builder.bitcast(builder.gep(source, [entry]), loaded.as_pointer())
        floats = builder.load(address, align=4)
        return floats if loaded == single else builder.fptrunc(floats, single)

    # The loads put each quad in its place, as only shuffles within a quad are cheap on every CPU.
    for column in range(0, LANES, _QUAD):
        quads = [quad(whole(lane), whole(column)) for lane in range(LANES)]
        lines = [_joined(builder, quads[first::_QUAD]) for first in range(_QUAD)]
        for index, vector in enumerate(_transposed_quads(builder, *lines), column):
            store(builder, table, builder.add(row, builder.mul(step, whole(index))), vector)


def _joined(builder: Any, vectors: list[Any]) -> Any:
    if (half := len(vectors) // 2) == 0:
        return vectors[0]
    low, high = _joined(builder, vectors[:half]), _joined(builder, vectors[half:])
    order = [*range(2 * low.type.count)]
    return builder.shuffle_vector(low, high, ir.VectorType(WORDS.element, len(order))(order))


def _transposed_quads(builder: Any, a: Any, b: Any, c: Any, d: Any) -> Iterator[Any]:
    """Each quad of the four vectors is a square of its own."""

    def picked(left: Any, right: Any, *order: int) -> Any:
        lanes = [at + each for at in range(0, LANES, _QUAD) for each in order]
        return builder.shuffle_vector(left, right, WORDS(lanes))

    for at in (0, 2):
        zipped = at, LANES + at, at + 1, LANES + at + 1
        upper, lower = picked(a, b, *zipped), picked(c, d, *zipped)
        for pair in (0, 2):
            yield picked(upper, lower, pair, pair + 1, LANES + pair, LANES + pair + 1)


def _entries_at(builder: Any, table: Any, indices: Any, row: Any) -> Iterator[tuple[Any, Any]]:
    """Each lane, with the address of the table's entry that a row of indices gives it."""
    first = builder.gep(indices, [builder.mul(row, row.type(LANES))])
    for lane in map(cgutils.int32_t, range(LANES)):
        index = builder.zext(builder.load(builder.gep(first, [lane])), ir.IntType(64))
        yield lane, builder.gep(table, [index])


@operation(_floats, _table, _indices, types.uint64)
def gather(builder: Any, table: Any, indices: Any, row: Any) -> Any:
    """Single entries of the table, counted through its rows, for a row of `indices`."""
    vector = FLOATS(None)
    for lane, address in _entries_at(builder, table, indices, row):
        vector = builder.insert_element(vector, builder.load(address), lane)
    return vector


@operation(types.none, _table, _indices, types.uint64, _floats)
def scatter_add(builder: Any, table: Any, indices: Any, row: Any, vector: Any) -> None:
    """Add to the entries that `gather` reads. Lanes may share one."""
    for lane, address in _entries_at(builder, table, indices, row):
        total = builder.fadd(builder.load(address), builder.extract_element(vector, lane))
        builder.store(total, address)


def _across(combine: Emitter) -> Emitter:
    def emit(builder: Any, vector: Any) -> Any:
        for distance in (8, 4, 2, 1):
            others = WORDS([lane ^ distance for lane in range(LANES)])
            vector = combine(builder, vector, builder.shuffle_vector(vector, vector, others))
        return vector

    return operation(_floats, _floats)(emit)


sum_across = _across(add)
"""The sum of the lanes, in every lane."""
maximum_across = _across(maximum)


@operation(_floats, _floats)
def square_root(builder: Any, vector: Any) -> Any:
    return call(builder, f"llvm.sqrt.v{LANES}f32", FLOATS, vector)
