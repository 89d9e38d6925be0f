"""The form of a formula that searches work on."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.formula import Formula
from contsat.runtime.arrays import Bools, Indices, Ints
from contsat.runtime.jit import kernel


class Clauses(NamedTuple):
    """Clauses in which no variable occurs twice.

    Variables count from 0. Literal `2v` is variable `v` and `2v + 1` its negation, so that a
    literal indexes a table and `literal ^ 1` is its opposite.
    """

    variables: int
    literals: Indices
    offsets: Indices

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Indices:
        return self.offsets[1:] - self.offsets[:-1]

    def select(self, chosen: Bools) -> "Clauses":
        offsets = np.zeros(np.count_nonzero(chosen) + 1, np.uint32)
        self.lengths[chosen].cumsum(dtype=np.uint32, out=offsets[1:])
        return Clauses(self.variables, self.literals[chosen.repeat(self.lengths)], offsets)

    def followed_by(self, others: "Clauses") -> "Clauses":
        offsets = np.concatenate((self.offsets[:-1], others.offsets + self.offsets[-1]))
        return Clauses(self.variables, np.concatenate((self.literals, others.literals)), offsets)


def normalize(formula: Formula) -> Clauses | None:
    """The formula less tautologies and repeated literals.

    None if it holds an empty clause or two opposite unit clauses, which refute it.
    """
    literals = np.empty(len(formula.literals), np.uint32)
    offsets = np.zeros(len(formula.offsets), np.uint32)
    last_seen = np.full(2 * formula.variables, -1, np.int32)
    is_unit = np.zeros(2 * formula.variables, np.int32)
    size = _normalize(formula.literals, formula.offsets, literals, offsets, last_seen, is_unit)
    if size < 0:
        return None
    return Clauses(formula.variables, literals[: offsets[size]], offsets[: size + 1])


@kernel
def _normalize(
    signed: Ints, bounds: Ints, literals: Indices, offsets: Indices, last_seen: Ints, is_unit: Ints
) -> int:
    size = end = 0
    for clause in range(len(bounds) - 1):
        start = end
        tautology = False
        for position in range(bounds[clause], bounds[clause + 1]):
            literal = 2 * abs(signed[position]) - 2 + (signed[position] < 0)
            tautology |= last_seen[literal ^ 1] == clause
            if last_seen[literal] != clause:
                last_seen[literal] = clause
                literals[end] = literal
                end += 1
        if tautology:
            end = start
            continue
        if end == start or (end == start + 1 and is_unit[literals[start] ^ 1]):
            return -1
        if end == start + 1:
            is_unit[literals[start]] = 1
        size += 1
        offsets[size] = end
    return size
