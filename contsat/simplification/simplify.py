"""Rounds of deduction, for as long as they pay, and then variable elimination."""

from contextlib import suppress

import numpy as np

from contsat.formulas.clauses import Clauses, Simplified
from contsat.runtime.arrays import Bools
from contsat.runtime.budget import Budget, OutOfTimeError
from contsat.simplification.elimination import Extension, eliminate
from contsat.simplification.equivalences import merge_cycles
from contsat.simplification.occurrences import OccurrenceCounts, count_occurrences, list_occurrences
from contsat.simplification.probing import propagate_and_probe
from contsat.simplification.purity import assign_pure
from contsat.simplification.substitution import Substitution, from_findings, keeping, substitute

# Work for each literal of the input, after which rounds only clear away units.
_EFFORT = 80
# What a round costs for each literal, apart from propagating and probing.
_PASSES = 6
# A round earns another by removing this share of the variables.
_WORTHWHILE_GAIN = 0.02
# Pure literals alone earn a round by occurring this often for each clause.
_WORTHWHILE_PURITY = 0.125


def simplify(
    clauses: Clauses, budget: Budget, wanted: Bools | None = None, thorough: bool = True
) -> Simplified | None:
    """A formula without unit clauses or unused variables, or None if `clauses` is refuted.

    The result depends on the clauses alone, unless time runs out: then it is the last finished
    round's, which is sound but may have both. For any model, one is left that makes true all
    the `wanted` literals that it does. Unless `thorough`, only unit clauses earn a round.
    """
    steps: list[Substitution | Extension] = []
    effort = _EFFORT * len(clauses.literals)
    paying = may_eliminate = thorough
    with suppress(OutOfTimeError):
        while clauses.variables:
            counted = count_occurrences(clauses, budget, wanted)
            promising = (
                counted.chains or counted.pure_occurrences > _WORTHWHILE_PURITY * clauses.size
            )
            # Unused variables go first if they would dominate the cost of a round.
            sparse = 2 * counted.unused > clauses.variables
            step = None
            if not sparse and (counted.units or (promising and paying and effort > 0)):
                deduced = _deduce(clauses, counted, effort if paying else 0, budget)
                if deduced is None:
                    return None
                step, work = deduced
                effort -= work + _PASSES * len(clauses.literals)
                paying = thorough and step.variables < (1 - _WORTHWHILE_GAIN) * clauses.variables
            elif counted.unused:
                step = keeping(counted.used)
            if step and step.variables < clauses.variables:
                reduced = substitute(clauses, step, budget)
                if reduced is None:
                    return None
                clauses, wanted = reduced, None if wanted is None else step.images_of(wanted)
                steps.append(step)
            elif (
                may_eliminate and counted.chains and (found := eliminate(clauses, counted, budget))
            ):
                extension, clauses = found
                steps.append(extension)
                paying = may_eliminate = False
            else:
                break
    return Simplified(clauses, tuple(steps))


def _deduce(
    clauses: Clauses, counted: OccurrenceCounts, effort: int, budget: Budget
) -> tuple[Substitution, int] | None:
    """What one round finds, and the work it took. None if it refutes the clauses."""
    occurrences = list_occurrences(clauses, counted, budget)
    true = np.zeros(2 * clauses.variables, np.bool_)
    equal = np.arange(2 * clauses.variables, dtype=np.uint32)
    if not counted.chains:
        effort = 0
    if effort > 0 and not merge_cycles(occurrences, equal, budget):
        return None
    work = propagate_and_probe(clauses, occurrences, true, equal, effort, budget)
    if work is None:
        return None
    assign_pure(clauses, counted, occurrences, true, budget)
    return from_findings(true, equal), work
