import numpy as np
import pytest

from contsat.optimizers.constraints import DynamicPenalty, FeasibilityFirst, penalty_factor


def tell(handling, values, violations, kept=(), progress=0):
    column = np.array(violations, float)[:, None]
    return handling.next_costs(np.array(values, float), column, list(kept), progress)


def test_feasible_points_cost_their_values_and_the_rest_follow_by_violation():
    values, violations = [5, 7, -9, np.inf, -99, np.inf, 0], [0, 0, 3, 1e-300, 3, 0, np.inf]
    costs = tell(FeasibilityFirst(), values, violations)
    assert costs.tolist() == [5, 7, 9, 8, 9, np.inf, np.inf]


def test_kept_infeasible_points_stay_behind_new_feasible_ones():
    handling = FeasibilityFirst()
    kept = tell(handling, [1, 0], [0, 1])
    (new,) = tell(handling, [1e30], [0], [kept])
    assert kept[0] == 1 < new == 1e30 < kept[1]


def test_equal_values_part_when_the_slack_closes_and_the_lowest_cost_does_not_rise():
    handling = FeasibilityFirst()
    kept = tell(handling, [9, 1, 1, *[0] * 7], [0, 0.2, 0.1, *[1] * 7])
    assert kept[:3].argmax() == 0
    lowest = kept.min()
    tell(handling, [0], [2], [kept], progress=1)
    assert lowest == kept[0] < kept[2] < kept[1] < kept[3]


def test_equation_18_worked_by_hand():
    broken = np.array([[0, 0], [0.0005, 0.001], [0.1, 0.5], [1, 3], [1e200, np.inf]])
    assert penalty_factor(broken) == pytest.approx([0, 0.005 + 0.02, 10 + 50, 300 + 2700, np.inf])


def test_kept_costs_grow_with_the_generation():
    penalty = DynamicPenalty()
    kept = penalty.next_costs(np.array([1.0, 2.0]), np.array([[0], [0.5]]), [])
    assert kept.tolist() == [1, 52]
    for _ in range(3):
        new = penalty.next_costs(np.array([3.0]), np.array([[0.1]]), [kept])
    assert (kept.tolist(), new.tolist()) == ([1, 2 + 8 * 50], [3 + 8 * 10])
