"""The form of a formula that searches work on."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from contsat.formulas.formula import Formula
from contsat.formulas.partial import corner
from contsat.runtime.arrays import Bools, Costs, Doubles, Indices, Ints, Longs
from contsat.runtime.jit import kernel

_ZERO, _NO_WEIGHTS = np.zeros(1, np.uint32), np.empty(0, np.uint64)


class Clauses(NamedTuple):
    """Clauses in which no variable occurs twice.

    Variables count from 0. Literal `2v` is variable `v` and `2v + 1` its negation, so that a
    literal indexes a table and `literal ^ 1` is its opposite.
    """

    variables: int
    literals: Indices
    offsets: Indices

    @classmethod
    def of(cls, formula: Formula) -> "Clauses":
        """Literal for literal, so a variable may still repeat."""
        literals = 2 * abs(formula.literals) - 2 + (formula.literals < 0)
        return cls(formula.variables, literals.view(np.uint32), formula.offsets.view(np.uint32))

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Indices:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def owners(self) -> Longs:
        """The clause of each literal."""
        return np.arange(self.size).repeat(self.lengths)

    def signed(self) -> Ints:
        """The literals as in DIMACS."""
        literals = self.literals.view(np.int32)
        numbers: Ints = ((literals >> 1) + 1) * (1 - 2 * (literals & 1))
        return numbers

    def as_formula(self) -> Formula:
        return Formula(self.variables, self.signed(), self.offsets.view(np.int32))

    def negated(self) -> "Clauses":
        """With the opposite of each literal."""
        return self._replace(literals=self.literals ^ np.uint32(1))

    def first(self, size: int) -> "Clauses":
        return Clauses(
            self.variables, self.literals[: self.offsets[size]], self.offsets[: size + 1]
        )

    def select(self, chosen: Bools) -> "Clauses":
        offsets = np.zeros(np.count_nonzero(chosen) + 1, np.uint32)
        self.lengths[chosen].cumsum(dtype=np.uint32, out=offsets[1:])
        return Clauses(self.variables, self.literals[chosen.repeat(self.lengths)], offsets)

    def followed_by(self, others: "Clauses") -> "Clauses":
        offsets = np.concatenate((self.offsets[:-1], others.offsets + self.offsets[-1]))
        return Clauses(self.variables, np.concatenate((self.literals, others.literals)), offsets)


class LinearRows(NamedTuple):
    """In each row, the coefficients of the true literals add up to the degree, or more."""

    terms: Clauses
    coefficients: Longs
    degrees: Longs

    @classmethod
    def of(cls, clauses: Clauses) -> "LinearRows":
        return cls(
            clauses, np.ones(len(clauses.literals), np.int64), np.ones(clauses.size, np.int64)
        )

    def followed_by(self, others: "LinearRows") -> "LinearRows":
        numbers = map(np.concatenate, zip(self[1:], others[1:], strict=True))
        return LinearRows(self.terms.followed_by(others.terms), *numbers)

    def select(self, chosen: Bools) -> "LinearRows":
        coefficients = self.coefficients[chosen.repeat(self.terms.lengths)]
        return LinearRows(self.terms.select(chosen), coefficients, self.degrees[chosen])


class Native(NamedTuple):
    """The hard constraints that are no clauses."""

    rows: LinearRows
    xors: Clauses
    """An odd number of the literals in each is true."""

    @property
    def literals(self) -> int:
        return len(self.rows.terms.literals) + len(self.xors.literals)

    def among(self, variables: int) -> "Native":
        rows = self.rows._replace(terms=self.rows.terms._replace(variables=variables))
        return Native(rows, self.xors._replace(variables=variables))


class Reconstruction(Protocol):
    """How a step of simplification maps assignments."""

    def pull_back(self, values: Bools) -> Bools: ...

    def push_forward(self, values: Bools) -> Bools: ...

    def renumber(self, variables: Longs) -> Longs:
        """The new variable that each of these old ones follows. -1 stands for none."""


class Simplified(NamedTuple):
    """A formula that is satisfiable just if the original is, and the steps that led to it."""

    clauses: Clauses
    steps: tuple[Reconstruction, ...] = ()

    def restore(self, values: Bools) -> Bools:
        """Values for the original variables. A clause they violate has a violated image."""
        for step in reversed(self.steps):
            values = step.pull_back(values)
        return values

    def reduce(self, values: Bools) -> Bools:
        """Values for the variables that are left. A model becomes a model."""
        for step in self.steps:
            values = step.push_forward(values)
        return values

    def restore_point(self, point: NDArray[np.floating]) -> Doubles:
        """`restore` for a real point. A variable that is gone stands at 1 or -1."""
        signs = corner(self.restore(point > 0))
        sizes: Doubles = np.append(abs(point), 1)[self._followed(len(signs))]
        return signs * sizes

    def reduce_point(self, point: Doubles) -> Doubles:
        """`reduce` for a real point."""
        sizes = np.ones(self.clauses.variables + 1)
        sizes[self._followed(len(point))] = abs(point)
        return corner(self.reduce(point > 0)) * sizes[:-1]

    def _followed(self, count: int) -> Longs:
        variables = np.arange(count)
        for step in self.steps:
            variables = step.renumber(variables)
        return variables


class Reduced(NamedTuple):
    """No soft clause is empty, a tautology or weightless, and no two are units of one variable."""

    hard: Simplified
    """With the steps that led here."""
    soft: Clauses
    weights: Costs
    constant: int = 0
    """What every solution costs on top of its soft clauses."""
    native: Native | None = None
    unit: int = 1
    """A cost here, times this, is at most the cost in the instance. If it is 1, they are equal."""

    @classmethod
    def of(cls, hard: Simplified, native: Native | None = None) -> "Reduced":
        """With nothing soft."""
        return cls(hard, no_clauses(hard.clauses.variables), _NO_WEIGHTS, native=native)

    @property
    def is_unconstrained(self) -> bool:
        return not (self.hard.clauses.size or self.native)


def no_clauses(variables: int) -> Clauses:
    return Clauses(variables, _ZERO[:0], _ZERO)


def no_rows(variables: int) -> LinearRows:
    return LinearRows(no_clauses(variables), *np.empty((2, 0), np.int64))


def normalize(formula: Formula) -> Clauses | None:
    """The formula less tautologies and repeated literals.

    None if it holds an empty clause or two opposite unit clauses, which refute it.
    """
    literals = np.empty(len(formula.literals), np.uint32)
    offsets = np.zeros(len(formula.offsets), np.uint32)
    last_seen = np.full(2 * formula.variables, -1, np.int32)
    is_unit = np.zeros(2 * formula.variables, np.int32)
    size = _normalize(formula.literals, formula.offsets, literals, offsets, last_seen, is_unit)
    return None if size < 0 else Clauses(formula.variables, literals, offsets).first(size)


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
