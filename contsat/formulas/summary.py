"""The size and shape of a formula, and how much of it an assignment covers."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from contsat.formulas.constraints import LinearBlock
from contsat.formulas.formula import Formula
from contsat.formulas.instance import AnyFormula, Instance
from contsat.runtime.arrays import Ints


class Summary(NamedTuple):
    """Counts over the clauses as read, with any repeated literals and tautologies."""

    variables: int
    clauses: int
    literals: int
    negative_literals: int
    clauses_per_variable: float | None
    unused_variables: int
    pure_variables: int
    """Those that occur with one sign only."""
    clause_lengths: dict[int, int]
    """How many clauses there are of each length."""


def summarize(formula: Formula) -> Summary:
    variables = formula.variables
    # A negative literal indexes from the end.
    occurs = np.zeros(2 * variables + 1, np.bool_)
    occurs[formula.literals] = True
    positive, negative = occurs[1 : variables + 1], occurs[:variables:-1]
    lengths, counts = np.unique(np.diff(formula.offsets), return_counts=True)
    return Summary(
        variables=variables,
        clauses=len(formula),
        literals=len(formula.literals),
        negative_literals=int(np.count_nonzero(formula.literals < 0)),
        clauses_per_variable=len(formula) / variables if variables else None,
        unused_variables=variables - int(np.count_nonzero(positive | negative)),
        pure_variables=int(np.count_nonzero(positive ^ negative)),
        clause_lengths=dict(zip(lengths.tolist(), counts.tolist(), strict=True)),
    )


def facts_about(formula: AnyFormula) -> dict[str, Any]:
    """The summary by name. That of a weighted formula covers hard and soft clauses together."""
    if isinstance(formula, Formula):
        return summarize(formula)._asdict()
    if isinstance(formula, Instance):
        return _facts_about_constraints(formula)
    hard, soft, weights = formula.hard, formula.soft, np.unique(formula.weights).tolist()
    literals = np.concatenate([hard.literals, soft.literals])
    offsets = np.concatenate([hard.offsets, soft.offsets[1:] + len(hard.literals)])
    return facts_about(Formula(formula.variables, literals, offsets)) | {
        "hard_clauses": len(hard),
        "soft_clauses": len(soft),
        "total_weight": formula.total_weight,
        "least_weight": min(weights, default=None),
        "greatest_weight": max(weights, default=None),
        "distinct_weights": len(weights),
    }


def _facts_about_constraints(instance: Instance) -> dict[str, Any]:
    objective = instance.objective
    blocks = instance.hard if objective else instance.hard + instance.soft
    sizes = Counter[str]()
    for block in blocks:
        sizes[block.kind] += len(block.formula)
    rows = [block for block in blocks if isinstance(block, LinearBlock)]
    greatest = [int(abs(block.coefficients).max(initial=0)) for block in rows]
    return {
        "variables": instance.variables,
        "constraints": sizes.total(),
        "clauses": sizes["clause"],
        "linear_constraints": sizes["linear"],
        "xor_constraints": sizes["xor"],
        "soft_constraints": 0 if objective else len(instance.weights),
        "literals": sum(len(block.formula.literals) for block in blocks),
        "products": len(instance.products or ()),
        "greatest_coefficient": max(greatest, default=None),
        "objective": objective and objective.sense,
        "objective_terms": objective and len(instance.weights),
    }


def unassigned_variables(formula: AnyFormula, assignment: Ints) -> list[int]:
    variables = np.arange(1, formula.variables + 1)
    unassigned: list[int] = variables[~np.isin(variables, np.abs(assignment))].tolist()
    return unassigned


def foreign_variables(formula: AnyFormula, assignment: Ints) -> list[int]:
    """The variables of `assignment` that the formula lacks: a sign that it belongs to another."""
    variables = np.abs(assignment)
    foreign: list[int] = np.unique(variables[variables > formula.variables]).tolist()
    return foreign
