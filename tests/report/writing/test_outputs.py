import errno
import html
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from contsat.cli.output import printable
from contsat.report.writing.figures import figure
from contsat.report.writing.latex import escaped

EVERYTHING = ["--html", "p.html", "--csv", "t.csv", "--latex", "t.tex", "--figures", "figures"]
EVERYTHING += ["--tables", "tables", "--runs-csv", "runs.csv", "--details", "--instances"]
NAMES = ["_a$\\x{$", "<script>&", "[bold]:smile:", "*%#~^\n\x1b[31m", "\udcff\ud800é日本", "../up"]


@pytest.fixture
def odd_names(journal):
    for name in NAMES:
        journal.sat(name, algorithm=name, suite=NAMES[0] + NAMES[-1], answered_by=name + "!")
        journal.error(name + "!", name, 0, name)
    journal.function(NAMES[4], 1e-30, suite=NAMES[1], algorithm=NAMES[0])


def test_names_stay_text(odd_names, report, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    text = report(*EVERYTHING)
    page = Path("p.html").read_text("utf-8")
    for name in map(printable, NAMES):
        assert name in text
        assert html.escape(name) in page
    assert "\x1b" not in text
    assert "<script" not in page
    assert page.count("src=") == page.count('src="data:') == len(os.listdir("figures")) == 3
    assert all(path.read_bytes().startswith(b"%PDF") for path in Path("figures").iterdir())


def test_a_legend_shows_every_name(odd_names, journal, charts):
    journal.sat(algorithm=NAMES[0], suite=NAMES[0] + NAMES[-1])
    chart = charts()["run-time"]
    shown = [text.get_text() for text in figure(chart, {}).legends[0].get_texts()]
    assert NAMES[0] in shown
    assert r"\xff\ud800é\u65e5\u672c" in shown


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("points", [11, 12])
def test_the_latex_compiles_and_the_captioned_tables_fit_a4(odd_names, journal, report, points):
    for number in range(20):
        for algorithm in ("W" * 90, "gbmo:weighted[population=200,temperature=1000.0]"):
            journal.function(f"f{number}", -1.23456e-100 * number, algorithm=algorithm)
            journal.sat(f"{number}.cnf", "UNKNOWN", algorithm=algorithm, suite="M" * 70)
        journal.sat(suite=f"suite {number % 7}")
    report("--latex", "t.tex", "--tables", "tables")
    Path("paper.tex").write_text(
        rf"\documentclass[a4paper,{points}pt]{{article}}\usepackage{{booktabs,longtable}}"
        r"\begin{document}\input{tables/all}\clearpage\typeout{THE REST}\input{t}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    outcome = subprocess.run(command, capture_output=True, check=False)
    assert outcome.returncode == 0, outcome.stdout
    log, _ = outcome.stdout.split(b"THE REST")
    assert b"Overfull" not in log
    assert b"too large" not in log
    assert Path("paper.aux").read_text().count(r"\newlabel") == len(os.listdir("tables")) // 2


def test_every_table_has_a_caption_and_a_label_of_its_own(journal, report):
    for suite in ("a b", "a_b"):
        journal.sat(suite=suite)
    report("--tables", "tables")
    files = [path for path in Path("tables").glob("*.tex") if path.stem != "all"]
    assert len(files) == 7
    assert all(rf"\label{{tab:{path.stem}}}" in path.read_text() for path in files)
    assert "{Success, suite a b. A run had 10 s.}" in Path("tables/success-a-b.tex").read_text()


def test_latex_escapes():
    assert escaped(r"[a_b]--\%") == r"{[}a\_b{]}-{}-{}\textbackslash{}\%"


@pytest.mark.parametrize(
    ("name", "cell"), [*((c + "1", f"'{c}1") for c in ("=", "+", "-", "@", " =")), (";=1", ";'=1")]
)
def test_csv_holds_no_formula_and_keeps_negative_numbers(journal, rows, name, cell):
    journal.function(name, -2.0, algorithm=name, suite=name)
    (row,) = rows("Functions")
    assert [row[key] for key in ("suite", "instance", "algorithm", "best")] == [*[cell] * 3, "-2.0"]


def test_a_file_that_has_only_begun(journal, report):
    with journal.path.open("a") as file:
        file.write('{"type": "sat", "sui')
    assert "Runs: 0" in report(*EVERYTHING)
    journal.path.write_text("")
    assert "holds no results" in report(code=2)


@pytest.mark.parametrize("values", [(1.7e308, -1.7e308), (1.7e308, 1e-320), (0, 5e-324), (0, 0)])
def test_extreme_values(journal, report, rows, values):
    for value in values:
        journal.function("f", value, history=[[1, 0, max(values)], [9, 0, min(values)]])
    journal.sat(seconds=0, evaluations=0, history=[], variables=0, clauses=0)
    report("--html", "p.html", "--latex", "t.tex")
    assert float(rows("Functions")[0]["best"]) == min(values)


@pytest.mark.parametrize("option", ["--html", "--csv", "--latex", "--runs-csv"])
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_never_overwritten(journal, report, option, link):
    before = journal.path.read_bytes()
    link(journal.path, "alias")
    assert "this is the file of results" in report(option, "alias", code=2)
    assert journal.path.read_bytes() == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize(
    ("option", "name"),
    [
        *((option, "out") for option in ("--html", "--csv", "--latex", "--runs-csv")),
        ("--tables", "out/summary.csv"),
        ("--figures", "out/convergence-s.pdf"),
    ],
)
def test_a_full_device_is_named(journal, report, option, name):
    journal.sat()
    Path(name).parent.mkdir(exist_ok=True)
    os.symlink("/dev/full", name)
    assert f"{name}: {os.strerror(errno.ENOSPC)}" in report(option, "out", code=2)


def test_a_file_that_cannot_be_finished_is_named_and_left_as_it_was(journal):
    pytest.importorskip("resource")
    journal.sat()
    Path("t.csv").write_text("old")
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9, 9));"
        "from contsat.cli import main; main()"
    )
    command = [sys.executable, "-B", "-c", script, "report", journal.path, "--csv", "t.csv"]
    outcome = subprocess.run(command, capture_output=True, text=True, check=False)
    assert f"t.csv: {os.strerror(errno.EFBIG)}" in outcome.stderr
    assert (outcome.returncode, Path("t.csv").read_text()) == (2, "old")
    assert sorted(os.listdir()) == ["results.jsonl", "t.csv"]


def test_two_outputs_need_two_files(report):
    assert "two outputs" in report("--csv", "same", "--latex", "./same", code=2)


def test_without_the_extra(journal, report, monkeypatch):
    journal.sat()
    for module in ("scipy.stats", "matplotlib.figure"):
        monkeypatch.setitem(sys.modules, module, None)
    assert "'report' extra, with: pip install 'contsat[report]'" in report(
        "--html", "p.html", code=2
    )
    assert "tests need SciPy" in report()


def test_tables_need_neither_numba_nor_the_extra(journal):
    journal.sat(algorithm="this:Optimizer")
    journal.sat(algorithm="pso:weighted")
    journal.maxsat(algorithm="descent")
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['numba', 'scipy', 'matplotlib']));"
        "from contsat.cli.report import report; report()"
    )
    command = [sys.executable, "-c", script, journal.path, "--csv", "t.csv", "--latex", "t.tex"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "this:Optimizer" in text
    assert "Zen of Python" not in text
