import pytest
from click.testing import CliRunner
from rich.cells import cell_len

from contsat.cli.group import contsat
from contsat.solving import maxsat_algorithms as maxsat
from contsat.solving.algorithms import catalogue

LONG = ["pso:weighted[" + ",".join(f"p{n}=0.125" for n in range(14)) + "]", "語" * 70, "Q" * 200]


@pytest.mark.parametrize("columns", [40, 80])
def test_a_report_fits_the_terminal(journal, report, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    for name in LONG:
        for suite in (name, "s"):
            journal.sat(name, "UNKNOWN", algorithm=name, suite=suite, seconds=1.234e-7)
            journal.function(name, -1.23456e-100, algorithm=name, suite=suite)
        journal.error(name, name, 0, name, suite=name)
    text = report("--details", "--instances")
    assert max(map(cell_len, text.splitlines())) <= columns


def test_a_narrow_terminal_cuts_nothing(journal, report, monkeypatch):
    journal.sat(algorithm="Q" * 200)
    monkeypatch.setenv("COLUMNS", "1000")
    wide = report("--details")
    monkeypatch.setenv("COLUMNS", "20")
    narrow = report("--details")
    assert narrow.count("Q") % 200 == 0 < narrow.count("Q")
    assert {word for word in wide.split() if word[0] not in "Q-"} <= set(narrow.split())


def algorithms(*words):
    return CliRunner().invoke(contsat, ["algorithms", *words], catch_exceptions=False)


def test_the_algorithms_fit_80_columns_with_nothing_cut():
    text = algorithms().stdout
    assert max(map(len, text.splitlines())) <= 80
    said = " ".join(text.split())
    assert all(each.about in said for entry in catalogue() for each in entry.parameters.values())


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
def test_one_algorithm_by_name(name, start, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)
    entry, _ = algorithms(name).stdout.partition("For MaxSAT")[0].split("\n\n")
    assert entry.startswith(start)


def test_the_algorithms_for_maxsat_are_listed_too():
    everything = algorithms("--maxsat").stdout
    for entry in maxsat.catalogue():
        alone = algorithms(entry.name).stdout
        assert all(each.about in " ".join(alone.split()) for each in entry.parameters.values())
        is_optimizer = len(entry.labels) > 1
        assert f"\n{'NAME' if is_optimizer else entry.name}: " in alone.partition("For MaxSAT")[2]
    assert "\nrc2: " in everything
    assert "\nwalksat: " not in everything
    assert max(map(len, everything.splitlines())) <= 80
    assert "not for MaxSAT" in algorithms("walksat", "--maxsat").stderr
    assert "contsat solve" not in algorithms("RC2").stdout
    assert "MaxSAT" not in algorithms("walksat").stdout


def test_an_unknown_algorithm_is_refused():
    outcome = algorithms("gmbo")
    assert outcome.exit_code == 2
    assert "unknown algorithm 'gmbo'; choose from" in outcome.stderr
