import os
import shutil
import sys
from pathlib import Path

import pytest
from experimenting import go, records

import contsat
from contsat import ContsatError
from contsat.core.revisions import REVISIONS
from contsat.experiments.revisions import ProblemType, revision

pytestmark = pytest.mark.usefixtures("folder", "in_process")

CODE = {
    "own.py": """
import numpy
from own_base import Base
from own_constants import VALUE

def near():
    return 1

class Own(Base):
    def propose(self, progress):
        from own_tools import late
        step = 1 + near() + self.inherited + late.value() + VALUE
        return numpy.full_like(self.points, 0.01 * step)
""",
    "own_base.py": "from contsat.optimizers.pso import PSO\nclass Base(PSO):\n    inherited = 1\n",
    "own_constants.py": "VALUE = 1\n",
    "own_tools/__init__.py": "",
    "own_tools/late.py": "from .deep import DEEP\ndef value():\n    return DEEP * 1\n",
    "own_tools/deep.py": "DEEP = 1\n",
    "unrelated.py": "VALUE = 1\n",
}


def write(folder, monkeypatch, newline="\n"):
    Path(folder, "own_tools").mkdir(parents=True)
    for name, text in CODE.items():
        Path(folder, name).write_text(text, newline=newline)
    monkeypatch.syspath_prepend(folder)


def edit(name, old, new):
    """Keeps the file's size and time, which is all that Python's cached bytecode checks."""
    state, text = os.stat(name), Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))
    os.utime(name, ns=(state.st_atime_ns, state.st_mtime_ns))


def raise_revision(monkeypatch, part):
    monkeypatch.setitem(REVISIONS, part, REVISIONS.get(part, 1) + 1)


