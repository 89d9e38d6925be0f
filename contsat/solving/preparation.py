"""From the instance as it was read to the clauses that a search works on."""

from contextlib import suppress

import numpy as np

from contsat.core.run import SIMPLIFICATION, Run
from contsat.formulas.clauses import Reduced, Simplified, normalize
from contsat.formulas.normal_form import normal_form
from contsat.formulas.partial import Partial
from contsat.relaxation.scoring import offer_fallback
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import OutOfTimeError
from contsat.runtime.memory import FORMULA_TOO_LARGE, require_memory
from contsat.simplification.reduced_costs import with_reduced_costs
from contsat.simplification.reduction import fix, simplify_reduced, with_xors_found
from contsat.simplification.soft import normalize_weighted

# Bytes for each variable and for each literal: for simplifying, and for the answer as a list.
_BYTES, _BYTES_FOR_MAXSAT = (64, 16), (160, 72)


def settle_trivially(run: Run) -> None:
    """What MaxSAT's clauses show at a glance, even to the algorithms that need no preparation."""
    form = normal_form(run.instance)
    hard, lengths = form.hard, np.diff(form.hard.offsets)
    run.prove(form.unavoidable_cost)
    units = hard.literals[hard.offsets[:-1][lengths == 1]]
    if (lengths == 0).any() or np.isin(units, -units).any():
        run.refute(SIMPLIFICATION)
    elif not (len(hard) or form.native) and run.bound == form.weights.sum():
        run.submit(np.zeros(hard.variables, np.bool_), SIMPLIFICATION)


def prepare(run: Run, wanted: Bools | None = None) -> bool:
    """Encode what the algorithm does not take, and simplify. False if that ends the run.

    Simplification keeps a model for every way of making `wanted` literals true.
    """
    try:
        hard, soft, _, native = form = run.form
    except OutOfTimeError:
        return False
    a_variable, a_literal = _BYTES_FOR_MAXSAT if run.task == "maxsat" else _BYTES
    literals = len(hard.literals) + len(soft.literals) + (native.literals if native else 0)
    needed = a_variable * hard.variables + a_literal * literals
    require_memory(needed, FORMULA_TOO_LARGE)
    if run.task == "maxsat":
        reduced = normalize_weighted(form.weighted())
        reduced = reduced and reduced._replace(native=native, unit=form.unit)
    else:
        clauses = normalize(hard)
        reduced = clauses and Reduced.of(Simplified(clauses), native)
    # Where there are costs, the descent does better on the clauses of a XOR.
    if reduced and run.simplifying and "xor" in run.native_kinds and not reduced.soft.size:
        reduced = with_xors_found(reduced)
    return reduce(run, reduced, wanted)


def reduce(run: Run, reduced: Reduced | None, wanted: Bools | None = None) -> bool:
    """Make these clauses the run's, once they are simplified. False if that ends the run."""
    reduced = reduced and _simplified(run, reduced, wanted)
    if reduced is None:
        run.refute(SIMPLIFICATION)
        return False
    run.reduced = reduced
    if run.given_start is not None:
        variables = run.form.hard.variables
        run.start = run.given_start.resized(variables).mapped(reduced.hard.reduce)
    run.prove(reduced.constant * reduced.unit)
    if run.budget.exhausted or not reduced.soft.size:
        offer_fallback(run)
    return not run.budget.exhausted


def _simplified(run: Run, reduced: Reduced, wanted: Bools | None) -> Reduced | None:
    if run.simplifying:
        simplified = simplify_reduced(reduced, run.budget, wanted)
        return simplified and with_reduced_costs(simplified, run.budget)
    if len(assumptions := run.instance.assumptions):
        # As unit clauses, a search could trade the assumptions for others.
        with suppress(OutOfTimeError):
            return fix(reduced, *Partial.of(assumptions, reduced.soft.variables), run.budget)
    return reduced
