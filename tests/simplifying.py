"""What the tests of simplification share."""

import itertools

import numpy as np

from contsat import Formula
from contsat.formulas.clauses import normalize
from contsat.runtime.budget import Budget
from contsat.simplification.elimination import Extension
from contsat.simplification.simplify import simplify


def prepared(lists, variables=None):
    return normalize(Formula.from_clauses(lists, variables))


def simplified(lists, variables=None):
    clauses = prepared(lists, variables)
    return None if clauses is None else simplify(clauses, Budget())


def as_lists(clauses):
    signed = [(code // 2 + 1) * (-1 if code & 1 else 1) for code in clauses.literals.tolist()]
    return [signed[start:end] for start, end in itertools.pairwise(clauses.offsets.tolist())]


def restored(result, model):
    values = np.zeros(result.clauses.variables, np.bool_)
    values[[literal - 1 for literal in model if literal > 0]] = True
    return [v if value else -v for v, value in enumerate(result.restore(values).tolist(), 1)]


def eliminated(result):
    return bool(result) and any(isinstance(step, Extension) for step in result.steps)
