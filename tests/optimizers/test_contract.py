"""What every optimizer in the registry promises."""

import functools
import itertools
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from manual import DOCS, read

from contsat.core.parameters import configure, declared
from contsat.errors import ContsatError
from contsat.optimizers.box import LARGEST_BOUND, Box
from contsat.optimizers.driver import drive
from contsat.optimizers.registry import OPTIMIZERS
from contsat.runtime.budget import Budget

BOX = Box([-5, 0, 100], [5, 0.001, 300])
BOXES = {
    "uneven": BOX,
    "line": Box([2], [3]),
    "one free coordinate": Box([1, 2, 3], [1, 4, 3]),
    "one fixed coordinate": Box([1, 2, 3], [2, 2, 4]),
    "point": Box([1, 2], [1, 2]),
    "huge": Box([-LARGEST_BOUND] * 2, [LARGEST_BOUND] * 2),
    "tiny": Box([0, 0], [1e-320, 1e-300]),
}
LEARNERS = [name for name in OPTIMIZERS if name != "random"]
every_optimizer = pytest.mark.parametrize("name", OPTIMIZERS)


def cone(points):
    return np.abs(points - 1).sum(axis=1)


def build(name, box=BOX, seed=1, **settings):
    algorithm = OPTIMIZERS[name]
    return algorithm(box, configure(algorithm.Parameters, settings), np.random.default_rng(seed))


def search(optimizer, evaluations, function=cone):
    """The outcome and every point evaluated, with the promises that hold of any run checked."""
    box, ask, seen = optimizer.box, optimizer.ask, []

    def checked_ask(progress):
        points = ask(progress)
        assert 1 <= len(points) <= optimizer.parameters.population
        assert np.isfinite(points).all()  # The driver would hide it.
        return points

    def evaluate(points):
        seen.extend(points.copy())
        return points, function(points)

    optimizer.ask = checked_ask
    budget = Budget(max_evaluations=evaluations)
    outcome = drive(optimizer, evaluate, budget)
    assert len(seen) == budget.evaluations == evaluations
    assert ((box.lower <= seen) & (seen <= box.upper)).all()
    return outcome, np.array(seen)


def extremes(parameter):
    """The ends of a parameter's range."""
    if parameter.kind is int:
        return parameter.low, parameter.low + 1, parameter.low + 2, min(parameter.high, 100)
    return parameter.choices or (parameter.low, parameter.high)


