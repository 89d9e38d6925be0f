"""Each deduction, on a case worked by hand."""

import itertools

import numpy as np
import pytest
from sample_formulas import count_violated
from simplifying import as_lists, eliminated, prepared, restored, simplified

from contsat import Formula
from contsat.formulas.clauses import normalize
from contsat.runtime.budget import Budget
from contsat.simplification import elimination, probing
from contsat.simplification.simplify import simplify

# No technique touches it: no unit, no binary clause, no pure literal.
CORE = [[1, 2, 3], [-1, -2, -3]]


@pytest.fixture
def no_elimination(monkeypatch):
    monkeypatch.setattr(elimination, "_LARGEST_FORMULA", 0)


def test_a_restored_non_model_keeps_the_deductions():
    lists = [*CORE, [4], [-4, -5], [6, 5, 2], [7, -1], [-7, 1]]
    assignment = restored(simplified(lists), [1, 2, 3])
    assert assignment == [1, 2, 3, 4, -5, 6, 7]
    assert count_violated(lists, assignment) == 1


def test_the_input_is_not_modified():
    clauses = prepared([*CORE, [4], [-4, 5, 1], [-5, 2], [5, -2]])
    before = as_lists(clauses)
    assert simplify(clauses, Budget()).clauses.variables < 5
    assert as_lists(clauses) == before


def test_a_formula_with_nothing_to_gain_is_returned_as_it_is():
    one_stray_pure_literal = prepared([*CORE * 10, [1, 2, 4]])
    assert simplify(one_stray_pure_literal, Budget()).clauses is one_stray_pure_literal


def test_units_propagate():
    result = simplified([[4], [-4, -5], [5, 1, 2, 3], [-1, -2, -3], [4, 1]])
    assert as_lists(result.clauses) == CORE
    assert restored(result, [2]) == [-1, 2, -3, 4, -5]


def test_pure_literals_cascade():
    result = simplified([*CORE, [4, 5, 1], [-5, 2, 3]])
    assert as_lists(result.clauses) == CORE
    assert restored(result, [1]) == [1, -2, -3, 4, -5]


def test_a_cycle_becomes_one_variable_and_its_binary_clauses_merge(monkeypatch):
    monkeypatch.setattr(probing, "_CREDIT", 0)
    result = simplified([*CORE, [-3, -4], [4, 5], [-5, 3], [1, 3], [5, 1], [-4, 1]])
    assert (result.clauses.variables, result.clauses.size) == (3, 3)
    both_values = sorted(restored(result, model)[2:] for model in ([], [3]))
    assert both_values == [[-3, 4, -5], [3, -4, 5]]


def test_a_cycle_through_both_signs_refutes(monkeypatch):
    monkeypatch.setattr(probing, "_CREDIT", 0)
    assert simplified([[-1, 2], [-2, -1], [1, 3], [-3, 1]]) is None


def test_a_failed_literal_is_fixed():
    result = simplified([[4, 1, 2, 3], [-1, -2, -3], [-4, 1], [-4, 2], [-4, 3], [-1, 2]])
    assert as_lists(result.clauses) == [*CORE, [-1, 2]]
    assert restored(result, [2]) == [-1, 2, -3, -4]


@pytest.mark.usefixtures("no_elimination")
def test_a_literal_that_both_phases_imply_is_fixed():
    # Assuming -6 propagates nothing, so it is no failed literal.
    both_phases = [[-1, 2], [-1, 3], [-2, -3, 6], [1, 4], [1, 5], [-4, -5, 6]]
    result = simplified([*both_phases, [-6, 2, 3, 4, 5], [-2, -3, -4, -5]])
    assert result.clauses.variables == 5
    assert 6 in restored(result, [])


@pytest.mark.usefixtures("no_elimination")
def test_a_literal_that_follows_both_phases_is_merged():
    follows = [[-1, 2], [-1, 3], [-2, -3, 6], [1, 4], [1, 5], [-4, -5, -6]]
    result = simplified(follows)
    assert result.clauses.variables == 5
    assert 6 in restored(result, [1])
    assert -6 in restored(result, [])


@pytest.mark.usefixtures("no_elimination")
def test_a_probe_that_happens_to_satisfy_everything_is_not_kept():
    lists = [[-1, 2], [-2, 3], [-3, 4, 5], [1, -4, -5], [-1, 4], [-1, 5]]
    assert count_violated(lists, [1, 2, 3, 4, 5]) == 0  # What assuming 1 leads to.
    assert as_lists(simplified(lists).clauses) == lists


