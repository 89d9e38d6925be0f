"""A new kind of constraint is one class, and every algorithm then takes it."""

import itertools
from dataclasses import dataclass

import numpy as np
import pytest

from contsat import Formula
from contsat.formulas.instance import ClauseBlock, Encoding, Instance
from contsat.solving import algorithms
from contsat.solving.attempt import Attempt, checked_request

OPTIONS = {"seed": 1, "timeout": 60, "max_evals": 20_000, "threads": 1, "population": None}


@dataclass(frozen=True)
class Differ:
    """Two variables differ. Each pair has a helper variable that implies this."""

    kind = "differ"
    pairs: list

    def __len__(self):
        return len(self.pairs)

    def violated(self, assignment):
        true = assignment > 0
        return np.flatnonzero([true[a - 1] == true[b - 1] for a, b in self.pairs])

    def as_clauses(self, variables):
        numbered = list(enumerate(self.pairs, variables + 1))
        definitions = [[-h, s * a, s * b] for h, (a, b) in numbered for s in (1, -1)]
        return Encoding(*map(Formula.from_clauses, ([[h] for h, _ in numbered], definitions)))


def finish(task, algo, instance, start=None):
    request = checked_request(task, algo, settings={}, simplify=True, certify=False, **OPTIONS)
    return Attempt(request, instance, start).finish()


PATH = Instance(3, (ClauseBlock(Formula.from_clauses([[1]])), Differ([(1, 2), (2, 3)])))


@pytest.mark.parametrize("algo", ["auto", "hybrid", "cdcl", "walksat", "cga", "ga", "pso:weighted"])
@pytest.mark.parametrize("start", [None, [1, 2]])
def test_hard_blocks_are_encoded_and_helper_variables_never_show(algo, start):
    assert finish("sat", algo, PATH, start).model == [1, -2, 3]


def test_a_proof_covers_every_block():
    triangle = Instance(3, (Differ([(1, 2), (2, 3)]), Differ([(1, 3)])))
    assert finish("sat", "cdcl", triangle).status == "UNSAT"


@pytest.mark.parametrize("algo", ["descent", "hybrid", "rc2", "ga", "ga:pure"])
def test_soft_blocks_are_numbered_one_after_another(algo):
    soft = ClauseBlock(Formula.from_clauses([[1]])), Differ([(1, 2), (2, 3), (1, 3)])
    result = finish("maxsat", algo, Instance(3, (), soft, np.array([9, 5, 2, 7], np.uint64)))
    assert (result.cost, result.violated, result.model) == (2, [2], [1, -2, -3])


def test_an_algorithm_gets_the_kinds_that_it_declares_as_they_are(monkeypatch):
    def exhaust(_, run):
        assert (run.native, run.clauses.size, run.clauses.variables) == (PATH.hard[1:], 1, 3)
        for values in map(np.array, itertools.product([False, True], repeat=3)):
            run.offer(values, run.instance.check(values).violated)

    search = algorithms.Search(exhaust, algorithms.NoParameters)
    entry = algorithms.Algorithm(search, native=("differ",), takes_simplified=True)
    monkeypatch.setitem(algorithms.ALGORITHMS, "exhaust", entry)
    assert finish("sat", "exhaust", PATH).model == [1, -2, 3]
