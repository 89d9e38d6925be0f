"""An instance as clauses, rows that ask for at least their degree, and XORs.

Only clauses are soft here. Helper variables, numbered after the instance's own, stand for products,
for the other soft constraints, for the sides of a `!=` and for the carries of huge coefficients.
"""

import math
from array import array
from collections.abc import Collection
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from contsat.errors import ContsatError
from contsat.formulas.clauses import Clauses, LinearRows, Native, no_clauses, no_rows
from contsat.formulas.constraints import (
    AT_LEAST,
    AT_MOST,
    NATIVE_KINDS,
    UNEQUAL,
    ConstraintKind,
    Constraints,
    Exact,
    LinearBlock,
)
from contsat.formulas.encoding import LARGEST_SUM, Encoder, Row
from contsat.formulas.formula import Formula, chosen_clauses, joined, unit_clauses
from contsat.formulas.instance import Instance
from contsat.formulas.limits import LIMITS, past_limit
from contsat.formulas.native import encoded_size, listed_rows, normalize_native
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.arrays import Ints, row_sums
from contsat.runtime.budget import Budget, OutOfTimeError


class NormalForm(NamedTuple):
    hard: Formula
    soft: Formula
    weights: Exact
    native: Native | None = None

    @property
    def unavoidable_cost(self) -> int:
        """The weight of the empty soft clauses."""
        return int(self.weights[np.diff(self.soft.offsets) == 0].sum())

    @property
    def unit(self) -> int:
        """What a weight of 1 in `weighted` stands for."""
        if self.weights.dtype != object:
            return 1
        factor, least = math.gcd(*self.weights), int(self.weights.sum()) // 2**62 + 1
        return max(factor, least)

    def weighted(self) -> WeightedFormula:
        """Weights too heavy for WCNF are rounded down, so that lower bounds still hold."""
        weights = self.weights if (unit := self.unit) == 1 else self.weights // unit
        return WeightedFormula(self.hard, self.soft, weights)

    @property
    def is_encodable(self) -> bool:
        return not self.native or encoded_size(self.native) <= LIMITS["clauses of an encoding"]

    def require_encodable(self) -> None:
        if self.native and not self.is_encodable:
            size = encoded_size(self.native)
            raise ContsatError(
                f"the linear and XOR constraints would make about {size:,} clauses, which is"
                f" {past_limit('clauses of an encoding')}; the descent takes them as they are"
            )


_KNOWN: WeakKeyDictionary[Instance, dict[tuple[ConstraintKind, ...], NormalForm]] = (
    WeakKeyDictionary()
)


def normal_form(
    instance: Instance,
    native: Collection[ConstraintKind] = NATIVE_KINDS,
    budget: Budget | None = None,
) -> NormalForm:
    """The kinds that are not `native` are encoded as clauses, unless the budget ends first."""
    known, kept = _KNOWN.setdefault(instance, {}), tuple(k for k in NATIVE_KINDS if k in native)
    if NATIVE_KINDS not in known:
        known[NATIVE_KINDS] = _Builder(instance).finish()
    if kept not in known:
        known[kept] = _encode(known[NATIVE_KINDS], kept, budget or Budget())
    return known[kept]


def _encode(form: NormalForm, kept: Collection[ConstraintKind], budget: Budget) -> NormalForm:
    if form.native is None:
        return form
    rows, xors = form.native
    none = no_rows(0), no_clauses(0)
    gone = Native(none[0] if "linear" in kept else rows, none[1] if "xor" in kept else xors)
    form._replace(native=gone).require_encodable()
    encoder, literals, offsets = Encoder(form.hard.variables), array("i"), array("i", [0])
    for clauses in encoder.clauses(listed_rows(gone.rows), gone.xors.as_formula()):
        if budget.seconds_left <= 0:
            raise OutOfTimeError
        for clause in clauses:
            literals.extend(clause)
            offsets.append(len(literals))
    top, encoded = encoder.top, Formula(encoder.top, np.array(literals), np.array(offsets))
    left = Native(rows if "linear" in kept else none[0], xors if "xor" in kept else none[1])
    native = left.among(top) if left.literals else None
    hard, soft = joined([form.hard, encoded], top), joined([form.soft], top)
    return NormalForm(hard, soft, form.weights, native)


