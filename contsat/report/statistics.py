"""Estimates, exact scores, ranks and tests, which know nothing of what was run.

SciPy is optional, so the tests import it when they are called.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from itertools import groupby
from statistics import NormalDist, stdev
from typing import Any, NamedTuple

import numpy as np

_Z = NormalDist().inv_cdf(0.975)
_EXACT_UP_TO = 100
_LARGEST_DENOMINATOR = 2**512
# More than twice as many, so that rounding cannot hide a fraction with such a denominator.
_BITS = 1200


class Estimate(NamedTuple):
    value: float
    is_lower_bound: bool = False


def wilson(successes: int, runs: int) -> tuple[float, float]:
    """The 95% score interval of a success rate."""
    centre = (successes + _Z**2 / 2) / (runs + _Z**2)
    reach = _Z * math.sqrt(successes * (runs - successes) / runs + _Z**2 / 4) / (runs + _Z**2)
    return centre - reach if successes else 0.0, centre + reach if successes < runs else 1.0


def median(values: Iterable[float]) -> float:
    """Unlike the library's, this one does not overflow between two huge values."""
    ordered = sorted(values)
    low, high = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return float(low) if low == high else low / 2 + high / 2


def censored_median(sample: list[Estimate]) -> Estimate:
    """Exact if it stays the same however long the censored runs would have gone on."""
    least = median(value for value, _ in sample)
    most = median(math.inf if is_censored else value for value, is_censored in sample)
    return Estimate(least, most > least)


def deviation(values: Sequence[float]) -> float | None:
    """The sample's, which takes two values."""
    try:
        return stdev(values) if len(values) > 1 else None
    except OverflowError:
        return math.inf


Score = tuple[Fraction, ...]
"""Lower is better. A later part counts only where the earlier ones are equal."""


def places(values: Sequence[Any]) -> list[int]:
    """Whole numbers from 1 with the same order and ties, which is all that a rank test sees."""
    found, order = [0] * len(values), sorted(range(len(values)), key=values.__getitem__)
    for place, (_, tied) in enumerate(groupby(order, values.__getitem__), 1):
        for at in tied:
            found[at] = place
    return found


def ranks(values: Sequence[Any]) -> list[float]:
    """From 1 for the lowest. Equal values share the mean of their ranks."""
    ordered = sorted(values)
    return [(bisect_left(ordered, each) + bisect_right(ordered, each) + 1) / 2 for each in values]


def average_ranks(scores: Sequence[Sequence[Any]]) -> list[float]:
    """Of each column, from a row of scores for each instance."""
    return [sum(column) / len(scores) for column in zip(*map(ranks, scores), strict=True)]


def differences(pairs: Sequence[tuple[Score, Score]]) -> list[int]:
    """Whole numbers with the signs of first minus second, and sizes in the same order."""
    gaps = [_gap(*pair) for pair in pairs]
    sizes = places([size for _, size in gaps])
    return [sign * size for (sign, _), size in zip(gaps, sizes, strict=True)]


def _gap(first: Score, second: Score) -> tuple[int, tuple[Any, ...]]:
    """Sign and size. Any gap in an earlier part is greater than every gap in a later one."""
    for at, (a, b) in enumerate(zip(first, second, strict=True)):
        if a != b:
            size = abs(gap := a - b)
            # Sorting meets the float first, which is quicker. Halved, it cannot overflow.
            rounded = size.numerator / (2 * size.denominator)
            return 1 if gap.numerator > 0 else -1, (-at, rounded, size)
    return 0, (-math.inf,)


def exact_sum(numbers: Iterable[float]) -> Fraction:
    """Of the decimals that the file holds, so that 0.1 and 0.2 make 0.3."""
    with localcontext(prec=MAX_PREC):
        return Fraction(sum(Decimal(repr(each)) for each in numbers))


def mean_ratio(ratios: Sequence[tuple[int, int]]) -> Fraction:
    """Exact if the mean's denominator is at most 2^512, and otherwise within 2^-512.

    A sum of fractions would take quadratic time, since its denominator grows with every term.
    """
    total = sum((numerator << _BITS) // denominator for numerator, denominator in ratios)
    return Fraction(total, len(ratios) << _BITS).limit_denominator(_LARGEST_DENOMINATOR)


def wilcoxon(gaps: Sequence[float]) -> float:
    """The two-sided p-value of the signed-rank test. Gaps of 0 are dropped."""
    from scipy import stats  # type: ignore[import-untyped]

    differences = np.array([gap for gap in gaps if gap])
    if not differences.size:
        return 1.0
    ranks = stats.rankdata(np.abs(differences))
    if len(ranks) > _EXACT_UP_TO:
        return float(stats.wilcoxon(np.sign(differences) * ranks).pvalue)

    # SciPy's exact distribution does not allow for ties. Twice a rank is whole even with them.
    doubled = (2 * ranks).astype(int)
    chances = np.zeros(doubled.sum() + 1)
    chances[0] = 1
    for rank in doubled:
        chances = (chances + np.roll(chances, rank)) / 2
    smaller_sum = min(doubled[differences > 0].sum(), doubled[differences < 0].sum())
    return min(1.0, 2 * float(chances[: smaller_sum + 1].sum()))


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values adjusted for their number, in the order given."""
    adjusted, highest = list(p_values), 0.0
    for place, index in enumerate(np.argsort(p_values)):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def friedman(scores: Sequence[Sequence[float]]) -> tuple[float, float]:
    """The chi-squared statistic, corrected for ties, and its p-value, for three columns or more."""
    from scipy import stats

    if all(len(set(row)) == 1 for row in scores):
        return 0.0, 1.0
    statistic, p_value = stats.friedmanchisquare(*stats.rankdata(scores, axis=1).T)
    return (float(statistic), float(p_value)) if statistic > 0 else (0.0, 1.0)
