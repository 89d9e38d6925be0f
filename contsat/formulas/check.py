"""Checking an assignment against the clauses as given, in plain NumPy."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from contsat.errors import InputError
from contsat.formulas.formula import Formula, as_literals, blocks
from contsat.runtime.arrays import Bools, Ints, Longs

Status = Literal["SAT", "UNSAT", "UNKNOWN"]


def violated_clauses(formula: Formula, assignment: Iterable[int] | Ints) -> Longs:
    """The indices, from 0, of the clauses with no literal in `assignment`."""
    is_true = truth_table(assignment, formula.variables)
    middle = len(is_true) // 2
    violated = [np.empty(0, np.int64)]
    for first, literals, offsets in blocks(formula):
        true_so_far = np.zeros(len(literals) + 1, np.int32)
        true_so_far[1:] = is_true.take(literals + middle)
        at_offsets = true_so_far.cumsum(out=true_so_far).take(offsets)
        violated.append(first + (at_offsets[1:] == at_offsets[:-1]).nonzero()[0])
    return np.concatenate(violated)


def signed_literals(values: Bools) -> Ints:
    """The assignment in which variable `i + 1` has `values[i]`."""
    numbers = np.arange(1, len(values) + 1, dtype=np.int32)
    return np.where(values, numbers, -numbers)


def completed(literals: Ints, variables: int) -> Bools:
    """A variable that the solver leaves out is false, and one that it adds is dropped."""
    is_true = truth_table(literals, variables)
    return is_true[len(is_true) // 2 + 1 :][:variables]


def truth_table(assignment: Iterable[int] | Ints, variables: int = 0) -> Bools:
    """Which literals are true, in the order -n to n. Refuses a variable with both signs."""
    literals, largest = as_literals(assignment, "the assignment")
    middle = max(largest, variables)
    is_true = np.zeros(2 * middle + 1, np.bool_)
    is_true[literals + middle] = True
    both = is_true[middle:] & is_true[middle::-1].copy()
    if both.any():
        raise InputError(f"variable {both.argmax()} has both signs in the assignment")
    return is_true
