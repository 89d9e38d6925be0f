"""Getting a formula from a DIMACS file or from Python objects."""

from collections.abc import Iterable
from typing import Any, TypeAlias, cast

from contsat.errors import InputError
from contsat.formats.dialects import WCNF
from contsat.formats.reader import read_formula
from contsat.formats.sources import Source, is_source
from contsat.formulas.formula import Formula

FormulaLike: TypeAlias = Formula | Source | Iterable[Iterable[int]]


def read_dimacs(source: Source, *, relaxed: bool = False) -> Formula:
    """Read DIMACS CNF, compressed or not, from a path, an open file or "-" (standard input).

    An irregular file whose meaning is clear gives an `InputWarning`, any other an `InputError`.
    `relaxed` also reads a file that has fewer clauses than its header declares.
    """
    return cast(Formula, read_formula(source, relaxed, "cnf"))


def as_formula(given: FormulaLike) -> Formula:
    """A formula from a `Formula`, a path, an open file, lists of literals or a python-sat CNF."""
    anything: Any = given
    if isinstance(given, Formula):
        return given
    if is_source(given):
        return read_dimacs(anything)
    if is_weighted(given):
        raise InputError(WCNF)
    if getattr(given, "atmosts", None):
        raise InputError("cardinality constraints (CNFPlus) are not supported; encode them first")
    if not (hasattr(given, "clauses") and hasattr(given, "nv")):
        return Formula.from_clauses(anything)
    # `nv` lags behind when clauses are added to the list directly.
    formula = Formula.from_clauses(anything.clauses)
    return Formula(max(formula.variables, anything.nv), formula.literals, formula.offsets)


def is_weighted(given: object) -> bool:
    """As a `WeightedFormula` and a python-sat WCNF are."""
    return hasattr(given, "hard") and hasattr(given, "soft")
