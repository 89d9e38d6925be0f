"""Small formulas, and slow but plain answers about them, for tests to share."""

import itertools

from hypothesis import strategies as st

from contsat.formats.solution import parse_solution, solution_text
from contsat.formats.sources import name_of
from contsat.solving.algorithms import Algorithm
from contsat.solving.methods import Method


def clause_lists(variables=8, longest=5, most=30, shortest=1):
    """Any clauses at all: units, repeats and tautologies too."""
    literal = st.integers(1, variables).flatmap(lambda v: st.sampled_from([v, -v]))
    return st.lists(st.lists(literal, min_size=shortest, max_size=longest), max_size=most)


def count_violated(clauses, assignment):
    true = set(assignment)
    return sum(true.isdisjoint(clause) for clause in clauses)


def all_models(clauses, variables):
    signs = itertools.product(*((-v, v) for v in range(1, variables + 1)))
    return [list(each) for each in signs if count_violated(clauses, each) == 0]


def pigeonhole(holes):
    """Unsatisfiable, and too hard for CDCL from about 12 holes."""
    seats = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return seats + [
        [-a, -b] for hole in zip(*seats, strict=True) for a, b in itertools.combinations(hole, 2)
    ]


def read_solution(source):
    return parse_solution(solution_text(source), name_of(source))


def mock_method(label, search, **traits):
    return Method(label, Algorithm(**traits), search, {}, ())