# The copies put variables 1 to 3 in too many clauses to be eliminated.
BUSY = CORE * 13
GATE = [[-4, 1], [-4, 2], [4, -1, -2], [4, 3]]


def test_a_gate_gives_way_to_its_resolvents(monkeypatch):
    monkeypatch.setattr(probing, "_CREDIT", 0)
    result = simplified(BUSY + GATE)
    # The two resolvents with [4, -1, -2] are tautologies.
    assert sorted(map(sorted, as_lists(result.clauses))) == sorted(
        map(sorted, [*BUSY, [1, 3], [2, 3]])
    )
    assert restored(result, [1, 2]) == [1, 2, -3, 4]
    assert restored(result, [1, 3]) == [1, -2, 3, -4]


def test_a_resolvent_that_a_binary_clause_subsumes_is_left_out(monkeypatch):
    monkeypatch.setattr(probing, "_CREDIT", 0)
    result = simplified([*BUSY, [-4, 1], [4, 2, 3], [1, 2], [-1, -3]])
    assert as_lists(result.clauses) == [*BUSY, [1, 2], [-1, -3]]


def test_elimination_that_removes_too_few_variables_is_discarded(monkeypatch):
    monkeypatch.setattr(probing, "_CREDIT", 0)
    # Variables in few enough clauses to be tried, but with too many resolvents.
    signs = list(itertools.product([1, -1], repeat=2))
    stubborn = [
        [sign * v, a * (5 + (v + step) % 23), b * (5 + (v + 3 * step + 1) % 23)]
        for v in range(5, 28)
        for step, (sign, (a, b)) in enumerate(zip([1, -1, 1, -1], signs, strict=True), 1)
    ]
    clauses = prepared(BUSY + GATE + stubborn)
    assert simplify(clauses, Budget()).clauses is clauses
    monkeypatch.setattr(elimination, "_WORTHWHILE_GAIN", 0.01)
    assert eliminated(simplify(clauses, Budget()))


def test_elimination_needs_implication_chains():
    clauses = prepared([*BUSY, [-4, 1], [4, 2, 3]])
    assert simplify(clauses, Budget()).clauses is clauses


def test_unused_variables_are_dropped_in_order():
    result = simplified([[7, -500, 90_000], [-7, 500, -90_000]], variables=1_000_000)
    assert as_lists(result.clauses) == [[1, -2, 3], [-1, 2, -3]]
    values = result.restore(np.array([False, True, True]))
    assert (len(values), values.nonzero()[0].tolist()) == (1_000_000, [499, 89_999])


@pytest.mark.parametrize("variables", [0, 3])
def test_no_clauses(variables):
    result = simplified([], variables)
    assert (result.clauses.variables, result.clauses.size) == (0, 0)
    assert len(restored(result, [])) == variables


LONG = 100_000


@pytest.mark.parametrize(
    "ends",
    [[], [[1]], [[-LONG, 1]], [[-LONG, -1], [1, LONG]], [[-LONG], list(range(1, LONG + 2))]],
    ids=["pure", "unit", "cycle", "failed", "long clause"],
)
def test_a_long_chain_collapses(ends):
    lists = [[-v, v + 1] for v in range(1, LONG)] + ends
    result = simplified(lists)
    assert result.clauses.size == 0
    assert count_violated(lists, restored(result, [])) == 0


@pytest.mark.usefixtures("no_elimination")
def test_probing_a_long_chain_that_yields_nothing_is_cut_short():
    a, b = LONG + 1, LONG + 2
    lists = [[-v, v + 1] for v in range(1, LONG)] + [[1, a, b], [-LONG, -a, -b]]
    clock = itertools.count()
    result = simplify(prepared(lists), Budget(1000, clock=clock.__next__))
    assert result.clauses.variables == b
    # The clock is read once a call, and probing every literal would take thousands.
    assert next(clock) < 50


def test_unless_it_is_thorough_only_units_earn_a_round():
    clauses = normalize(Formula.from_clauses([[1, -2], [2, -1], [4], [-4, 1, 2, 3], *CORE]))
    quick, thorough = (simplify(clauses, Budget(), thorough=each) for each in (False, True))
    assert quick.clauses.variables == 3 > thorough.clauses.variables
