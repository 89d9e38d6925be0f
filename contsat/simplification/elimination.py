"""Bounded variable elimination: a variable's clauses give way to their resolvents."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Indices, Longs
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel
from contsat.simplification.occurrences import OccurrenceCounts, list_occurrences
from contsat.simplification.pacing import calls

# A variable may go if it is in this many clauses at most, and its resolvents are no more numerous
# and hold few more literals. All eliminations together may add only a share of the literals.
_MOST_CLAUSES = 16
_MOST_NEW_LITERALS = 16
_MOST_GROWTH = 0.05
# The result is kept only if this share of the variables goes.
_WORTHWHILE_GAIN = 0.12
# Work, and room for old and new clauses, as multiples of the formula's size.
_EFFORT = 100
_ROOM = 4
# Memory grows with the formula, by up to 100 bytes a literal.
_LARGEST_FORMULA = 1 << 22

_NONE = 2**32 - 1
_SIZE, _LINKED, _REMOVED, _GONE, _VARIABLE, _UNTRIED, _SPARE, _SPENT = range(8)


class Extension(NamedTuple):
    """The numbers of the `removed` clauses in order, and the literal that each was resolved on."""

    literals: Indices
    offsets: Indices
    removed: Indices
    pivots: Indices

    def pull_back(self, values: Bools) -> Bools:
        """`values`, with the eliminated variables set to suit the removed clauses."""
        values = values.copy()
        _repair(*self, values)
        return values

    def push_forward(self, values: Bools) -> Bools:
        return values

    def renumber(self, variables: Longs) -> Longs:
        return variables


def eliminate(
    clauses: Clauses, counted: OccurrenceCounts, budget: Budget
) -> tuple[Extension, Clauses] | None:
    """The extension, and the clauses left, numbered as before. None if too little is gained."""
    variables, length = clauses.variables, len(clauses.literals)
    counts = counted.in_binaries + counted.in_others
    degrees = counts[::2] + counts[1::2]
    enough = _WORTHWHILE_GAIN * variables
    if length > _LARGEST_FORMULA or np.count_nonzero(degrees <= _MOST_CLAUSES) < enough:
        return None
    binaries = list_occurrences(clauses, counted, budget)[:2]
    literals, owners, earlier = (np.empty(_ROOM * length, np.uint32) for _ in range(3))
    offsets, removed = (np.empty(_ROOM * length + 1, np.uint32) for _ in range(2))
    literals[:length], offsets[: clauses.size + 1] = clauses.literals, clauses.offsets
    alive, touched = np.ones(_ROOM * length, np.bool_), np.ones(variables, np.bool_)
    latest = np.full(2 * variables, _NONE, np.uint32)
    inside, redundant = np.full((2, 2 * variables), -1, np.int64)
    state = np.zeros(_SPENT + 1, np.int64)
    state[_SIZE], state[_UNTRIED], state[_SPARE] = clauses.size, variables, _MOST_GROWTH * length
    # A wanted variable seems to be in too many clauses, and so stays.
    counts[:] = counted.wanted * np.uint32(_MOST_CLAUSES + 1)
    lists = (*binaries, owners, earlier, latest, counts)
    arrays = (literals, offsets, *lists, alive, touched, inside, redundant, removed, state)
    for work in calls(budget):
        if _resolve(*arrays, _EFFORT * length, work):
            break
    if state[_GONE] < enough:
        return None
    offsets, alive = offsets[: state[_SIZE] + 1], alive[: state[_SIZE]]
    literals, removed = literals[: offsets[-1]], removed[: state[_REMOVED]]
    kept_offsets = np.zeros(np.count_nonzero(alive) + 1, np.uint32)
    np.diff(offsets)[alive].cumsum(dtype=np.uint32, out=kept_offsets[1:])
    kept = Clauses(variables, literals[alive.take(owners[: len(literals)])], kept_offsets)
    return Extension(literals, offsets, owners.take(removed), literals.take(removed)), kept


@kernel
def _resolve(
    literals: Indices,
    offsets: Indices,
    partner_starts: Indices,
    partners: Indices,
    owners: Indices,
    earlier: Indices,
    latest: Indices,
    counts: Indices,
    alive: Bools,
    touched: Bools,
    inside: Longs,
    redundant: Longs,
    removed: Indices,
    state: Longs,
    effort: int,
    work: int,
) -> bool:
    """Circle over the variables whose clauses have changed. Whether it has finished.

    Clauses are only appended. A literal's positions form a list, from `latest` through `earlier`,
    and `owners` names their clauses. `removed` logs the position of each dead clause's pivot.
    """
    spent = state[_SPENT]
    pause = spent + work
    while spent < pause:
        spent += 1
        clause = state[_LINKED]
        if clause < state[_SIZE]:
            state[_LINKED] += 1
            for position in range(offsets[clause], offsets[clause + 1]):
                literal = literals[position]
                owners[position], earlier[position] = clause, latest[literal]
                latest[literal] = position
                counts[literal] += 1
                spent += 1
            continue
        if not state[_UNTRIED] or spent > effort:
            return True
        variable = state[_VARIABLE]
        state[_VARIABLE] = variable + 1 if variable + 1 < len(touched) else 0
        state[_UNTRIED] -= 1
        degree = counts[2 * variable] + counts[2 * variable + 1]
        if not touched[variable] or degree > _MOST_CLAUSES:
            continue
        touched[variable] = False

        # Log the variable's clauses and append its resolvents, past the ends that `state` holds.
        first = middle = last = state[_REMOVED]
        replaced = positive = 0
        for literal in range(2 * variable, 2 * variable + 2):
            middle, positive = last, replaced
            link = latest[literal]
            while link != _NONE:
                owner = owners[link]
                removed[last] = link
                last += alive[owner]
                replaced += alive[owner] * np.int64(offsets[owner + 1] - offsets[owner])
                link = earlier[link]
                spent += 1
        # Marking costs most, so it is done for the side with fewer literals.
        outer, inner = range(first, middle), range(middle, last)
        if 2 * positive > replaced:
            outer, inner = inner, outer
        size = state[_SIZE]
        base = end = np.int64(offsets[size])
        # A resolvent is written before it is judged, so room for one more must remain.
        limit = base + replaced + min(_MOST_NEW_LITERALS, state[_SPARE])
        limit = min(limit, len(literals) - replaced)
        bounded = end <= limit
        for one in outer:
            if not bounded:
                break
            pivot = removed[one]
            start, stop = offsets[owners[pivot]], offsets[owners[pivot] + 1]
            mark = spent = spent + 1
            for position in range(start, stop):
                literal = literals[position]
                if position != pivot:
                    # The opposite makes a resolvent a tautology, and a partner subsumes it.
                    inside[literal] = redundant[literal ^ 1] = mark
                    for slot in range(partner_starts[literal], partner_starts[literal + 1]):
                        redundant[partners[slot]] = mark
                        spent += 1
            redundant[literals[pivot] ^ 1] = -1
            inside[literals[pivot] ^ 1] = mark
            for other in inner:
                owner = owners[removed[other]]
                tail, needless = end, False
                for position in range(offsets[owner], offsets[owner + 1]):
                    literals[np.uint64(tail)] = literal = literals[position]
                    tail += inside[literal] != mark
                    needless |= redundant[literal] == mark
                    spent += 1
                if needless:
                    continue
                for position in range(start, stop):
                    literals[np.uint64(tail)] = literals[position]
                    tail += position != pivot
                    spent += 1
                size += 1
                # An empty resolvent is left for unit propagation to find.
                bounded = end < tail <= limit and size - state[_SIZE] <= last - first
                if not bounded:
                    break
                offsets[size] = end = tail
        if not bounded:
            continue

        for one in range(first, last):
            owner = owners[removed[one]]
            alive[owner] = False
            for position in range(offsets[owner], offsets[owner + 1]):
                counts[literals[position]] -= 1
                touched[literals[position] >> 1] = True
        touched[variable] = False
        state[_SIZE], state[_REMOVED], state[_UNTRIED] = size, last, len(touched)
        state[_SPARE] -= end - base - replaced
        state[_GONE] += 1
    state[_SPENT] = spent
    return False


@kernel
def _repair(
    literals: Indices, offsets: Indices, removed: Indices, pivots: Indices, values: Bools
) -> None:
    """Last removed first. If two clauses need opposite pivots, their resolvent is violated."""
    for index in range(len(removed) - 1, -1, -1):
        clause, pivot = removed[index], pivots[index]
        satisfied = False
        for position in range(offsets[clause], offsets[clause + 1]):
            satisfied |= values[literals[position] >> 1] != literals[position] & 1
        if not satisfied:
            values[pivot >> 1] = not pivot & 1
