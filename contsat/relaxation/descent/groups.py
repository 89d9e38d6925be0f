"""Finding at-most-one groups among binary clauses.

Where every two of k literals share a binary clause, at most one of them may be false. The descent
then treats them as one term, at a cost of k in place of k(k - 1)/2.
"""

from typing import NamedTuple

import numpy as np

from contsat.runtime.arrays import Bools, Indices, signed, unsigned
from contsat.runtime.jit import kernel, subroutine

SMALLEST_GROUP = 4

# The search lives on credit, counted in neighbours looked at, so that it soon ends where there
# is little to find: it starts with a little, and earns more with each clause that a group covers.
_STARTING_CREDIT = 30_000
_REWARD = 40
# How often one group may pass over a literal that would cost it half of its candidates.
_MOST_REFUSALS = 8


class Groups(NamedTuple):
    members: Indices
    bounds: Indices
    """Group `g` is `members[bounds[g]:bounds[g + 1]]`."""
    pairs: Indices
    """The binary clauses that no group covers."""


class Graph(NamedTuple):
    """The literals that share a binary clause with `a` are `neighbours[first[a]:end[a]]`."""

    neighbours: Indices
    first: Indices
    end: Indices
    marks: Indices
    candidates: Indices


def new_graph(pairs: Indices, variables: int) -> Graph:
    """Room for the graph of these binary clauses, which `connect` fills."""
    first, end, marks = np.zeros((3, 2 * variables), np.uint32)
    return Graph(np.empty_like(pairs), first, end, marks, np.empty_like(pairs))


def find_groups(pairs: Indices, variables: int, halt: Bools) -> Groups:
    """Cover what can be covered of the binary clauses in `pairs`, which is overwritten."""
    members, bounds = np.empty_like(pairs), np.zeros(len(pairs) // SMALLEST_GROUP + 1, np.uint32)
    if len(pairs) == 0:
        return Groups(members, bounds, pairs)
    count, left = _find_groups(pairs, new_graph(pairs, variables), members, bounds, halt)
    return Groups(members[: bounds[count]], bounds[: count + 1], pairs[:left])


@kernel
def _find_groups(
    pairs: Indices, graph: Graph, members: Indices, bounds: Indices, halt: Bools
) -> tuple[int, int]:
    neighbours, first, end, _, _ = graph
    connect(pairs, graph)
    credit = _STARTING_CREDIT + len(pairs) // 4
    count = mark = 0
    for a in range(len(first)):
        position = signed(first[a])
        while position < end[a] and credit > 0 and not halt[0]:
            start = signed(bounds[count])
            size, mark, work = _grow(graph, a, neighbours[position], members, start, mark)
            credit -= work
            if size < SMALLEST_GROUP:
                position += 1
                continue
            mark += 1
            _disconnect(graph, members, start, start + size, mark)
            credit += _REWARD * size * (size - 1) // 2
            count += 1
            bounds[count] = start + size
    left = 0
    for a in range(len(first)):
        for position in range(first[a], end[a]):
            if a < neighbours[position]:
                pairs[left], pairs[left + 1] = a, neighbours[position]
                left += 2
    return count, left


@subroutine
def connect(pairs: Indices, graph: Graph) -> None:
    neighbours, first, end, _, _ = graph
    for literal in pairs:
        end[literal] += 1
    total = 0
    for literal in range(len(first)):
        first[literal], total = total, total + end[literal]
        end[literal] = first[literal]
    for position in range(len(pairs)):
        literal = pairs[position]
        neighbours[end[literal]] = pairs[unsigned(position ^ 1)]
        end[literal] += 1


@subroutine
def _grow(
    graph: Graph, a: int, b: int, members: Indices, start: int, mark: int
) -> tuple[int, int, int]:
    """Write a group that holds `a` and `b`. Returns its size, the last mark and the work done."""
    neighbours, first, end, marks, candidates = graph
    left = work = signed(end[a]) - first[a]
    for index in range(left):
        candidates[unsigned(index)] = neighbours[unsigned(first[a] + index)]
    members[start] = a
    size, refusals = 1, 0
    while left > 0:
        literal = b if size == 1 else candidates[left - 1]
        mark += 1
        for position in range(first[literal], end[literal]):
            marks[neighbours[position]] = mark
        work += signed(end[literal]) - first[literal] + left
        kept = 0
        for index in range(left):
            kept += marks[candidates[unsigned(index)]] == mark
        if size > 1 and 2 * kept < left - 1 and refusals < _MOST_REFUSALS:
            left -= 1
            refusals += 1
            continue
        kept = 0
        for index in range(left):
            candidates[unsigned(kept)] = candidate = candidates[unsigned(index)]
            kept += marks[candidate] == mark
        members[start + size] = literal
        size, left = size + 1, kept
    return size, mark, work


@subroutine
def _disconnect(graph: Graph, members: Indices, start: int, stop: int, mark: int) -> None:
    neighbours, first, end, marks, _ = graph
    for index in range(start, stop):
        marks[members[index]] = mark
    for index in range(start, stop):
        literal = members[index]
        kept = unsigned(first[literal])
        for position in range(first[literal], end[literal]):
            neighbours[kept] = neighbour = neighbours[position]
            kept += unsigned(marks[neighbour] != mark)
        end[literal] = kept