@pytest.fixture
def own(folder, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    write(folder, monkeypatch)
    yield
    for name in CODE:
        Path(name).unlink(missing_ok=True)  # So that the next test loads its own.


@pytest.mark.parametrize(
    ("part", "changed"),
    [
        ("walksat", {"walksat"}),
        ("simplification", {"walksat", "de+descent"}),
        ("polish", {"de+descent"}),
        ("de", {"de+descent", "de:pure", "booth-2d", "g7-2d"}),
        ("minimize-de", {"booth-2d", "g7-2d"}),
        ("constraints", {"g7-2d"}),
    ],
)
def test_only_what_runs_with_a_revised_part_is_run_afresh(monkeypatch, recwarn, part, changed):
    def both():
        go(["suite/uf20-91.cnf"], ["walksat,de,de:pure"], runs=1, max_evals=200)
        go(["booth", "g7"], ["de"], runs=1, max_evals=200)
        return {
            *((r["algorithm"], r["revision"], r["seed"]) for r in records("sat")),
            *((r["instance"], r["revision"], r["seed"]) for r in records("function")),
        }

    old, text = both(), Path("out.jsonl").read_text()
    raise_revision(monkeypatch, part)
    assert both() - old == {(name, n + 1, seed) for name, n, seed in old if name in changed}
    assert Path("out.jsonl").read_text().startswith(text)
    named = {name for w in recwarn for name in str(w.message).split(": ")[-1].split(", ")}
    assert named == {"de" if name.endswith("2d") else name for name in changed}
    recwarn.clear()
    assert len(both()) == len(records("sat") + records("function")) == 5 + len(changed)
    assert not recwarn


def test_simplification_counts_only_where_it_runs(monkeypatch):
    go(["suite/uf20-91.cnf"], ["walksat"], simplify=False)
    raise_revision(monkeypatch, "simplification")
    assert go(["suite/uf20-91.cnf"], ["walksat"], simplify=False).new_runs == 0


@pytest.mark.parametrize("algo", ["own.py:Own", "own:Own"])
@pytest.mark.parametrize(
    ("file", "old"),
    [
        ("own.py", "step = 1"),
        ("own.py", "return 1"),
        ("own_base.py", "= 1"),
        ("own_constants.py", "1"),
        ("own_tools/late.py", "1"),
        ("own_tools/deep.py", "1"),
    ],
)
def test_an_edit_makes_a_new_revision_whose_code_is_what_runs(own, algo, file, old):
    go(["sphere"], [algo, "de"], runs=1, max_evals=200)
    edit("unrelated.py", "1", "2")
    assert go(["sphere"], [algo, "de"], runs=1, max_evals=200).new_runs == 0
    edit(file, old, old.replace("1", "2"))
    with pytest.warns(UserWarning, match=f"changed.*: {algo}$"):
        assert go(["sphere"], [algo, "de"], runs=1, max_evals=200).new_runs == 1
    before, after = (record for record in records("function") if record["algorithm"] == algo)
    assert before["revision"] != after["revision"]
    assert [before["x"][0], after["x"][0]] == pytest.approx([0.05, 0.06])


def test_a_module_that_was_imported_before_its_edit_is_loaded_again(own):
    revision("de", ProblemType.FUNCTION)
    __import__("own_base")
    edit("own_base.py", "1", "2")
    go(["sphere"], ["own.py:Own"], runs=1, max_evals=200)
    assert records("function")[0]["x"][0] == pytest.approx(0.06)


def test_a_revision_depends_on_neither_folder_nor_line_endings(own, folder, monkeypatch):
    here = revision("own.py:Own", ProblemType.FUNCTION)
    for name in CODE:
        Path(name).unlink()
    write(folder / "moved", monkeypatch, "\r\n")
    assert revision("moved/own.py:Own", ProblemType.FUNCTION) == here
    shutil.rmtree("moved")


@pytest.mark.parametrize(
    ("part", "counts"), [("pso", True), ("descent", True), ("simplification", True), ("ga", False)]
)
def test_an_own_revision_follows_the_built_in_parts(own, monkeypatch, part, counts):
    before = revision("own.py:Own+descent", ProblemType.SIMPLIFIED_FORMULA)
    raise_revision(monkeypatch, part)
    assert (revision("own.py:Own+descent", ProblemType.SIMPLIFIED_FORMULA) != before) == counts


SINGLE = """import contsat
class Own(contsat.Optimizer):
    def propose(self, progress):
        return self.points * 0.5
"""


def test_revisions_and_digests_are_those_that_release_7060ea1_recorded(monkeypatch):
    for part in list(REVISIONS):
        monkeypatch.delitem(REVISIONS, part)
    Path("single.py").write_text(SINGLE)
    Path("solver.sh").write_text("#!/bin/sh\necho s UNKNOWN\n")
    Path("solver.sh").chmod(0o755)
    (row,) = go("booth", "single.py:Own", runs=1, max_evals=200).rows()
    assert (row["digest"], row["revision"]) == ("5b60a3cf611543b2", "src-1e256ac6a8")
    assert revision("external:./solver.sh", ProblemType.FORMULA) == "src-ea41c9c2a5"


def test_a_declared_revision_takes_the_place_of_the_hash(recwarn, monkeypatch):
    def new_runs(text, algo="single.py:Own"):
        Path("single.py").write_text(text)
        return go("suite/uf20-91.cnf", algo, runs=1, max_evals=200).new_runs

    assert new_runs(SINGLE + "    revision = 1\n") == 1
    assert new_runs(SINGLE + "    revision = 1  # The same search.\n") == 0
    second = SINGLE + "    revision = 2\n"
    assert new_runs(second) == 1
    raise_revision(monkeypatch, "polish")
    assert new_runs(second) == 1
    heirs = [f"{second}class Heir(Own):\n    step = {step}\n" for step in (1, 2)]
    assert [new_runs(each, "single.py:Heir") for each in heirs] == [1, 1]
    first = records("sat")[0]["revision"]
    assert new_runs(f"{SINGLE}    revision = {first!r}\n") == 0


def test_a_file_that_was_solved_with_and_then_edited_runs_as_edited():
    for step in (0.25, 0.75):
        Path("single.py").write_text(SINGLE.replace("* 0.5", f"* 0 + {step}"))
        contsat.minimize(sum, [(0, 1)], "single.py:Own", max_evals=9)
        (row,) = go("sphere", "single.py:Own", runs=1, max_evals=200, out=f"{step}.jsonl").rows()
        assert row["x"][0] == step


def test_an_own_optimizer_of_format_1_is_run_afresh(own):
    old = Path(__file__).with_name("version-1.jsonl").read_text()
    Path("out.jsonl").write_text(old.replace('"pso"', '"own.py:Own"'))
    with pytest.warns(UserWarning, match=r"changed.*own\.py:Own"):
        assert go(["booth"], ["own.py:Own"]).new_runs == 2


@pytest.mark.parametrize("new", ["2", "("])
def test_an_edit_during_the_experiment_stores_no_run_under_the_old_revision(own, new):
    def meddle(done, _):
        if done == 1:
            edit("own_tools/deep.py", "1", new)

    with pytest.raises(ContsatError, match=r"own\.py:Own changed during the experiment"):
        go(["sphere"], ["own.py:Own,de"], runs=8, max_evals=200, progress=meddle)
    runs = [r["x"][0] for r in records("function") if r["algorithm"] != "de"]
    assert runs == pytest.approx([0.05] * 3)
    assert (len(records("function")), records("error")) == (3 + 8, [])


def test_a_run_during_which_its_code_is_edited_is_not_stored(own):
    meddling = 'open("own_tools/deep.py", "w").write("DEEP = 2"); from own_tools'
    edit("own.py", "from own_tools", meddling)
    with pytest.raises(ContsatError, match="changed during the experiment"):
        go(["sphere"], ["own.py:Own"], max_evals=200)
    assert records("function") == []


@pytest.mark.parametrize("command", ["./solver.sh", "sh solver.sh"])
def test_an_external_solver_is_known_by_its_program_and_not_by_its_output(command):
    Path("solver.sh").write_text('#!/bin/sh\necho $$ > "$1"\necho s UNKNOWN # 1\n')
    Path("solver.sh").chmod(0o755 if command.startswith(".") else 0o644)
    arguments = ["suite/uf20-91.cnf"], [f"external:{command} log.txt"]
    assert [go(*arguments).new_runs for _ in "ab"] == [2, 0]
    edit("solver.sh", "# 1", "# 2")
    with pytest.warns(UserWarning, match="changed"):
        assert go(*arguments).new_runs == 2
