"""Solve SAT by minimising a continuous relaxation.

Examples
--------
>>> import contsat
>>> contsat.solve([[1, -2], [2]], seed=1).model
[1, 2]
"""

from importlib import import_module
from typing import TYPE_CHECKING

from contsat.errors import ContsatError, InputError, InputWarning
from contsat.runtime import moved as _moved

if TYPE_CHECKING:
    from contsat.core.parameters import parameter
    from contsat.core.result import Interrupted, MaxSatResult, Result
    from contsat.core.trace import Trace
    from contsat.experiments.experiment import experiment
    from contsat.experiments.results import Results, read_results
    from contsat.experiments.tuning.tune import tune
    from contsat.formats.dimacs import read_dimacs, read_wcnf
    from contsat.formats.writing import write_dimacs, write_wcnf
    from contsat.formulas.formula import Formula
    from contsat.formulas.weighted import WeightedFormula
    from contsat.functions.catalogue import problem
    from contsat.functions.problem import Problem
    from contsat.generation.colouring import flat_colouring
    from contsat.generation.ksat import barthel, random_ksat, satisfiable_ksat
    from contsat.generation.puzzles import (
        increasing_permutation,
        latin_square,
        permutation,
        pigeonhole,
        queens,
    )
    from contsat.generation.rota import rota
    from contsat.minimization.minimize import AskTell, minimize
    from contsat.minimization.minimum import Minimum
    from contsat.optimizers.base import Optimizer
    from contsat.relaxation.flows.own import Flow
    from contsat.relaxation.unisat import Relaxation, unisat
    from contsat.solving.models import Models, models
    from contsat.solving.solve import solve, solve_maxsat
    from contsat.solving.solver import Solver
    from contsat.solving.verify import verify

__version__ = "0.1.0"
__all__ = [
    "AskTell",
    "ContsatError",
    "Flow",
    "Formula",
    "InputError",
    "InputWarning",
    "Interrupted",
    "MaxSatResult",
    "Minimum",
    "Models",
    "Optimizer",
    "Problem",
    "Relaxation",
    "Result",
    "Results",
    "Solver",
    "Trace",
    "WeightedFormula",
    "barthel",
    "experiment",
    "flat_colouring",
    "increasing_permutation",
    "latin_square",
    "minimize",
    "models",
    "parameter",
    "permutation",
    "pigeonhole",
    "problem",
    "queens",
    "random_ksat",
    "read_dimacs",
    "read_results",
    "read_wcnf",
    "rota",
    "satisfiable_ksat",
    "solve",
    "solve_maxsat",
    "tune",
    "unisat",
    "verify",
    "write_dimacs",
    "write_wcnf",
]

# Loaded on first use, so that `contsat --help` pays for neither NumPy nor numba.
_HOMES = {
    "AskTell": "contsat.minimization.minimize",
    "Flow": "contsat.relaxation.flows.own",
    "Formula": "contsat.formulas.formula",
    "Interrupted": "contsat.core.result",
    "MaxSatResult": "contsat.core.result",
    "Minimum": "contsat.minimization.minimum",
    "Models": "contsat.solving.models",
    "Optimizer": "contsat.optimizers.base",
    "Problem": "contsat.functions.problem",
    "Relaxation": "contsat.relaxation.unisat",
    "Result": "contsat.core.result",
    "Results": "contsat.experiments.results",
    "Solver": "contsat.solving.solver",
    "Trace": "contsat.core.trace",
    "WeightedFormula": "contsat.formulas.weighted",
    "barthel": "contsat.generation.ksat",
    "experiment": "contsat.experiments.experiment",
    "flat_colouring": "contsat.generation.colouring",
    "increasing_permutation": "contsat.generation.puzzles",
    "latin_square": "contsat.generation.puzzles",
    "minimize": "contsat.minimization.minimize",
    "models": "contsat.solving.models",
    "parameter": "contsat.core.parameters",
    "permutation": "contsat.generation.puzzles",
    "pigeonhole": "contsat.generation.puzzles",
    "problem": "contsat.functions.catalogue",
    "queens": "contsat.generation.puzzles",
    "random_ksat": "contsat.generation.ksat",
    "read_dimacs": "contsat.formats.dimacs",
    "read_results": "contsat.experiments.results",
    "read_wcnf": "contsat.formats.dimacs",
    "rota": "contsat.generation.rota",
    "satisfiable_ksat": "contsat.generation.ksat",
    "solve": "contsat.solving.solve",
    "solve_maxsat": "contsat.solving.solve",
    "tune": "contsat.experiments.tuning.tune",
    "unisat": "contsat.relaxation.unisat",
    "verify": "contsat.solving.verify",
    "write_dimacs": "contsat.formats.writing",
    "write_wcnf": "contsat.formats.writing",
}

_moved.keep_importable()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'contsat' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
