"""Finding clauses of which exactly one literal is true. The descent moves each as one point.

A clause is such if binary clauses exclude every two of its literals. It can be taken as such too if
its literals occur nowhere else: making all but one of them false then breaks no clause. A row that
allows at most one of its literals to be false is a simplex of their opposites, with a corner for
none unless a clause asks for one.
"""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses, LinearRows, Native, no_clauses
from contsat.formulas.native import opposites
from contsat.relaxation.descent.groups import Graph, connect, new_graph
from contsat.runtime.arrays import Bools, Indices, Longs, row_sums, signed, unsigned
from contsat.runtime.jit import kernel, subroutine

SMALLEST_SIMPLEX = 3
# The sweep numbers the corners in 16 bits.
_LARGEST_SIMPLEX = 2**16 - 1

# Neighbours that may be looked at in vain, for each literal of the formula.
_CREDIT = 8
# The owner of a variable that must stay free to flip.
_IN_A_XOR = 2**32 - 1


class Simplices(NamedTuple):
    corners: Indices
    """The literals of all simplices, which share no variable."""
    bounds: Indices
    """Simplex `s` is `corners[bounds[s]:bounds[s + 1]]`."""
    loose: Indices
    """The variables that are in none."""
    has_none: Bools
    """Whether a simplex has one more corner, at which all its literals are false."""


def no_simplices(variables: int) -> Simplices:
    none = np.zeros(1, np.uint32)
    return Simplices(none[:0], none, np.arange(variables, dtype=np.uint32), np.empty(0, np.bool_))


def at_most_one(rows: LinearRows) -> Bools:
    """Which rows allow just one false literal."""
    lengths = rows.terms.lengths
    counts = row_sums(rows.coefficients, rows.terms.offsets) == lengths
    is_one: Bools = counts & (rows.degrees == lengths - 1)
    return is_one


def _with_dual_rails(native: Native | None, counts: Indices, pairs: Indices) -> Native | None:
    """With a row for each binary clause whose literals are in no other, if most variables have one.

    Such a pair stands for true, false or neither, and single flips would go through neither.
    """
    variables, rails = len(counts) // 2, np.empty_like(counts)
    rails = rails[: _sole_pairs(pairs, counts, rails)]
    if 2 * len(rails) <= variables:
        return native
    rows = LinearRows.of(
        Clauses(variables, rails, np.arange(0, len(rails) + 1, 2, dtype=np.uint32))
    )
    if native is None:
        return Native(rows, no_clauses(variables))
    return native._replace(rows=native.rows.followed_by(rows))


def find_simplices(
    clauses: Clauses, pairs: Indices, halt: Bools, soft: Clauses | None, native: Native | None
) -> tuple[Simplices, Clauses, Native | None]:
    """The simplices, longest first, and the clauses and rows that their corners may violate."""
    variables, literals, offsets = clauses
    lengths = clauses.lengths
    (longer,) = ((lengths >= SMALLEST_SIMPLEX) & (lengths <= _LARGEST_SIMPLEX)).nonzero()
    candidates = longer[np.argsort(~lengths[longer], kind="stable")].astype(np.uint32)
    # For each variable, the number of its simplex's clause plus 1. Rows count on from the clauses.
    owners = np.zeros(variables, np.uint32)
    counts, corners = np.zeros(2 * variables, np.uint32), np.empty(variables, np.uint32)
    bounds, has_none = np.zeros(variables + 1, np.uint32), np.zeros(variables, np.bool_)
    found, simplices = 0, Simplices(corners, bounds, corners[:0], has_none)
    _count(literals, counts)
    native = _with_dual_rails(native, counts, pairs)
    if soft is not None:
        counts[soft.literals[soft.literals < len(counts)]] += 1
    if native:
        rows, in_xors = native.rows, native.xors.literals >> 1
        counts[rows.terms.literals] += 1
        owners[in_xors] = _IN_A_XOR
        is_taken = np.zeros(rows.terms.size, np.bool_)
        found = _take_rows(
            rows.terms, clauses, *_ranked(rows, clauses), owners, simplices, is_taken
        )
        native = native._replace(rows=rows.select(~is_taken)) if found else native
    graph = new_graph(pairs, variables)
    found = _choose(clauses, pairs, graph, candidates, counts, owners, corners, bounds, found, halt)
    if not found:
        return no_simplices(variables), clauses, native
    corners = corners[: bounds[found]]
    loose = np.flatnonzero((owners == 0) | (owners == _IN_A_XOR)).astype(np.uint32)
    rest = Clauses(variables, np.empty_like(literals), np.zeros(len(offsets), np.uint32))
    size = _drop_own_clauses(clauses, corners, owners, np.zeros(2 * variables, np.bool_), rest)
    return (
        Simplices(corners, bounds[: found + 1], loose, has_none[:found]),
        rest.first(size),
        native,
    )


@kernel
def _count(literals: Indices, counts: Indices) -> None:
    for literal in literals:
        counts[literal] += 1


@kernel
def _sole_pairs(pairs: Indices, counts: Indices, found: Indices) -> int:
    filled = 0
    for pair in range(unsigned(len(pairs) // 2)):
        a, b = pairs[unsigned(2) * pair], pairs[unsigned(2) * pair + unsigned(1)]
        if counts[a] == 1 and counts[b] == 1:
            found[filled], found[filled + 1] = a, b
            filled += 2
    return filled


def _ranked(rows: LinearRows, clauses: Clauses) -> tuple[Longs, Longs]:
    """The rows that may be simplices, exact ones first, and the clause that may make each exact."""
    lengths = rows.terms.lengths.astype(np.int64)
    order = np.flatnonzero(is_fit := at_most_one(rows) & (lengths <= _LARGEST_SIMPLEX))
    matches = opposites(rows.select(is_fit), LinearRows.of(clauses))
    ranking = np.lexsort((-lengths[order], matches < 0))
    return order[ranking], matches[ranking]


@kernel
def _take_rows(
    rows: Clauses,
    clauses: Clauses,
    order: Longs,
    matches: Longs,
    owners: Indices,
    simplices: Simplices,
    is_taken: Bools,
) -> int:
    """Make simplices of those that share no variable with an earlier one. Returns their number."""
    corners, bounds, _, has_none = simplices
    found = 0
    for index, row in enumerate(order):
        members, is_free = rows.literals[rows.offsets[row] : rows.offsets[row + 1]], True
        for literal in members:
            is_free &= owners[literal >> 1] == 0
        if is_free:
            clause, start = matches[index], signed(bounds[found])
            for place, literal in enumerate(members):
                corners[start + place] = literal ^ 1
                owners[literal >> 1] = 1 + (len(clauses.offsets) + row if clause < 0 else clause)
            has_none[found], is_taken[row], bounds[found + 1] = (
                clause < 0,
                True,
                start + len(members),
            )
            found += 1
    return found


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
    found: int,
    halt: Bools,
) -> int:
    _, literals, offsets = clauses
    connect(pairs, graph)
    mark, credit = 0, _CREDIT * len(literals)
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
