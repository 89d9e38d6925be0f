import importlib
import json
import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import contsat
from contsat.core.revisions import REVISIONS

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "docs" / "results"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    monkeypatch.delenv("CONTSAT_SATLIB", raising=False)
    return importlib.import_module("reproduce")


@pytest.fixture
def reproduce(script, tmp_path, monkeypatch):
    """The command, on a copy of the manual and of its measurements."""
    monkeypatch.setattr(script, "MEASURED", shutil.copytree(script.MEASURED, tmp_path / "measured"))
    monkeypatch.setattr(script.pages, "DOCS", shutil.copytree(RESULTS, tmp_path / "docs"))

    def run(*arguments, exit_code=0):
        outcome = CliRunner().invoke(script.main, ["--out", str(tmp_path / "runs"), *arguments])
        assert outcome.exit_code == exit_code, (outcome.output, outcome.exception)
        return outcome.output

    return run


@pytest.fixture
def runs(monkeypatch):
    """The algorithm of each run that is made. Runs are cut short, and need no SATLIB file."""
    made = []

    def shortened(function):
        def run(problem, algo, **options):
            made.append(algo)
            return function(problem, algo=algo, **options | {"max_evals": 1})

        return run

    monkeypatch.setattr(contsat, "solve", shortened(contsat.solve))
    monkeypatch.setattr(contsat, "minimize", shortened(contsat.minimize))
    formula = contsat.read_dimacs(ROOT / "instances" / "uf100-430.cnf")
    monkeypatch.setattr("reproduction.lab.instance", lambda name: formula)
    return made


def manual(docs):
    pages = [docs / "reproduction.md", *docs.glob("reproduction/*.md")]
    return "".join(page.read_text("utf-8") for page in pages)


def headings(text):
    return sorted(re.findall(r"^### .*", text, re.MULTILINE))


def test_the_manual_is_what_the_kept_measurements_give(reproduce, runs, script, tmp_path):
    reproduce("--check")
    assert headings(reproduce()) == headings(manual(RESULTS))
    kept = {file: file.read_text("utf-8") for file in script.MEASURED.iterdir()}
    reproduce("--write")
    assert kept == {file: file.read_text("utf-8") for file in script.MEASURED.iterdir()}
    assert {file.stem for file in kept} == set(script.TABLES)
    assert not runs
    assert not (tmp_path / "runs").exists()


def test_an_edited_figure_is_found_and_put_right(reproduce, tmp_path):
    page = tmp_path / "docs" / "reproduction" / "qgsa.md"
    right = page.read_text("utf-8")
    page.write_text(right.replace("| 7.3e-11 |", "| 7.4e-11 |"), "utf-8")
    assert "qgsa-2 in" in reproduce("--check", exit_code=1)
    reproduce("--write", "qgsa-2")
    assert page.read_text("utf-8") == right


@pytest.mark.parametrize(
    ("table", "part", "stale"),
    [
        ("gbmo-5-6", "weighted", {f"{algo}:weighted" for algo in ("ica", "pso", "ga", "gbmo")}),
        ("gbmo-5-6", "descent", {"descent", "ica+descent", "pso+descent", "gbmo+descent"}),
        (
            "gbmo-12",
            "ica",
            {
                "ica",
                *(f"ica[steps=coordinates,{own}damping=0.99]" for own in ("", "assimilation=1,")),
            },
        ),
        ("hgslf-8", "constraints", {"hgslf"}),
    ],
)
def test_a_new_revision_has_only_its_cells_measured(
    reproduce, runs, monkeypatch, table, part, stale
):
    monkeypatch.setitem(REVISIONS, part, REVISIONS.get(part, 1) + 1)
    assert "is not measured at revision" in reproduce("--check", table, exit_code=1)
    assert not runs
    reproduce("--write", table, "kgmo-2-6")
    assert set(runs) == stale
    reproduce("--check", table)


@pytest.mark.parametrize(
    ("name", "forced"),
    [
        ("gsa", {"gsa"}),
        ("times", {"ga", "pso", "ica", "gsa", "gbmo"}),
        ("gbmo-13", {"ga", "pso", "ica", "gsa", "gbmo"}),
    ],
)
def test_force_measures_again_whatever_is_kept(reproduce, runs, name, forced):
    for _ in range(2):
        runs.clear()
        reproduce("--force", name, "gbmo-13", "atomic-1")
        assert set(runs) == forced
    reproduce("--check")


def test_the_quick_form_makes_every_table_of_the_manual_and_resumes(reproduce, tmp_path):
    first = reproduce("--quick")
    assert headings(first) == headings(manual(RESULTS))
    kept = tmp_path / "runs" / "qgsa-2.jsonl"
    count = len(kept.read_text().splitlines())
    kept.write_bytes(kept.read_bytes()[:-9])
    assert reproduce("--quick", "qgsa-2") in first
    assert len(kept.read_text().splitlines()) == count


def test_runs_kept_by_the_release_count_only_for_unchanged_searches(reproduce, tmp_path):
    def line(algo, evaluations, value):
        key = ["gbmo:f6", algo, 2, False, {"max_evals": evaluations, "population": 80}, 0]
        run = {"fun": value, "feasible": True, "nfev": evaluations, "seconds": 1.0}
        return json.dumps([json.dumps(key), run]) + "\n"

    (tmp_path / "runs").mkdir()
    (tmp_path / "runs" / "gbmo-12.jsonl").write_text(
        line("pso", 240, 777.0) + line("gbmo", 480, 888.0)
    )
    table = reproduce("--quick", "gbmo-12")
    assert "| 777 |" in table
    assert "| 888 |" not in table


@pytest.mark.parametrize(
    "flags", ["--quick --write", "--full --check", "--check --write", "--force nobody"]
)
def test_flags_that_cannot_hold_are_refused(reproduce, flags):
    assert "Error:" in reproduce(*flags.split(), exit_code=2)
