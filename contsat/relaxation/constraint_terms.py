"""The relaxation's terms for linear rows, XORs and products, at real points.

A literal's truth is 1 where it is true and 0 where it is false. Points are columns here.
"""

from collections.abc import Sequence

import numpy as np

from contsat.formulas.clauses import Native
from contsat.formulas.constraints import AT_LEAST, UNEQUAL, Constraints, LinearBlock, XorBlock
from contsat.formulas.formula import Formula
from contsat.runtime.arrays import Bools, Doubles, row_sums

# Coefficients of more bits are scaled down, so that their sums stay finite.
_MOST_BITS = 900
_MOST_POINTS, _MOST_NUMBERS = 128, 2**20


class _Lists:
    def __init__(self, formula: Formula) -> None:
        self.offsets, self.lengths = formula.offsets, np.diff(formula.offsets)
        self._variables, self._signs = abs(formula.literals) - 1, np.sign(formula.literals)[:, None]

    def truths(self, columns: Doubles) -> Doubles:
        truths: Doubles = (1 + self._signs * columns.take(self._variables, axis=0)) / 2
        return truths

    def spread(self, by_list: Doubles) -> Doubles:
        return by_list.repeat(self.lengths, axis=0)

    def add_slopes(self, by_truth: Doubles, sums: Doubles) -> None:
        np.add.at(sums, self._variables, by_truth * self._signs / 2)

    def products(self, factors: Doubles) -> Doubles:
        products, is_filled = np.ones((len(self.lengths), factors.shape[1])), self.lengths > 0
        if is_filled.any():
            products[is_filled] = np.multiply.reduceat(factors, self.offsets[:-1][is_filled])
        return products

    def other_factors(self, factors: Doubles) -> Doubles:
        """For each literal, the product of the others in its list. Zeros are only counted."""
        is_zero = factors == 0
        nonzero, zeros = np.where(is_zero, 1, factors), row_sums(is_zero, self.offsets)
        others: Doubles = self.spread(self.products(nonzero)) / nonzero
        return np.where(self.spread(zeros) == is_zero, others, 0)


class ProductTerm(_Lists):
    """Each is one more coordinate, whose truth is the product of its literals'."""

    def extended(self, columns: Doubles) -> Doubles:
        return np.vstack((columns, 2 * self.products(self.truths(columns)) - 1))

    def reduced_slopes(self, columns: Doubles, slopes: Doubles) -> Doubles:
        """The chain rule, from slopes at the extended columns."""
        own, others = slopes[: -len(self.lengths)], self.other_factors(self.truths(columns))
        self.add_slopes(2 * self.spread(slopes[len(own) :]) * others, own)
        return own


class XorTerm(_Lists):
    """The chance that an even number is true, were each literal true with its truth as chance."""

    def values(self, columns: Doubles) -> Doubles:
        return (1 + self.products(1 - 2 * self.truths(columns))) / 2

    def slopes(self, columns: Doubles) -> Doubles:
        return -self.other_factors(1 - 2 * self.truths(columns))


class RowTerm(_Lists):
    """How far the sum is from those that the row allows, over the row's mean coefficient."""

    def __init__(self, block: LinearBlock) -> None:
        super().__init__(block.formula)
        sizes = row_sums(abs(block.coefficients), self.offsets)
        units = np.ones(len(sizes), sizes.dtype)
        lower, upper = block.ranges()
        if sizes.dtype == object:
            bits = (int(each).bit_length() for each in sizes + abs(lower) + abs(upper))
            units = np.array([1 << max(each - _MOST_BITS, 0) for each in bits], object)
        self._coefficients = (block.coefficients / units.repeat(self.lengths)).astype(float)[
            :, None
        ]
        means = np.maximum(sizes, 1) / (units * self.lengths.clip(min=1))
        self._lower, self._upper, self._means = (
            each.astype(float)[:, None] for each in (lower / units, upper / units, means)
        )
        self._is_unequal = (block.relations == UNEQUAL)[:, None]

    def values(self, columns: Doubles) -> Doubles:
        distance = abs(self._miss(columns))
        return np.where(self._is_unequal, np.maximum(1 - distance, 0), distance / self._means)

    def slopes(self, columns: Doubles) -> Doubles:
        miss = self._miss(columns)
        steepness = np.where(self._is_unequal, -1.0 * (abs(miss) < 1), 1 / self._means)
        slopes: Doubles = self.spread(np.sign(miss) * steepness) * self._coefficients
        return slopes

    def _miss(self, columns: Doubles) -> Doubles:
        sums = row_sums(self._coefficients * self.truths(columns), self.offsets)
        miss: Doubles = np.where(
            sums < self._lower, sums - self._lower, (sums - self._upper).clip(0)
        )
        return miss


class ConstraintTerms:
    """Those of all the blocks that are no clauses, one after another."""

    def __init__(self, blocks: Sequence[Constraints]) -> None:
        self._parts = [
            RowTerm(block) if isinstance(block, LinearBlock) else XorTerm(block.formula)
            for block in blocks
            if block.kind != "clause"
        ]
        self.size = sum(len(part.lengths) for part in self._parts)
        literals = sum(int(part.offsets[-1]) for part in self._parts)
        self.points_at_once = min(_MOST_NUMBERS // (literals + 1) + 1, _MOST_POINTS)

    @classmethod
    def of(cls, native: Native | None) -> "ConstraintTerms":
        if native is None:
            return cls(())
        (terms, coefficients, degrees), xors = native
        rows = LinearBlock.of(terms.as_formula(), coefficients, [AT_LEAST] * terms.size, degrees)
        return cls((rows, XorBlock(xors.as_formula())))

    def values(self, columns: Doubles) -> Doubles:
        """A row for each constraint."""
        return np.vstack([columns[:0], *(part.values(columns) for part in self._parts)])

    def violated(self, values: Bools) -> Bools:
        return self.values(np.where(values, 1.0, -1.0)) > 0

    def add_slopes(self, weights: Doubles, columns: Doubles, sums: Doubles) -> None:
        for part in self._parts:
            own, weights = np.split(weights, [len(part.lengths)])
            part.add_slopes(part.spread(own[:, None]) * part.slopes(columns), sums)
