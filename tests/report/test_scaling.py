"""The arithmetic of a report grows no faster than its runs. It is counted, and never timed."""

import math
import random
from fractions import Fraction

import pytest

from contsat.report.statistics import differences, mean_ratio


@pytest.fixture
def reductions(monkeypatch):
    """The bits of each fraction that is brought to lowest terms."""
    sizes, gcd = [], math.gcd

    def counting(*numbers):
        sizes.append(max(int(number).bit_length() for number in numbers))
        return gcd(*numbers)

    monkeypatch.setattr(math, "gcd", counting)
    return sizes


@pytest.mark.parametrize("instances", [1, 300])
def test_fractions_do_not_grow_with_the_number_of_costs(journal, report, reductions, instances):
    rng = random.Random(1)
    for number in range(300):
        for algorithm in "xy":
            cost = rng.randrange(2**63, 2**64)
            journal.maxsat(f"i{number % instances}", cost, algorithm=algorithm)
    report("--details", "--instances")
    # The common denominator of one algorithm's scores has over 15,000 bits.
    assert 0 < max(reductions) < 3000


@pytest.mark.parametrize(("kind", "time"), [("sat", "seconds"), ("maxsat", "at")])
def test_times_are_not_added_as_fractions(journal, report, reductions, kind, time):
    for number in range(1, 301):
        for algorithm in "xy":
            getattr(journal, kind)(algorithm=algorithm, **{time: number / 64})
    assert "Wilcoxon tests" in report("--details")
    assert 0 < len(reductions) < 150


@pytest.mark.parametrize(("terms", "highest"), [(1, 2**64), (7, 2**64), (1000, 300)])
def test_a_mean_with_a_modest_denominator_is_exact(terms, highest):
    rng = random.Random(1)
    ratios = [(rng.randrange(highest), rng.randint(1, highest)) for _ in range(terms)]
    assert mean_ratio(ratios) == sum(Fraction(*each) for each in ratios) / terms


def test_any_other_is_close_and_ignores_order_and_repetition():
    ratios = [(2**63, 2**64 - number) for number in range(200)]
    error = mean_ratio(ratios) - sum(Fraction(*each) for each in ratios) / 200
    assert 0 < abs(error) < Fraction(1, 2**512)
    assert mean_ratio(ratios) == mean_ratio(ratios[::-1] * 3)


def test_gaps_that_are_one_float_keep_their_order():
    tiny, huge = Fraction(1, 2**200), Fraction(1.7e308)
    pairs = [(1 + tiny, 0), (0, 1), (2, 1), (huge, -huge), (5, 5)]
    assert differences([((Fraction(a),), (Fraction(b),)) for a, b in pairs]) == [3, -2, 2, 4, 0]


@pytest.mark.parametrize(
    ("best", "ours", "theirs", "said"),
    [
        (0, [1, 5], [2], "x and y tie"),  # The mean of 1/2 and 1/6 is 1/3.
        (0, [2**64 - 3, 2**64 - 1], [2**64 - 2], "x leads"),  # By about 2^-192.
        (2**63, range(2**64 - 99, 2**64), range(2**64 - 1, 2**64 - 100, -1), "x and y tie"),
        (
            2**63,
            [*range(2**64 - 99, 2**64), 2**63 + 2],
            [*range(2**64 - 99, 2**64), 2**63 + 1],
            "y leads",
        ),
    ],
)
def test_close_scores_compare_rightly(journal, prose, best, ours, theirs, said):
    for algorithm, costs in {"x": ours, "y": theirs, "z": [best]}.items():
        for cost in costs:
            journal.maxsat(cost=cost, algorithm=algorithm)
    assert f"{said} by anytime score" in prose("--algo", "x,y")
