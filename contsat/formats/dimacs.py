"""Getting a formula, with any weights and constraints, from a file or from Python objects."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, Literal, TypeAlias, cast

import numpy as np

from contsat.errors import InputError, InputWarning, shown
from contsat.formats.dialects import WCNF, Projection, opb_opening
from contsat.formats.messages import Fault
from contsat.formats.sources import Source, is_source, name_of, open_text
from contsat.formulas.constraints import AT_MOST, LinearBlock, as_row
from contsat.formulas.formula import Formula
from contsat.formulas.instance import AnyFormula, Instance
from contsat.formulas.weighted import WeightedFormula, all_soft

FormulaLike: TypeAlias = Formula | Instance | Source | Iterable[Iterable[int]]


def read_dimacs(source: Source, *, relaxed: bool = False) -> Formula | Instance:
    """Read a formula, compressed or not, from a path, an open file or "-" (standard input).

    DIMACS CNF gives a `Formula`. OPB, KNF, cnf+ and files with XORs give an object that `solve`
    and the others take in its place.
    An irregular file whose meaning is clear gives an `InputWarning`, any other an `InputError`.
    `relaxed` also reads a file that has fewer clauses than its header declares.
    """
    return cast("Formula | Instance", read_formula(source, relaxed, "cnf"))


def read_projected(source: Source, *, relaxed: bool = False) -> tuple[Instance, list[int] | None]:
    """What `solve` would take, and the variables that lines such as `c p show 1 2 0` name."""
    projection = Projection()
    return Instance.of(read_formula(source, relaxed, "cnf", projection)), projection.variables


def as_formula(given: FormulaLike) -> Formula | Instance:
    """From a formula, a path, an open file, lists of literals, or python-sat's CNF or CNFPlus.

    An objective is left out.
    """
    anything: Any = read_dimacs(cast(Source, given)) if is_source(given) else given
    if isinstance(anything, Formula):
        return anything
    if is_weighted(anything):
        raise InputError(WCNF)
    if isinstance(anything, Instance):
        return anything.without_soft()
    if not (hasattr(given, "clauses") and hasattr(given, "nv")):
        return Formula.from_clauses(anything)
    # `nv` lags behind when clauses are added to the list directly.
    formula = Formula.from_clauses(anything.clauses)
    formula = replace(formula, variables=max(formula.variables, anything.nv))
    return _with_rows(formula, rows) if (rows := getattr(given, "atmosts", None)) else formula


def is_weighted(given: object) -> bool:
    """As a `WeightedFormula` and a python-sat WCNF are."""
    if isinstance(given, Instance):
        return bool(given.soft and not given.objective)
    return hasattr(given, "hard") and hasattr(given, "soft")


WeightedLike: TypeAlias = WeightedFormula | FormulaLike


def read_wcnf(source: Source, *, relaxed: bool = False) -> WeightedFormula | Instance:
    """Read WCNF, with or without a header, as `read_dimacs` reads CNF.

    In OPB the constraints are hard. In any other file without weights each is soft, and weighs 1.
    """
    return as_weighted(read_formula(source, relaxed, "wcnf"))


def as_weighted(given: WeightedLike) -> WeightedFormula | Instance:
    """From what `read_wcnf` gives or takes, python-sat's WCNF or WCNFPlus, or CNF as all-soft."""
    anything: Any = given
    if is_source(given):
        return read_wcnf(anything)
    if isinstance(given, WeightedFormula) or (
        isinstance(given, Instance) and (given.soft or given.names)
    ):
        return given
    if not is_weighted(given):
        if isinstance(plain := as_formula(anything), Formula):
            return all_soft(plain)
        weights = np.ones(plain.size, np.uint64)
        return Instance(plain.variables, (), plain.hard, weights)
    formula = WeightedFormula.from_clauses(anything.hard, anything.soft, anything.wght)
    # `nv` lags behind when clauses are added to the lists directly.
    hard = replace(formula.hard, variables=max(formula.variables, anything.nv))
    formula = WeightedFormula(hard, formula.soft, formula.weights)
    return _with_rows(formula, rows) if (rows := getattr(given, "atms", None)) else formula


