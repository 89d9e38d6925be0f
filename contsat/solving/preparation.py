"""From the instance as it was read to the clauses that a search works on."""

from contextlib import suppress

import numpy as np

from contsat.core.run import SIMPLIFICATION, Run
from contsat.formulas.clauses import Reduced, Simplified, normalize
from contsat.formulas.partial import Partial
from contsat.relaxation.scoring import offer_fallback
from contsat.runtime.arrays import Bools
from contsat.runtime.memory import require_memory
from contsat.simplification import simplify as simplification
from contsat.simplification.pacing import OutOfTimeError
from contsat.simplification.soft import fix, normalize_weighted, simplify_weighted

# Bytes for each variable and for each literal: for simplifying, and for the answer as a list.
_BYTES, _BYTES_FOR_MAXSAT = (64, 16), (160, 72)


def settle_trivially(run: Run) -> None:
    """What MaxSAT's clauses show at a glance, even to the algorithms that need no preparation."""
    encoded = run.instance.encoded(run.native_kinds)
    hard, lengths = encoded.hard, np.diff(encoded.hard.offsets)
    run.prove(encoded.unavoidable_cost)
    units = hard.literals[hard.offsets[:-1][lengths == 1]]
    if (lengths == 0).any() or np.isin(units, -units).any():
        run.refute(SIMPLIFICATION)
    elif not (len(hard) or encoded.native) and run.bound == encoded.weights.sum():
        run.submit(np.zeros(hard.variables, np.bool_), SIMPLIFICATION)


def prepare(run: Run, wanted: Bools | None = None) -> bool:
    """Encode what the algorithm does not take, and simplify. False if that ends the run.

    Simplification keeps a model for every way of making `wanted` literals true.
    """
    encoded = run.instance.encoded(run.native_kinds)
    hard, soft, _, run.native = encoded
    a_variable, a_literal = _BYTES_FOR_MAXSAT if run.task == "maxsat" else _BYTES
    needed = a_variable * hard.variables + a_literal * (len(hard.literals) + len(soft.literals))
    require_memory(needed, "the formula is too large for this machine")
    if run.task == "maxsat":
        return reduce(run, normalize_weighted(encoded.weighted()))
    clauses = normalize(hard)
    return reduce(run, clauses and Reduced.of(Simplified(clauses)), wanted)


def reduce(run: Run, reduced: Reduced | None, wanted: Bools | None = None) -> bool:
    """Make these clauses the run's, once they are simplified. False if that ends the run."""
    # Simplification knows only clauses, and would take away variables that native blocks need.
    if reduced and not run.native:
        reduced = _simplified(run, reduced, wanted)
    if reduced is None:
        run.refute(SIMPLIFICATION)
        return False
    run.reduced = reduced
    if run.given_start is not None:
        variables = run.instance.encoded(run.native_kinds).hard.variables
        run.start = run.given_start.resized(variables).mapped(reduced.hard.reduce)
    run.prove(reduced.constant)
    if run.budget.exhausted or not reduced.soft.size:
        offer_fallback(run)
    return not run.budget.exhausted


def _simplified(run: Run, reduced: Reduced, wanted: Bools | None) -> Reduced | None:
    if run.simplifying and run.task == "maxsat":
        return simplify_weighted(reduced, run.budget)
    if run.simplifying:
        simplified = simplification.simplify(reduced.hard.clauses, run.budget, wanted)
        return simplified and Reduced.of(simplified)
    if len(assumptions := run.instance.assumptions):
        # As unit clauses, a search could trade the assumptions for others.
        with suppress(OutOfTimeError):
            return fix(reduced, *Partial.of(assumptions, reduced.soft.variables), run.budget)
    return reduced
