import io
import sys

import numpy as np
import pytest

from contsat import WeightedFormula, read_dimacs, solve, solve_maxsat
from contsat.formulas.clauses import Clauses
from contsat.generation.ksat import random_ksat
from contsat.relaxation.blocks import FEWEST, SWEEPS
from contsat.relaxation.descent import search
from contsat.relaxation.descent.active.point import PULL, best_score, new_point
from contsat.relaxation.descent.active.sweep import move_to, sweep_until
from contsat.relaxation.descent.constants import (
    ACTIVE,
    ACTIVE_SOFT,
    LEARNING,
    SLICED_RANDOM,
    ActiveConstants,
    Strategy,
)
from contsat.relaxation.descent.descent import Descent
from contsat.relaxation.descent.soft import islands
from contsat.relaxation.descent.soft.crossover import Incumbent, new_incidence
from contsat.relaxation.descent.soft.layout import lay_out_soft
from contsat.relaxation.descent.terms import PAIR, TRIPLE
from contsat.simd.fixed import ROW

GOING = np.zeros(1, np.bool_)
VARIABLES = 40
# Neither weights nor pull move, and only the first sweep has noise.
STILL = ActiveConstants(200.0, 0.0, 10**9, 0.0, 0.0, 0.0, 0.0, 1e9)


def mixed(seed, *counts):
    """So many clauses of each length, from 1 up."""
    return [
        clause
        for k, count in enumerate(counts, 1)
        for clause in random_ksat(VARIABLES, count, k=k, seed=seed + k)
    ]


def as_they_are(clauses):
    literals = [2 * abs(each) - 2 + (each < 0) for clause in clauses for each in clause]
    offsets = np.cumsum([0, *map(len, clauses)], dtype=np.uint32)
    return Clauses(VARIABLES, np.array(literals, np.uint32), offsets)


class Probe:
    """A point, with its terms as lists of literals."""

    def __init__(self, hard, soft=([VARIABLES],)):
        hard, soft = as_they_are(hard), as_they_are(soft)
        costs = np.arange(1, soft.size + 1, dtype=np.uint64)
        self.incidence = new_incidence(hard, soft, costs)
        self.terms, weights = terms, _ = lay_out_soft(hard, soft, costs, GOING, None, plain=True)
        self.point = new_point(terms, VARIABLES, [1], weights.first, weights.exact)
        lengths = [*np.diff(terms.bounds), *[2] * terms.count_of(PAIR)]
        lengths += [3] * terms.count_of(TRIPLE)
        self.clauses = np.split(
            terms.members.astype(int) // ROW, np.cumsum(lengths, dtype=int)[:-1]
        )
        self.is_hard = self.point.costs == 0

    def sweep(self, constants, sweeps=1):
        self.point.record[FEWEST], goal = sys.maxsize, self.point.record[:1] + sweeps
        sweep_until(self.terms, constants, self.point, goal, 10**15, GOING)

    def values(self, falsity):
        return np.array([abs(falsity[c >> 1] - (c & 1)).prod() for c in self.clauses])

    def slope(self, falsity, variable, weights):
        """The objective is linear along the axis."""
        ends = np.tile(falsity, (2, 1)).astype(float)
        ends[:, variable] = 0, 1
        return weights @ (self.values(ends[1]) - self.values(ends[0]))

    @property
    def hard_weights(self):
        return self.point.weight[self.is_hard]


def dense(seed=0):
    return Probe(mixed(seed, 1, 25, 110, 40, 20), mixed(seed + 9, 12, 15, 15, 10))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("step", [0.7, 200.0])
def test_slopes_counts_and_costs_stay_true_wherever_the_point_goes(seed, step):
    probe = (
        dense(seed) if seed % 2 else Probe(mixed(seed, 1, 9, 30, 20), mixed(seed, 12, 15, 40, 9))
    )
    point, inside = probe.point, 0
    for sweeps in (1, 2, 30, 7):
        probe.sweep(ACTIVE_SOFT._replace(step=step, noise=0.3, period=3), sweeps)
        if sweeps == 30:
            move_to(probe.terms, point, np.arange(VARIABLES) % 3 == 0)
        probe.sweep(STILL._replace(step=step))
        for slopes, chosen in zip(point.slopes.reshape(2, -1), (1, 0), strict=True):
            weights = point.weight * (probe.is_hard == chosen)
            expected = [probe.slope(point.falsity, each, weights) for each in range(VARIABLES)]
            assert slopes[:VARIABLES] == pytest.approx(expected, abs=1e-3)
        violated = probe.values((point.falsity > 0.5).astype(float)) > 0
        count = violated[probe.is_hard].sum()
        assert best_score(point) == (count, 0 if count else point.costs[violated].sum())
        assert np.array_equal(point.best, point.falsity[:VARIABLES] <= 0.5)
        inside += np.count_nonzero(point.falsity % 1)
    assert inside


@pytest.mark.parametrize("step", [0.5, 200.0])
def test_skipping_changes_nothing_in_a_sweep(step):
    probe = Probe(mixed(3, 1, 25, 110, 40, 20))
    point, rng = probe.point, np.random.default_rng(1)
    point.weight[:], point.numbers[PULL] = rng.uniform(0.5, 2, len(point.weight)), 1
    move_to(probe.terms, point, rng.random(VARIABLES) < 0.5)
    falsity = point.falsity.astype(float)
    for _ in range(4):
        probe.sweep(STILL._replace(step=step))
        for variable in range(VARIABLES):
            moved = falsity[variable] - step * probe.slope(falsity, variable, point.weight)
            falsity[variable] = np.rint(16 * np.clip(moved, 0, 1)) / 16
        assert np.array_equal(point.falsity, falsity)


