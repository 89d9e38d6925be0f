"""Gauss-Jordan elimination on the XORs, with a Python integer as the bits of each.

Afterwards each XOR has a pivot, a variable that is in no other. Where a pivot is in no other
constraint either, its XOR can always be met, and is set aside.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.formulas.native import parities, xors_of
from contsat.runtime.arrays import Bools, Longs, row_sums
from contsat.runtime.budget import Budget

# In bits of the matrix, and in bits added: a few seconds' worth.
_LARGEST_MATRIX, _MOST_WORK, _WORK_OF_A_STEP = 2**29, 2**35, 2000
# The XORs may grow by this factor, or up to so many literals. Beyond that, sweeps get slow.
_MOST_GROWTH, _SMALL = 4, 100_000


class Pivots(NamedTuple):
    """The XORs that were set aside, and the variable that meets each."""

    xors: Clauses
    variables: Longs

    def pull_back(self, values: Bools) -> Bools:
        _, literals, offsets = self.xors
        values = values.copy()
        values[self.variables] ^= row_sums(values[literals >> 1] ^ (literals & 1), offsets) % 2 == 0
        return values

    def push_forward(self, values: Bools) -> Bools:
        return values

    def renumber(self, variables: Longs) -> Longs:
        return variables


def eliminate_xors(xors: Clauses, uses: Longs, budget: Budget) -> tuple[Clauses, Pivots | None]:
    """XORs with the same consequences for the variables that have `uses` elsewhere.

    Those with the fewest become pivots. A contradiction gives an empty XOR.
    """
    members = (xors.literals >> 1).astype(np.int64)
    # Bit 0 is the parity, and the highest bit of a row is its pivot.
    columns = np.unique(members)
    columns = np.append(-1, columns[np.argsort(-uses[columns], kind="stable")])
    if xors.size * len(columns) > _LARGEST_MATRIX:
        return xors, None
    bit_of = np.zeros(xors.variables, np.int64)
    bit_of[columns[1:]] = np.arange(1, len(columns))
    bits, ends = bit_of[members].tolist(), pairwise(xors.offsets.tolist())
    rows = [
        sum(1 << bit for bit in bits[start:end]) | is_odd
        for (start, end), is_odd in zip(ends, parities(xors).tolist(), strict=True)
    ]
    if (basis := _reduced_basis(rows, budget)) is None:
        return xors, None
    if 0 in basis:
        return _as_xors([1], columns, xors.variables), None
    free = [bit for bit in basis if not uses[columns[bit]]]
    aside = [basis.pop(bit) for bit in free]
    if sum(map(int.bit_count, basis.values())) > max(_MOST_GROWTH * len(bits), _SMALL):
        short = [row for row in basis.values() if (row >> 1).bit_count() <= 2]
        return xors.followed_by(_as_xors(short, columns, xors.variables)), None
    step = Pivots(_as_xors(aside, columns, xors.variables), columns[free]) if free else None
    return _as_xors([*basis.values()], columns, xors.variables), step


def _reduced_basis(rows: list[int], budget: Budget) -> dict[int, int] | None:
    """Rows by their pivots, none of which is in another row. None if that takes too long."""
    basis, work = dict[int, int](), 0
    for row in rows:
        while (pivot := row.bit_length() - 1) in basis:
            row ^= basis[pivot]
            work += pivot + _WORK_OF_A_STEP
        if row:
            basis[pivot] = row
        if work > _MOST_WORK or budget.seconds_left <= 0:
            return None
    lower = 0
    for pivot in sorted(basis):
        while others := basis[pivot] & lower:
            basis[pivot] ^= basis[others.bit_length() - 1]
            work += pivot + _WORK_OF_A_STEP
        lower |= 1 << pivot
        if work > _MOST_WORK or budget.seconds_left <= 0:
            return None
    return basis


def _as_xors(rows: list[int], columns: Longs, variables: int) -> Clauses:
    width = len(columns) // 8 + 1
    packed = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in rows), np.uint8)
    filled = np.flatnonzero(packed)
    which, bit = np.unpackbits(packed[filled, None], axis=1, bitorder="little").nonzero()
    owners, bits = np.divmod(8 * filled[which] + bit, 8 * width)
    is_odd = packed[::width] % 2 == 1
    return xors_of(variables, owners[bits > 0], columns[bits[bits > 0]], is_odd)
