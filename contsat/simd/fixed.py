"""The descent's vector: thirty-two 16-bit fixed-point numbers, one for each point.

`ONE` stands for 1. `+` and `-` saturate at 0 and `ONE`, `a * b` is the product of fractions, and
`~a` is 1 - a. `& ^ >> <<` work on the bits. The functions below exist only in compiled code.
"""

import functools
import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.registry import cpu_target
from numpy.typing import NDArray

from contsat.simd.lowering import (
    Emitter,
    VectorType,
    call,
    declare_operators,
    emit_prefetch,
    operation,
    vector_at,
)

LANES = 32
ONE = 0xFFFF
ROW = 8
"""Row `r` of a table is at address `r * ROW`: x86 scales an index by 8 for free, but not by 64."""

Fixed: TypeAlias = Any
FixedTable = NDArray[np.uint16]

_LLVM = ir.VectorType(ir.IntType(16), LANES)
_fixed = VectorType(types.uint16, _LLVM)
_sums = VectorType(types.uint64, ir.VectorType(ir.IntType(64), LANES))
_table = types.Array(types.uint16, 2, "C")
_X86_MULTIPLIERS = (
    ("+avx512bw", "llvm.x86.avx512.pmulhu.w.512", 32),
    ("+avx2", "llvm.x86.avx2.pmulhu.w", 16),
)


def _intrinsic(name: str) -> Emitter:
    return lambda builder, a, b: call(builder, f"llvm.{name}.v{LANES}i16", _LLVM, a, b)


def _lanes(builder: Any, a: Any, b: Any, first: int, count: int) -> Any:
    indices = ir.VectorType(ir.IntType(32), count)(list(range(first, first + count)))
    return builder.shuffle_vector(a, b, indices)


def _product(builder: Any, a: Any, b: Any) -> Any:
    # LLVM often misses the one instruction that does this, so it is named where it exists.
    features = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    for feature, intrinsic, width in _X86_MULTIPLIERS:
        if feature in features:
            parts = []
            for first in range(0, LANES, width):
                x, y = (_lanes(builder, vector, vector, first, width) for vector in (a, b))
                parts.append(call(builder, intrinsic, x.type, x, y))
            return functools.reduce(lambda low, high: _lanes(builder, low, high, 0, LANES), parts)
    wide = ir.VectorType(ir.IntType(32), LANES)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return builder.trunc(builder.lshr(product, wide([16] * LANES)), _LLVM)


declare_operators(
    _fixed,
    add=_intrinsic("uadd.sat"),
    sub=_intrinsic("usub.sat"),
    mul=_product,
    and_=ir.IRBuilder.and_,
    xor=ir.IRBuilder.xor,
    rshift=ir.IRBuilder.lshr,
    lshift=ir.IRBuilder.shl,
)
operation(_fixed, _fixed, symbol=operator.invert)(ir.IRBuilder.not_)


@operation(_fixed, _table, types.uint64)
def load(builder: Any, table: Any, address: Any) -> Any:
    return builder.load(vector_at(builder, _fixed, table, address), align=2)


@operation(types.none, _table, types.uint64, _fixed)
def store(builder: Any, table: Any, address: Any, vector: Any) -> None:
    builder.store(vector, vector_at(builder, _fixed, table, address), align=2)


@operation(types.none, _table, types.uint64)
def prefetch(builder: Any, table: Any, address: Any) -> None:
    emit_prefetch(builder, vector_at(builder, _fixed, table, address))


@operation(_fixed, _fixed)
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return number


@operation(_fixed, _fixed, _fixed)
def minimum(builder: Any, a: Any, b: Any) -> Any:
    return _intrinsic("umin")(builder, a, b)


@operation(_fixed, _fixed, _fixed)
def maximum(builder: Any, a: Any, b: Any) -> Any:
    return _intrinsic("umax")(builder, a, b)


@operation(_fixed, _fixed, _fixed)
def below(builder: Any, a: Any, b: Any) -> Any:
    """`ONE` where `a` is less than `b`, and 0 elsewhere."""
    return builder.sext(builder.icmp_unsigned("<", a, b), _LLVM)


@operation(_fixed, _fixed, _fixed)
def differ(builder: Any, a: Any, b: Any) -> Any:
    """`ONE` where `a` is not `b`, and 0 elsewhere."""
    return builder.sext(builder.icmp_unsigned("!=", a, b), _LLVM)


@operation(_fixed, _fixed, _fixed)
def times(builder: Any, a: Any, b: Any) -> Any:
    """The product of whole numbers, which must fit."""
    return builder.mul(a, b)


@operation(_fixed, _fixed)
def advance(builder: Any, state: Any) -> Any:
    """New random lanes from old: each pair of lanes, not both 0, is a xorshift generator."""
    pairs = ir.VectorType(ir.IntType(32), LANES // 2)
    words = builder.bitcast(state, pairs)
    for shift, bits in ((builder.shl, 13), (builder.lshr, 17), (builder.shl, 5)):
        words = builder.xor(words, shift(words, pairs([bits] * pairs.count)))
    return builder.bitcast(words, _LLVM)


def _tops(builder: Any, vector: Any) -> Any:
    return builder.icmp_signed("<", vector, _LLVM(None))


@operation(types.uint32, _fixed)
def top_bits(builder: Any, vector: Any) -> Any:
    """Bit `i` is the top bit of lane `i`."""
    return builder.bitcast(_tops(builder, vector), ir.IntType(LANES))


@operation(_fixed, types.uint32, _fixed, _fixed)
def select(builder: Any, bits: Any, chosen: Any, otherwise: Any) -> Any:
    flags = builder.bitcast(bits, ir.VectorType(ir.IntType(1), LANES))
    return builder.select(flags, chosen, otherwise)


@operation(_sums)
def no_sums(_: Any) -> Any:
    """A 64-bit 0 for each lane."""
    return _sums.llvm(None)


@operation(_sums, _sums, _fixed, _sums)
def add_where(builder: Any, sums: Any, vector: Any, amount: Any) -> Any:
    """Add `amount` in the lanes whose top bit is set."""
    return builder.select(_tops(builder, vector), builder.add(sums, amount), sums)


@operation(types.none, types.Array(types.uint64, 1, "C"), _sums)
def add_to(builder: Any, totals: Any, sums: Any) -> None:
    pointer = builder.bitcast(totals, _sums.llvm.as_pointer())
    builder.store(builder.add(builder.load(pointer, align=8), sums), pointer, align=8)