class _Builder:
    def __init__(self, instance: Instance) -> None:
        self._top, self._weights = instance.variables, instance.weights
        self._clauses: list[Formula] = []
        self._soft: list[Formula] = []
        self._xors: list[Formula] = []
        self._rows: list[tuple[Formula, Exact, Exact]] = []
        if instance.products is not None:
            self._define(instance.products)
        for block in instance.hard:
            self._add(block)
        for block in instance.soft:
            if block.kind == "clause":
                self._soft.append(block.formula)
            else:
                selectors = self._helpers(len(block.formula))
                self._soft.append(unit_clauses(selectors, self._top))
                self._add(block, selectors)

    def finish(self) -> NormalForm:
        top, native = self._top, None
        if self._rows or self._xors:
            rows = no_rows(top)
            if self._rows:
                terms, *numbers = zip(*self._rows, strict=True)
                arrays = (np.concatenate(each).astype(np.int64, copy=False) for each in numbers)
                rows = LinearRows(Clauses.of(joined(terms, top)), *arrays)
            clauses, native = normalize_native(Native(rows, Clauses.of(joined(self._xors, top))))
            self._clauses.append(clauses.as_formula())
        hard, soft = joined(self._clauses, top), joined(self._soft, top)
        return NormalForm(hard, soft, self._weights, native)

    def _add(self, block: Constraints, selectors: Ints | None = None) -> None:
        """A constraint need hold only while its selector is true."""
        if isinstance(block, LinearBlock):
            self._add_linear(block, [] if selectors is None else [selectors])
        else:
            lists = block.formula if selectors is None else self._with(block.formula, -selectors)
            (self._xors if block.kind == "xor" else self._clauses).append(lists)

    def _add_linear(self, block: LinearBlock, selectors: list[Ints]) -> None:
        (lower, upper), relations = block.ranges(), block.relations
        is_unequal = relations == UNEQUAL
        is_above = np.zeros(len(relations), np.int32)
        is_above[is_unequal] = self._helpers(int(is_unequal.sum()))
        for chosen, sign, bounds, guards in (
            (~is_unequal & (relations != AT_MOST), 1, lower, selectors),
            (~is_unequal & (relations != AT_LEAST), -1, upper, selectors),
            (is_unequal, 1, upper + 1, [*selectors, is_above]),
            (is_unequal, -1, lower - 1, [*selectors, -is_above]),
        ):
            if chosen.any():
                terms, coefficients = block.formula, block.coefficients
                if not chosen.all():
                    coefficients = coefficients[chosen.repeat(np.diff(terms.offsets))]
                    terms = chosen_clauses(terms, chosen)
                guards = [each[chosen] for each in guards]
                self._add_rows(terms, sign * coefficients, sign * bounds[chosen], guards)

    def _add_rows(
        self, terms: Formula, coefficients: Exact, degrees: Exact, guards: list[Ints]
    ) -> None:
        """Sums that reach their degrees, unless a guard is false."""
        degrees = degrees - row_sums(np.minimum(coefficients, 0), terms.offsets)
        literals = np.where(coefficients < 0, -terms.literals, terms.literals)
        terms, coefficients = Formula(terms.variables, literals, terms.offsets), abs(coefficients)
        degrees = np.clip(degrees, 0, row_sums(coefficients, terms.offsets) + 1)
        for guard in guards:
            coefficients = np.insert(coefficients, terms.offsets[1:], degrees)
            terms = self._with(terms, -guard)
        is_huge = row_sums(coefficients, terms.offsets) >= LARGEST_SUM
        for index in np.flatnonzero(is_huge).tolist():
            part = coefficients[terms.offsets[index] : terms.offsets[index + 1]]
            self._add_digits(Row(terms.clause(index), part.tolist(), int(degrees[index])))
        if is_huge.any():
            coefficients = coefficients[~is_huge.repeat(np.diff(terms.offsets))]
            terms, degrees = chosen_clauses(terms, ~is_huge), degrees[~is_huge]
        self._rows.append((terms, coefficients, degrees))

    def _add_digits(self, row: Row) -> None:
        encoder = Encoder(self._top)
        for literals, coefficients, degree in encoder.digits(row):
            numbers = np.array(coefficients, np.int64), np.array([degree])
            self._rows.append((Formula.from_clauses([literals]), *numbers))
        self._top = encoder.top

    def _define(self, products: Formula) -> None:
        helpers = self._helpers(len(products))
        negated = Formula(products.variables, -products.literals, products.offsets)
        pairs = np.column_stack((-helpers.repeat(np.diff(products.offsets)), products.literals))
        self._clauses += [self._with(negated, helpers), Formula.from_clauses(pairs)]

    def _with(self, lists: Formula, last: Ints) -> Formula:
        """Each list with one more literal."""
        literals = np.insert(lists.literals, lists.offsets[1:], last)
        return Formula(self._top, literals, lists.offsets + np.arange(len(lists.offsets)))

    def _helpers(self, count: int) -> Ints:
        self._top += count
        return np.arange(self._top - count + 1, self._top + 1, dtype=np.int32)
