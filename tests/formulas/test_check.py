import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contsat import Formula, InputError, verify
from contsat.formulas.check import violated_clauses
from contsat.generation.ksat import random_ksat

literals = st.integers(-8, 8).filter(bool)


def violated_by_definition(clauses, assignment):
    true = set(assignment)
    return [index for index, clause in enumerate(clauses) if true.isdisjoint(clause)]


@given(st.lists(st.lists(literals, max_size=4)), st.lists(literals, unique_by=abs))
def test_agrees_with_the_definition(clauses, assignment):
    violated = violated_clauses(Formula.from_clauses(clauses), assignment)
    assert violated.tolist() == violated_by_definition(clauses, assignment)


def test_a_formula_of_several_blocks():
    formula = random_ksat(50, 70_000, seed=1)
    assignment = np.arange(1, 51)
    expected = violated_by_definition(formula, assignment.tolist())
    assert violated_clauses(formula, assignment).tolist() == expected


@pytest.mark.parametrize(
    ("clauses", "model", "holds"),
    [
        ([[1, -2], [2, 3]], {1, 2}, True),
        ([[1, -2], [2, 3]], (1, 2, -3, 99), True),
        ([[1, -2], [2, 3]], [1], False),
        ([[1, -1]], [], False),
        ([[]], [1], False),
        ([], [], True),
    ],
)
def test_verify(clauses, model, holds):
    assert verify(clauses, model) is holds


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (None, "model is None"),
        ([1, 2, -2], "variable 2 has both signs"),
        ([1, 0], "holds 0"),
        ([True, True], "not True"),
        ({1: False}, "list of integers"),
        ("1 2", "list of integers"),
    ],
)
def test_refused_models(model, cause):
    with pytest.raises(InputError, match=cause):
        verify([[1, 2]], model)


def test_checking_needs_no_compiled_code():
    code = "import sys, contsat; print(contsat.verify([[1]], [1]), 'numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"True", b"False"]
