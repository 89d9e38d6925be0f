"""The encoding that puzzles and colourings share: choices to make, and pairs that conflict."""

from collections.abc import Iterable
from math import prod

import numpy as np

from contsat.formulas.formula import Formula
from contsat.generation.size import Counts
from contsat.runtime.arrays import Ints

BYTES_PER_LITERAL = 20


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
