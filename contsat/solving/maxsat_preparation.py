"""From the weighted formula as it was read to what the descent works on."""

import math

import numpy as np

from contsat.relaxation.scoring import SMALLER_POPULATION
from contsat.runtime.arrays import Bools
from contsat.runtime.memory import require_memory
from contsat.simd.fixed import LANES
from contsat.simd.lowering import ROW_BYTES
from contsat.simplification.soft import Reduced, normalize_weighted, simplify_weighted
from contsat.solving.maxsat_run import MaxSatRun

_BYTES_A_VARIABLE, _BYTES_A_LITERAL = 160, 72


def prepare(run: MaxSatRun, simplifying: bool, reduced: Reduced | None = None) -> Reduced | None:
    """The run's formula, or `reduced`, ready to search. None if that ends the run."""
    formula = run.formula
    literals = len(formula.hard.literals) + len(formula.soft.literals)
    needed = _BYTES_A_VARIABLE * formula.variables + _BYTES_A_LITERAL * literals
    require_memory(needed, "the formula is too large for this machine")
    reduced = reduced or normalize_weighted(formula)
    if reduced and simplifying:
        reduced = simplify_weighted(reduced, run.budget)
    if reduced is None:
        run.refute("simplification")
        return None
    run.prove(reduced.constant)
    if run.budget.exhausted or not reduced.soft.size:
        offer_fallback(run, reduced)
    return None if run.budget.exhausted else reduced


def offer_fallback(run: MaxSatRun, reduced: Reduced) -> None:
    """With no hard clause, any point is a solution. Offer one once the run cannot be refused."""
    if not reduced.hard.clauses.size:
        finder = "the fallback assignment" if reduced.soft.size else "simplification"
        run.offer(reduced.hard.restore(np.zeros(reduced.soft.variables, np.bool_)), finder)


def batch_bytes(reduced: Reduced) -> int:
    """At most, since groups make terms of many clauses."""
    hard, soft = reduced.hard.clauses, reduced.soft
    terms = hard.size + soft.size + sum(np.count_nonzero(each.lengths > 3) for each in (hard, soft))
    return int(ROW_BYTES * (5 * hard.variables + 1.1 * terms)) + 4000


def batch_sizes(reduced: Reduced, population: int) -> list[int]:
    require_memory(batch_bytes(reduced) * math.ceil(population / LANES), SMALLER_POPULATION)
    return [min(LANES, population - first) for first in range(0, population, LANES)]


def offer(run: MaxSatRun, reduced: Reduced, values: Bools, cost: int, finder: str | None) -> None:
    """Hand in a solution of the reduced formula, if it is the best yet."""
    cost += reduced.constant
    if run.best is None or cost < run.best.cost:
        checked = run.offer(reduced.hard.restore(values), finder)
        if checked is None or checked > cost:
            raise RuntimeError(f"the descent gave a solution of cost {cost}, which has {checked}")
