import runpy
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

import contsat

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs an example as a script, and gives its names and the lines that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(EXAMPLES)

    def run(name):
        names = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
        return names, capsys.readouterr().out.splitlines()

    return run


def test_the_sudoku_keeps_the_rules_and_the_clues(run):
    names, lines = run("sudoku")
    grid = [line.split() for line in lines[:9]]
    boxes = [
        [digit for row in grid[top : top + 3] for digit in row[left : left + 3]]
        for top, left in product((0, 3, 6), repeat=2)
    ]
    for unit in [*grid, *zip(*grid, strict=True), *boxes]:
        assert "".join(sorted(unit)) == "123456789"
    for clues, row in zip(names["PUZZLE"], grid, strict=True):
        assert all(clue in (".", digit) for clue, digit in zip(clues, row, strict=True))
    assert "no other solution" in lines[-1]


def test_the_timetable_has_the_fewest_clashes(run):
    names, lines = run("timetable")
    exams, shared = names["exams"], names["SHARED_STUDENTS"]

    def clashes(days):
        return sum(students for (a, b), students in shared.items() if days[a] == days[b])

    every = product(range(3), repeat=len(exams))
    fewest = min(clashes(dict(zip(exams, days, strict=True))) for days in every)
    printed = {exam: day for day, line in enumerate(lines[:3]) for exam in line.split()[1:]}
    assert clashes(printed) == fewest > 0
    assert lines[-1] == f"{fewest} clashes; status OPTIMUM"


def test_the_own_optimizer_beats_the_control(run):
    _, lines = run("own_experiment")
    rows = contsat.read_results("own.jsonl").rows()
    solved = Counter(row["algorithm"] for row in rows if row["status"] == "SAT")
    assert len(rows) == 36
    assert solved["cross-entropy:weighted"] > solved["random:weighted"]
    assert lines[0].startswith(f"cross-entropy:weighted: {solved['cross-entropy:weighted']} of 12")


def test_scipy_finds_a_model(run):
    names, lines = run("with_scipy")
    assert contsat.verify(names["formula"], map(int, lines[0].split()[2:]))


def test_the_gradient_is_found_right(run):
    _, lines = run("check_gradient")
    assert float(lines[0].split()[-1]) < 1e-5


def test_the_surfaces_are_those_of_the_worked_formula(run):
    names, _ = run("surface")
    x, y = names["x"], names["y"]
    assert names["costs"][0] == pytest.approx(3 - x - y - x * y)
    assert names["costs"][1] == pytest.approx(4 - 2 * x - 2 * y)
    assert Path("surface.png").read_bytes().startswith(b"\x89PNG")


def test_the_own_flow_solves_a_formula(instances):
    algo = f"{EXAMPLES / 'own_flow.py'}:Heavier"
    result = contsat.solve(instances / "uf100-430.cnf", algo, seed=1, max_evals=200_000)
    assert result.status == "SAT"


def test_the_rota_has_its_cover_and_its_core_names_the_clash(run):
    _, lines = run("rota")
    days = list(zip(*(line.split()[1:] for line in lines[1:7]), strict=True))
    assert [Counter(day) for day in days] == [{"early": 2, "late": 1, "night": 1, "-": 2}] * 7
    assert [line.strip() for line in lines[8:]] == [f"{each} is off on Sat" for each in "ACE"]
