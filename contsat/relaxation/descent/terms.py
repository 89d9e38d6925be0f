"""A formula as the terms that the descent sums, laid out for its sweeps."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses, Native, no_clauses
from contsat.relaxation.descent.groups import find_groups
from contsat.relaxation.descent.native import NativeTerms, lay_out_native
from contsat.relaxation.descent.simplices import (
    Simplices,
    at_most_one,
    find_simplices,
    no_simplices,
)
from contsat.runtime.arrays import Bools, Indices, signed, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.fixed import ROW

# The kinds of term, in the order in which terms are numbered. A unit clause counts as long.
GROUP, LONG, PAIR, TRIPLE = range(4)
KINDS = 4


class Terms(NamedTuple):
    """Literals and terms appear in `members` and `uses` as the addresses of their rows."""

    variables: int
    first: Indices
    """The first term of each kind, and the number of terms."""
    members: Indices
    """The literals of all terms, in order."""
    bounds: Indices
    """Where in `members` each group and long clause starts, and where the last one ends."""
    uses: Indices
    """For each literal and kind, the terms that hold it; a short clause with its other literals."""
    use_bounds: Indices
    """Where in `uses` the list numbered `literal * KINDS + kind` starts."""
    simplices: Simplices
    """Their own clauses are no terms."""
    native: NativeTerms | None = None
    """Their terms come last. Rows take the constants of groups, and XORs those of triples."""

    @property
    def size(self) -> int:
        return int(self.first[KINDS]) + (self.native.size if self.native else 0)

    @property
    def work(self) -> int:
        """Of a sweep, in rows read."""
        work = len(self.uses) + 2 * len(self.members) + 30 * self.variables + 100
        return work + (self.native.work if self.native else 0)

    def count_of(self, kind: int) -> int:
        return int(self.first[kind + 1] - self.first[kind])


@subroutine
def origins(terms: Terms) -> tuple[int, int]:
    """Where in `members` term 0 would start, were all terms pairs, and were all triples."""
    pairs = signed(terms.bounds[-1]) - 2 * signed(terms.first[PAIR])
    return pairs, pairs - signed(terms.first[TRIPLE])


def terms_bytes(clauses: Clauses, native: Native | None) -> int:
    """About the most that `lay_out` uses at any moment."""
    others = native.literals if native else 0
    return 32 * len(clauses.literals) + 64 * (others + clauses.variables)


def lay_out(
    clauses: Clauses,
    halt: Bools,
    *,
    simplices: bool = True,
    groups: bool = True,
    soft: Clauses | None = None,
    native: Native | None = None,
) -> Terms:
    """If `halt` is set meanwhile, the result is unfinished and must not be used.

    The `soft` clauses are the last terms of their kinds, in order, and join no group or simplex.
    """
    variables, found = clauses.variables, no_simplices(clauses.variables)
    pairs, triples, longs, long_ends = _by_length(clauses)
    if simplices and (len(pairs) or soft is not None or native):
        found, rest, native = find_simplices(clauses, pairs, halt, soft, native)
        if rest is not clauses:
            pairs, triples, longs, long_ends = _by_length(rest)
    _, grouped, group_bounds = no_clauses(variables)
    if groups:
        grouped, group_bounds, pairs = find_groups(pairs, variables, halt)
    if native:
        is_group = at_most_one(native.rows)
        of_pairs = Clauses(variables, grouped, group_bounds)
        _, grouped, group_bounds = of_pairs.followed_by(native.rows.terms.select(is_group))
        native = native._replace(rows=native.rows.select(~is_group)) if is_group.any() else native
    if soft is not None:
        variables, (*parts, ends) = soft.variables, _by_length(soft)
        long_ends = np.concatenate((long_ends, ends + len(longs)))
        pairs, triples, longs = map(
            np.concatenate, zip((pairs, triples, longs), parts, strict=True)
        )
    counts = (0, len(group_bounds) - 1, len(long_ends), len(pairs) // 2, len(triples) // 3)
    terms = Terms(
        variables,
        first=np.array(counts, np.uint32).cumsum(dtype=np.uint32),
        members=np.concatenate((grouped, longs, pairs, triples)),
        bounds=np.concatenate((group_bounds, long_ends + len(grouped))),
        uses=np.empty(len(grouped) + len(longs) + 2 * len(pairs) + 3 * len(triples), np.uint32),
        use_bounds=np.zeros(2 * variables * KINDS + 1, np.uint32),
        simplices=found,
    )
    _list_uses(terms, halt)
    np.multiply(terms.members, ROW, out=terms.members)
    if native and native.literals:
        uses = np.diff(terms.use_bounds[:: 2 * KINDS]).astype(np.int64)
        return terms._replace(native=lay_out_native(native, terms.size, uses))
    return terms


def _by_length(clauses: Clauses) -> tuple[Indices, Indices, Indices, Indices]:
    """The literals of pairs, of triples and of other clauses, and where each of the last ends."""
    _, literals, offsets = clauses
    # Pages that are never written cost nothing.
    pairs, triples, longs = np.empty((3, len(literals)), np.uint32)
    ends = np.empty_like(offsets)
    paired, tripled, count = _split(literals, offsets, pairs, triples, longs, ends)
    return (
        pairs[:paired],
        triples[:tripled],
        longs[: len(literals) - paired - tripled],
        ends[:count],
    )


@kernel
def _split(
    literals: Indices,
    offsets: Indices,
    pairs: Indices,
    triples: Indices,
    longs: Indices,
    long_ends: Indices,
) -> tuple[int, int, int]:
    """Returns the literals in pairs, the literals in triples, and the number of other clauses."""
    paired = tripled = others = long_count = 0
    for clause in range(len(offsets) - 1):
        start, end = signed(offsets[clause]), signed(offsets[clause + 1])
        if end - start == 2:
            pairs[paired], pairs[paired + 1] = literals[start], literals[start + 1]
            paired += 2
        elif end - start == 3:
            for index in range(3):
                triples[tripled + index] = literals[start + index]
            tripled += 3
        else:
            for position in range(start, end):
                longs[others] = literals[position]
                others += 1
            long_ends[long_count] = others
            long_count += 1
    return paired, tripled, long_count


@kernel
def _list_uses(terms: Terms, halt: Bools) -> None:
    """A counting sort: the first pass measures each list, and the second fills it from its end."""
    _, first, members, bounds, uses, use_bounds, _, _ = terms
    for filling in range(2):
        end = 0
        for kind in range(KINDS):
            width = 1 if kind < PAIR else kind - PAIR + 2
            for term in range(first[kind], first[kind + 1]):
                start, end = end, bounds[term + 1] if kind < PAIR else end + width
                if halt[0]:
                    return
                for position in range(start, end):
                    slot = unsigned(members[unsigned(position)] * KINDS + kind)
                    if not filling:
                        use_bounds[slot] += width
                        continue
                    use_bounds[slot] = entry = use_bounds[slot] - width
                    uses[entry] = term * ROW
                    if width > 1:
                        uses[entry + 1] = members[start + (position == start)] * ROW
                    if width > 2:
                        uses[entry + 2] = members[end - 1 - (position == end - 1)] * ROW
        if not filling:
            for slot in range(1, len(use_bounds)):
                use_bounds[slot] += use_bounds[slot - 1]
