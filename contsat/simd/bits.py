"""A vector of 256 bits, one for each point. A number takes one such plane for each of its bits.

Vectors take `& | ^ ~`, and a 64-bit word stands for a vector that repeats it.
The functions below exist only in compiled code.
"""

import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numpy.typing import NDArray

from contsat.simd.lowering import VectorType, aligned_rows, declare_operators, operation, vector_at

LANES, WORDS = 256, 4
ROW = 4
"""Row `r` is at address `r * ROW`."""

Bits: TypeAlias = Any
Planes = NDArray[np.uint64]

_LLVM = ir.VectorType(ir.IntType(64), WORDS)
_bits = VectorType(types.uint64, _LLVM)
_planes = types.Array(types.uint64, 2, "C")


def new_planes(count: int) -> Planes:
    """Unfilled."""
    return aligned_rows(count // 2 + 1, np.uint64).reshape(-1, WORDS)[:count]


def unpacked(planes: Planes, lanes: int) -> NDArray[np.uint8]:
    """With a column for each of the first lanes."""
    in_bytes = planes.astype("<u8").view(np.uint8)
    return np.unpackbits(in_bytes, axis=-1, count=lanes, bitorder="little")


declare_operators(_bits, and_=ir.IRBuilder.and_, or_=ir.IRBuilder.or_, xor=ir.IRBuilder.xor)
operation(_bits, _bits, symbol=operator.invert)(ir.IRBuilder.not_)


@operation(_bits, _planes, types.uint64)
def load(builder: Any, planes: Any, address: Any) -> Any:
    return builder.load(vector_at(builder, _bits, planes, address), align=8)


@operation(types.none, _planes, types.uint64, _bits)
def store(builder: Any, planes: Any, address: Any, vector: Any) -> None:
    builder.store(vector, vector_at(builder, _bits, planes, address), align=8)


@operation(_bits)
def zeros(_: Any) -> Any:
    return _LLVM(None)


@operation(types.boolean, _bits)
def any_set(builder: Any, vector: Any) -> Any:
    whole = ir.IntType(LANES)
    return builder.icmp_unsigned("!=", builder.bitcast(vector, whole), whole(0))


@operation(_bits, _bits)
def advance(builder: Any, state: Any) -> Any:
    """New random bits from old: each word, not 0, is a xorshift generator."""
    for shift, bits in ((builder.shl, 13), (builder.lshr, 7), (builder.shl, 17)):
        state = builder.xor(state, shift(state, _LLVM([bits] * WORDS)))
    return state
