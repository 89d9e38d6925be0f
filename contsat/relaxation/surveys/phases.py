"""Clauses in phases, each of two parts that share no variable, so that two threads need no locks.

The variables lie in 2**k numbered regions. A phase is a mask, and the parity of a region's masked
number gives its side. For any k regions some mask other than 0 puts all on one side, since that
is k - 1 linear equations in k bits.
"""

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bytes, Longs, signed
from contsat.runtime.jit import kernel

# A part of fewer literals is not worth waking a thread for.
_SMALLEST_PART = 70_000
_MOST_BITS = 5


def in_phases(clauses: Clauses) -> list[list[Longs]]:
    """The clauses of each part of each phase. Those that fit none are a phase of one part."""
    bits = min(max(3, round(len(clauses.literals) / max(clauses.size, 1))), _MOST_BITS)
    masks = np.arange(2**bits)
    if len(clauses.literals) < 2 * (len(masks) - 1) * _SMALLEST_PART:
        return [[np.arange(clauses.size)]]
    # For each region, a bit for each mask.
    sides = np.array(
        [sum((m & r).bit_count() % 2 << m for m in masks.tolist()) for r in masks.tolist()]
    )
    parts = np.empty(clauses.size, np.uint8)
    _assign(clauses, sides, parts)
    ends = np.bincount(parts, minlength=2 * len(masks)).cumsum()
    unfit, _, *others = np.split(np.argsort(parts, kind="stable"), ends[:-1])
    phases = [[unfit], *zip(others[::2], others[1::2], strict=True)]
    return [kept for phase in phases if (kept := [part for part in phase if len(part)])]


@kernel
def _assign(clauses: Clauses, sides: Longs, parts: Bytes) -> None:
    """Twice the mask of each clause's phase, plus its side."""
    (variables, literals, offsets), regions = clauses, len(sides)
    scale = regions / variables
    for clause in range(len(parts)):
        some, every = 0, -1
        for position in range(offsets[clause], offsets[clause + 1]):
            side = sides[int(signed(literals[position] >> 1) * scale)]
            some, every = some | side, every & side
        fitting, mask = (every | ~some) & (1 << regions) - 2, 0
        if fitting:
            # Clauses start to look at different masks, which keeps the phases even.
            mask = clause & regions - 1
            while not fitting >> mask & 1:
                mask = mask + 1 & regions - 1
        parts[clause] = 2 * mask + (every >> mask & 1)
