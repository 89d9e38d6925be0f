"""Blocks of constraints as they were read, each with its checker in plain NumPy.

An assignment may be partial. A constraint then holds only if it does however that is completed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from contsat.errors import InputError, counted
from contsat.formulas.check import truth_table, violated_clauses
from contsat.formulas.encoding import Row
from contsat.formulas.formula import Formula, as_integers, listed_literals
from contsat.runtime.arrays import Bools, Bytes, Ints, Longs, row_sums

ConstraintKind = Literal["clause", "linear", "xor"]
NATIVE_KINDS: tuple[ConstraintKind, ...] = "linear", "xor"

Exact: TypeAlias = NDArray[Any]
"""Integers: of 64 bits where no sum over a row can overflow them, and otherwise Python's."""

AT_LEAST, AT_MOST, EQUAL, UNEQUAL, NOT_ALL_EQUAL = range(5)
_ROOM = 2**61


@dataclass(frozen=True)
class ClauseBlock:
    kind: ClassVar[ConstraintKind] = "clause"
    formula: Formula

    def violated(self, assignment: Ints) -> Longs:
        return violated_clauses(self.formula, assignment)


@dataclass(frozen=True)
class XorBlock:
    """An odd number of the literals in each list is true."""

    kind: ClassVar[ConstraintKind] = "xor"
    formula: Formula

    def violated(self, assignment: Ints) -> Longs:
        (true, false), offsets = known_values(self.formula, assignment), self.formula.offsets
        is_open = row_sums(~(true | false), offsets) > 0
        return np.flatnonzero(is_open | (row_sums(true, offsets) % 2 == 0))


@dataclass(frozen=True, eq=False)
class LinearBlock:
    """In each row, the coefficients of the true literals add up to a sum that meets the bound."""

    kind: ClassVar[ConstraintKind] = "linear"
    formula: Formula
    coefficients: Exact
    relations: Bytes
    bounds: Exact

    @classmethod
    def of(cls, formula: Formula, coefficients: Any, relations: Any, bounds: Any) -> "LinearBlock":
        """From lists or arrays of integers."""
        coefficients, bounds = exact(coefficients), exact(bounds)
        longest = int(np.diff(formula.offsets).max(initial=0))
        fits = _magnitude(coefficients) * (longest + 1) + _magnitude(bounds) < _ROOM
        coefficients, bounds = (
            np.asarray(each, np.int64 if fits else object) for each in (coefficients, bounds)
        )
        return cls(formula, coefficients, np.asarray(relations, np.uint8), bounds)

    @classmethod
    def from_rows(cls, rows: Sequence[tuple[Any, Any, int]], relations: Any) -> "LinearBlock":
        """From literals, coefficients and bounds, with a relation for each or one for all."""
        formula = Formula.from_clauses([literals for literals, _, _ in rows])
        coefficients = [each for _, part, _ in rows for each in part]
        relations = np.broadcast_to(relations, len(rows))
        return cls.of(formula, coefficients, relations, [bound for _, _, bound in rows])

    def ranges(self) -> tuple[Exact, Exact]:
        """The least and the greatest sum that each row allows; if `UNEQUAL`, that it forbids."""
        reach = row_sums(abs(self.coefficients), self.formula.offsets)
        lower = np.where(self.relations == AT_MOST, -reach, self.bounds)
        upper = np.where(self.relations == AT_LEAST, reach, self.bounds)
        mixed = self.relations == NOT_ALL_EQUAL
        lower[mixed], upper[mixed] = 1, reach[mixed] - 1
        return lower, upper

    def inequalities(self) -> Iterator[Row]:
        """One or two for each row. None may be `UNEQUAL`."""
        coefficients, ends = self.coefficients.tolist(), pairwise(self.formula.offsets.tolist())
        facts = (each.tolist() for each in (self.relations, *self.ranges()))
        for literals, (start, end), relation, lower, upper in zip(
            self.formula, ends, *facts, strict=True
        ):
            if relation != AT_MOST:
                yield Row(literals, coefficients[start:end], lower)
            if relation != AT_LEAST:
                yield Row(literals, [-each for each in coefficients[start:end]], -upper)

    def violated(self, assignment: Ints) -> Longs:
        (true, false), offsets = known_values(self.formula, assignment), self.formula.offsets
        least = greatest = row_sums(self.coefficients * true, offsets)
        if not (known := true | false).all():
            least = least + row_sums(np.minimum(self.coefficients, 0) * ~known, offsets)
            greatest = greatest + row_sums(np.maximum(self.coefficients, 0) * ~known, offsets)
        lower, upper = self.ranges()
        may_hit, may_miss = (least <= upper) & (greatest >= lower), least < lower
        may_miss |= greatest > upper
        return np.flatnonzero(np.where(self.relations == UNEQUAL, may_hit, may_miss))


Constraints: TypeAlias = ClauseBlock | LinearBlock | XorBlock


def known_values(formula: Formula, assignment: Ints) -> tuple[Bools, Bools]:
    """Which of the formula's literals the assignment makes true, and which false."""
    is_true = truth_table(assignment, formula.variables)
    places = formula.literals.astype(np.intp) + len(is_true) // 2
    return is_true.take(places), is_true[::-1].take(places)


def as_row(literals: Any, bound: Any, weights: Any = None) -> tuple[list[int], list[int], int]:
    """A caller's row: literals, coefficients and bound. python-sat may map literals to weights."""
    listed = listed_literals(literals, "the constraint")
    if isinstance(weights, Mapping):
        weights = [weights.get(literal) for literal in listed] if weights else None
    given = [] if weights is None else as_integers(weights, "weights").tolist()
    if given and len(given) != len(listed):
        raise InputError(f"{counted(len(given), 'weight')} for {counted(len(listed), 'literal')}")
    return listed, [*map(int, given)] or [1] * len(listed), int(as_integers([bound], "bounds")[0])


def exact(integers: Any) -> Exact:
    """NumPy alone would make floats of a list with 2**63 and -1."""
    if isinstance(integers, np.ndarray):
        return integers
    try:
        return np.array(integers, np.int64)
    except OverflowError:
        return np.array(integers, object)


def _magnitude(integers: Exact) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0)))
