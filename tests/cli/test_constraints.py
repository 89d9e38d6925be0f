import json
import tarfile

import pytest

import contsat

KNAPSACK = "max: +3 tent +4 stove +5 rope ;\n+2 tent +3 stove +4 rope <= 5 ;\n"
NEGATIVE = "min: -3 x1 -4 x2 +2 x1 x3 ;\n+1 x1 +1 x2 <= 1 ;\n+1 x3 +1 x1 >= 1 ;\n"


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "pack.opb").write_text(KNAPSACK)
    (folder / "less.opb").write_text(NEGATIVE)
    (folder / "mixed.knf").write_text("p knf 3 3\n-1 0\nk 2 1 2 3 0\nx 1 -2 3 0\n")


def test_maxsat_answers_in_the_files_own_terms_and_names(run):
    outcome = run("maxsat", "pack.opb")
    lines = [line for line in outcome.stdout.splitlines() if not line.startswith("c")]
    assert (outcome.exit_code, lines[-3:]) == (30, ["o 7", "s OPTIMUM FOUND", "v tent stove -rope"])
    record = json.loads(run("maxsat", "pack.opb", "--json").stdout)
    assert (record["model"], record["names"]) == ([1, 2, -3], ["tent", "stove", "rope"])
    record = json.loads(run("maxsat", "less.opb", "--json").stdout)
    assert (record["cost"], record["bound"], record["model"]) == (-4, -4, [-1, 2, 3])
    assert "names" not in record


@pytest.mark.parametrize("file", ["pack.opb", "less.opb", "mixed.knf"])
@pytest.mark.parametrize("command", [["solve"], ["maxsat"], ["solve", "--models=all"]])
@pytest.mark.parametrize("form", [[], ["--json"]])
def test_every_answer_verifies_and_is_a_start(run, folder, file, command, form):
    (folder / "answer").write_text(run(*command, file, *form).stdout)
    outcome = run("verify", file, "answer")
    assert (outcome.exit_code, "holds" in outcome.stdout) == (0, True)
    assert "answered by start" in run("solve", file, "--start", "answer").stdout


@pytest.mark.parametrize(
    ("file", "answer", "expected"),
    [
        ("pack.opb", "v tent -stove rope", "constraint 1: +2 tent +3 stove +4 rope <= 5"),
        ("pack.opb", "o 6\nv tent stove ~rope", "it costs 7, not 6 as claimed"),
        ("pack.opb", "o 5\ns OPTIMUM FOUND\n-tent -stove rope", "found a solution of cost 7"),
        ("pack.opb", "v tent stove", "variable rope is unassigned"),
        ("less.opb", "s UNSATISFIABLE", "python-sat found a model"),
        ("mixed.knf", "v -1 -2 3 0", "violates 2 of 3 constraints"),
        ("mixed.knf", "v -1 -2 3 0", "XOR 1: 1 -2 3"),
    ],
)
def test_verify_says_what_is_wrong(run, file, answer, expected):
    outcome = run("verify", file, "-", input=answer + "\n")
    assert (outcome.exit_code, expected in outcome.stdout) == (1, True), outcome.stdout


def test_a_foreign_name_is_refused(refusal):
    assert "'kettle'" in refusal("verify", "pack.opb", "-", input="v tent kettle\n")
    assert "variables are 1 to 3" in refusal("solve", "pack.opb", "--assume=4")


def test_an_empty_file_has_an_empty_model(run, folder):
    (folder / "empty.opb").write_text("* #variable= 0 #constraint= 0\nmin: ;\n")
    for command in ("solve", "maxsat"):
        assert (
            run("verify", "empty.opb", "-", input=run(command, "empty.opb").stdout).exit_code == 0
        )


def test_a_core_is_printed(run):
    assert "c core 2 3\n" in run("solve", "pack.opb", "--assume=-1 2 3").stdout
    assert json.loads(run("solve", "pack.opb", "--assume=-1 2 3", "--json").stdout)["core"] == [
        2,
        3,
    ]


def test_info_counts_each_kind(run):
    facts = json.loads(run("info", "mixed.knf", "--json").stdout)
    assert [facts[key] for key in ("clauses", "linear_constraints", "xor_constraints")] == [1, 1, 1]
    lines = [" ".join(line.split()) for line in run("info", "less.opb").stdout.splitlines()]
    assert {"products 1", "objective min", "objective terms 3", "constraints 2"} <= set(lines)


@pytest.mark.parametrize(("staff", "days"), [(1, 1), (2, 5), (9, 14)])
def test_a_generated_rota_is_opb_and_has_a_model(run, staff, days):
    run("generate", "rota", f"--staff={staff}", f"--days={days}", "--seed=3", "-o", "rota.opb.gz")
    result = contsat.solve("rota.opb.gz", "hybrid")
    assert contsat.verify(contsat.rota(staff, days, seed=3), result.model)
    assert len(result.model) == 3 * staff * days


def test_experiments_and_reports_keep_each_files_objective(run, folder):
    (folder / "huge.opb").write_text(f"min: -{10**30} x1 +1 x2 ;\n+1 x1 -1 x2 <= 0 ;\n")
    (folder / "plain.opb").write_text("+1 x1 +1 x2 +1 x3 +1 x4 = 2 ;\n")
    with tarfile.open(folder / "suite.tar", "w") as archive:
        archive.add("pack.opb")
    (folder / "pack.opb").unlink()
    outcome = run("experiment", ".", "--algo=hybrid", "--runs=1", "--out=runs.jsonl", "--jobs=1")
    assert outcome.exit_code == 0, outcome.output
    rows = {row["instance"]: row for row in contsat.read_results("runs.jsonl").rows()}
    assert {name for name, row in rows.items() if row["type"] == "sat"} == {
        *("plain.cnf", "plain.opb", "mixed.knf")
    }
    assert [rows[name]["cost"] for name in ("pack.opb", "less.opb")] == [7, -4]
    assert (rows["huge.opb"]["cost"], rows["huge.opb"]["ideal"]) == (1 - 10**30, -(10**30))
    (folder / "best.csv").write_text("file,best_cost\nless.opb,-4\npack.opb,8\n")
    report = run("report", "runs.jsonl", "--best-costs=best.csv", "--instances")
    text = " ".join(report.output.split())
    assert report.exit_code == 0, text
    assert "less.opb proved optimal -4" in text
    assert "8 is above the proved bound 7" in text
