"""Formulas of many at-most-one constraints: the GBMO paper's families that have one size."""

from collections.abc import Callable
from math import comb

import numpy as np

from contsat.core.parameters import Parameter
from contsat.formulas.formula import Formula
from contsat.generation.encoding import (
    BYTES_PER_LITERAL,
    Counts,
    choice_counts,
    choices,
    grid,
    pairs_within,
)


def queens(size: int) -> Formula:
    """A queen in every row, and no two on a row, a column or a diagonal."""
    size = _checked(size, queens_counts)
    board = grid(size, size)
    diagonals = [side.diagonal(k) for side in (board, board[::-1]) for k in range(1 - size, size)]
    return choices(board, map(pairs_within, [board, board.T, *diagonals]))


def queens_counts(size: int) -> Counts:
    in_one_diagonal_direction = comb(size, 2) + 2 * comb(size, 3)
    return choice_counts(size, size, 2 * size * comb(size, 2) + 2 * in_one_diagonal_direction)


def latin_square(size: int) -> Formula:
    """A symbol in every cell, and no symbol twice in a row or a column."""
    size = _checked(size, latin_square_counts)
    cube = grid(size, size, size)
    conflicts = (pairs_within(np.moveaxis(cube, axis, 2)) for axis in (0, 1))
    return choices(cube.reshape(-1, size), conflicts)


def latin_square_counts(size: int) -> Counts:
    return choice_counts(size**2, size, 2 * size**2 * comb(size, 2))


def pigeonhole(size: int) -> Formula:
    """`size + 1` pigeons in `size` holes, no two in one: unsatisfiable."""
    size = _checked(size, pigeonhole_counts)
    pigeons = grid(size + 1, size)
    return choices(pigeons, map(pairs_within, [pigeons.T]))


def pigeonhole_counts(size: int) -> Counts:
    return choice_counts(size + 1, size, size * comb(size + 1, 2))


def permutation(size: int) -> Formula:
    """One value in every position, and no value twice. The GBMO paper gives no encoding."""
    size = _checked(size, permutation_counts)
    positions = grid(size, size)
    return choices(positions, map(pairs_within, [positions, positions.T]))


def permutation_counts(size: int) -> Counts:
    return choice_counts(size, size, 2 * size * comb(size, 2))


def increasing_permutation(size: int) -> Formula:
    """A permutation in which no value is followed by a smaller one: only the identity."""
    size = _checked(size, increasing_permutation_counts)
    positions = grid(size, size)
    smaller, larger = np.triu_indices(size, 1)
    descents = np.stack((positions[:-1, larger], positions[1:, smaller]), axis=-1)
    return choices(positions, [pairs_within(positions), pairs_within(positions.T), descents])


def increasing_permutation_counts(size: int) -> Counts:
    return choice_counts(size, size, (2 * size + size - 1) * comb(size, 2))


def _checked(given: int, counts: Callable[[int], Counts]) -> int:
    size: int = Parameter("size", int, low=1).convert(given)
    counts(size).require_room(BYTES_PER_LITERAL)
    return size
