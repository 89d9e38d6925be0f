"""A step of each algorithm, worked by hand."""

import numpy as np
import pytest

from contsat.baselines.evolutionary import bpso, cga, gasat, waga
from contsat.baselines.evolutionary import cga as memetic
from contsat.baselines.evolutionary import climber as moves
from contsat.baselines.evolutionary import evaluator as breeding
from contsat.baselines.evolutionary.climber import Climber, MoveRule

# No model. With all false, clauses 0, 1 and 2 are violated and the flips gain 2, 1, 0 and -1.
KNOT = [[1, 2], [1, 3], [1], [-1, 4], [-3, 2], [-4, -1], [-4, 3]]


def bits(*rows):
    return np.array([[bit == "1" for bit in row] for row in rows])


def log_of_moves(climber, rule, count):
    log = np.empty((count, 4))
    assert moves.move_until(climber.state, rule, np.zeros((count, 3)), log, 1000) == count
    return log


@pytest.mark.parametrize(
    ("tenure", "moved", "costs"), [(0, [0, 1, 1], [1, 1, 1]), (2, [0, 1, 2], [1, 1, 1])]
)
def test_tabu_search_takes_the_best_move_that_is_not_tabu(evaluator_on, tenure, moved, costs):
    climber = Climber(evaluator_on(KNOT))
    climber.place(np.full(4, -1.0))
    assert climber.state.gains.tolist() == [2, 1, 0, -1]
    log = log_of_moves(climber, MoveRule(tenure=tenure), 3)
    assert log[:, moves.LOG_VARIABLE].tolist() == moved
    assert log[:, moves.LOG_COST].tolist() == costs


@pytest.mark.parametrize(("lowest", "moved"), [(2, 0), (1, 1)])
def test_a_tabu_move_is_allowed_only_to_beat_the_lowest_cost(evaluator_on, lowest, moved):
    climber = Climber(evaluator_on(KNOT))
    climber.place(np.full(4, -1.0))
    climber.state.free_from[0], climber.state.record[moves.LOWEST] = 9, lowest
    assert log_of_moves(climber, MoveRule(), 1)[0, moves.LOG_VARIABLE] == moved


@pytest.mark.parametrize(
    ("wanted", "variables", "tenure"), [(None, 100, 5), (9, 4, 3), (None, 1, 0)]
)
def test_the_tenure_is_a_twentieth_and_leaves_a_variable_free(wanted, variables, tenure):
    assert gasat.tabu_tenure(wanted, variables) == tenure


def test_gasat_corrects_the_clauses_that_both_parents_violate(evaluator_on):
    # Variable 2 gains 2 in each parent and mends both shared clauses; 1 and 3 gain less.
    climber = Climber(evaluator_on([[1, 2], [2, 3], [-1, 3], [4], [-4, 5]]))
    first, second = np.array([[-1.0, -1, -1, -1, -1], [-1, -1, -1, 1, -1]])
    children = {tuple(gasat.cross(first, second, climber)) for _ in range(30)}
    assert children == {(-1, 1, -1, -1, -1), (-1, 1, -1, 1, -1)}


def test_gasat_pairs_parents_that_differ(evaluator_on):
    points, evaluator = np.array([[1.0, 1], [1, 1], [1, -1], [-1, -1]]), evaluator_on(KNOT)
    pairs = {gasat.choose_parents(points, np.arange(3), 1, evaluator) for _ in range(60)}
    assert pairs == {(0, 2), (1, 2), (2, 0), (2, 1)}


def test_a_continuous_move_is_judged_by_unisat(evaluator_on):
    climber = Climber(evaluator_on([[1, 2], [-1]]), continuous=True)
    climber.opposite = lambda _: np.array([-0.25, 0.5])
    climber.place(np.array([0.5, -0.5]))
    # The cost is 0.5 * 1.5 + 1.5; the moves lead to 1.25 * 1.5 + 0.75 and to 0.5 * 0.5 + 1.5.
    assert climber.state.record[moves.COST] == 2.25
    assert climber.state.gains.tolist() == [-0.375, 0.5]
    assert log_of_moves(climber, MoveRule(), 1).tolist() == [[1, 0.5, 1.75, 1]]


def test_a_splice_takes_the_middle_from_the_second_parent():
    first, second = bits("0000", "1111"), bits("1111", "0000")
    children = breeding.splice(first, second, np.array([1, 2]), np.array([3, 2]))
    assert children.tolist() == bits("0110", "1111").tolist()


def test_sat_waga_keeps_the_best_and_raises_the_weights_that_it_violates(evaluator_on):
    # Both children are 1111, the opposite of the best, and violate only clause 5.
    evaluator, rows = evaluator_on(KNOT), bits("0001", "0000")
    parameters = waga.WagaParameters(parents=1, mutation=1)
    rows, costs = waga.generation(rows, np.array([4.0, 3.0]), parameters, evaluator)
    assert rows.tolist() == bits("1111", "1111").tolist()
    assert evaluator.weights.tolist() == [1, 1, 1, 1, 1, 1.1, 1]
    assert (costs.tolist(), evaluator.run.budget.evaluations) == ([1.1, 1.1], 2)


def test_a_particle_is_pulled_toward_both_bests():
    draws = np.array([[[0.5] * 3], [[0.25] * 3], [[0.81, 0.38, 0.98]]])
    rows, velocities = bpso.fly(
        bits("010"),
        np.array([[0, 0, 3.5]]),
        bits("111"),
        bits("101")[0],
        draws,
        bpso.BpsoParameters(),
    )
    # The chances are 0.818, 0.378 and 0.982.
    assert velocities.tolist() == [[1.5, -0.5, 4]]
    assert rows.tolist() == bits("101").tolist()


@pytest.mark.parametrize(
    ("cell", "population", "around"),
    [(0, 12, [0, 8, 4, 3, 1]), (7, 12, [7, 3, 11, 6, 4]), (4, 5, [4, 4, 4, 3, 0])],
)
def test_neighbours_wrap_around_the_torus(cell, population, around):
    assert cga.neighbours(np.array([cell]), np.arange(5), population).tolist() == around


@pytest.mark.parametrize("start", ["0000", "1111"])
def test_a_cell_keeps_the_better_of_itself_and_its_child(evaluator_on, start):
    evaluator, parameters = evaluator_on(KNOT), cga.CgaParameters(mutation=1)
    rows = bits(start)
    rows, costs = cga.generation(
        rows, evaluator.weigh(rows), parameters, evaluator, evaluator.evaluate
    )
    assert (rows.tolist(), costs.tolist()) == (bits("1111").tolist(), [2])
    assert evaluator.weights.tolist() == [1, 1, 1, 1, 1, 2, 1]


def test_cma_sat_replaces_a_child_by_the_best_of_its_walk(evaluator_on):
    # Variable 1 gains most in each violated clause.
    evaluator, children = evaluator_on(KNOT), bits("0000")
    evaluator.weights[3] = 7
    costs = memetic.local_search(
        memetic.MemeticParameters(flips=1, noise=0), Climber(evaluator), children
    )
    assert (children.tolist(), costs.tolist()) == (bits("1000").tolist(), [7])
    assert evaluator.run.budget.evaluations == 2