@every_optimizer
def test_the_seed_decides_every_point(name):
    first, again, other = (search(build(name, seed=seed), 1000)[1] for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@every_optimizer
@pytest.mark.parametrize("evaluations", [1, 79, 80, 81, 1003])
def test_spends_the_budget_exactly_and_returns_the_best_point_seen(name, evaluations):
    outcome, seen = search(build(name), evaluations)
    assert outcome.cost == cone(seen).min() == cone(outcome.point[None])[0]


@every_optimizer
@pytest.mark.parametrize("box", BOXES)
def test_keeps_to_any_box(name, box):
    outcome, _ = search(build(name, BOXES[box], population=12), 600)
    assert np.isfinite(outcome.cost)


@every_optimizer
@pytest.mark.parametrize(
    "values",
    [
        [np.nan],
        [np.inf],
        [-np.inf],
        [0.0],
        [7.0],
        [-3.0, -2.0, 0.0],
        [np.nan, 1.0],
        [0.0, 5e-324, 1e-320],
        [1e300, sys.float_info.max, -sys.float_info.max],
        [np.nan, np.inf, -np.inf, 0.0, 1e300, -1.0],
    ],
    ids=str,
)
def test_survives_any_costs(name, values):
    rng = np.random.default_rng(0)
    outcome, _ = search(build(name, population=12), 600, lambda p: rng.choice(values, len(p)))
    assert outcome.cost == min((v for v in values if not np.isnan(v)), default=np.inf)


@every_optimizer
def test_works_at_every_corner_of_its_parameters(name):
    parameters = declared(OPTIMIZERS[name].Parameters)
    corners = list(itertools.product(*map(extremes, parameters.values())))
    for index in np.random.default_rng(0).permutation(len(corners))[:60]:
        settings = dict(zip(parameters, corners[index], strict=True))
        box = list(BOXES.values())[index % len(BOXES)]
        outcome, _ = search(build(name, box, **settings), 12 * settings["population"])
        assert np.isfinite(outcome.cost), settings


@every_optimizer
def test_goes_on_after_its_schedule_has_ended(name):
    outcome = drive(
        build(name, population=4),
        lambda points: (points, cone(points)),
        Budget(),
        callback=lambda outcome: outcome.generations == 1300,
    )
    assert outcome.generations == 1300


@pytest.mark.parametrize("name", LEARNERS)
def test_adopts_points_that_were_moved(name):
    optimizer = build(name, Box([-1] * 4, [1] * 4))
    for generation in range(4):
        points = optimizer.ask(0)
        moved = np.full_like(points, 0.9 if generation else -0.9)
        optimizer.tell(moved, np.full(len(points), -generation))
    assert (optimizer.points == 0.9).all(axis=1).mean() >= 0.9


@every_optimizer
def test_leaves_alone_the_arrays_it_is_told(name):
    optimizer = build(name)
    for _ in range(4):
        points = BOX.clip(optimizer.ask(0))
        costs = cone(points)
        optimizer.tell(points, costs)
        assert not np.shares_memory(optimizer.points, points)
        assert not np.shares_memory(optimizer.costs, costs)


@every_optimizer
def test_refuses_bad_parameters(name):
    with pytest.raises(ContsatError, match="choose from population"):
        build(name, populace=3)
    for parameter in declared(OPTIMIZERS[name].Parameters).values():
        assert parameter.convert(parameter.default) == parameter.default
        for value in ("many", np.nan, parameter.low - 1, parameter.high + 1):
            with pytest.raises(ContsatError, match=f"^{parameter.name} must be"):
                build(name, **{parameter.name: value})


@every_optimizer
def test_needs_at_most_ten_copies_of_its_population(name):
    optimizer = build(name, Box(np.zeros(3000), np.ones(3000)))
    tracemalloc.start()
    try:
        drive(optimizer, lambda points: (points, points[:, 0]), Budget(max_evaluations=400))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 10 * optimizer.parameters.population * 3000 * 8


@every_optimizer
def test_a_large_population_needs_no_table_of_all_pairs(name):
    optimizer = build(name, population=2000)
    tracemalloc.start()
    try:
        drive(optimizer, lambda points: (points, cone(points)), Budget(max_evaluations=4000))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2000 * 2000 * 8 / 4


@functools.cache
def ellipsoid_cost(name, seed):
    rng = np.random.default_rng([seed, 8])
    rotation, shift = np.linalg.qr(rng.normal(size=(8, 8)))[0], rng.uniform(-4, 4, 8)
    return drive(
        build(name, Box([-5] * 8, [5] * 8), seed),
        lambda points: (points, ((points - shift) @ rotation) ** 2 @ np.logspace(0, 4, 8)),
        Budget(max_evaluations=30_000),
    ).cost


# Eq. 18 as printed throws every point of gbmo-literal into [0, 1), wherever the minimum is.
@pytest.mark.parametrize("name", [name for name in LEARNERS if name != "gbmo-literal"])
def test_beats_random_sampling_on_a_shifted_rotated_ellipsoid(name):
    shares = [ellipsoid_cost(name, seed) / ellipsoid_cost("random", seed) for seed in range(5)]
    assert np.median(shares) < 1 / 5


@every_optimizer
def test_the_manual_matches_the_declaration(name):
    algorithm = OPTIMIZERS[name]
    page = read(DOCS / "methods" / "optimizers.md")
    section = page.split(f"\n## `{name}`\n")[1].split("\n## ")[0]
    assert algorithm.__doc__.splitlines()[0] in section
    assert [line for line in section.splitlines() if line.startswith("| `")] == [
        f"| `{p.name}` | {p.default} | {p.allowed} | {p.about} |"
        for p in declared(algorithm.Parameters).values()
    ]


def test_the_layer_loads_neither_numba_nor_sat():
    code = "import sys, contsat.optimizers.registry, contsat.optimizers.driver; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "pysat", "contsat.formulas"} & set(loaded)
