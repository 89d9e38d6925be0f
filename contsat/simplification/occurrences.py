"""Where each literal occurs."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Indices
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel
from contsat.simplification.census import Census
from contsat.simplification.pacing import batches


class Occurrences(NamedTuple):
    """Two lists a literal: its partners in binary clauses, and the numbers of its other clauses.

    The first is `partners[partner_starts[literal]:partner_starts[literal + 1]]`, and so on.
    """

    partner_starts: Indices
    partners: Indices
    holder_starts: Indices
    holders: Indices


def list_occurrences(clauses: Clauses, census: Census, budget: Budget) -> Occurrences:
    occurrences = Occurrences(*_empty_lists(census.in_binaries), *_empty_lists(census.in_others))
    for first, last in batches(clauses.offsets, budget):
        _fill(clauses.literals, clauses.offsets, first, last, *occurrences)
    return occurrences


def _empty_lists(lengths: Indices) -> tuple[Indices, Indices]:
    """Each start is at the end of its list, and moves back as the list is filled."""
    starts = np.empty(len(lengths) + 1, np.uint32)
    lengths.cumsum(dtype=np.uint32, out=starts[:-1])
    starts[-1] = starts[-2]
    return starts, np.empty(starts[-1], np.uint32)


@kernel
def _fill(
    literals: Indices,
    offsets: Indices,
    first: int,
    last: int,
    partner_starts: Indices,
    partners: Indices,
    holder_starts: Indices,
    holders: Indices,
) -> None:
    for clause in range(first, last):
        start, end = offsets[clause], offsets[clause + 1]
        if end - start == 2:
            one, other = literals[start], literals[start + 1]
            partner_starts[one] -= 1
            partners[partner_starts[one]] = other
            partner_starts[other] -= 1
            partners[partner_starts[other]] = one
        else:
            for position in range(start, end):
                literal = literals[position]
                holder_starts[literal] -= 1
                holders[holder_starts[literal]] = clause
