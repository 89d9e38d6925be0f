"""What the families share: sizes checked beforehand, and the pairwise encoding of choices."""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

import numpy as np

from contsat.errors import ContsatError
from contsat.formulas.formula import Formula
from contsat.formulas.limits import LIMITS, past_limit
from contsat.runtime.arrays import Ints
from contsat.runtime.memory import require_memory

BYTES_PER_LITERAL = 20


class Counts(NamedTuple):
    variables: int
    clauses: int
    literals: int

    def require_room(self, bytes_per_literal: int, other_bytes: int = 0) -> None:
        """Refuse a formula that could not be read back, or built in the memory at hand."""
        for things, count in self._asdict().items():
            if count > LIMITS[things]:
                raise ContsatError(f"a formula of {count:,} {things} is {past_limit(things)}")
        require_memory(bytes_per_literal * self.literals + other_bytes, "ask for a smaller formula")


def grid(*shape: int) -> Ints:
    """The variables from 1 on, in rows."""
    return np.arange(1, prod(shape) + 1, dtype=np.int32).reshape(shape)


def pairs_within(lines: Ints) -> Ints:
    """Every two variables that share a line, which runs along the last axis."""
    return lines[..., np.transpose(np.triu_indices(lines.shape[-1], 1))].reshape(-1, 2)


def choices(at_least_one: Ints, conflicts: Iterable[Ints]) -> Formula:
    """A clause for each row of a grid, then one against each pair in `conflicts`."""
    literals = np.concatenate([at_least_one.ravel(), *(pairs.ravel() for pairs in conflicts)])
    negated = literals[at_least_one.size :]
    negated *= -1
    rows, options = at_least_one.shape
    lengths = np.repeat(np.array([0, options, 2], np.int32), [1, rows, len(negated) // 2])
    return Formula(at_least_one.size, literals, lengths.cumsum(dtype=np.int32))


def choice_counts(rows: int, options: int, conflicts: int) -> Counts:
    """The size of what `choices` builds."""
    return Counts(rows * options, rows + conflicts, rows * options + 2 * conflicts)
