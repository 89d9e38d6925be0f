"""Shell scripts written against release 7060ea1. Add to this file; change nothing that is in it."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from contsat.cli.group import contsat as group

ROOT = Path(__file__).parent.parent
SEARCH = "--algo --seed --timeout --max-evals --population --no-simplify --set --relaxed"
FLAGS = {
    "algorithms": "--maxsat",
    "experiment": f"{SEARCH} --runs --out --no-descent --dim --shift --maxsat --label-timeout"
    " --jobs --cluster",
    "fetch": "--list --mirror --timeout",
    "functions": "",
    "generate flat": "--vertices --edges --colours --colors --seed -o --output",
    "generate increasing": "--size -o --output",
    "generate latin": "--size -o --output",
    "generate permutation": "--size -o --output",
    "generate pigeonhole": "--size -o --output",
    "generate queens": "--size -o --output",
    "generate random": "--variables --clauses --k --planted --satisfiable --seed --timeout -o"
    " --output",
    "info": "--relaxed --json",
    "maxsat": f"{SEARCH} --threads --certify --json --plot",
    "minimize": "--algo --dim --shift --seed --max-evals --timeout --target --stagnation"
    " --population --constraint-handling --set --json",
    "report": "--details --instances --suite --algo --best-costs --html --tables --figures"
    " --figure-format --runs-csv --csv --latex",
    "solve": f"{SEARCH} --threads --certify --json --plot --no-descent --assume --start --models"
    " --variables",
    "verify": "--assume --timeout --relaxed --maxsat",
}
OPTIMIZERS = "gbmo gbmo-literal pso ica ga de kgmo gsa hgslf qgsa ae random"
SOLVERS = "auto descent survey hybrid walksat probsat gasat gasat-cs sat-waga bpso cga cma-sat cdcl"


@pytest.fixture
def contsat(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "cover.wcnf", "w.wcnf")
    Path("f.cnf").write_text("p cnf 3 3\n1 -2 0\n2 3 0\n-1 -3 0\n")

    def contsat(line, code=0, input=None):
        done = CliRunner().invoke(group, shlex.split(line), input=input, catch_exceptions=False)
        assert done.exit_code == code, done.stderr
        return done.stdout if code != 2 else done.stderr

    return contsat


def keys(text):
    return set(text.split())


def headings(listing):
    return {line.split(":")[0] for line in listing.splitlines() if line[:1].isalpha()}


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_is_in_the_help(contsat, command):
    assert keys(FLAGS[command]) <= keys(contsat(f"{command} -h").replace(",", " "))


def test_algorithms(contsat):
    assert headings(contsat("algorithms")) >= keys(f"{SOLVERS} {OPTIMIZERS} external")
    assert headings(contsat("algorithms --maxsat")) >= keys("hybrid descent rc2 external")
    alone = contsat("algorithms pso")
    assert "labels: pso+descent, pso:pure, pso:weighted" in alone
    assert ("c1 = 1.5" in alone, "walksat" in alone) == (True, False)
    assert "rc2" in headings(contsat("algorithms rc2 --maxsat"))
    assert contsat("algorithms nothing", 2).startswith("contsat: error: ")


def test_functions(contsat):
    assert contsat("functions").startswith(
        "sphere: sum of squares\n  dimensions: 30 (1 to 100000)\n  also f1, gbmo:f1, "
    )


def test_info(contsat):
    plain = {"variables": 3, "clauses": 3, "literals": 6, "negative_literals": 3}
    plain |= {"clauses_per_variable": 1, "unused_variables": 0, "pure_variables": 0}
    plain |= {"clause_lengths": {"2": 3}}
    assert json.loads(contsat("info f.cnf --json")).items() >= plain.items()
    weighted = {"clauses": 10, "hard_clauses": 5, "soft_clauses": 5, "total_weight": 20}
    weighted |= {"least_weight": 2, "greatest_weight": 6, "distinct_weights": 5}
    assert json.loads(contsat("info w.wcnf --json")).items() >= weighted.items()
    assert "variables" in contsat("info w.wcnf")


def test_assumptions_and_a_start(contsat):
    answer = json.loads(contsat("solve f.cnf --assume '1 2' --assume -3 --json", 10))
    assert (answer["model"], answer["assumptions"]) == ([1, 2, -3], [1, 2, -3])
    assert answer.keys() >= keys(
        "status model assignment unsatisfied algorithm answered_by seed evaluations seconds"
        " generations verdict"
    )
    refuted = contsat("solve f.cnf --assume '1 3'", 20)
    assert "holds" in contsat("verify f.cnf - --assume '1 3'", input=refuted)
    contsat("verify f.cnf -", 1, input=refuted)
    contsat("verify f.cnf -", 2, input="s UNKNOWN\n")
    again = json.loads(contsat("solve f.cnf --start - --json", 10, input=json.dumps(answer)))
    assert (again["model"], again["answered_by"]) == ([1, 2, -3], "start")


def test_the_lines_of_an_undecided_run(contsat):
    formula = contsat("generate pigeonhole 4")
    lines = contsat("solve - --seed 1 --max-evals 999", input=formula).splitlines()
    assert {"c algorithm descent", "c seed 1", "s UNKNOWN"} <= set(lines)
    assert {"evaluations", "seconds"} <= {line.split()[1] for line in lines}
    assert (lines[-1][:2], lines[-1][-2:]) == ("v ", " 0")


def test_many_models(contsat):
    found = json.loads(contsat("solve f.cnf --models all --seed 1 --timeout 600 --json", 10))
    assert sorted(found["models"]) == [[-1, -2, 3], [1, 2, -3]]
    expected = {"count": 2, "end": "complete", "status": "SAT", "algorithm": "hybrid", "seed": 1}
    assert found.items() >= (expected | {"assumptions": []}).items()
    assert found["seconds"] > 0
    text = contsat("solve f.cnf --models 1 --variables '1 2-3' --algo descent --relaxed", 10)
    assert ("c model 1\n" in text, "c model 2\n" in text) == (True, False)
    contsat("verify f.cnf -", input=text)
    contsat("solve f.cnf --models all --assume '1 3' --algo cdcl", 20)


def test_maxsat_with_every_flag(contsat):
    best = json.loads(
        contsat(
            "maxsat w.wcnf --algo pso --seed 1 --timeout 600 --max-evals 5000 --population 9"
            " --no-simplify --threads 1 --set sweeps=8 --certify --relaxed --json --plot p.svg",
            10,
        )
    )
    expected = {"status": "SAT", "cost": 9, "model": [1, -2, 3, 4, -5], "bound": 0, "seed": 1}
    expected |= {"algorithm": "pso+descent", "verdict": "OPTIMUM", "optimum": 9}
    assert best.items() >= expected.items()
    assert best.keys() >= keys("answered_by evaluations seconds generations")
    assert best["history"][-1].keys() >= keys("evaluations seconds cost")
    assert "<svg" in Path("p.svg").read_text()
    contsat("verify w.wcnf -", input=json.dumps(best))


def test_the_lines_and_exit_codes_of_maxsat(contsat):
    output = contsat("maxsat w.wcnf --algo rc2", 30)
    assert "o 9\nc algorithm rc2\n" in output
    assert output.endswith("\ns OPTIMUM FOUND\nv 10110\n")
    assert "holds" in contsat("verify w.wcnf - --timeout 600", input=output)
    contsat("verify w.wcnf -", 1, input="o 8\ns SATISFIABLE\nv 10110\n")
    contsat("verify f.cnf - --maxsat", input="o 1\ns SATISFIABLE\nv 111\n")
    assert "s SATISFIABLE\n" in contsat("maxsat w.wcnf --algo de:pure --max-evals 999", 10)
    assert "s UNSATISFIABLE\n" in contsat("maxsat -", 20, input="h 1 0\nh -1 0\n")
    impossible = "h 1 2 0\nh 1 -2 0\nh -1 2 0\nh -1 -2 0\n1 1 0\n"
    assert "s UNKNOWN\n" in contsat("maxsat - --algo de:pure --max-evals 99", input=impossible)
    assert contsat("maxsat absent.wcnf", 2).startswith("contsat: error: ")


@pytest.mark.parametrize("handling", ["feasibility", "penalty"])
def test_minimize(contsat, handling):
    line = f"minimize g1 --constraint-handling {handling} --seed 1 --max-evals 100"
    assert json.loads(contsat(f"{line} --json")).keys() >= keys(
        "function minimum x fun nfev nit success message feasible maxcv algorithm seed seconds"
    )
    rows = [row.split()[0] for row in contsat(line).splitlines()]
    assert rows == ["function", "algorithm", "seed", "evaluations", "value", "feasible", "x"]


def test_a_maxsat_experiment_and_its_report(contsat):
    experiment = "experiment w.wcnf f.cnf --maxsat --algo rc2 --out r.jsonl --timeout 600 --jobs 1"
    assert contsat(experiment).startswith("2 new runs")
    start = json.loads(Path("r.jsonl").read_text().splitlines()[0])
    assert start.keys() >= keys("type format contsat settings machine time")
    assert start["settings"].keys() >= keys("seed timeout max_evals simplify")
    Path("best.csv").write_text("file,best_cost,status\nw.wcnf,9,optimal\n")
    report = contsat(
        "report r.jsonl --details --instances --suite '*' --algo 'rc2' --best-costs best.csv"
        " --tables t --figures f --figure-format svg --runs-csv runs.csv --csv basic.csv"
    )
    assert "Anytime score" in report
    runs = list(csv.DictReader(Path("runs.csv").read_text().splitlines()))
    assert {(run["instance"], run["cost"]) for run in runs} == {("w.wcnf", "9"), ("f.cnf", "0")}
    assert runs[0].keys() >= keys(
        "type suite instance digest algorithm revision run seed evaluations seconds status cost"
        " bound time_to_best answered_by generations variables hard_clauses soft_clauses time_limit"
        " timeout max_evals simplify history"
    )
    assert set(Path("basic.csv").read_text().splitlines()[0].split(",")) >= keys(
        "table suite algorithm instances runs score with_solution at_best_known proved_optimal"
        " time_to_best instance best_cost mean_cost standard_deviation status best_known"
    )
    assert {"all.tex", "summary.csv", "summary.tex"} <= {file.name for file in Path("t").iterdir()}
    assert any(Path("f").glob("*.svg"))


def test_a_report_of_several_files(contsat):
    files = [str(ROOT / "tests" / "experiments" / f"version-{n}.jsonl") for n in (1, 2)]
    assert "walksat" in contsat(f"report {shlex.join(files)}")
