"""The kernels that read the surveys: which variables to fix, which to free, and the assignment."""

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Signs, Singles, unsigned
from contsat.runtime.jit import kernel, subroutine

FIXED = np.float32(-2)
"""Added to a fixed variable's score, which puts it below that of any free one."""

_TINY = np.float32(1e-30)


@kernel
def score(products: Singles, fixings: Signs, rho: np.float32, scores: Singles) -> None:
    """A free variable's bias, from 0 to 1. For a fixed one, its bias toward the value it has."""
    for variable in range(unsigned(0), unsigned(len(scores))):
        to_false, to_true = _chances(products, variable)
        bias = (to_true - to_false) / (to_true + to_false - rho * to_true * to_false + _TINY)
        fixing = np.float32(fixings[variable])
        scores[variable] = bias * fixing + FIXED if fixing else abs(bias)


@kernel
def fix_and_free(
    products: Singles, fixings: Signs, scores: Singles, low: float, high: float
) -> None:
    """Fix the variables that score `high` or more, and free those that score below `low`."""
    for variable in range(unsigned(0), unsigned(len(scores))):
        if scores[variable] >= high or scores[variable] < low:
            to_false, to_true = _chances(products, variable)
            fixing = 0 if fixings[variable] else 1 if to_true > to_false else -1
            positive = unsigned(2) * variable
            products[positive] = -to_false if fixing > 0 else to_false
            products[positive + unsigned(1)] = -to_true if fixing < 0 else to_true
            fixings[variable] = fixing


@subroutine
def _chances(products: Singles, variable: int) -> tuple[float, float]:
    """That no clause forces the variable to be true, and that none forces it to be false."""
    positive = unsigned(2) * unsigned(variable)
    return abs(products[positive]), abs(products[positive + unsigned(1)])


@kernel
def count_violated(clauses: Clauses, values: Bools) -> int:
    _, literals, offsets = clauses
    count = 0
    for clause in range(len(offsets) - 1):
        violated = True
        for position in range(offsets[clause], offsets[clause + 1]):
            literal = literals[position]
            violated &= values[literal >> 1] == (literal & 1)
        count += violated
    return count
