"""Every optimizer tells a minimum near a bound from one on it."""

import numpy as np
import pytest

from contsat import AskTell, minimize
from contsat.optimizers.registry import OPTIMIZERS
from contsat.solving.methods import choose

TOP = 1e6
# These resolve no more than about 1e-4 of a box anywhere, so their minimum lies further in.
COARSE = {"ae", "ga", "hgslf", "kgmo"}
both_ends = pytest.mark.parametrize("end", [0, TOP])
every_searcher = pytest.mark.parametrize(
    "algo", [name for name in OPTIMIZERS if name not in ("random", "hill-climber", "gbmo-literal")]
)


def inside(end, gap):
    return abs(end - gap)


def bowl(centre):
    return lambda x: ((x - centre) ** 2).sum(axis=1)


def run(fun, algo, dimensions, seed=0, **options):
    options = {"max_evals": 12_000, "vectorized": True} | options
    return minimize(fun, [(0, TOP)] * dimensions, algo, seed=seed, **options).x


@pytest.mark.parametrize("integrality", [None, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_default_finds_40(integrality, seed):
    best = minimize(
        lambda x: (x[0] - 40) ** 2, [(0, TOP)], integrality=integrality, seed=seed, max_evals=8000
    )
    assert best.x[0] == pytest.approx(40)


@every_searcher
@both_ends
@pytest.mark.parametrize("dimensions", [1, 3])
def test_a_minimum_near_a_bound(algo, end, dimensions):
    gap = 2000 if algo in COARSE else 40
    centre = inside(end, gap)
    search = AskTell([(0, TOP)] * dimensions, algo, seed=1, max_evals=12_000)
    while not search.done:
        search.tell(points := search.ask(), bowl(centre)(points))
    for x in (search.x, run(bowl(centre), algo, dimensions)):
        assert x == pytest.approx(centre, abs=gap / 4)


@every_searcher
@both_ends
def test_a_constraint_that_binds_near_a_bound(algo, end):
    # `ica` is not stuck, but takes longer than this run to hit so small a region.
    gap = 2000 if algo in {*COARSE, "ica"} else 40
    rule = {"type": "ineq", "fun": lambda x: gap - abs(x[:, 0] - end)}
    x = run(bowl(inside(end, 2 * gap)), algo, 1, constraints=rule, max_evals=8000)
    assert x == pytest.approx(inside(end, gap), abs=gap / 4)


@every_searcher
@both_ends
def test_a_minimum_on_a_bound(algo, end):
    x = run(lambda x: np.abs(x - end).sum(axis=1), algo, 3)
    # `ae` reflects at the walls, so it comes only as near as it does to any point.
    assert x == pytest.approx(end, abs=500 if algo == "ae" else 1e-6)


@pytest.mark.parametrize(("algo", "gap"), [("gsa", 40), ("hgslf", 100)])
def test_gravity_leaves_no_coordinate_of_many_on_a_wall(algo, gap):
    assert run(bowl(gap), algo, 10, max_evals=30_000) == pytest.approx(gap, abs=gap / 2)


def test_no_seed_leaves_the_genetic_algorithm_on_a_wall():
    def misses(walls):
        options = {"settings": {"walls": walls}, "max_evals": 16_000}
        return sum(abs(run(bowl(4), "ga", 1, seed, **options)[0] - 4) > 1 for seed in range(25))

    assert misses("midpoint") == 0 < misses("clip")


@pytest.mark.parametrize("algo", ["ga", "gsa", "hgslf"])
@pytest.mark.parametrize("mode", [":pure", ":weighted", "+descent"])
def test_on_a_formula_all_are_clipped(algo, mode):
    assert choose("sat", algo + mode).parameters["walls"].default == "clip"
