"""Getting a MaxSAT formula from a WCNF file or from Python objects."""

from typing import Any, TypeAlias

from contsat.errors import InputError
from contsat.formats.dimacs import FormulaLike, as_formula, is_weighted
from contsat.formats.reader import read_formula
from contsat.formats.sources import Source, is_source
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula, all_soft

WeightedLike: TypeAlias = WeightedFormula | FormulaLike


def read_wcnf(source: Source, *, relaxed: bool = False) -> WeightedFormula:
    """Read WCNF, with or without a header, as `read_dimacs` reads CNF.

    In a plain CNF file every clause is soft and weighs 1.
    """
    return as_weighted(read_formula(source, relaxed, "wcnf"))


def as_weighted(given: WeightedLike) -> WeightedFormula:
    """From a `WeightedFormula`, a path, an open file, a python-sat WCNF, or CNF as all-soft."""
    anything: Any = given
    if isinstance(given, WeightedFormula):
        return given
    if is_source(given):
        return read_wcnf(anything)
    if not is_weighted(given):
        return all_soft(as_formula(anything))
    if getattr(given, "atms", None):
        raise InputError("cardinality constraints (WCNFPlus) are not supported; encode them first")
    formula = WeightedFormula.from_clauses(anything.hard, anything.soft, anything.wght)
    # `nv` lags behind when clauses are added to the lists directly.
    hard = Formula(max(formula.variables, anything.nv), formula.hard.literals, formula.hard.offsets)
    return WeightedFormula(hard, formula.soft, formula.weights)
