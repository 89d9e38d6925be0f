"""Simplifying hard clauses together with what else there is: soft clauses, rows and XORs."""

from functools import reduce
from typing import Any

import numpy as np

from contsat.formulas.clauses import Clauses, LinearRows, Native, Reduced, Simplified, no_rows
from contsat.formulas.native import normalize_native, xors_of
from contsat.runtime.arrays import Bools, Indices, Longs, row_sums
from contsat.runtime.budget import Budget
from contsat.simplification.gauss import eliminate_xors
from contsat.simplification.simplify import simplify
from contsat.simplification.soft import fold, with_soft_substituted
from contsat.simplification.substitution import (
    FIRST_LITERAL,
    TRUE,
    Substitution,
    from_findings,
    substitute,
)
from contsat.simplification.xors import find_xors

# Clauses and the other constraints hand each other what they deduce up to this often.
_MOST_ROUNDS = 8


def simplify_reduced(
    reduced: Reduced, budget: Budget, wanted: Bools | None = None
) -> Reduced | None:
    """With the same optimum, and a model for every way of making `wanted` literals true.

    None if the hard constraints are refuted.
    """
    for turn in range(_MOST_ROUNDS):
        reduced = fold(reduced) if reduced.soft.size else reduced
        if (eliminated := _eliminated(reduced, wanted, budget)) is None:
            return None
        reduced = eliminated
        if (simplified := simplify(reduced.hard.clauses, budget, _needed(reduced, wanted))) is None:
            return None
        if not simplified.steps:
            break
        steps = reduced.hard.steps + simplified.steps
        reduced = reduced._replace(hard=Simplified(simplified.clauses, steps))
        if not (reduced.soft.size or reduced.native):
            return Reduced.of(reduced.hard)._replace(constant=reduced.constant, unit=reduced.unit)
        if substitutions := [each for each in simplified.steps if isinstance(each, Substitution)]:
            step = reduce(Substitution.then, substitutions)
            if (substituted := _substituted(reduced, step)) is None:
                return None
            reduced, wanted = substituted, None if wanted is None else step.images_of(wanted)
        has_xors = reduced.native and reduced.native.xors.size
        has_units = (reduced.hard.clauses.lengths == 1).any()
        if not (has_xors or has_units or (reduced.soft.size and not turn)):
            break
    return reduced


def with_xors_found(reduced: Reduced) -> Reduced:
    """With XORs in the place of their clauses, where there are many."""
    if (found := find_xors(reduced.hard.clauses)) is None:
        return reduced
    (xors, others), native = found, reduced.native
    rows, xors = (native.rows, native.xors.followed_by(xors)) if native else (no_rows(0), xors)
    hard = reduced.hard._replace(clauses=others)
    return reduced._replace(hard=hard, native=Native(rows, xors).among(xors.variables))


def fix(reduced: Reduced, values: Bools, known: Bools, budget: Budget) -> Reduced | None:
    """Without the `known` variables; nothing is deduced. None if they violate what is hard."""
    true = np.column_stack((known & values, known & ~values)).ravel()
    step = from_findings(true, np.arange(len(true), dtype=np.uint32))
    if (rest := substitute(reduced.hard.clauses, step, budget)) is None:
        return None
    return _substituted(reduced._replace(hard=Simplified(rest, (*reduced.hard.steps, step))), step)


def _needed(reduced: Reduced, wanted: Bools | None) -> Bools | None:
    """The literals that something besides the hard clauses would have true."""
    if not (reduced.soft.size or reduced.native):
        return wanted
    variables = reduced.hard.clauses.variables
    needed = np.zeros(2 * variables, np.bool_) if wanted is None else wanted.copy()
    needed[reduced.soft.literals] = True
    if native := reduced.native:
        needed[native.rows.terms.literals] = True
        needed[native.xors.literals] = needed[native.xors.literals ^ 1] = True
    return needed


def _eliminated(reduced: Reduced, wanted: Bools | None, budget: Budget) -> Reduced | None:
    if not (native := reduced.native) or not native.xors.size:
        return reduced
    (clauses, steps), variables = reduced.hard, reduced.hard.clauses.variables
    others = clauses.literals, reduced.soft.literals, native.rows.terms.literals
    uses: Any = sum(np.bincount(each >> 1, minlength=variables) for each in others)
    uses += 0 if wanted is None else wanted[::2] | wanted[1::2]
    xors, step = eliminate_xors(native.xors, uses, budget)
    hard = Simplified(clauses, (*steps, step) if step else steps)
    return _with_native(reduced._replace(hard=hard), native._replace(xors=xors))


def _substituted(reduced: Reduced, step: Substitution) -> Reduced | None:
    """With all in the step's variables, in which the hard clauses are already."""
    reduced = with_soft_substituted(reduced, step)
    if not (native := reduced.native):
        return reduced
    (terms, coefficients, degrees), xors = native
    images = _images(terms, step)
    is_open = images >= FIRST_LITERAL
    terms = Clauses(step.variables, (images - FIRST_LITERAL) * is_open, terms.offsets)
    met = row_sums(coefficients * (images == TRUE), terms.offsets)
    rows = LinearRows(terms, coefficients * is_open, degrees - met)
    images = _images(xors, step)
    is_open, is_odd = images >= FIRST_LITERAL, row_sums(images & 1, xors.offsets) % 2 == 0
    members: Longs = (images[is_open].astype(np.int64) - FIRST_LITERAL) >> 1
    xors = xors_of(step.variables, xors.owners[is_open], members, is_odd) if xors.size else xors
    return _with_native(reduced, Native(rows, xors).among(step.variables))


def _images(lists: Clauses, step: Substitution) -> Indices:
    return step.images.take(lists.literals >> 1) ^ (lists.literals & np.uint32(1))


def _with_native(reduced: Reduced, native: Native) -> Reduced | None:
    clauses, rest = normalize_native(native)
    if not clauses.lengths.all():
        return None
    hard = reduced.hard._replace(clauses=reduced.hard.clauses.followed_by(clauses))
    return reduced._replace(hard=hard, native=rest)
