"""Finding XORs that were written as clauses: all those of one parity on the same variables."""

import numpy as np

from contsat.formulas.clauses import Clauses, no_clauses
from contsat.runtime.arrays import Indices, unsigned
from contsat.runtime.draws import GOLDEN_GAMMA
from contsat.runtime.jit import kernel

_SHORTEST, _LONGEST = 3, 8
# A few gates of a circuit serve the search better as clauses.
_LEAST_SHARE = 0.25
# About so many clauses are sampled, into a table of twice as many places.
_SAMPLE = 4096


def find_xors(clauses: Clauses) -> tuple[Clauses, Clauses] | None:
    """The XORs and the other clauses. None unless the XORs are a good share of the formula."""
    if np.count_nonzero(clauses.lengths >= _SHORTEST) < _LEAST_SHARE * clauses.size:
        return None
    table = np.zeros(2 * min(clauses.size, _SAMPLE) + 1, np.uint32)
    rarity = (clauses.size // _SAMPLE).bit_length()
    sampled, repeated = _count_repeats(clauses.literals, clauses.offsets, rarity, table)
    # All but the first clause of a XOR repeat its variables, if the table remembers them.
    if 2 * repeated <= _LEAST_SHARE * sampled:
        return None
    xors, is_taken = no_clauses(clauses.variables), np.zeros(clauses.size, np.bool_)
    for length in range(_SHORTEST, _LONGEST + 1):
        if len(chosen := np.flatnonzero(clauses.lengths == length)) < 2 ** (length - 1):
            continue
        literals = np.sort(clauses.literals[clauses.offsets[chosen, None] + np.arange(length)])
        signs = literals & 1
        keys = np.column_stack((literals >> 1, signs.sum(axis=1, dtype=np.uint32) & 1))
        _, firsts, groups = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        patterns = np.unique(groups.ravel() << length | signs @ (1 << np.arange(length)))
        is_whole = np.bincount(patterns >> length) == 2 ** (length - 1)
        is_taken[chosen] = is_whole[groups.ravel()]
        # Such a clause rules out that none of its literals is true, and so any even number.
        found = literals[firsts[is_whole]].ravel()
        offsets = np.arange(0, len(found) + 1, length, dtype=np.uint32)
        xors = xors.followed_by(Clauses(clauses.variables, found, offsets))
    return (xors, clauses.select(~is_taken)) if is_taken.mean() >= _LEAST_SHARE else None


@kernel
def _count_repeats(
    literals: Indices, offsets: Indices, rarity: int, table: Indices
) -> tuple[int, int]:
    """Of one set of variables in 2**rarity: its clauses, and those that are not its first."""
    sampled = repeated = 0
    for clause in range(unsigned(len(offsets) - 1)):
        start, end, key = offsets[clause], offsets[clause + unsigned(1)], unsigned(0)
        for position in range(start, end):
            spread = unsigned(unsigned(literals[position] | 1) * GOLDEN_GAMMA)
            # Without the shift, sets of variables with equal sums of squares would collide.
            key += spread * (spread >> unsigned(32))
        tag = key >> unsigned(32)
        if tag & unsigned((1 << rarity) - 1) == 0:
            place = tag * unsigned(len(table)) >> unsigned(32)
            sampled += 1
            repeated += table[place] == tag and end - start >= _SHORTEST
            table[place] = tag
    return sampled, repeated
