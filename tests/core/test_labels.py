import pytest

import contsat
from contsat.core.labels import join_label, split_label

HARD = [[1, 2], [-1, 2], [1, -2], [-1, -2]]


def test_a_label_is_split_as_it_was_joined():
    label = join_label("dir[1]/own.py:Own:pure", {"c2": 1.5, "c1": "x"})
    assert label == "dir[1]/own.py:Own:pure[c1=x,c2=1.5]"
    assert split_label(label, {"s": 1}) == (
        "dir[1]/own.py:Own:pure",
        {"c1": "x", "c2": "1.5", "s": 1},
    )


def test_an_external_command_keeps_its_brackets():
    assert split_label("external:solver [a=1]", {}) == ("external:solver [a=1]", {})


@pytest.mark.parametrize(
    "label", ["pso:pure[c1=2.0,population=7]", " PSO:pure [ c1 = 2, population=7 ] "]
)
def test_a_label_with_settings_runs_wherever_an_algorithm_is_named(label, instances):
    settings, file = {"c1": 2, "population": 7}, instances / "uuf50-218.cnf"
    options = {"seed": 1, "max_evals": 700}
    expected = contsat.solve(file, "pso:pure", settings=settings, **options)
    assert contsat.solve(file, label, **options).cost == expected.cost
    assert contsat.solve(file, "pso:pure", **options).cost != expected.cost
    sphere = contsat.problem("sphere")
    lowest = contsat.minimize(sphere, algo="pso", settings=settings, **options).fun
    assert contsat.minimize(sphere, algo=label, **options).fun == lowest
    assert len(contsat.AskTell([(0, 1)], label).ask()) == 7


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        ("pso[c1]", "give settings as in"),
        ("pso[c1=1,c1=2]", "c1 is given twice"),
        ("pso[c2=1]", "c2 is given twice"),
        ("pso[c3=1]", "unknown parameter 'c3'"),
    ],
)
def test_a_bad_label_is_refused(label, cause):
    with pytest.raises(contsat.ContsatError, match=cause):
        contsat.solve(HARD, label, settings={"c2": 2})
