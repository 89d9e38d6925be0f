"""Whatever the formula, simplifying keeps its answer."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from pysat.solvers import Solver
from sample_formulas import clause_lists, count_violated
from simplifying import as_lists, eliminated, prepared, restored, simplified

from contsat import read_dimacs
from contsat.formulas.clauses import Simplified, normalize
from contsat.runtime.budget import Budget
from contsat.simplification import elimination, pacing
from contsat.simplification.occurrences import count_occurrences
from contsat.simplification.simplify import simplify


def models(lists, most):
    with Solver("cadical195", bootstrap_with=lists) as solver:
        return list(itertools.islice(solver.enum_models(), most)) if lists else [[]]


def assert_sound(lists, result, most=8):
    found = [] if result is None else models(as_lists(result.clauses), most)
    assert bool(found) == bool(models(lists, 1))
    assert all(count_violated(lists, restored(result, model)) == 0 for model in found)


def assert_tidy(clauses):
    lists = as_lists(clauses)
    assert clauses.literals.dtype == clauses.offsets.dtype == np.uint32
    assert all(len(set(map(abs, clause))) == len(clause) > 1 for clause in lists)
    assert set(map(abs, itertools.chain(*lists))) == set(range(1, clauses.variables + 1))


def tangle(seed):
    """Units, binary clauses and cycles of equivalences among longer clauses."""
    rng = random.Random(seed)
    variables = rng.randint(6, 50)

    def draw(length):
        return [rng.choice([v, -v]) for v in rng.sample(range(1, variables + 1), length)]

    lists = []
    for length, density in [(1, 0.08), (2, 0.8), (3, 3), (5, 2)]:
        lists += [draw(length) for _ in range(rng.randint(0, round(density * variables)))]
    for _ in range(rng.randint(0, 3)):
        cycle = draw(rng.randint(2, 5))
        if rng.random() < 0.03:
            cycle.insert(2, -cycle[0])
        lists += [[-a, b] for a, b in itertools.pairwise([*cycle, cycle[0]])]
    rng.shuffle(lists)
    return lists


def circuit(seed):
    """And-gates that feed each other, under ternary constraints that are mostly on the inputs."""
    rng = random.Random(seed)
    inputs, gates = rng.randint(8, 16), rng.randint(5, 30)

    def draw(length, top):
        return [rng.choice([v, -v]) for v in rng.sample(range(1, top + 1), length)]

    lists = [draw(3, inputs) for _ in range(3 * inputs)]
    for gate in range(inputs + 1, inputs + gates + 1):
        feeds = draw(rng.randint(2, 3), gate - 1)
        lists += [[gate, *(-feed for feed in feeds)], *([-gate, feed] for feed in feeds)]
    return lists + [draw(3, inputs + gates) for _ in range(gates)]


def outcome(result):
    return result and (as_lists(result.clauses), restored(result, [1] * bool(result.clauses.size)))


@given(clause_lists())
def test_any_clauses_keep_their_answer(lists):
    result = simplified(lists)
    assert_sound(lists, result, most=256)
    if result:
        assert_tidy(result.clauses)


def test_tangled_formulas_keep_their_answer():
    refuted = solved = reduced = 0
    for lists in map(tangle, range(1500)):
        result = simplified(lists)
        assert_sound(lists, result)
        refuted += result is None
        if result:
            assert_tidy(result.clauses)
            solved += not result.clauses.size
            reduced += bool(result.clauses.size and result.steps)
    assert min(refuted, solved, reduced) > 100


def test_circuits_keep_their_answer_through_elimination():
    partly = 0
    for lists in map(circuit, range(600)):
        result = simplified(lists)
        assert_sound(lists, result)
        if result:
            assert_tidy(result.clauses)
            partly += eliminated(result) and result.clauses.size > 0
    assert partly > 100


@pytest.mark.parametrize("family", [tangle, circuit])
@pytest.mark.parametrize("limits", [{}, {"_ROOM": 2}, {"_EFFORT": 12}], ids=str)
def test_elimination_alone_keeps_the_answer(monkeypatch, family, limits):
    """No deduction comes first, so it also meets unit clauses and contradictions."""
    for name, value in limits.items():
        monkeypatch.setattr(elimination, name, value)
    answers = []
    for lists in map(family, range(300)):
        clauses = prepared(lists)
        before = clauses and as_lists(clauses)
        found = clauses and elimination.eliminate(
            clauses, count_occurrences(clauses, Budget()), Budget()
        )
        if found:
            extension, left = found
            assert_sound(lists, Simplified(left, (extension,)), most=4)
            assert len(left.literals) <= 1.05 * len(clauses.literals)
            assert as_lists(clauses) == before
            answers.append(bool(models(lists, 1)))
    assert min(answers.count(True), answers.count(False)) > 10


@pytest.mark.parametrize("family", [tangle, circuit])
def test_the_length_of_kernel_calls_changes_nothing(monkeypatch, family):
    whole = [outcome(simplified(family(seed))) for seed in range(100)]
    monkeypatch.setattr(pacing, "WORK_PER_CALL", 1)
    assert [outcome(simplified(family(seed))) for seed in range(100)] == whole


@pytest.mark.parametrize("family", [tangle, circuit])
def test_running_out_of_time_at_any_point_is_sound(family):
    depths = set()
    for seed, ticks in itertools.product(range(40), range(30)):
        lists = family(seed)
        if clauses := prepared(lists):
            result = simplify(clauses, Budget(ticks, clock=itertools.count().__next__))
            assert_sound(lists, result, most=2)
            depths.add(result and len(result.steps))
    assert {0, 1, 2} <= depths


@pytest.mark.filterwarnings("ignore::contsat.InputWarning")
@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("logistics.a", 360),
        ("logistics.c", 540),
        ("logistics.d", 2700),
        ("bw_large.a", 0),
        ("bw_large.b", 650),
        ("bmc-ibm-2", 120),
        ("qg3-08", 273),
        ("ssa7552-038", 60),
    ],
)
def test_real_files_shrink(satlib, name, most):
    formula = read_dimacs(next(satlib.glob(f"*/{name}.cnf*")))
    result = simplify(normalize(formula), Budget())
    assert result.clauses.variables <= most
    assert_tidy(result.clauses)
    assert_sound(list(formula), result, most=2)


@pytest.mark.filterwarnings("ignore::contsat.InputWarning")
@pytest.mark.parametrize("family", ["aim", "dubois"])
def test_real_files_keep_their_answer(satlib, family):
    files = sorted((satlib / family).iterdir())
    assert files
    for formula in map(read_dimacs, files):
        assert_sound(list(formula), simplify(normalize(formula), Budget()), most=2)
