import re

import pytest

from contsat import solve, solve_maxsat
from contsat.core.labels import MODES
from contsat.optimizers.registry import OPTIMIZERS
from contsat.solving.algorithms import labels, names
from contsat.solving.methods import choose

FLAGS = {"sat": [], "maxsat": ["--maxsat"]}


def defaults_under(mode, entry):
    """As a reader takes them: the optimizer's own, and over those the mode's."""
    own, *sections = entry.split("\n  with ")
    lines = own + "".join(each for each in sections if each.startswith(mode))
    return dict(re.findall(r"(?m)^  (\w+) = (\S+)", lines))


@pytest.mark.parametrize("task", FLAGS)
def test_the_list_has_every_label_and_parameter_in_80_columns(run, task):
    text = run("algorithms", *FLAGS[task]).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert re.findall(r"(?m)^(\S+): ", text) == [*names(task), *OPTIMIZERS, "external:COMMAND"]
    said = " ".join(text.split())
    for label in labels(task):
        assert label in said
        assert all(each.about in said for each in choose(task, label).parameters.values())


def test_solve_takes_every_label_in_the_plain_list(run):
    listed = ", ".join(re.findall(r"(?m)^  labels: (.*)", run("algorithms").stdout)).split(", ")
    assert [choose("sat", label).label for label in listed] == listed


def test_each_mode_shows_its_own_gain(run):
    for name, weighted in (("de", "0.3"), ("gbmo", "automatic")):
        for entry in run("algorithms", name).stdout.split("For MaxSAT"):
            gains = [defaults_under(mode, entry).get("gain") for mode in MODES]
            assert gains == ["automatic", None, weighted]


@pytest.mark.parametrize("name", ["gbmo", "pso", "ica", "ga", "de"])
@pytest.mark.parametrize("mode", MODES)
def test_the_defaults_shown_are_those_that_apply(run, unsatisfiable, name, mode):
    entries = run("algorithms", name).stdout.split("For MaxSAT")
    for search, entry in zip((solve, solve_maxsat), entries, strict=True):
        shown = {k: v for k, v in defaults_under(mode, entry).items() if v != "automatic"}
        implied, given = (
            search(unsatisfiable, name + mode, seed=1, max_evals=2000, settings=settings)
            for settings in ({}, shown)
        )
        assert [step[::2] for step in implied.history] == [step[::2] for step in given.history]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("PSO", "pso:"),
        ("gbmo:weighted[population=9]", "gbmo:"),
        ("survey+descent", "survey:"),
        ("external", "external:COMMAND:"),
        ("external:solver {file}", "external:COMMAND:"),
        ("examples/cross_entropy.py:CrossEntropy", "examples/cross_entropy.py:CrossEntropy:"),
    ],
)
def test_one_algorithm_by_name(run, name, start, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)
    entry, _ = run("algorithms", name).stdout.partition("For MaxSAT")[0].split("\n\n")
    assert entry.startswith(start)


def test_an_algorithm_is_shown_for_the_tasks_that_it_does(run, refusal):
    assert "\nhybrid: " in run("algorithms", "hybrid").stdout.partition("For MaxSAT")[2]
    assert "contsat solve" not in run("algorithms", "RC2").stdout
    assert "MaxSAT" not in run("algorithms", "walksat").stdout
    assert "not for MaxSAT" in refusal("algorithms", "walksat", "--maxsat")
    assert "unknown algorithm 'gmbo'; choose from" in refusal("algorithms", "gmbo")
