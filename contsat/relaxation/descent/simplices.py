"""Finding clauses of which exactly one literal is true. The descent moves each as one point.

A clause is such if binary clauses exclude every two of its literals. It can be taken as such too if
its literals occur nowhere else: making all but one of them false then breaks no clause.
"""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.relaxation.descent.groups import Graph, connect, new_graph
from contsat.runtime.arrays import Bools, Indices, signed, unsigned
from contsat.runtime.jit import kernel, subroutine

SMALLEST_SIMPLEX = 3

# Neighbours that may be looked at in vain, for each literal of the formula.
_CREDIT = 8


class Simplices(NamedTuple):
    corners: Indices
    """The literals of all simplices, which share no variable."""
    bounds: Indices
    """Simplex `s` is `corners[bounds[s]:bounds[s + 1]]`."""
    loose: Indices
    """The variables that are in none."""


def no_simplices(variables: int) -> Simplices:
    none = np.zeros(1, np.uint32)
    return Simplices(none[:0], none, np.arange(variables, dtype=np.uint32))


def find_simplices(
    clauses: Clauses, pairs: Indices, halt: Bools, soft: Clauses | None
) -> tuple[Simplices, Clauses]:
    """The simplices, longest first, and the clauses that a corner of each may still violate."""
    variables, literals, offsets = clauses
    lengths = clauses.lengths
    (longer,) = (lengths >= SMALLEST_SIMPLEX).nonzero()
    candidates = longer[np.argsort(~lengths[longer], kind="stable")].astype(np.uint32)
    # For each variable, the number of its simplex's clause plus 1.
    owners = np.zeros(variables, np.uint32)
    counts, corners = np.zeros(2 * variables, np.uint32), np.empty(variables, np.uint32)
    if soft is not None:
        counts[soft.literals[soft.literals < len(counts)]] = 1
    bounds, graph = np.zeros(len(candidates) + 1, np.uint32), new_graph(pairs, variables)
    found = _choose(clauses, pairs, graph, candidates, counts, owners, corners, bounds, halt)
    if not found:
        return no_simplices(variables), clauses
    corners, loose = corners[: bounds[found]], np.flatnonzero(owners == 0).astype(np.uint32)
    rest = Clauses(variables, np.empty_like(literals), np.zeros_like(offsets))
    size = _drop_own_clauses(clauses, corners, owners, np.zeros(2 * variables, np.bool_), rest)
    rest = Clauses(variables, rest.literals[: rest.offsets[size]], rest.offsets[: size + 1])
    return Simplices(corners, bounds[: found + 1], loose), rest


@kernel
def _choose(
    clauses: Clauses,
    pairs: Indices,
    graph: Graph,
    candidates: Indices,
    counts: Indices,
    owners: Indices,
    corners: Indices,
    bounds: Indices,
    halt: Bools,
) -> int:
    _, literals, offsets = clauses
    connect(pairs, graph)
    for literal in literals:
        counts[literal] += 1
    found, mark, credit = 0, 0, _CREDIT * len(literals)
    for clause in candidates:
        start, end = signed(offsets[clause]), signed(offsets[clause + 1])
        is_free = is_sole = may_exclude = True
        for position in range(start, end):
            literal = literals[position]
            is_free &= owners[literal >> 1] == 0
            is_sole &= counts[literal] == 1
            may_exclude &= graph.end[literal ^ 1] - graph.first[literal ^ 1] >= end - start - 1
        if not is_free or not (is_sole or (may_exclude and credit > 0)) or halt[0]:
            continue
        position = start
        while position < end and not is_sole:
            mark += 1
            credit -= graph.end[literals[position] ^ 1] - graph.first[literals[position] ^ 1]
            if not _excludes_the_others(graph, literals, start, end, position, mark):
                break
            position += 1
        if is_sole or position == end:
            bounds[found + 1] = bounds[found] + end - start
            for position in range(start, end):
                corners[bounds[found] + position - start] = literals[position]
                owners[literals[position] >> 1] = clause + 1
            found += 1
    return found


@subroutine
def _excludes_the_others(
    graph: Graph, literals: Indices, start: int, end: int, position: int, mark: int
) -> bool:
    opposite = unsigned(literals[position] ^ 1)
    graph.marks[opposite] = mark
    for neighbour in range(graph.first[opposite], graph.end[opposite]):
        graph.marks[graph.neighbours[neighbour]] = mark
    excluded = 0
    for other in range(start, end):
        excluded += graph.marks[literals[other] ^ 1] == mark
    return excluded == end - start


@kernel
def _drop_own_clauses(
    clauses: Clauses, corners: Indices, owners: Indices, is_corner: Bools, rest: Clauses
) -> int:
    """Copy all clauses but those that hold on every corner by definition. Returns their number."""
    _, literals, offsets = clauses
    for literal in corners:
        is_corner[literal] = True
    size = filled = 0
    for clause in range(len(offsets) - 1):
        start, end = offsets[clause], offsets[clause + 1]
        a, b = literals[start], literals[end - 1]
        is_exclusion = end - start == 2 and is_corner[a ^ 1] and is_corner[b ^ 1]
        if owners[a >> 1] == clause + 1 or (is_exclusion and owners[a >> 1] == owners[b >> 1]):
            continue
        for position in range(start, end):
            rest.literals[filled] = literals[position]
            filled += 1
        size += 1
        rest.offsets[size] = filled
    return size
