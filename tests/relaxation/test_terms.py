from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sample_formulas import clause_lists, count_violated

from contsat import Formula
from contsat.formulas.clauses import normalize
from contsat.generation.ksat import scrambled
from contsat.generation.puzzles import latin_square, queens
from contsat.relaxation.descent.terms import GROUP, KINDS, LONG, PAIR, TRIPLE, lay_out
from contsat.simd.fixed import ROW

dense_pairs = st.lists(st.lists(st.integers(-7, -1), min_size=2, max_size=2), max_size=60)


def terms_of(formula, **options):
    return lay_out(normalize(formula), np.zeros(1, bool), **options)


def listed(terms):
    """Each term's kind and literals."""
    widths = np.repeat([2, 3], [terms.count_of(PAIR), terms.count_of(TRIPLE)])
    bounds = [*terms.bounds.tolist(), *(terms.bounds[-1] + widths.cumsum())]
    kinds = np.repeat(range(KINDS), np.diff(terms.first))
    members = (terms.members // ROW).tolist()
    return [(kind, members[a:b]) for kind, (a, b) in zip(kinds, pairwise(bounds), strict=True)]


@given(clause_lists(), dense_pairs)
def test_the_terms_are_the_clauses_and_each_literal_lists_its_own(clauses, pairs):
    formula = Formula.from_clauses(clauses + pairs)
    assume((normal := normalize(formula)) is not None)
    terms = terms_of(formula, simplices=False)
    meant = {frozenset(normal.literals[a:b].tolist()) for a, b in pairwise(normal.offsets)}
    found, uses = set(), [[] for _ in range(2 * formula.variables * KINDS)]
    for term, (kind, members) in enumerate(listed(terms)):
        found |= set(map(frozenset, combinations(members, 2) if kind == GROUP else [members]))
        for literal in members:
            others = [other for other in members if other != literal and kind >= PAIR]
            uses[literal * KINDS + kind][:0] = [term, *others]
    assert found == meant
    assert [(terms.uses[a:b] // ROW).tolist() for a, b in pairwise(terms.use_bounds)] == uses


@pytest.mark.parametrize("disguise", [lambda formula: formula, lambda f: scrambled(f, 1)])
def test_groups_and_simplices_are_found_however_the_formula_is_written(disguise):
    latin = terms_of(disguise(latin_square(12)))
    assert [latin.count_of(kind) for kind in (GROUP, LONG, PAIR)] == [2 * 144, 0, 0]
    assert np.diff(latin.simplices.bounds).tolist() == [12] * 144
    board = disguise(queens(40))
    assert len(terms_of(board).members) < len(board.literals) / 10


@given(clause_lists(variables=7, most=6), dense_pairs)
def test_on_the_simplices_the_terms_have_the_models_of_the_clauses_and_one_if_any(clauses, pairs):
    formula = Formula.from_clauses([[1, 2, 3], *clauses, *pairs], 7)
    assume(normalize(formula) is not None)
    terms = terms_of(formula)
    corners, bounds, loose, _ = (array.tolist() for array in terms.simplices)
    assert sorted([literal >> 1 for literal in corners] + loose) == list(range(7))
    models, reached = set(), set()
    for signs in product((0, 1), repeat=7):
        true = {2 * variable + sign for variable, sign in enumerate(signs)}
        if not count_violated(formula, [(v + 1) * (1 - 2 * sign) for v, sign in enumerate(signs)]):
            models.add(signs)
        on_corners = all(len(true & {*corners[a:b]}) == 1 for a, b in pairwise(bounds))
        if on_corners and all(
            len({*members} - true) < (2 if kind == GROUP else len(members))
            for kind, members in listed(terms)
        ):
            reached.add(signs)
    assert reached <= models
    assert bool(reached) == bool(models)
