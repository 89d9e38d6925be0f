"""UniSAT for a caller's own points: in double precision, on any formula, and with no box.

The searches use `relaxation.objective`, which gives up all three for speed.
"""

import math
import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contsat.errors import ContsatError
from contsat.formats.dimacs import FormulaLike, as_formula
from contsat.formulas.formula import joined
from contsat.formulas.instance import Instance
from contsat.formulas.partial import corner
from contsat.relaxation.constraint_terms import ConstraintTerms, ProductTerm
from contsat.runtime.arrays import Bools, Doubles, Ints, Longs, unsigned
from contsat.runtime.jit import kernel, subroutine

# A distance is 0 or above 1e-16, so no product of this many vanishes on the way.
_SHORT_CLAUSE = 18


class Relaxation:
    """A formula's UniSAT objective: the sum of its clauses' terms, each times its weight.

    A clause's term is the product of its literals' distances from being true. Every method takes
    one point or rows of points. Column `j` is variable `j + 1`, true at 1 and false at -1.
    A point with a coordinate that is not finite gets NaN. The terms of any linear rows, and then
    of any XORs, follow those of the clauses.

    Examples
    --------
    >>> relaxation = Relaxation([[1, -2], [2]])
    >>> relaxation([0, 0.5]), relaxation.terms([0, 0.5]).tolist()
    (2.0, [1.5, 0.5])
    >>> relaxation.weights[1] = 10
    >>> relaxation.gradient([0, 0.5]).tolist()
    [-1.5, -9.0]
    """

    def __init__(self, formula: FormulaLike) -> None:
        instance = Instance.of(as_formula(formula))
        self.variables, self._others = instance.variables, ConstraintTerms(instance.hard)
        self._products = None if instance.products is None else ProductTerm(instance.products)
        formula = joined([b.formula for b in instance.hard if b.kind == "clause"], self.variables)
        self._weights = np.ones(len(formula) + self._others.size)
        literals, offsets = (
            np.empty(len(formula.literals), np.int32),
            np.zeros_like(formula.offsets),
        )
        marks, holds = np.zeros(self.variables, np.int32), np.zeros(len(formula), np.bool_)
        _drop_repeats(formula.literals, formula.offsets, marks, literals, offsets, holds)
        self._clauses = literals, offsets, holds

    def __repr__(self) -> str:
        terms = "constraints" if self._others.size else "clauses"
        return f"<Relaxation: {self.variables} variables, {len(self._weights)} {terms}>"

    @property
    def weights(self) -> Doubles:
        """One for each clause, 1 at first. Change them in place, or assign to them."""
        return self._weights

    @weights.setter
    def weights(self, given: ArrayLike) -> None:
        expected = f"weights must be {len(self._weights)} numbers, one for each clause"
        if (array := as_numbers(given, expected)).shape not in ((), self._weights.shape):
            raise ContsatError(f"{expected}, not an array of shape {array.shape}")
        self._weights[:] = array

    def __call__(self, points: ArrayLike) -> Any:
        """The cost of each row, as an array; of a single point, as a float."""
        given = self._checked(points)
        costs = np.zeros(len(np.atleast_2d(given)))
        for part, columns in self._columns(given):
            term = np.empty(columns.shape[1])
            _add_terms(*self._clauses, self._weights, columns, term, costs[part])
            if size := self._others.size:
                costs[part] += self._weights[-size:] @ self._others.values(columns)
        shaped = _shaped(costs, given)
        return shaped if given.ndim == 2 else float(shaped)

    def gradient(self, points: ArrayLike) -> Doubles:
        """The cost's slopes, shaped like `points`. On a face of the box they are those inside."""
        given = self._checked(points)
        slopes = np.empty(np.atleast_2d(given).shape)
        for part, columns in self._columns(given):
            sums, (product, zeros) = np.zeros_like(columns), np.empty((2, columns.shape[1]))
            _add_slopes(*self._clauses, self._weights, columns, product, zeros, sums)
            if size := self._others.size:
                self._others.add_slopes(self._weights[-size:], columns, sums)
            slopes[part] = (
                self._products.reduced_slopes(columns, sums) if self._products else sums
            ).T
        return _shaped(slopes, given)

    def terms(self, points: ArrayLike) -> Doubles:
        """A column for each clause, without its weight."""
        given = self._checked(points)
        terms = np.empty((len(np.atleast_2d(given)), len(self._weights)))
        for part, columns in self._columns(given):
            rows = np.empty((len(self._weights), columns.shape[1]))
            _list_terms(*self._clauses, columns, rows)
            if size := self._others.size:
                rows[-size:] = self._others.values(columns)
            terms[part] = rows.T
        return _shaped(terms, given)

    def _columns(self, given: Any) -> Iterator[tuple[slice, Doubles]]:
        """Some points at a time, with a row for each variable, so that kernels vectorise."""
        rows, step = np.atleast_2d(given), self._others.points_at_once
        for first in range(0, len(rows), step):
            columns = np.array(rows[first : first + step].T, np.float64, order="C")
            if self._others.size:  # NumPy would warn of what ends as NaN anyway.
                columns[~np.isfinite(columns)] = 0
            yield (
                slice(first, first + step),
                self._products.extended(columns) if self._products else columns,
            )

    def _checked(self, points: ArrayLike) -> Any:
        expected = (
            f"points must be {self.variables} numbers, one for each variable, or rows of them"
        )
        array = as_numbers(points, expected, ": true is 1 and false is -1")
        if array.ndim not in (1, 2) or array.shape[-1] != self.variables:
            raise ContsatError(f"{expected}, not an array of shape {array.shape}")
        return array


