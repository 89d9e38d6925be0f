"""What the clauses show at a glance, before any algorithm starts."""

import numpy as np

from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula
from contsat.solving.maxsat_run import MaxSatRun


def settle_trivially(run: MaxSatRun) -> bool:
    """Prove the first bound, and return whether there is nothing left to search for."""
    formula = run.formula
    run.prove(unavoidable_cost(formula))
    if _is_contradictory(formula.hard):
        run.refute("simplification")
    elif len(formula.hard) == 0 and run.bound == formula.total_weight:
        run.offer(np.zeros(formula.variables, np.bool_), "simplification")
    return run.status != "UNKNOWN"


def unavoidable_cost(formula: WeightedFormula) -> int:
    """The weight of the empty soft clauses."""
    return int(formula.weights[np.diff(formula.soft.offsets) == 0].sum())


def _is_contradictory(hard: Formula) -> bool:
    """Whether there is an empty clause, or two opposite unit clauses."""
    lengths = np.diff(hard.offsets)
    units = hard.literals[hard.offsets[:-1][lengths == 1]]
    return bool((lengths == 0).any() or np.isin(units, -units).any())
