"""`contsat report --best-costs`."""

from pathlib import Path

import pytest

OPTION = ("--best-costs", "best.csv")


@pytest.fixture(autouse=True)
def runs(journal):
    journal.maxsat("a.wcnf.xz", 9, bound=2)
    journal.maxsat("b.wcnf", 9)


def table(*lines):
    Path("best.csv").write_text("\n".join(["file,best_cost,status", *lines]), "utf-8")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("file,best_cost,status\nx/a.wcnf,4,optimal\nb.wcnf,,unknown\n", "utf-8"),
        ("file,best_cost\r\nC:\\x\\a.wcnf.GZ,4\r\n\r\nb.wcnf\r\n", "utf-8-sig"),
        ("Best cost;Note;File\r4.0;é, è;a.wcnf.xz\r;;\r", "cp1252"),
        ("file\tbest_cost\na.wcnf\t4\nelsewhere/a.wcnf\t4", "utf-16"),
        ('\n,"file", "best_cost"\n0, "a.wcnf", 4 \n', "utf-8"),
        ("file,best_cost\nother/a.wcnf,3\ns/a.wcnf,4\n", "utf-8"),
        ("sep=,\nfile,best_cost\na.wcnf,4\n", "utf-8-sig"),
        ('"sep=;"\r\nfile;best_cost\r\na.wcnf;4,00\r\n', "utf-8"),
        ('# file, cost\nfile;best_cost\n #b.wcnf;1\n# ;"see\na.wcnf;4\n"# a; b";1\n', "utf-8"),
        ("# file,best_cost\na.wcnf,4.000000000000000000e+00\n", "utf-8"),
        ("#,file,best_cost\n1,a.wcnf,4\n#,file,best_cost\n", "utf-8"),
        ("Costs, 2024\n\nfile|best_cost\nFile|Best cost\na.wcnf|4\n", "utf-8"),
        ('file,note,best_cost\na.wcnf,"two\n# lines",4\n', "utf-8"),
        ("name,file,cost,best_known,best_cost\nb.wcnf,a.wcnf,7,6,4\n", "utf-8"),
    ],
)
def test_a_table_however_it_was_saved(rows, prose, text, encoding):
    Path("best.csv").write_bytes(text.encode(encoding))
    assert rows("MaxSAT cost by instance", "score", options=OPTION) == [("0.5",), ("1.0",)]
    assert "best.csv: 1 of 2. For b.wcnf it is the best in these results." in prose(*OPTION)
    assert "Warning" not in prose(*OPTION)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (
            ["a.wcnf,10,optimal"],
            "Warning: a.wcnf.xz has a checked solution of cost 9, below the 10",
        ),
        (["a.wcnf,10,best-known"], "A run beat the listed cost of a.wcnf.xz"),
        (["a.wcnf,1,optimal"], "is not used: 1 is below the proved bound 2"),
        (["x/a.wcnf,3,", "y/a.wcnf,4,"], "several folders give it different costs"),
    ],
)
def test_a_doubtful_row_is_told_and_no_score_passes_1(rows, prose, lines, said):
    table(*lines)
    assert said in prose(*OPTION)
    assert rows("Anytime score", "score", options=OPTION) == [("1.0",)]


@pytest.mark.parametrize(
    "header",
    ["file,best_known_cost", "Instance,Best-known cost", "file name,BestKnown", "benchmark,UB"],
)
def test_other_names_of_the_columns(rows, header):
    Path("best.csv").write_text(f"{header}\na.wcnf,4\n")
    assert rows("Best known costs", "best_known", options=OPTION) == [("4",), ("9",)]


def test_the_spellings_of_no_known_cost(rows):
    words = ["NA", "NaN", "-", "--", "\u2014", "unknown", "n/a", "N.A.", "null", "None", "?"]
    words += ["#N/A", "<NA>", "inf", "+Infinity"]
    spellings = [each for word in words for each in (word, word.upper(), word.lower())]
    table(*(f"b.wcnf,{each}," for each in spellings), "a.wcnf,4,")
    assert rows("Best known costs", "status", options=OPTION) == [("listed",), ("best found",)]


@pytest.mark.parametrize("cost", ['"1,234,560"', "1 234 560", "1234560.0", "1.234560E+06"])
def test_the_spellings_of_a_cost(journal, rows, cost):
    journal.maxsat("c.wcnf", 10**7)
    table(f"c.wcnf,{cost},")
    assert rows("Best known costs", "best_known", options=OPTION)[-1] == ("1234560",)


@pytest.mark.parametrize(
    "cost", ["1O", "12a", "4-", "4?", "na5", "1.5", "1.000", "1,234", "12 34", "1.25e1", "-inf"]
)
def test_a_typo_or_an_ambiguous_number_is_refused(report, cost):
    Path("best.csv").write_text(f"sep=;\n# A comment\nfile;best_cost\na.wcnf;{cost}\n")
    assert "best.csv:4: best_cost must be" in report(*OPTION, code=2)


def test_two_columns_of_best_costs_are_refused(report):
    Path("best.csv").write_text("file,best,best known\na.wcnf,4,5\n")
    assert "best.csv:1: columns 2 and 3" in report(*OPTION, code=2)


def test_rows_that_may_be_of_other_files(journal, prose):
    journal.maxsat("b.wcnf", digest="other", suite="t")
    journal.maxsat("c.wcnf", None, status="UNSAT")
    table("b.wcnf,9,", "c.wcnf,1,")
    assert "different formulas share one listed cost by their name: b.wcnf" in prose(*OPTION)
    assert "c.wcnf is not used: its hard clauses are proved unsatisfiable" in prose(*OPTION)


def test_a_table_with_nothing_to_match_is_told(journal, prose):
    journal.sat(suite="plain")
    table()
    assert "no MaxSAT run, so best.csv is not used" in prose("--suite", "plain", *OPTION)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["a.wcnf,1.13798E+14,"], "best.csv:2: best_cost must be blank or a whole number"),
        ([f"a.wcnf,{2**53}.0,"], "with all its digits"),
        (["b.wcnf,1,", "a.wcnf,-1.5,"], "best.csv:3: best_cost must be"),
        (["a.wcnf,1,234,optimal"], "4 cells, for 3 columns"),
        ([",5,"], "a cost and no file"),
        (["a.wcnf,5,", "a.wcnf.xz,6,"], "another cost on line 2"),
        (['a.wcnf,4,"optimal', "b.wcnf,4,"], "best.csv:2: a quote on this line is never closed"),
        (["a" * 200_000], "not a CSV file"),
    ],
)
def test_a_bad_row_is_refused(report, lines, cause):
    table(*lines)
    assert cause in report(*OPTION, code=2)


def test_what_is_no_table_is_refused_and_a_table_is_not_replaced(report):
    assert "best.csv: no such file" in report(*OPTION, code=2)
    assert "must name the columns file and best_cost" in report(OPTION[0], "results.jsonl", code=2)
    table()
    assert "this is the file of best costs" in report(*OPTION, "--csv", "best.csv", code=2)
