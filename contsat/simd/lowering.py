"""Teaching numba a type that is an LLVM vector, and operations on it.

Lowering straight to instructions compiles several times faster than `numba.overload`.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model
from numpy.typing import DTypeLike, NDArray

ROW_BYTES = 64
"""A vector is one cache line and one AVX-512 register. LLVM splits it on narrower CPUs."""

Emitter: TypeAlias = Callable[..., Any]


class VectorType(types.Type):  # type: ignore[misc]
    """A row of `element`s. In compiled code a number may stand for a row that repeats it."""

    def __init__(self, element: Any, llvm: Any) -> None:
        self.element, self.llvm = element, llvm
        super().__init__(name=f"Vector({element}, {llvm.count})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: VectorType) -> None:
        super().__init__(manager, kind, kind.llvm)


def _broadcast(context: Any, builder: Any, source: Any, kind: VectorType, number: Any) -> Any:
    return repeated(builder, kind.llvm, context.cast(builder, number, source, kind.element))


def repeated(builder: Any, vector: Any, element: Any) -> Any:
    """A vector of that LLVM type, with the element in every lane."""
    first = builder.insert_element(vector(ir.Undefined), element, cgutils.int32_t(0))
    everywhere = ir.VectorType(cgutils.int32_t, vector.count)(None)
    return builder.shuffle_vector(first, first, everywhere)


register_model(VectorType)(_VectorModel)
lower_cast(types.Number, VectorType)(_broadcast)


def operation(result: Any, *arguments: Any, symbol: Any = None) -> Callable[[Emitter], Emitter]:
    """Declare a function that emits LLVM code as an operation, or as the meaning of `symbol`.

    The function gets the builder and the operands, an array as the pointer to its data. The
    class `types.Array` stands for an array of any type.
    """

    def declare(emit: Emitter) -> Emitter:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            operands = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            emitted = emit(builder, *operands)
            return context.get_dummy_value() if result == types.none else emitted

        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = symbol or emit

            def generic(self, given: Any, _: Any) -> Any:
                if symbol is not None and arguments[0] not in given:
                    return None
                pairs = zip(arguments, given, strict=True)
                return result(*(each if kind is types.Array else kind for kind, each in pairs))

        infer_global(Typing.key, types.Function(Typing))
        lower_builtin(Typing.key, *arguments)(lower)
        return emit

    return declare


def declare_operators(vector: VectorType, **emitters: Emitter) -> None:
    """Binary ones by their names in `operator`, each with its form in place."""
    for name, emit in emitters.items():
        for symbol in (name, f"i{name.rstrip('_')}"):
            operation(vector, vector, vector, symbol=getattr(operator, symbol))(emit)


def vector_at(builder: Any, vector: VectorType, table: Any, address: Any) -> Any:
    """A pointer to it. The address counts 64-bit words, which x86 scales for free."""
    words = builder.bitcast(table, ir.IntType(64).as_pointer())
    return builder.bitcast(builder.gep(words, [address]), vector.llvm.as_pointer())


@operation(types.none)
def keep_rolled(builder: Any) -> None:
    """Stop LLVM from unrolling the loop around this, which slows loops of a few turns."""
    builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], True)


def call(builder: Any, intrinsic: str, result: Any, *operands: Any) -> Any:
    signature = ir.FunctionType(result, [operand.type for operand in operands])
    function = cgutils.get_or_insert_function(builder.module, signature, intrinsic)
    return builder.call(function, operands)


def emit_prefetch(builder: Any, pointer: Any) -> None:
    address = builder.bitcast(pointer, cgutils.voidptr_t)
    call(builder, "llvm.prefetch.p0", ir.VoidType(), address, *map(cgutils.int32_t, (0, 3, 1)))


def aligned_rows(count: int, element: DTypeLike) -> NDArray[Any]:
    """An unfilled table whose every row is one vector on one cache line."""
    memory = np.empty((count + 1) * ROW_BYTES, np.uint8)
    start = -memory.__array_interface__["data"][0] % ROW_BYTES
    return memory[start : start + count * ROW_BYTES].reshape(count, ROW_BYTES).view(element)
