"""UniSAT for a caller's own points: in double precision, on any formula, and with no box.

The searches use `relaxation.objective`, which gives up all three for speed.
"""

import math
import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from contsat.errors import ContsatError
from contsat.formats.dimacs import FormulaLike, as_formula
from contsat.runtime.arrays import Doubles, Ints
from contsat.runtime.jit import kernel, subroutine

# A distance is 0 or above 1e-16, so no product of this many vanishes on the way.
_SHORT_CLAUSE = 18
_POINTS_AT_ONCE = 128


def unisat(formula: FormulaLike, points: ArrayLike) -> Any:
    """The UniSAT cost of each row of `points`, as an array; of a single point, as a float.

    Column `j` is variable `j + 1`, true at 1 and false at -1. Each clause adds the product of its
    literals' distances from being true. A point with a coordinate that is not finite costs NaN.

    >>> unisat([[1, -2], [2]], [[1, 1], [0, 0], [-1, 1]]).tolist()
    [0.0, 2.0, 4.0]
    """
    formula = as_formula(formula)
    given = _checked(points, formula.variables)
    rows = np.atleast_2d(given)
    costs = np.zeros(len(rows))
    for first in range(0, len(rows), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        columns = np.array(rows[part].T, np.float64, order="C")
        marks, terms = np.zeros(formula.variables, np.int32), np.empty(columns.shape[1])
        _add_terms(formula.literals, formula.offsets, columns, marks, terms, costs[part])
    costs[~np.isfinite(rows).all(axis=1)] = np.nan
    return costs if given.ndim == 2 else float(costs[0])


def _checked(points: ArrayLike, variables: int) -> Any:
    expected = f"points must be {variables} numbers, one for each variable, or rows of them"
    try:
        array = np.asarray(points)
    except ValueError:
        raise ContsatError(f"{expected}, not rows of unequal length") from None
    if array.dtype.kind == "b":
        raise ContsatError(f"{expected}, not booleans: true is 1 and false is -1")
    if array.dtype.kind not in "iuf":
        raise ContsatError(f"{expected}, not {' '.join(reprlib.repr(points).split())}")
    if array.ndim not in (1, 2) or array.shape[-1] != variables:
        raise ContsatError(f"{expected}, not an array of shape {array.shape}")
    return array


@kernel
def _add_terms(
    literals: Ints, offsets: Ints, columns: Doubles, marks: Ints, terms: Doubles, costs: Doubles
) -> None:
    """`marks` holds the last clause that each variable was in, from 1 and with its sign there."""
    for clause in range(1, len(offsets)):
        start, end = offsets[clause - 1], offsets[clause]
        is_long, is_tautology = end - start > _SHORT_CLAUSE, False
        for point in range(len(terms)):
            terms[point] = 0.0 if is_long else 1.0
        for position in range(start, end):
            variable, truth = abs(literals[position]) - 1, 1 if literals[position] > 0 else -1
            is_tautology |= marks[variable] == -truth * clause
            if marks[variable] != truth * clause:
                marks[variable] = truth * clause
                _multiply(terms, columns[variable], truth, is_long)
        for point in range(0 if is_tautology else len(terms)):
            costs[point] += 2.0 ** terms[point] if is_long else terms[point]  # Eq. 36


@subroutine
def _multiply(terms: Doubles, values: Doubles, truth: int, in_logarithms: bool) -> None:
    """One factor of Eq. 37 of the GBMO paper."""
    for point in range(len(terms)):
        distance = abs(values[point] - truth)  # Eq. 38
        if in_logarithms:
            terms[point] += math.log2(distance)
        else:
            # Far outside the box, the term may have overflowed before a true literal comes.
            terms[point] = terms[point] * distance if distance else 0.0
