"""Small MaxSAT formulas, and slow but plain answers about them, for tests to share."""

import itertools
import os
from pathlib import Path
from random import Random

import pytest
from sample_formulas import pigeonhole

from contsat.formulas.weighted import WeightedFormula

SMALL = "h 1 2 0\n3 -1 0\n5 -2 0\n2 -1 3 0\n"
"""Its optimum is 3, at 101."""


def parts(formula):
    return list(formula.hard), list(formula.soft), formula.weights.tolist()


def cost_of(formula, model):
    hard, soft, weights = parts(formula)
    is_violated = set(model).isdisjoint
    if any(map(is_violated, hard)):
        return None
    return sum(weight for clause, weight in zip(soft, weights, strict=True) if is_violated(clause))


def optimum_of(formula):
    hard, soft, weights = parts(formula)
    weighted, costs = list(zip(soft, weights, strict=True)), []
    for model in itertools.product(*((v, -v) for v in range(1, formula.variables + 1))):
        is_violated = set(model).isdisjoint
        if not any(map(is_violated, hard)):
            costs.append(sum(weight for clause, weight in weighted if is_violated(clause)))
    return min(costs, default=None)


def random_formula(seed):
    """With empty clauses, repeats, tautologies, weight 0, and weights that call for strata."""
    random = Random(seed)
    variables = random.randint(1, 7)

    def clauses(most, lengths):
        return [
            [random.choice([1, -1]) * random.randint(1, variables) for _ in range(length)]
            for length in random.choices(lengths, k=random.randint(0, most))
        ]

    hard = clauses(2 * variables, [1, 2, 2, 2, 2, 3, 3, 3, 3, 4])
    soft = clauses(40, [0, *[1] * random.choice([1, 20]), *[2] * 10, 3, 3, 3])
    scales = [[1], range(5), range(1000), [1, 40, 1600], [1, 2, 3, 50, 51], [1, 2**58 - 1, 2**58]]
    weights = random.choices(random.choice(scales), k=len(soft))
    return WeightedFormula.from_clauses(hard, soft, weights, variables)


def too_hard():
    """A solution comes at once, and the proof that one pigeon must stay out never does."""
    clauses = pigeonhole(14)
    return WeightedFormula.from_clauses(clauses[15:], [*clauses[:15], []], [1] * 15 + [7])


def real_files():
    if not os.environ.get("CONTSAT_MAXSAT"):
        pytest.skip("CONTSAT_MAXSAT does not name a folder of MaxSAT Evaluation files")
    return Path(os.environ["CONTSAT_MAXSAT"])
