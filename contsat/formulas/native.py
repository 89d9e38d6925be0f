"""Linear rows and XORs in the form that searches work on."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contsat.formulas.clauses import Clauses, LinearRows, Native, no_clauses
from contsat.formulas.encoding import SMALL_WIDTH, Row
from contsat.runtime.arrays import Bools, Costs, Indices, Ints, Longs, row_sums, signed, unsigned
from contsat.runtime.draws import GOLDEN_GAMMA
from contsat.runtime.jit import kernel, subroutine


class Normalized(NamedTuple):
    clauses: Clauses
    """The rows and XORs that are clauses, and the literals that rows force. One may be empty."""
    native: Native | None
    """The others, if any are left."""


def normalize_native(native: Native) -> Normalized:
    """From rows whose coefficients are 0 or more, and lists in which a variable may repeat."""
    rows, from_rows = _normalize_rows(native.rows)
    xors, from_xors = _normalize_xors(native.xors)
    rest = Native(rows, xors) if rows.terms.size or xors.size else None
    return Normalized(from_rows.followed_by(from_xors), rest)


def xors_of(variables: int, owners: Longs, members: Longs, is_odd: Bools) -> Clauses:
    """XOR `i` has the variables among `members` whose owner is `i`. One given twice cancels."""
    keys, counts = np.unique(owners << 32 | members, return_counts=True)
    keys = keys[counts % 2 == 1]
    offsets = np.append(0, np.bincount(keys >> 32, minlength=len(is_odd)).cumsum())
    xors = Clauses(variables, (2 * keys).astype(np.uint32), offsets.astype(np.uint32))
    is_filled = xors.lengths > 0
    xors.literals[offsets[:-1][is_filled & ~is_odd]] ^= 1
    return xors.select(is_filled | is_odd)


def parities(xors: Clauses) -> Bools:
    """Whether each asks for an odd number of true variables."""
    is_odd: Bools = row_sums(xors.literals & 1, xors.offsets) % 2 == 0
    return is_odd


def listed_rows(rows: LinearRows) -> Iterator[Row]:
    coefficients, ends = rows.coefficients.tolist(), pairwise(rows.terms.offsets.tolist())
    parts = (coefficients[start:end] for start, end in ends)
    return map(Row, rows.terms.as_formula(), parts, rows.degrees.tolist())


def opposites(rows: LinearRows, others: LinearRows) -> Longs:
    """For each row, one of the others that allows no more than it asks for, or else -1.

    They are matched by a hash of 64 bits.
    """
    if not (rows.terms.size and others.terms.size):
        return np.full(rows.terms.size, -1)
    spare = row_sums(rows.coefficients, rows.terms.offsets) - rows.degrees
    wanted = _hashes(LinearRows(rows.terms.negated(), rows.coefficients, spare))
    ranking = (given := _hashes(others)).argsort()
    nearest = ranking[given.searchsorted(wanted, sorter=ranking).clip(max=len(given) - 1)]
    return np.where(given[nearest] == wanted, nearest, -1)


def equalities(rows: LinearRows, clauses: Clauses) -> LinearRows:
    """Of each two rows, or row and clause, that make an equality, one row."""
    both = rows.followed_by(LinearRows.of(clauses))
    matches = opposites(rows, both)
    chosen = matches > np.arange(rows.terms.size)
    # A bound will rest on them, so the hash's word is not taken for it.
    for row, match in zip(np.flatnonzero(chosen).tolist(), matches[chosen].tolist(), strict=True):
        terms, degree = _as_set(both, row, 0)
        others, rest = _as_set(both, match, 1)
        chosen[row] = terms == others and degree + rest == sum(terms.values())
    return rows.select(chosen)


def _as_set(rows: LinearRows, row: int, negation: int) -> tuple[dict[int, int], int]:
    part = slice(*rows.terms.offsets[row : row + 2])
    literals, coefficients = rows.terms.literals[part] ^ negation, rows.coefficients[part]
    return dict(zip(literals.tolist(), coefficients.tolist(), strict=True)), int(rows.degrees[row])


def _hashes(rows: LinearRows) -> Costs:
    spread = (2 * rows.terms.literals.astype(np.uint64) + 1) * GOLDEN_GAMMA
    terms = (spread ^ spread >> 32) * GOLDEN_GAMMA * rows.coefficients.view(np.uint64)
    hashes: Costs = row_sums(terms, rows.terms.offsets) + rows.degrees.view(np.uint64)
    return hashes


def encoded_size(native: Native) -> int:
    """About how many clauses `Encoder` makes of them."""
    (terms, coefficients, degrees), lengths = native.rows, native.rows.terms.lengths
    sums = row_sums(coefficients, terms.offsets)
    width = np.minimum(degrees, sums - degrees)
    adders = 7 * row_sums(np.log2(2 * coefficients), terms.offsets)
    large = np.where(sums == lengths, 1.6 * lengths * np.sqrt(sums - degrees), adders)
    sizes = np.where(width <= SMALL_WIDTH, 2.0 * lengths * width, large)
    return int(sizes.sum()) + 4 * len(native.xors.literals)


def _normalize_xors(xors: Clauses) -> tuple[Clauses, Clauses]:
    if not xors.size:
        return xors, xors
    xors = xors_of(xors.variables, xors.owners, xors.literals.astype(int) >> 1, parities(xors))
    short = xors.select(xors.lengths <= 2).followed_by(xors.select(xors.lengths == 2).negated())
    return xors.select(xors.lengths > 2), short


def _normalize_rows(old: LinearRows) -> tuple[LinearRows, Clauses]:
    variables, literals, offsets = old.terms
    if not old.terms.size:
        return old, no_clauses(variables)
    terms = Clauses(variables, np.empty_like(literals), np.zeros_like(offsets))
    new = LinearRows(terms, np.empty_like(old.coefficients), np.empty_like(old.degrees))
    ends = np.zeros(len(literals) + len(offsets), np.uint32)
    clauses = Clauses(variables, np.empty_like(literals), ends)
    size, count = _rewrite_rows(old, new, clauses, np.full(variables, -1, np.int32))
    terms = terms.first(size)
    rows = LinearRows(terms, new.coefficients[: len(terms.literals)], new.degrees[:size])
    return rows, clauses.first(count)


@kernel
def _rewrite_rows(
    old: LinearRows, new: LinearRows, clauses: Clauses, places: Ints
) -> tuple[int, int]:
    """Returns how many rows and how many clauses it has written."""
    (_, literals, offsets), coefficients, degrees = new
    size = count = 0
    for row in range(len(old.degrees)):
        start = signed(offsets[size])
        end, degree, total = _merge(old, row, new, start, places)
        if degree <= 0:
            continue
        kept, spare = start, total - degree
        for place in range(start, end if spare >= 0 else start):
            if coefficients[place] > spare:
                degree -= coefficients[place]
                count = _add_clause(clauses, count, literals, place, place + 1)
            elif coefficients[place]:
                literals[kept], coefficients[kept] = literals[place], coefficients[place]
                kept += 1
        degree = _shrink(coefficients, start, kept, degree) if kept > start else min(degree, 1)
        if degree == 1:
            count = _add_clause(clauses, count, literals, start, kept)
        elif degree > 1:
            degrees[size], offsets[size + 1] = degree, kept
            size += 1
    return size, count


@subroutine
def _merge(
    old: LinearRows, row: int, new: LinearRows, start: int, places: Ints
) -> tuple[int, int, int]:
    """Copy a row with each variable once. Returns where it ends, its degree and its sum."""
    literals, coefficients = new.terms.literals, new.coefficients
    end, degree, total = start, old.degrees[row], 0
    for position in range(old.terms.offsets[row], old.terms.offsets[row + 1]):
        literal, coefficient = old.terms.literals[position], old.coefficients[position]
        if coefficient == 0:
            continue
        total += coefficient
        place = places[unsigned(literal >> 1)]
        if place < 0:
            places[unsigned(literal >> 1)] = end
            literals[unsigned(end)], coefficients[unsigned(end)] = literal, coefficient
            end += 1
        elif literals[place] == literal:
            coefficients[place] += coefficient
        else:
            either_way = min(coefficient, coefficients[place])
            degree, total = degree - either_way, total - 2 * either_way
            if coefficient > either_way:
                literals[place] = literal
            coefficients[place] = abs(coefficients[place] - coefficient)
    for member in literals[start:end]:
        places[unsigned(member >> 1)] = -1
    return end, degree, total


@subroutine
def _shrink(coefficients: Longs, start: int, end: int, degree: int) -> int:
    """Saturate and divide. Where only the count of true literals matters, each counts 1."""
    if degree <= 0:
        return 0
    least, greatest, factor = degree, 1, 0
    for place in range(start, end):
        coefficients[place] = coefficient = min(coefficients[place], degree)
        least, greatest = min(least, coefficient), max(greatest, coefficient)
        factor = 1 if factor == 1 else math.gcd(factor, coefficient)
    needed = -(-degree // greatest)
    only_counts = needed * least >= degree
    for place in range(start, end if greatest > 1 else start):
        coefficients[place] = 1 if only_counts else coefficients[place] // factor
    return needed if only_counts else -(-degree // factor)


@subroutine
def _add_clause(clauses: Clauses, count: int, literals: Indices, start: int, end: int) -> int:
    filled = signed(clauses.offsets[count])
    for place in range(start, end):
        clauses.literals[filled + place - start] = literals[place]
    clauses.offsets[count + 1] = filled + end - start
    return count + 1
