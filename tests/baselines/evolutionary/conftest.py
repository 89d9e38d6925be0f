import pytest

from contsat.baselines.evolutionary.evaluator import Evaluator
from contsat.core.run import Run
from contsat.formats.dimacs import as_formula
from contsat.formulas.instance import Instance
from contsat.runtime.budget import Budget
from contsat.solving.preparation import prepare


@pytest.fixture(scope="session")
def evaluator_on():
    def make(clauses, seed=1):
        run = Run(Instance.of(as_formula(clauses)), Budget(), seed)
        prepare(run)
        return Evaluator(run, population=1, bytes_a_gene=1)

    return make
