"""Sines and random numbers for a vector of floats, as emitters of LLVM code.

LLVM would call the C library for each lane. The polynomials here are fitted as a kernel compiles.
"""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from contsat.simd.floats import FLOATS, LANES, WORDS, add, multiply, subtract
from contsat.simd.lowering import call

# Of a random number, as many as a float's fraction holds.
_BITS = 23


def floor(builder: Any, vector: Any) -> Any:
    return call(builder, f"llvm.floor.v{LANES}f32", FLOATS, vector)


def sine(builder: Any, angles: Any) -> Any:
    """To about six decimals, as is `cosine`."""
    turns = _turns(builder, angles)
    ratio = _fitted(lambda square: math.sin(math.tau * square**0.5) / square**0.5, 0, 0.25, 6)
    return multiply(builder, turns, ratio(builder, multiply(builder, turns, turns)))


def cosine(builder: Any, angles: Any) -> Any:
    turns = _turns(builder, angles)
    of_square = _fitted(lambda square: math.cos(math.tau * square**0.5), 0, 0.25, 6)
    return of_square(builder, multiply(builder, turns, turns))


def uniform(builder: Any, counters: Any, key: Any) -> Any:
    """A number strictly between 0 and 1 for each counter, by two rounds of Wellons's lowbias32."""
    words = builder.xor(counters, builder.lshr(counters, WORDS(16)))
    words = builder.add(builder.mul(words, WORDS(0x7FEB352D)), key)
    words = builder.mul(builder.xor(words, builder.lshr(words, WORDS(15))), WORDS(0x846CA68B))
    whole = builder.sitofp(builder.lshr(words, WORDS(32 - _BITS)), FLOATS)
    return add(builder, multiply(builder, whole, FLOATS(2.0**-_BITS)), FLOATS(2.0 ** -(_BITS + 1)))


def normal(builder: Any, counters: Any, key: Any) -> Any:
    """The normal quantile of `uniform`, to three decimals, in the form of Giles's inverse erf."""

    def ratio(depth: float) -> float:
        centred = math.sqrt(1 - 2.0**-depth)
        return NormalDist().inv_cdf((1 + centred) / 2) / centred

    centred = subtract(
        builder, multiply(builder, uniform(builder, counters, key), FLOATS(2)), FLOATS(1)
    )
    rest = subtract(builder, FLOATS(1), multiply(builder, centred, centred))
    depth = builder.fneg(_binary_logarithm(builder, rest))
    return multiply(builder, centred, _fitted(ratio, 0, _BITS - 1, 8)(builder, depth))


def _turns(builder: Any, angles: Any) -> Any:
    """From -1/2 to 1/2."""
    turns = multiply(builder, angles, FLOATS(1 / math.tau))
    return subtract(builder, turns, call(builder, f"llvm.rint.v{LANES}f32", FLOATS, turns))


def _binary_logarithm(builder: Any, vector: Any) -> Any:
    words = builder.bitcast(vector, WORDS)
    exponent = builder.sub(builder.lshr(words, WORDS(23)), WORDS(127))
    fraction = builder.or_(builder.and_(words, WORDS(2**23 - 1)), WORDS(127 << 23))
    of_fraction = _fitted(math.log2, 1, 2, 4)(builder, builder.bitcast(fraction, FLOATS))
    return add(builder, builder.sitofp(exponent, FLOATS), of_fraction)


def _fitted(
    function: Callable[[float], float], low: float, high: float, degree: int
) -> Callable[[Any, Any], Any]:
    """An emitter of the polynomial that meets `function` at the Chebyshev points."""
    fit = Chebyshev.interpolate(np.vectorize(function), degree, [low, high])
    highest, *others = fit.convert(kind=Polynomial).coef[::-1].tolist()

    def emit(builder: Any, vector: Any) -> Any:
        total = FLOATS(highest)
        for coefficient in others:
            total = add(builder, multiply(builder, total, vector), FLOATS(coefficient))
        return total

    return emit
