"""The word that starts a WCNF clause: how it is scanned, and how it is taken off the clause."""

import numpy as np

from contsat.errors import InputError
from contsat.formats.messages import Fault
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Bools, Bytes, Ints, Longs, signed, unsigned
from contsat.runtime.jit import subroutine

HARD, NO_WEIGHT = -1, -2

_NEWLINE, _SPACE, _PLUS, _HASH, _ZERO, _NINE, _C, _H = b"\n +#09ch"
_LOWER_CASE = 32
# Ten times a number, plus a digit, fits in 64 bits up to these.
_MOST_TENS, _MOST_UNITS = divmod(2**64 - 1, 10)


@subroutine
def may_weigh(byte: int, opens_clause: bool) -> bool:
    """Whether a word that starts so is scanned as a weight.

    A line inside an open clause may run on, or follow a missing 0. Only the whole file tells.
    """
    if opens_clause:
        return byte != _HASH and byte | _LOWER_CASE != _C
    return _ZERO < byte <= _NINE or byte | _LOWER_CASE == _H


@subroutine
def scan_weight(text: Bytes, position: int, top: int, largest: int) -> tuple[int, int, int]:
    """The end of a word, its weight, and what it is as a literal, or 0. A `top` of 0 is none."""
    value = unsigned(0)
    is_mark = text[position] | _LOWER_CASE == _H
    first = end = position + (is_mark or text[position] == _PLUS)
    while not is_mark and _ZERO <= text[unsigned(end)] <= _NINE:
        digit = text[unsigned(end)] - _ZERO
        if value > unsigned(_MOST_TENS - (digit > _MOST_UNITS)):
            break
        value = unsigned(10) * value + unsigned(digit)
        end += 1
    after = text[unsigned(end)]
    literal = signed(value) if value <= unsigned(largest) else 0
    if (after != _SPACE and after != _NEWLINE) or (end == first and not is_mark):
        return end, NO_WEIGHT, 0
    if is_mark or unsigned(0) < top <= value:
        return end, HARD, literal
    return end, signed(value) if signed(value) >= 0 else NO_WEIGHT, literal


def weights_at(starts: Ints, places: Ints, weights: Longs) -> Longs:
    """Of the words at `places`, which were scanned as `weights`, those that start a clause."""
    if np.array_equal(starts, places):
        return weights
    found = places.searchsorted(starts).clip(max=len(places) - 1)
    if (places[found] != starts).any():
        raise Fault("closing zeros are missing, and a line does not start with a weight")
    return weights.take(found)


def split_by_weight(clauses: Formula, weights: Longs) -> WeightedFormula:
    is_hard = weights == HARD
    try:
        return WeightedFormula(
            _chosen(clauses, is_hard), _chosen(clauses, ~is_hard), weights[~is_hard].view(np.uint64)
        )
    except InputError as error:
        raise Fault(str(error)) from None


def _chosen(formula: Formula, is_chosen: Bools) -> Formula:
    lengths = np.diff(formula.offsets)
    offsets = np.zeros(np.count_nonzero(is_chosen) + 1, np.int32)
    lengths[is_chosen].cumsum(out=offsets[1:])
    return Formula(formula.variables, formula.literals[is_chosen.repeat(lengths)], offsets)