def test_a_violated_term_takes_weight_from_the_heaviest_that_shares_a_literal():
    probe = Probe([[1], [1, 2], [1, 3], [4, 5], [-1, 6]])
    probe.point.weight[:5] = 1, 2, 4, 9, 9
    move_to(probe.terms, probe.point, np.isin(np.arange(1, VARIABLES + 1), [2, 3, 4]))
    probe.sweep(STILL._replace(step=1e-3, transfer=0.5, share=0.25))
    assert probe.hard_weights.tolist() == [2.5, 2, 2.5, 9, 9]


def test_a_violated_term_gains_and_grows():
    probe = Probe([[1], [2, 3]])
    move_to(probe.terms, probe.point, np.arange(VARIABLES) > 0)
    probe.sweep(STILL._replace(step=1e-3, gain=0.5, growth=0.25), 2)
    assert probe.hard_weights.tolist() == [1.75 * 1.25 + 0.5, 1]


def test_the_hard_weights_keep_a_mean_near_1_and_the_soft_ones_stay():
    probe = dense(1)
    soft = probe.point.weight[~probe.is_hard]
    probe.sweep(ACTIVE_SOFT, 5000)
    assert 0.99 < probe.hard_weights.mean() < 1.5
    assert probe.hard_weights.min() < 0.1
    assert np.array_equal(probe.point.weight[~probe.is_hard], soft)


@pytest.mark.parametrize(("noise", "moves"), [(0.0, False), (0.05, True)])
def test_only_noise_moves_a_variable_that_no_term_holds(noise, moves):
    probe = Probe([[1, 2]])
    move_to(probe.terms, probe.point, np.ones(VARIABLES, np.bool_))
    probe.sweep(STILL._replace(noise=noise))
    assert probe.point.falsity[2:VARIABLES].any() == moves


@pytest.mark.parametrize(("hard", "factor"), [([[1], [-40]], 1.5), ([[1], [-1]], 0.75)])
def test_the_pull_rises_while_the_point_is_feasible_and_falls_otherwise(hard, factor):
    probe = Probe(hard)
    before = probe.point.numbers[PULL]
    probe.sweep(STILL._replace(rise=0.5, fall=0.25), 3)
    assert probe.point.numbers[PULL] == pytest.approx(before * factor**3)


def test_a_limit_on_work_ends_the_sweeps():
    probe = dense(1)
    sweep_until(probe.terms, ACTIVE_SOFT, probe.point, np.array([10**6]), 10**6, GOING)
    assert 10 < probe.point.record[SWEEPS] < 5000


def test_a_point_that_falls_behind_goes_on_from_the_incumbent():
    probe = Probe([[1, 2]], [[-1], [-2]])
    values = np.random.default_rng(1).random(VARIABLES) < 0.5
    values[:2] = True, False
    worker = islands.ActiveWorker(probe.terms, probe.point, Incumbent(probe.incidence, values))
    probe.point.record[SWEEPS], probe.point.record[FEWEST] = 1, 1
    assert worker.advance(1, GOING) == 1
    assert np.array_equal(probe.point.best, values)


# It has too many binary clauses to count as random.
STRUCTURED = [*random_ksat(300, 800, seed=1, planted=True), *([v, 301 + v] for v in range(1, 300))]


@pytest.fixture
def idle_blocks(monkeypatch):
    def stand_still(descent, index, goal, end):
        descent.blocks[index].record[SWEEPS] = goal[0]

    monkeypatch.setattr(Descent, "_advance", stand_still)


def solve_structured(**options):
    return solve(STRUCTURED, "descent", seed=1, simplify=False, max_evals=50_000, **options)


def test_single_points_get_turns_whatever_the_threads(idle_blocks):
    results = [
        solve_structured(**each) for each in ({"threads": 1}, {"threads": 3}, {"trace": True})
    ]
    assert len({(tuple(each.model), each.evaluations) for each in results}) == 1


def test_they_get_none_if_a_constant_is_set_or_memory_is_short(idle_blocks, monkeypatch):
    assert solve_structured(settings={"noise": 0.1}).status == "UNKNOWN"
    monkeypatch.setattr(search, "has_room_for", lambda *_: False)
    assert solve_structured().status == "UNKNOWN"


@pytest.mark.parametrize("other", [{"active": ACTIVE}, {"sliced": SLICED_RANDOM}])
def test_no_sweep_that_sees_only_clauses_runs_beside_a_row(other, idle_blocks, monkeypatch):
    # The clauses make two of the row's literals true, and the row is a simplex and no term.
    text = "+1 x1 +1 x2 >= 1;\n+1 x3 +1 x4 >= 1;\n-1 x1 -1 x2 -1 x3 -1 x4 >= -1;\n"
    monkeypatch.setattr(search, "choose_strategy", lambda *_: Strategy((LEARNING,), **other))
    options = {"simplify": False, "population": 256, "max_evals": 200_000}
    assert solve(read_dimacs(io.StringIO(text)), "descent", **options).status == "UNKNOWN"


def test_on_maxsat_they_alone_can_reach_the_optimum(monkeypatch):
    def stand_still(worker, sweeps, halt):
        worker._batch.block.record[SWEEPS] += sweeps
        return sweeps

    soft = mixed(5, 20, 20)
    formula = WeightedFormula.from_clauses(mixed(4, 0, 10, 90), soft, range(1, len(soft) + 1))
    monkeypatch.setattr(islands.IslandWorker, "advance", stand_still)
    found = solve_maxsat(formula, "descent", seed=1, max_evals=50_000)
    assert found.cost == solve_maxsat(formula, "rc2").cost