def _with_rows(clauses: Formula | WeightedFormula, at_most: Iterable[Any]) -> Instance:
    instance = Instance.of(clauses)
    rows = LinearBlock.from_rows([at_most_row(each) for each in at_most], AT_MOST)
    variables = max(instance.variables, rows.formula.variables)
    return replace(instance, variables=variables, hard=(*instance.hard, rows))


def at_most_row(given: Any) -> tuple[list[int], list[int], int]:
    """From python-sat's `[literals, bound]` or `[literals, bound, weights]`."""
    if not isinstance(given, Sequence) or len(given) not in (2, 3):
        raise InputError(f"an at-most constraint must be [literals, bound], not {shown(given)}")
    return as_row(*given)


_LONGEST_LOOK_AHEAD = 64_000_000
_HEADER_OR_HARD_CLAUSE = re.compile(r"\n *+(?:p +\w|(h) +[+-]?\d)", re.IGNORECASE)


def read_formula(
    source: Source,
    relaxed: bool,
    wanted: Literal["cnf", "wcnf", "either"],
    projection: Projection | None = None,
) -> AnyFormula:
    """What the file holds. `wanted` refuses WCNF, or settles what nothing in the file tells.

    With no header and no hard clause, WCNF differs from CNF in nothing but its name.
    """
    name = name_of(source)
    suffix = re.search(r"\.(w?cnf|o?pb)(\.(?!w?cnf|o?pb)\w+)?'?$", name.lower())
    with open_text(source) as texts:
        texts, opening = opb_opening(texts, is_expected=bool(suffix and "pb" in suffix[1]))
        if opening is not None:
            # The readers load numba, which lists and missing files need not wait for.
            from contsat.formats.opb import read_opb

            formula, notes = cast("tuple[AnyFormula, list[str]]", read_opb(texts, relaxed))
        else:
            texts = projection.collect(texts) if projection else texts
            is_weighted = (suffix[1] if suffix else wanted) == "wcnf"
            formula, notes = _read_clauses(texts, relaxed, wanted != "cnf", is_weighted)
    for note in notes + (projection.notes if projection else []):
        warnings.warn(f"{name}: {note}", InputWarning, stacklevel=3)
    return formula


def opens_with_objective(source: Source) -> bool:
    """Whether an OPB file does. A fault is left for its reading to report."""
    with suppress(InputError), open_text(source) as texts:
        return bool(re.match(r"(?i)(min|max) *:(?! *;)", opb_opening(texts, True)[1] or ""))
    return False


def _read_clauses(
    texts: Iterator[str], relaxed: bool, takes_weights: bool, is_weighted: bool
) -> tuple[AnyFormula, list[str]]:
    from contsat.formats.clauses import reconcile
    from contsat.formats.parsing import transcribe

    if takes_weights != is_weighted:
        # Before parsing, to which a heavy weight would be a literal past the limit.
        texts, mark = _first_mark(texts)
        if is_weighted and mark != "p":
            raise Fault(WCNF)
        is_weighted = mark == "h"
    return reconcile(transcribe(texts, takes_weights, is_weighted), relaxed)


def _first_mark(texts: Iterator[str]) -> tuple[Iterator[str], str | None]:
    """The whole text again, and "p" or "h" as a header or a hard clause comes first."""
    seen, size, mark = [], 0, None
    for text in texts:
        seen.append(text)
        size += len(text)
        if (mark := _HEADER_OR_HARD_CLAUSE.search("\n" + text)) or size > _LONGEST_LOOK_AHEAD:
            break
    return chain(seen, texts), None if mark is None else "h" if mark[1] else "p"
