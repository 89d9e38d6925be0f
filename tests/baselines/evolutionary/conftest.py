import pytest

from contsat.baselines.evolutionary.evaluator import Evaluator
from contsat.core.run import Run
from contsat.formats.dimacs import as_formula
from contsat.formulas.clauses import normalize
from contsat.runtime.budget import Budget


@pytest.fixture(scope="session")
def evaluator_on():
    def make(clauses, seed=1):
        run = Run(as_formula(clauses), Budget(), seed)
        run.clauses = normalize(run.formula)
        return Evaluator(run, population=1, bytes_a_gene=1)

    return make
