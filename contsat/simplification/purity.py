"""Pure literals: those whose opposite is in no clause that is still unsatisfied."""

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Indices
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel, subroutine
from contsat.simplification.occurrences import OccurrenceCounts, Occurrences
from contsat.simplification.pacing import calls


def assign_pure(
    clauses: Clauses,
    counted: OccurrenceCounts,
    occurrences: Occurrences,
    true: Bools,
    budget: Budget,
) -> None:
    """Add to `true` every pure literal, and those that become pure as clauses are satisfied."""
    remaining = counted.in_binaries + counted.in_others + counted.wanted
    true[1::2] |= (remaining[::2] == 0) & ~true[::2]
    true[::2] |= (remaining[1::2] == 0) & ~true[1::2]
    (known,) = true.nonzero()
    pending = np.empty(clauses.variables, np.uint32)
    height = len(known)
    pending[:height] = known
    satisfied = np.zeros(clauses.size, np.bool_)
    arrays = (clauses.literals, clauses.offsets, *occurrences, true, remaining, satisfied, pending)
    for work in calls(budget):
        height = _satisfy(*arrays, height, work)
        if not height:
            return


@kernel
def _satisfy(
    literals: Indices,
    offsets: Indices,
    partner_starts: Indices,
    partners: Indices,
    occurrence_starts: Indices,
    occurrences: Indices,
    true: Bools,
    remaining: Indices,
    satisfied: Bools,
    pending: Indices,
    height: int,
    work: int,
) -> int:
    """Discount the clauses of the true literals on the stack `pending`. Its height afterwards."""
    while height and work > 0:
        height -= 1
        work -= 1
        literal = pending[height]
        for slot in range(partner_starts[literal], partner_starts[literal + 1]):
            height = _discount(partners[slot], true, remaining, pending, height)
            work -= 1
        for slot in range(occurrence_starts[literal], occurrence_starts[literal + 1]):
            clause = occurrences[slot]
            work -= 1
            if not satisfied[clause]:
                satisfied[clause] = True
                for position in range(offsets[clause], offsets[clause + 1]):
                    height = _discount(literals[position], true, remaining, pending, height)
                    work -= 1
    return height


@subroutine
def _discount(literal: int, true: Bools, remaining: Indices, pending: Indices, height: int) -> int:
    remaining[literal] -= 1
    if remaining[literal] or true[literal] or true[literal ^ 1]:
        return height
    true[literal ^ 1] = True
    pending[height] = literal ^ 1
    return height + 1
