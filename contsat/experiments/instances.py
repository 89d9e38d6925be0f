"""The kinds of instance that an experiment runs on, and how their content is known again."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal, Self

from contsat.errors import InputError
from contsat.experiments.naming import is_opb, is_weighted
from contsat.experiments.pickling import PickledObject
from contsat.formats.dialects import WCNF
from contsat.formats.dimacs import as_formula, opens_with_objective, read_dimacs, read_wcnf
from contsat.formats.sources import Source
from contsat.formulas.constraints import Constraints, LinearBlock
from contsat.formulas.formula import Formula
from contsat.formulas.instance import AnyFormula, Instance
from contsat.formulas.weighted import WeightedFormula
from contsat.functions.catalogue import problem
from contsat.functions.problem import Problem
from contsat.minimization.space import as_box


@dataclass(frozen=True)
class FunctionInstance:
    """`function`, `dim` and `shift` are the arguments of `catalogue.problem`."""

    kind: ClassVar[Literal["function"]] = "function"
    suite: str
    name: str
    function: str
    dim: int
    shift: bool

    @property
    def identity(self) -> tuple[object, ...]:
        return self.function, self.dim, self.shift

    @cached_property
    def is_constrained(self) -> bool:
        return _has_constraints(problem(self.function, self.dim))

    def build(self, seed: int) -> Problem:
        return problem(self.function, self.dim, shift=self.shift, seed=seed)


@dataclass(frozen=True)
class ProblemInstance:
    """A `Problem` that was given as an object, and is the same in every run."""

    kind: ClassVar[Literal["function"]] = "function"
    suite: str
    name: str
    identity: tuple[object, ...]
    is_constrained: bool
    pickled: PickledObject

    @classmethod
    def of(cls, given: Problem, name: str | None) -> Self:
        name = name or f"{given.name}-{as_box(given.bounds).dimensions}d"
        pickled = PickledObject(name, given)
        return cls("functions", name, (pickled.digest.hex(),), _has_constraints(given), pickled)

    def build(self, seed: int) -> Problem:
        given: Problem = self.pickled.load()
        return given


def _has_constraints(chosen: Problem) -> bool:
    return chosen.inequalities is not None or chosen.equalities is not None


FormulaTask = Literal["sat", "maxsat"]


@dataclass(frozen=True)
class FormulaInstance:
    """A formula that is parsed anew by each `read()`, and not before."""

    suite: str
    name: str
    read: Callable[[], AnyFormula]
    kind: FormulaTask


Function = FunctionInstance | ProblemInstance
AnyInstance = FormulaInstance | Function


def kind_of_file(name: str, maxsat: bool, source: Callable[[], Source]) -> FormulaTask:
    """By its name, since the runs are planned before any file is read; for OPB, by its opening."""
    with suppress(InputError):
        if maxsat or is_weighted(name) or (is_opb(name) and opens_with_objective(source())):
            return "maxsat"
    return "sat"


def read_as(kind: FormulaTask, source: Source, relaxed: bool) -> AnyFormula:
    if kind == "maxsat":
        return read_wcnf(source, relaxed=relaxed)
    try:
        return as_formula(read_dimacs(source, relaxed=relaxed))
    except InputError as error:
        advice = "this is WCNF, not CNF; end its name in .wcnf, or give --maxsat"
        raise InputError(str(error).replace(WCNF, advice)) from None


def digest_of(content: AnyFormula | Function) -> str:
    """Independent of a file's name, comments, layout and compression."""
    if isinstance(content, WeightedFormula):
        weights = hashlib.sha256(content.weights.astype("<u8", copy=False).data).hexdigest()
        return short_hash(digest_of(content.hard), digest_of(content.soft), weights)
    if isinstance(content, Instance):
        hard, soft = ([*map(_digest_of_block, each)] for each in (content.hard, content.soft))
        products = None if content.products is None else digest_of(content.products)
        ideal, is_maximised = content.objective or (0, False)
        costs = [*map(hex, [ideal, *content.weights.tolist()])]
        return short_hash(content.variables, hard, soft, products, costs, is_maximised)
    if not isinstance(content, Formula):
        return short_hash(*content.identity)
    digest = hashlib.sha256(f"{content.variables} {len(content)} ".encode())
    for numbers in (content.offsets, content.literals):
        digest.update(numbers.astype("<i4", copy=False).data)
    return digest.hexdigest()[:16]


def _digest_of_block(block: Constraints) -> str:
    numbers = (
        (block.coefficients, block.relations, block.bounds)
        if isinstance(block, LinearBlock)
        else ()
    )
    return short_hash(
        block.kind, digest_of(block.formula), [[*map(hex, n.tolist())] for n in numbers]
    )


def short_hash(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]
