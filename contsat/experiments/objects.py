"""Suites as Python gives them: paths, formulas and problems in lists and dicts."""

import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from contsat.errors import ContsatError
from contsat.experiments.function_suites import ProblemInstance
from contsat.experiments.instances import FormulaInstance, Instance, digest_of, kind_of_file
from contsat.experiments.suites import expand
from contsat.formats.dimacs import as_formula, as_weighted
from contsat.formats.sources import is_source, name_of
from contsat.functions.problem import Problem


def instances_in(suites: Any, **options: Any) -> list[Instance]:
    """`options` are those of `expand`. The outermost key of a mapping names a suite."""
    items, maxsat = list(_flattened(suites)), options["maxsat"]
    words = [item for item in items if isinstance(item, str)]
    instances = expand(words, **options) if len(words) == len(items) or words else []
    for item in items:
        if isinstance(item, Mapping):
            for key, suite in item.items():
                name = str(key)
                found = (
                    [_instance(suite, name, maxsat)]
                    if _is_one(suite)
                    else instances_in(suite, **options)
                )
                instances += [replace(each, suite=name) for each in found]
        elif not isinstance(item, str):
            instances.append(_instance(item, None, maxsat))
    return instances


def _flattened(given: Any) -> Iterator[Any]:
    if isinstance(given, str | bytes | os.PathLike):
        yield os.fsdecode(given)
    elif isinstance(given, Mapping):
        yield from [given] if given else []
    elif _is_one(given):
        yield given
    elif isinstance(given, Iterable):
        yield from (item for each in given for item in _flattened(each))
    else:
        raise ContsatError(
            "a suite must be a name, a path, a formula, a problem, or a list or dict of these,"
            f" not {reprlib.repr(given)}"
        )


def _is_one(given: Any) -> bool:
    """Whether it is a single formula or problem."""
    if isinstance(given, list | tuple | np.ndarray):
        return any(map(_is_clause, given))
    signs = ("literals", "soft", "nv", "read")  # Of our formulas, python-sat's and an open file.
    return isinstance(given, Problem) or any(hasattr(given, sign) for sign in signs)


def _is_clause(given: Any) -> bool:
    is_list = isinstance(given, list | tuple | set | frozenset | np.ndarray)
    return is_list and isinstance(next(iter(given), None), Number)


def _instance(given: Any, name: str | None, maxsat: bool) -> Instance:
    if isinstance(given, Problem):
        return ProblemInstance.of(given, name)
    file_name = name_of(given) if is_source(given) else ""
    kind = kind_of_file(file_name, maxsat or hasattr(given, "soft"))
    formula = as_formula(given) if kind == "sat" else as_weighted(given)
    # Not its place in a list, or another order would repeat its runs.
    name = name or f"formula-{digest_of(formula)[:8]}"
    return FormulaInstance("formulas" if kind == "sat" else "maxsat", name, lambda: formula, kind)
