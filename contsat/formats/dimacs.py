"""Getting a formula, weighted or not, from a DIMACS file or from Python objects."""

import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, Literal, TypeAlias, cast

from contsat.errors import InputError, InputWarning
from contsat.formats.dialects import WCNF, Projection
from contsat.formats.messages import Fault
from contsat.formats.sources import Source, is_source, name_of, open_text
from contsat.formulas.formula import Formula
from contsat.formulas.weighted import WeightedFormula, all_soft

FormulaLike: TypeAlias = Formula | Source | Iterable[Iterable[int]]


def read_dimacs(source: Source, *, relaxed: bool = False) -> Formula:
    """Read DIMACS CNF, compressed or not, from a path, an open file or "-" (standard input).

    An irregular file whose meaning is clear gives an `InputWarning`, any other an `InputError`.
    `relaxed` also reads a file that has fewer clauses than its header declares.
    """
    return cast(Formula, read_formula(source, relaxed, "cnf"))


def read_projected(source: Source, *, relaxed: bool = False) -> tuple[Formula, list[int] | None]:
    """As `read_dimacs`, with the variables that lines such as `c p show 1 2 0` name, if any do."""
    projection = Projection()
    return cast(Formula, read_formula(source, relaxed, "cnf", projection)), projection.variables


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


_LONGEST_LOOK_AHEAD = 64_000_000
_HEADER_OR_HARD_CLAUSE = re.compile(r"\n *+(?:p +\w|(h) +[+-]?\d)", re.IGNORECASE)


def read_formula(
    source: Source,
    relaxed: bool,
    wanted: Literal["cnf", "wcnf", "either"],
    projection: Projection | None = None,
) -> Formula | WeightedFormula:
    """What the file holds. `wanted` refuses WCNF, or settles what nothing in the file tells.

    With no header and no hard clause, WCNF differs from CNF in nothing but its name.
    """
    name = name_of(source)
    suffix = re.search(r"\.(w?cnf)(\.(?!w?cnf)\w+)?'?$", name.lower())
    is_weighted = (suffix[1] if suffix else wanted) == "wcnf"
    with open_text(source) as texts:
        # These load numba, which formulas given as lists and missing files need not wait for.
        from contsat.formats.clauses import reconcile
        from contsat.formats.parsing import transcribe

        if projection:
            texts = projection.collect(texts)
        if wanted == "cnf":
            if is_weighted:
                # Before parsing, to which a heavy weight would be a literal past the limit.
                texts, mark = _first_mark(texts)
                if mark != "p":
                    raise Fault(WCNF)
            file = transcribe(texts)
        else:
            if not is_weighted:
                texts, mark = _first_mark(texts)
                is_weighted = mark == "h"
            file = transcribe(texts, takes_weights=True, is_weighted=is_weighted)
        formula, notes = reconcile(file, relaxed)
    for note in notes + (projection.notes if projection else []):
        warnings.warn(f"{name}: {note}", InputWarning, stacklevel=3)
    return formula


def _first_mark(texts: Iterator[str]) -> tuple[Iterator[str], str | None]:
    """The whole text again, and "p" or "h" as a header or a hard clause comes first."""
    seen, size, mark = [], 0, None
    for text in texts:
        seen.append(text)
        size += len(text)
        if (mark := _HEADER_OR_HARD_CLAUSE.search("\n" + text)) or size > _LONGEST_LOOK_AHEAD:
            break
    return chain(seen, texts), None if mark is None else "h" if mark[1] else "p"
