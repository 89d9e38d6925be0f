import numpy as np
import pytest
from scipy import stats

from contsat.runtime.draws import BulkGenerator


@pytest.mark.parametrize(("method", "law"), [("random", "uniform"), ("standard_normal", "norm")])
@pytest.mark.parametrize("shape", [(3, 5), (301, 333)])
def test_draws_follow_their_law_and_the_seed(method, law, shape):
    draw, again = (getattr(BulkGenerator(1), method) for _ in "ab")
    first, second = draw(shape), draw(shape)
    assert (first.shape, first.dtype) == (shape, np.float64)
    assert np.array_equal(first, again(shape))
    assert stats.kstest(first.ravel(), law).pvalue > 0.01
    flat, half = first.ravel(), first.size // 2
    for a, b in [(flat, second.ravel()), (flat[1:], flat[:-1]), (flat[:half], flat[-half:])]:
        assert stats.pearsonr(a, b).pvalue > 0.001


@pytest.mark.parametrize(("method", "law"), [("uniform", "uniform"), ("normal", "norm")])
def test_each_column_may_have_its_own_place_and_spread(method, law):
    places, spreads = np.array([-5.0, 0, 7]), np.array([1, 0.1, 30])
    second = places + spreads if method == "uniform" else spreads
    draw = getattr(BulkGenerator(1), method)
    numbers = draw(places, second, (5000, 3))
    assert stats.kstest(((numbers - places) / spreads).ravel(), law).pvalue > 0.01
    assert not np.array_equal(
        numbers, getattr(np.random.default_rng(1), method)(places, second, (5000, 3))
    )
    for refused in [(0, -1), (0, np.ones(4))]:
        with pytest.raises(ValueError, match=r"< 0|broadcast"):
            draw(*refused, (5000, 3))
