"""Linear rows and XORs as clauses, mostly by python-sat's encoders.

Child processes use this too, so it needs neither NumPy nor numba.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from contsat.runtime.pysat_signals import pysat_uninterrupted

Clause = list[int]

LARGEST_SUM = 2**50
"""Of a row's coefficients. It leaves them exact in the encoders, and in double precision."""
_DIGIT = 2**20
# A counter or a decision diagram propagates best, and is used up to so many nodes for each literal.
SMALL_WIDTH = 24
_LONGEST_XOR = 4


class Row(NamedTuple):
    """The coefficients of the true literals add up to the degree, or more."""

    literals: Sequence[int]
    coefficients: Sequence[int]
    degree: int


def normal_row(row: Row) -> Row:
    """With no variable twice, and coefficients from 1 to the degree that share no factor."""
    merged: dict[int, int] = defaultdict(int)
    degree = row.degree
    for literal, coefficient in zip(row.literals, row.coefficients, strict=True):
        merged[abs(literal)] += coefficient if literal > 0 else -coefficient
        degree -= coefficient * (literal < 0)
    degree -= sum(each for each in merged.values() if each < 0)
    if degree <= 0:
        return Row([], [], 0)
    terms = {v if a > 0 else -v: min(abs(a), degree) for v, a in merged.items() if a}
    factor = math.gcd(*terms.values()) or 1
    return Row([*terms], [each // factor for each in terms.values()], -(-degree // factor))


def xor_of_variables(literals: Clause) -> tuple[list[int], bool]:
    """As CryptoMiniSat takes it: the variables, and whether an odd number of them is true."""
    return [*map(abs, literals)], sum(each < 0 for each in literals) % 2 == 0


class Encoder:
    """Helper variables are numbered from `top + 1`. They rule out no values of the others."""

    def __init__(self, top: int) -> None:
        self.top = top

    def clauses(self, rows: Iterable[Row], xors: Iterable[Clause]) -> Iterator[list[Clause]]:
        """Those of one constraint after another."""
        yield from map(self.row, rows)
        yield from map(self.xor, xors)

    def row(self, row: Row) -> list[Clause]:
        return [clause for each in self.digits(row) for clause in self._small_row(each)]

    def xor(self, literals: Clause) -> list[Clause]:
        """An odd number of them is true. A long one is cut into a chain."""
        clauses, link, step = [], list[int](), _LONGEST_XOR - 2
        starts = range(0, max(len(literals) - 1, 1), step)
        for start in starts[:-1]:
            [parity] = self._helpers(1)
            clauses += _odd([*link, *literals[start : start + step], -parity])
            link = [parity]
        return clauses + _odd([*link, *literals[starts[-1] :]])

    def digits(self, row: Row) -> Iterator[Row]:
        """Normal rows within `LARGEST_SUM`, each of which carries over into the next."""
        while sum((row := normal_row(row)).coefficients) >= LARGEST_SUM:
            literals, coefficients, degree = row
            carries = self._helpers(len(literals).bit_length())
            powers = [1 << place for place in range(len(carries))]
            yield normal_row(
                Row(
                    [*literals, *carries],
                    [*(each % _DIGIT for each in coefficients), *(-_DIGIT * n for n in powers)],
                    -(-degree % _DIGIT),
                )
            )
            higher = [each // _DIGIT for each in coefficients]
            row = Row([*literals, *carries], [*higher, *powers], -(-degree // _DIGIT))
        yield row

    def _small_row(self, row: Row) -> list[Clause]:
        from pysat import card, pb

        literals, coefficients, degree = row
        spare, false = sum(coefficients) - degree, [-each for each in literals]
        if degree == 0 or spare < 0:
            return [[]] if degree else []
        if degree == 1 or spare == 0:
            return [list(literals)] if spare else [[each] for each in literals]
        is_small = min(degree, spare) <= SMALL_WIDTH
        if max(coefficients) == 1:
            kind = card.EncType.seqcounter if is_small else card.EncType.kmtotalizer
            with pysat_uninterrupted():
                encoded = card.CardEnc.atmost(false, spare, self.top, encoding=kind)
        else:
            kind = pb.EncType.bdd if is_small else pb.EncType.adder
            encoded = pb.PBEnc.atmost(false, list(coefficients), spare, self.top, encoding=kind)
        self.top = max(self.top, encoded.nv)
        clauses: list[Clause] = encoded.clauses
        return clauses

    def _helpers(self, count: int) -> range:
        self.top += count
        return range(self.top - count + 1, self.top + 1)


def _odd(literals: Clause) -> list[Clause]:
    """A clause against each way of making an even number true."""
    return [
        [sign * literal for sign, literal in zip(signs, literals, strict=True)]
        for signs in product((1, -1), repeat=len(literals))
        if math.prod(signs) > 0
    ]
