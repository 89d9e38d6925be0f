"""From the formula as it was read to the clauses that a search works on."""

import numpy as np

from contsat.core.run import Run
from contsat.formulas.clauses import Clauses, normalize
from contsat.formulas.partial import Partial
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget
from contsat.runtime.memory import require_memory
from contsat.simplification import simplify as simplification
from contsat.simplification.pacing import OutOfTimeError
from contsat.simplification.simplify import Simplified
from contsat.simplification.substitution import from_findings, substitute

# For simplifying, and for the answer as a list.
_BYTES_A_VARIABLE, _BYTES_A_LITERAL = 64, 16


def prepare(run: Run, wanted: Bools | None = None) -> bool:
    """Set the run's clauses. False if that settles the formula, or uses up the budget.

    Simplification keeps a model for every way of making `wanted` literals true.
    """
    formula = run.formula
    needed = _BYTES_A_VARIABLE * formula.variables + _BYTES_A_LITERAL * len(formula.literals)
    require_memory(needed, "the formula is too large for this machine")
    clauses, simplified = normalize(formula), None
    if clauses is not None and run.simplifying:
        simplified = simplification.simplify(clauses, run.budget, wanted)
        clauses = None if simplified is None else simplified.clauses
    elif clauses is not None and run.assumed is not None:
        simplified = _without_assumed(clauses, run.assumed, run.budget)
        clauses = None if simplified is None else simplified.clauses
    if simplified is not None:
        run.clauses, run.restore = simplified.clauses, simplified.restore
        run.reduce = simplified.reduce
    if clauses is None or clauses.size == 0:
        run.refuted, run.answered_by = clauses is None, "simplification"
        return False
    run.clauses = clauses
    return not run.budget.exhausted


def _without_assumed(clauses: Clauses, assumed: Partial, budget: Budget) -> Simplified | None:
    """As unit clauses, a search could trade the assumptions for others. Nothing is deduced."""
    true = np.column_stack((assumed.values, assumed.known & ~assumed.values)).ravel()
    fixing = from_findings(true, np.arange(len(true), dtype=np.uint32))
    try:
        rest = substitute(clauses, fixing, budget)
    except OutOfTimeError:
        return Simplified(clauses)
    return None if rest is None else Simplified(rest, (fixing,))
