import itertools
import pickle

import numpy as np
import pytest

from contsat import Formula, InputError
from contsat.formulas.limits import LIMITS

CLAUSES = [[1, -2], [2, 3]]


@pytest.mark.parametrize(
    "clauses",
    [
        CLAUSES,
        ((1, -2), range(2, 4)),
        (iter(clause) for clause in CLAUSES),
        np.array(CLAUSES),
        np.asfortranarray(np.array(CLAUSES, np.int8)),
        [np.array([1, -2]), [np.uint64(2), np.int8(3)]],
    ],
)
def test_any_iterables_of_integers(clauses):
    formula = Formula.from_clauses(clauses)
    assert (formula.variables, list(formula)) == (3, CLAUSES)


def test_access():
    formula = pickle.loads(pickle.dumps(Formula.from_clauses([[1, -2], [], [3]], variables=5)))
    assert [formula.clause(i) for i in (0, 1, -1)] == [[1, -2], [], [3]]
    assert repr(formula) == "<Formula: 5 variables, 3 clauses>"
    with pytest.raises(IndexError):
        formula.clause(3)


@pytest.mark.parametrize(
    ("clauses", "cause"),
    [
        ([[1, 0]], "holds 0"),
        ([[1, 2.0]], "not 2.0"),
        ([[2, True]], "not True"),
        ([["1"]], "not '1'"),
        ([[[1]]], r"not \[1\]"),
        (np.ones((2, 2)), "not 1.0"),
        (np.ones((2, 2), bool), "not True"),
        ([1, 2], "each clause"),
        (np.array([1, 2]), "each clause"),
        ([b"12"], "each clause"),
        ([""], "each clause"),
        ([{1: False}], "each clause"),
        (None, "list of clauses"),
        ([[2**32 + 2]], "limit"),
        ([[-(2**80)]], "limit"),
        (np.array([[-(2**31)]], np.int32), "limit"),
        (np.array([[2**64 - 1]], np.uint64), "limit"),
    ],
)
def test_refused_clauses(clauses, cause):
    with pytest.raises(InputError, match=cause):
        Formula.from_clauses(clauses)


@pytest.mark.parametrize(
    ("clauses", "limit"), [(itertools.repeat([1]), "clauses"), ([itertools.count(1)], "literals")]
)
def test_endless_iterables(clauses, limit, monkeypatch):
    monkeypatch.setitem(LIMITS, limit, 10)
    with pytest.raises(InputError, match=f"limit of 10 {limit}"):
        Formula.from_clauses(clauses)


def test_arrays_given_by_hand_are_made_fit_for_kernels():
    read_only = np.frombuffer(np.array([0, 2, 4], np.int32).tobytes(), np.int32)
    strided = np.array([1, 9, -2, 9, 2, 9, 3, 9], np.int32)[::2]
    for formula in (Formula(np.int64(3), strided, read_only), Formula(3, [1, -2, 2, 3], (0, 2, 4))):
        assert list(formula) == CLAUSES
        assert type(formula.variables) is int
        for array in (formula.literals, formula.offsets):
            assert (array.dtype, array.flags.carray) == (np.int32, True)


@pytest.mark.parametrize("offsets", [[], [1, 2], [0, 1], [0, 3, 2], [0, -1, 2], [0, 2**70, 2]])
def test_refused_offsets(offsets):
    with pytest.raises(InputError, match="offsets"):
        Formula(2, [1, 2], offsets)


@pytest.mark.parametrize("variables", [1, -1, 2.0, True, 10**9])
def test_refused_variable_counts(variables):
    with pytest.raises(InputError, match="variable"):
        Formula.from_clauses([[1, -2]], variables)
