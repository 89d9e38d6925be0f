import numpy as np
import pytest
from experimenting import go

from contsat.experiments.histories import evaluation_grid, thinned


def best_at(evaluations, history):
    return min((best for spent, _, best in history if spent <= evaluations), default=None)


@pytest.mark.parametrize("last", [1, 2, 10, 999, 1000, 80_000])
def test_a_longer_grid_has_the_points_of_a_shorter_one(last):
    grid = evaluation_grid(last)
    assert (grid[0], grid[-1]) == (1, last)
    assert set(grid[:-1]) <= set(evaluation_grid(10**6))


def test_a_thinned_history_is_exact_on_the_grid():
    spent = np.unique(np.random.default_rng(1).integers(80, 10**5, 2000)).tolist()
    history = [(n, n / 1000, 1 / n) for n in spent]
    kept = thinned(history)
    assert len(kept) <= 16 * 3 + 3
    assert (kept[0], kept[-1]) == (history[0], history[-1])
    for point in evaluation_grid(10**6):
        assert best_at(point, kept) == best_at(point, history)


@pytest.mark.parametrize("length", [0, 1, 32])
def test_a_short_history_stays_whole(length):
    history = [(1000 + n, 0.5, -n) for n in range(length)]
    assert thinned(history) == history


def test_only_the_line_of_a_pure_run_has_a_history_of_its_cost(folder, in_process):
    algorithms = "pso:pure[population=10],pso:weighted,walksat"
    rows = go("suite/uuf50-218.cnf", algorithms, runs=1, max_evals=20_000).rows()
    pure, *others = sorted(rows, key=lambda row: row["algorithm"])
    assert pure["cost_history"][0][0] == 10
    assert pure["cost_history"][0][2] > pure["cost_history"][-1][2] == pure["cost"]
    assert [row["cost_history"] for row in others] == [None, None]
