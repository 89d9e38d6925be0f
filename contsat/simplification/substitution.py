"""Replacing variables by constants and by literals of a smaller formula."""

from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.runtime.arrays import Bools, Indices, Longs
from contsat.runtime.budget import Budget
from contsat.runtime.jit import kernel, subroutine
from contsat.simplification.pacing import batches

FALSE, TRUE, FIRST_LITERAL = range(3)
_SCRAMBLE = 0x61C8864680B583EB  # 2**64 over the golden ratio squared, for Fibonacci hashing


class Substitution(NamedTuple):
    """The image of each old variable: 0 is false, 1 true, and `2 + literal` a new literal.

    Thus `image ^ 1` is the opposite of any image. `variables` counts the new variables.
    """

    images: Indices
    variables: int

    def pull_back(self, values: Bools) -> Bools:
        """The values of the old variables, given those of the new."""
        truth = np.empty(FIRST_LITERAL + 2 * self.variables, np.bool_)
        truth[FALSE], truth[TRUE] = False, True
        truth[FIRST_LITERAL::2], truth[FIRST_LITERAL + 1 :: 2] = values, ~values
        return truth[self.images]

    def push_forward(self, values: Bools) -> Bools:
        """The values of the new variables, given those of the old."""
        return self.images_of(np.column_stack((values, ~values)).ravel())[::2]

    def renumber(self, variables: Longs) -> Longs:
        new = (self.images.astype(np.int64) - FIRST_LITERAL) >> 1
        return np.append(new, -1)[variables]

    def then(self, other: "Substitution") -> "Substitution":
        """The two in one step."""
        literals = np.column_stack((other.images, other.images ^ 1))
        images = np.append(np.arange(FIRST_LITERAL, dtype=np.uint32), literals)
        return Substitution(images.take(self.images), other.variables)

    def images_of(self, literals: Bools) -> Bools:
        """Which new literals stand for one of the marked old ones."""
        marked = np.zeros(FIRST_LITERAL + 2 * self.variables, np.bool_)
        marked[self.images[literals[::2]]] = marked[self.images[literals[1::2]] ^ 1] = True
        return marked[FIRST_LITERAL:]


def keeping(kept: Bools) -> Substitution:
    """Renumber the `kept` variables in order, and make the others false."""
    (old,) = kept.nonzero()
    images = np.zeros(len(kept), np.uint32)
    images[old] = np.arange(FIRST_LITERAL, FIRST_LITERAL + 2 * len(old), 2)
    return Substitution(images, len(old))


def from_findings(true: Bools, equal: Indices) -> Substitution:
    """Fix the `true` literals, and replace each other one by the end of its path in `equal`."""
    positive = np.arange(0, len(true), 2)
    fixed = true[::2] | true[1::2]
    targets = np.where(fixed, positive, equal[::2])
    images, variables = keeping((targets == positive) & ~fixed)
    images[true[::2]] = TRUE
    while ((further := targets[targets >> 1] ^ (targets & 1)) != targets).any():
        targets = further
    return Substitution(images[targets >> 1] ^ (targets & 1).astype(np.uint32), variables)


def substitute(clauses: Clauses, substitution: Substitution, budget: Budget) -> Clauses | None:
    """The new clauses, less satisfied ones and repeated binary ones. None if one is empty."""
    literals = np.empty(len(clauses.literals), np.uint32)
    offsets = np.zeros(len(clauses.offsets), np.uint32)
    last_seen = np.zeros(FIRST_LITERAL + 2 * substitution.variables, np.uint32)
    binaries = np.zeros(2 * clauses.size, np.uint32)
    arrays = (*clauses[1:], substitution.images, literals, offsets, last_seen, binaries)
    size = 0
    for first, last in batches(clauses.offsets, budget):
        size = _rewrite(*arrays, first, last, size)
        if size < 0:
            return None
    return Clauses(substitution.variables, literals, offsets).first(size)


@kernel
def _rewrite(
    old_literals: Indices,
    old_offsets: Indices,
    images: Indices,
    literals: Indices,
    offsets: Indices,
    last_seen: Indices,
    binaries: Indices,
    first: int,
    last: int,
    size: int,
) -> int:
    """`binaries` is a hash table, with linear probing, of where the new binary clauses end."""
    for clause in range(first, last):
        start = end = offsets[size] + 0
        satisfied = False
        for position in range(old_offsets[clause], old_offsets[clause + 1]):
            old = old_literals[position]
            image = images[old >> 1] ^ (old & 1)
            if image == TRUE or last_seen[image ^ 1] == clause + 1:
                satisfied = True
                break
            if image != FALSE and last_seen[image] != clause + 1:
                last_seen[image] = clause + 1
                literals[end] = image - FIRST_LITERAL
                end += 1
        if satisfied:
            continue
        if end == start:
            return -1
        if end == start + 2:
            pair = _pair(literals, end)
            slot = (pair * _SCRAMBLE >> 32 & 0xFFFFFFFF) * len(binaries) >> 32
            while binaries[slot] and _pair(literals, binaries[slot] + 0) != pair:
                slot = (slot + 1) % len(binaries)
            if binaries[slot]:
                continue
            binaries[slot] = end
        size += 1
        offsets[size] = end
    return size


@subroutine
def _pair(literals: Indices, end: int) -> np.int64:
    """One number for the two literals before `end`, whatever their order."""
    one, other = np.int64(literals[end - 2]), np.int64(literals[end - 1])
    return one << 32 | other if one < other else other << 32 | one
