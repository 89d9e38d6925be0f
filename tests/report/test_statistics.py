import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from contsat.report.statistics import (
    Estimate,
    average_ranks,
    censored_median,
    friedman,
    holm,
    wilcoxon,
    wilson,
)
from contsat.report.table import percent


def test_wilson_intervals():
    # With z² = 3.8415: 0 of 10 reaches z² / (10 + z²), and 5 of 10 is 0.5 ± z / (2 √(10 + z²)).
    assert wilson(0, 10) == (0, approx(0.27753, abs=1e-5))
    assert wilson(10, 10) == (approx(0.72247, abs=1e-5), 1)
    assert wilson(5, 10) == approx((0.23659, 0.76341), abs=1e-5)


@pytest.mark.parametrize(
    ("solved", "missed", "median"),
    [
        ([1, 3], [10], (3, False)),
        ([1, 2, 4], [10], (3, False)),
        ([1], [10, 10], (10, True)),
        ([2], [10], (6, True)),
        ([4, 6], [1], (4, True)),
        ([4, 4], [1], (4, False)),
        ([], [0], (0, True)),
    ],
)
def test_censored_medians(solved, missed, median):
    sample = [*map(Estimate, solved), *(Estimate(value, True) for value in missed)]
    assert censored_median(sample) == median


@pytest.mark.parametrize(
    ("differences", "p"),
    [
        ([1, 2, 3, 4, 5, 6], 2 / 64),
        ([1, -2, 3, 4, 5], 2 * 3 / 32),  # Sums up to 2: {}, {1}, {2}.
        ([1, 1, 1, -1, 0], 2 * 5 / 16),  # The sign test.
        ([math.inf, 2, -1], 2 * 2 / 8),
        ([1, -1], 1),
        ([3], 1),
        ([0, 0], 1),
    ],
)
def test_wilcoxon_by_hand(differences, p):
    assert wilcoxon(differences) == approx(p)


@pytest.mark.parametrize(("size", "method"), [(30, "exact"), (300, "auto")])
def test_wilcoxon_agrees_with_scipy(size, method):
    first, second = np.random.default_rng(1).normal(size=(2, size))
    assert wilcoxon(first - second) == approx(stats.wilcoxon(first, second, method=method).pvalue)


def test_holm_keeps_order_and_stops_at_one():
    assert holm([0.04, 0.01, 0.03, 0.005]) == approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.9, 0.6]) == [1, 1]


def test_ranks_and_friedman():
    scores = [[1, 2, 3], [1, 2, math.inf], [10, 30, 20], [5, 6, 7]]
    assert average_ranks(scores) == [1, 2.25, 2.75]
    # 12 / 48 · (4² + 9² + 11²) - 48, on two degrees of freedom.
    assert friedman(scores) == approx((6.5, math.exp(-3.25)))
    assert friedman([[1, 1, 2], [1, 1, 2]]) == approx((4, math.exp(-2)))
    assert friedman([[1, 1, 1], [2, 2, 2]]) == (0, 1)


def test_a_share_is_not_rounded_to_all_or_nothing():
    shown = [str(percent(share)) for share in (0, 1e-6, 1 - 1e-6, 1)]
    assert shown == ["0.0%", "0.1%", "99.9%", "100.0%"]
