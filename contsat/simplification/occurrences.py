"""Where literals occur: counts, which tell what techniques have to work on, and lists."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Indices
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel
from contsat.simplification.pacing import batches


class OccurrenceCounts(NamedTuple):
    """How often each literal occurs, in binary clauses and in the others, and what follows."""

    in_binaries: Indices
    in_others: Indices
    used: Bools
    unused: int
    units: int
    pure_occurrences: int
    # Whether one binary implication can lead to another: some variable is in them with both signs.
    chains: bool
    wanted: Bools
    """The literals that something besides the clauses, such as a soft clause, would have true."""


def count_occurrences(
    clauses: Clauses, budget: Budget, wanted: Bools | None = None
) -> OccurrenceCounts:
    in_binaries = np.zeros(2 * clauses.variables, np.uint32)
    in_others = np.zeros(2 * clauses.variables, np.uint32)
    units = 0
    for first, last in batches(clauses.offsets, budget):
        units += _count(clauses.literals, clauses.offsets, first, last, in_binaries, in_others)
    wanted = np.zeros(len(in_others), np.bool_) if wanted is None else wanted
    occurs = np.logical_or(in_binaries, in_others) | wanted
    used = occurs[::2] | occurs[1::2]
    pure = (occurs[::2] != occurs[1::2]).repeat(2).nonzero()
    return OccurrenceCounts(
        in_binaries,
        in_others,
        used,
        unused=clauses.variables - int(np.count_nonzero(used)),
        units=units,
        pure_occurrences=int((in_binaries[pure] + in_others[pure]).sum()),
        chains=bool(np.count_nonzero(np.logical_and(in_binaries[::2], in_binaries[1::2]))),
        wanted=wanted,
    )


@kernel
def _count(
    literals: Indices,
    offsets: Indices,
    first: int,
    last: int,
    in_binaries: Indices,
    in_others: Indices,
) -> int:
    units = 0
    for clause in range(first, last):
        start, end = offsets[clause], offsets[clause + 1]
        if end - start == 2:
            in_binaries[literals[start]] += 1
            in_binaries[literals[start + 1]] += 1
        else:
            units += end - start == 1
            for position in range(start, end):
                in_others[literals[position]] += 1
    return units


class Occurrences(NamedTuple):
    """Two lists a literal: its partners in binary clauses, and the numbers of its other clauses.

    The first is `partners[partner_starts[literal]:partner_starts[literal + 1]]`, and so on.
    """

    partner_starts: Indices
    partners: Indices
    occurrence_starts: Indices
    occurrences: Indices


def list_occurrences(clauses: Clauses, counted: OccurrenceCounts, budget: Budget) -> Occurrences:
    occurrences = Occurrences(*_empty_lists(counted.in_binaries), *_empty_lists(counted.in_others))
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
    occurrence_starts: Indices,
    occurrences: Indices,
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
                occurrence_starts[literal] -= 1
                occurrences[occurrence_starts[literal]] = clause
