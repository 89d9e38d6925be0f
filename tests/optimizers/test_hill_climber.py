from numpy.testing import assert_allclose

import contsat


def test_one_coordinate_takes_a_normal_step(started, dice):
    climber = started("hill-climber", [[1, 2, 3]], [5])
    climber.rng = dice(0.5, -1.5)
    assert_allclose(climber.ask(0), [[1, 0.5, 3]])


def test_a_flip_goes_to_the_farther_bound(started, dice):
    climbers = started("hill-climber", [[1, 7], [1, 7]], [5, 5], step="flip")
    climbers.rng = dice([0.2, 0.7])
    assert climbers.ask(0).tolist() == [[10, 7], [1, 0]]


def test_it_keeps_what_is_no_worse(started):
    climber = started("hill-climber", [[1]], [5])
    for point, cost, kept in ((2, 6, 1), (3, 5, 3), (4, 4, 4)):
        climber.tell([[point]], [cost])
        assert climber.points.tolist() == [[kept]]


def test_on_a_formula_it_flips(instances):
    options = {"seed": 1, "max_evals": 2000, "trace": True}
    result = contsat.solve(instances / "uuf50-218.cnf", "hill-climber:pure", **options)
    first, last = result.trace.points[[0, -1]]
    assert {*last[last != first].tolist()} == {-1, 1}