def unisat(formula: FormulaLike, points: ArrayLike) -> Any:
    """The UniSAT cost of each row of `points`, as an array; of a single point, as a float.

    It is short for `Relaxation(formula)(points)`.

    Examples
    --------
    >>> unisat([[1, -2], [2]], [[1, 1], [0, 0], [-1, 1]]).tolist()
    [0.0, 2.0, 4.0]
    """
    return Relaxation(formula)(points)


def violated_at(relaxation: Relaxation, rows: Doubles) -> Longs:
    """How many clauses each of the rows violates once it is rounded. 0 rounds to false."""
    counts = np.zeros(len(rows), np.int64)
    truth = np.ascontiguousarray(rows.T > 0)
    _count_violated(*relaxation._clauses, truth, np.empty(len(rows), np.bool_), counts)
    for part, columns in relaxation._columns(corner(rows > 0)) if relaxation._others.size else ():
        counts[part] += np.count_nonzero(relaxation._others.values(columns), axis=0)
    return counts


def as_numbers(given: ArrayLike, expected: str, on_booleans: str = "") -> Any:
    try:
        array = np.asarray(given)
    except ValueError:
        raise ContsatError(f"{expected}, not rows of unequal length") from None
    if array.dtype.kind == "b":
        raise ContsatError(f"{expected}, not booleans{on_booleans}")
    if array.dtype.kind not in "iuf":
        raise ContsatError(f"{expected}, not {' '.join(reprlib.repr(given).split())}")
    return array


def _shaped(results: Doubles, given: Any) -> Doubles:
    results[~np.isfinite(np.atleast_2d(given)).all(axis=1)] = np.nan
    return results if given.ndim == 2 else results[0]


@kernel
def _drop_repeats(
    given: Ints, bounds: Ints, marks: Ints, literals: Ints, offsets: Ints, holds: Bools
) -> None:
    """`holds` marks the tautologies, and `marks` each variable's last clause, with its sign."""
    end = 0
    for clause in range(1, len(bounds)):
        for position in range(bounds[clause - 1], bounds[clause]):
            variable, truth = _parts(given[position])
            holds[clause - 1] |= marks[variable] == -truth * clause
            if marks[variable] != truth * clause:
                marks[variable], literals[end] = truth * clause, given[position]
                end += 1
        offsets[clause] = end


@kernel
def _add_terms(
    literals: Ints,
    offsets: Ints,
    holds: Bools,
    weights: Doubles,
    columns: Doubles,
    term: Doubles,
    costs: Doubles,
) -> None:
    for clause in range(len(holds)):
        _term(literals[offsets[clause] : offsets[clause + 1]], holds[clause], columns, term)
        for point in range(len(term)):
            costs[point] += weights[clause] * term[point]  # Eq. 36 of the GBMO paper


@kernel
def _list_terms(
    literals: Ints, offsets: Ints, holds: Bools, columns: Doubles, rows: Doubles
) -> None:
    for clause in range(len(holds)):
        _term(literals[offsets[clause] : offsets[clause + 1]], holds[clause], columns, rows[clause])


@kernel
def _add_slopes(
    literals: Ints,
    offsets: Ints,
    holds: Bools,
    weights: Doubles,
    columns: Doubles,
    product: Doubles,
    zeros: Doubles,
    sums: Doubles,
) -> None:
    """A literal's slope is the product of the other distances, of which zeros are only counted."""
    for clause in range(len(holds)):
        members = literals[offsets[clause] : offsets[clause if holds[clause] else clause + 1]]
        is_long = len(members) > _SHORT_CLAUSE
        for point in range(len(product)):
            product[point], zeros[point] = 0.0 if is_long else 1.0, 0.0
        for literal in members:
            variable, truth = _parts(literal)
            for point in range(len(product)):
                distance = abs(columns[variable, point] - truth)
                zeros[point] += distance == 0
                if is_long:
                    product[point] += math.log2(distance or 1.0)
                else:
                    product[point] *= distance or 1.0
        for point in range(len(product)):
            product[point] = weights[clause] * (
                2.0 ** product[point] if is_long else product[point]
            )
        for literal in members:
            variable, truth = _parts(literal)
            for point in range(len(product)):
                away = columns[variable, point] - truth
                slope = product[point] / (away or -float(truth))
                sums[variable, point] += slope if zeros[point] == (away == 0) else 0.0


@kernel
def _count_violated(
    literals: Ints, offsets: Ints, holds: Bools, values: Bools, violated: Bools, counts: Longs
) -> None:
    for clause in range(len(holds)):
        for point in range(len(counts)):
            violated[point] = True
        for literal in literals[offsets[clause] : offsets[clause + 1]]:
            variable, truth = _parts(literal)
            for point in range(len(counts)):
                violated[point] &= values[variable, point] != (truth > 0)
        for point in range(len(counts)):
            counts[point] += violated[point]


@subroutine
def _term(members: Ints, holds: bool, columns: Doubles, term: Doubles) -> None:
    """Eq. 37. A long clause's factors are multiplied in logarithms."""
    is_long = len(members) > _SHORT_CLAUSE
    for point in range(len(term)):
        term[point] = 0.0 if is_long else 1.0
    for literal in members:
        variable, truth = _parts(literal)
        for point in range(len(term)):
            distance = abs(columns[variable, point] - truth)  # Eq. 38
            if is_long:
                term[point] += math.log2(distance)
            else:
                # Far outside the box, the term may have overflowed before a true literal comes.
                term[point] = term[point] * distance if distance else 0.0
    for point in range(len(term) if is_long or holds else 0):
        term[point] = 0.0 if holds else 2.0 ** term[point]


@subroutine
def _parts(literal: int) -> tuple[int, int]:
    """Its variable's column, and the value there that makes it true."""
    return unsigned(abs(literal) - 1), 1 if literal > 0 else -1
