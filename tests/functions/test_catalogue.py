import pickle

import numpy as np
import pytest
from manual import DOCS, read

from contsat.errors import ContsatError
from contsat.functions.catalogue import listing, problem


def test_every_name_and_alias_means_one_problem_in_any_case():
    names = [(name, entry.name) for entry in listing() for name in (entry.name, *entry.aliases)]
    assert len(dict(names)) == len(names)
    assert [(name, problem(name.upper()).name) for name, _ in names] == names


def test_the_manual_names_every_problem():
    manual = read(DOCS / "reference" / "minimize.md")
    assert [entry.name for entry in listing() if f"`{entry.name}`" not in manual] == []


@pytest.mark.parametrize(
    ("name", "function", "dimensions", "box"),
    [
        ("gbmo:f2", "rastrigin", 30, [-10, 10]),
        ("gbmo:f4", "griewank", 30, [-600, 600]),
        ("gbmo:f7", "zakharov", 2, [-5, 10]),
        ("kgmo:f9", "rastrigin", 30, [-5.12, 5.12]),
        ("kgmo:f18", "goldstein-price", 2, [-5, 5]),
        ("hgslf:f8", "schwefel-2.26", 30, [-500, 500]),
        ("qgsa:f5", "rosenbrock", 30, [-5, 10]),
        ("qgsa:f7", "quartic", 30, [-1.28, 1.28]),
        ("ae:f3", "rosenbrock", 2, [-2, 2]),
    ],
)
def test_a_papers_number_gives_its_function_in_its_box(name, function, dimensions, box):
    task, point = problem(name), np.linspace(0.1, 0.9, dimensions)
    assert task.bounds.tolist() == [box] * dimensions
    assert task(point) == problem(function, dimensions)(point)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("spear", {}, "unknown function 'spear'; choose from sphere, "),
        (None, {}, "unknown function None"),
        ("gbmo:f8", {}, "choose from gbmo:f1, .*gbmo:f7$"),
        ("booth", {"dim": 5}, "booth must be 2, not 5"),
        ("tersoff-b", {"dim": 10}, "6 to 600 in steps of 3, not 10"),
        ("rosenbrock", {"dim": 1}, "2 to 100000, not 1"),
        ("sphere", {"dim": 0}, "1 to 100000, not 0"),
        ("sphere", {"dim": 10**30}, "1 to 100000, not 1000"),
        ("sphere", {"dim": 2.5}, "dim must be a whole number"),
        ("sphere", {"seed": -1}, "seed must be a whole number, 0 or more"),
        ("sphere", {"shift": "no"}, "shift must be True or False"),
        ("g1", {"shift": True}, "g1 cannot be shifted: its constraints"),
        ("lennard-jones", {"shift": True}, "cannot be shifted: moving all its atoms"),
        ("griewank-misprint", {"dim": 41, "shift": True}, "in 41 dimensions is unknown"),
    ],
)
def test_a_bad_request_names_its_cause(name, options, message):
    with pytest.raises(ContsatError, match=message):
        problem(name, **options)


def test_noise_changes_with_each_call_and_repeats_with_the_seed():
    first, again, other = (problem("f7", 2, seed=seed) for seed in (1, 1, 2))
    values = [first([0, 0]) for _ in range(3)]
    assert len(set(values)) == 3
    assert again(np.zeros((3, 2))).tolist() == values
    assert other([0, 0]) != values[0]


@pytest.mark.parametrize(
    ("name", "shift"),
    [("f7", True), ("f8", True), ("f21", False), ("g6", False), ("tersoff-b", False)],
)
def test_a_problem_can_be_sent_to_another_process(name, shift):
    task = problem(name, shift=shift)
    copy, point = pickle.loads(pickle.dumps(task)), task.bounds[:, 0] / 2 + 1
    assert copy(point) == task(point)


def test_a_problem_takes_one_point_or_rows():
    booth = problem("booth")
    assert type(booth([0, 0])) is float
    assert booth([[0, 0], [1, 3]]).tolist() == [74, 0]


@pytest.mark.parametrize("x", [1, [1, 2, 3], [[[1, 2]]], [[1, 2], [3]], "ab", None])
def test_a_point_of_the_wrong_shape_is_refused(x):
    with pytest.raises(ContsatError, match="booth takes a point of 2 numbers"):
        problem("booth")(x)
