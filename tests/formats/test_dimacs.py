"""What each kind of DIMACS text is read as."""

import io
import lzma
import warnings

import pytest
from pysat.formula import CNF, WCNF, CNFPlus

from contsat import Formula, InputError, InputWarning, read_dimacs
from contsat.formats.dimacs import as_formula, read_projected

CLAUSES = [[1, -2], [2, 3]]
HEADER = "p cnf 3 2\n"
BODY = "1 -2 0\n2 3 0\n"


def read(text, **options):
    return read_dimacs(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + BODY,
        HEADER + BODY.rstrip(),
        HEADER + "1\n-2 0 2\n3\n0\n",
        HEADER + "1 -2\n 0\n2 3\n 0\n",
        HEADER + BODY + "%\n0\n\n",
        HEADER + BODY + "%\n0\nc done\n",
        HEADER + "1 -2 0 c first\n2 c 7 0\n3 0 #second\n",
        "c p cnf 9 9\n" + HEADER + BODY,
        "c-----\ncomment\n% note\n# note\n\n" + HEADER + BODY + "c",
        "C note\nP CNF 3 2\n+1 -2 0\n2 03 0\n",
        "  p  cnf  3  2  c note\n\n  1   -2 0 \n\n2 3 0\n",
    ],
)
def test_regular_layouts(text):
    formula = read(text)
    assert (formula.variables, list(formula)) == (3, CLAUSES)


@pytest.mark.parametrize(
    ("text", "variables", "clauses"),
    [
        ("p cnf 6 2\n" + BODY, 6, CLAUSES),
        ("p cnf 3 3\n1 1 -2 0\n2 -2 0\n3 0\n", 3, [[1, 1, -2], [2, -2], [3]]),
        ("p cnf 2 2\n1 2 0\n0\n", 2, [[1, 2], []]),
        ("p cnf 2 2\n0\n1 2 0\n%\n0\n", 2, [[], [1, 2]]),
        ("p cnf 2 3\n0 1 2 0 0\n", 2, [[], [1, 2], []]),
        ("p cnf 1 2\n1 0\n-1 0\n", 1, [[1], [-1]]),
        ("p cnf 0 0\n", 0, []),
        ("p cnf 0 0", 0, []),
    ],
)
def test_clauses_are_kept_as_written(text, variables, clauses):
    formula = read(text)
    assert (formula.variables, list(formula)) == (variables, clauses)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (HEADER + BODY + "0\n", "1 surplus 0"),
        (
            HEADER + "1 -2 0 0\n2 3 0 0\n",
            "2 surplus 0s that the header does not count: 0 is no literal",
        ),
        (HEADER + "1 -2\n2 3\n", "one clause a line"),
        (HEADER + "1 -2 c first\n2 3 0\n", "one clause a line"),
        (HEADER + "1 -2\n2 3\n%\n0\n", "one clause a line"),
        (HEADER + "1 -2 0\n2 3", "no closing 0"),
        (HEADER + "c note\nP CNF 3  2\n" + BODY, "header is repeated at line 3"),
        (
            HEADER + "w 1 0.25\nw -1 .75 0\n1 -2 0\nw\t2\t-1\n2 3 0\nw 3 1/3",
            "projection, from line 2",
        ),
        (HEADER + BODY + "w 1 1e-3 0\nw 2 0.3 0.7\n", "projection, from line 4"),
        ("p pcnf 3 2 2\nvp 1 2 0\n" + BODY, "projection"),
        ("Reading\n3 variables\n42\np = 0.5\nv 1.2\n" + HEADER + BODY, "log, from line 1"),
        ("c note\n2024-01-02 12:00:01 writing\n" + HEADER + BODY, "log, from line 2"),
        (BODY, "no 'p cnf' header"),
        ("1\n-2 0 2\n3\n0\n", "no 'p cnf' header"),
        ("1 -2 0 2 3 0\n", "line 1 as several clauses: 0 is no literal"),
        ("p cnf 3 1\n" + BODY, "declares 1 clause but the file has 2"),
        ("p cnf 2 2\n" + BODY, "declares 2 variables but 3 is used"),
    ],
)
def test_irregular_layouts_warn(text, note):
    with pytest.warns(InputWarning) as caught:
        formula = read(text)
    assert (formula.variables, list(formula)) == (3, CLAUSES)
    assert any(note in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "body", [BODY, "1 -2\n2 3\n", "1 -2 0\n2 3\n", BODY + "-1", BODY + "%\n0\n"]
)
def test_fewer_clauses_than_declared_need_relaxed(body):
    text = "p cnf 3 5\n" + body
    with pytest.raises(InputError, match=r"declares 5 clauses but the file has [23].*--relaxed"):
        read(text)
    with pytest.warns(InputWarning):
        assert list(read(text, relaxed=True)) == CLAUSES


@pytest.mark.parametrize("relaxed", [False, True])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": the file is empty"),
        (" \n\n", ": the file is empty"),
        ("c only a comment\n", ": .*neither"),
        ("p wcnf 3 2 9\n9 1 -2 0\n", ":1: this is WCNF"),
        ("4 2 3 0\nh 1 -2 0\n", ":2: this is WCNF"),
        (HEADER + "a 1 0\ne 2 3 0\n" + BODY, ":2: this is QDIMACS"),
        ("p edge 3 2\ne 1 2\n", ":1: this is a DIMACS graph"),
        ("p inccnf\n" + BODY, ":1: .*incremental"),
        ("s SATISFIABLE\nv 1 0\n", ":1: this is a solution"),
        ("<!DOCTYPE html>\n", ":1: this is a web page"),
        ("p cnf 3\n" + BODY, ":1: expected the header"),
        ("p cnf -3 2\n" + BODY, ":1: expected the header"),
        ("p cnf 3 2 9\n" + BODY, ":1: expected the header"),
        (HEADER + BODY + HEADER + BODY, ":4: a second header"),
        (HEADER + "p cnf 3 1\n" + BODY, ":2: a second header"),
        ("Writing\n1 3 0\n" + HEADER + BODY, ":1: .*'Writing'"),
        ("Writing\n" + BODY, ":1: .*'Writing'"),
        ("Writing\np wcnf 3 2\n" + BODY, ":2: this is WCNF"),
        ("Writing\n" + HEADER + "1 -2 0\n2 x 0\n", ":4: .*'x'"),
        ("x 1 2 0\n" + HEADER + BODY, ":2: the header comes after"),
        (HEADER + "w 5 1 -2 0\n" + BODY, ":2: .*'w'"),
        (HEADER + "w 1 0.5\nw 2 0.5\n1 ? 0\n", r":4: .*'\?'"),
        (BODY + HEADER, ":3: the header comes after"),
        (HEADER + BODY + "%\n0\n1 0\n", ":6: .*after the '%'"),
        (HEADER + BODY + "% 1 0\n", ":4: .*after the '%'"),
        (HEADER + "1 -2 0\n2 3.5 0\n", r":3: .*'3\.5'"),
        (HEADER + "1-2 0\n", ":2: .*'1-2'"),
        (HEADER + "1 - 2 0\n", ":2: .*'-'"),
        (HEADER + "1 c2 0\n", ":2: .*'c2'"),
        (HEADER + "1 \x1b[2J 0\n", r":2: .*'\\x1b"),
        (HEADER + "1 -2 -0\n2 3 0\n", ":2: '-0'"),
        (HEADER + "0 1 0\n2 3 0\n", ":2: 0 is no literal"),
        (HEADER + "2 3 0\n1 0 -2 0\n", ":3: 0 is no literal"),
        (HEADER + "2 3 0\n1 0 0", ":3: 0 is no literal"),
        (HEADER + "1 0 0\n0 0\n", ":2: 0 is no literal"),
        (HEADER + "0 1\n1 2\n", ":2: 0 is no literal"),
        ("p cnf 1 1\n1 0 0\n", ":2: 0 is no literal"),
        (BODY + "0 -1 0\n", ":3: 0 is no literal"),
        (BODY + "-1 0 0\n", ":3: 0 is no literal"),
        (BODY + "-0 1 0\n", ":3: .*0 is no literal"),
        (HEADER + "1 -2 0\n2 -", ":3: .*cut short"),
        (HEADER + "1 4294967298 0\n", ":2: .*4294967298.*limit"),
        (HEADER + "1 -18446744073709551618 0\n", ":2: .*limit"),
        (HEADER + "9" * 5000 + " 0\n", ":2: .*limit"),
        ("p cnf 2000000000 1\n1 0\n", ":1: .*limit of 50,000,000 variables"),
        ("p cnf 1 2000000000\n1 0\n", ":1: .*limit of 50,000,000 clauses"),
        (BODY + "0\n", ":3: .*empty clause or a stray"),
        ("p cnf 3 1\n" + BODY + "0\n", ":4: .*empty clause or a stray"),
        ("p cnf 3 1\n1 0\n2\n3\n", ": cannot tell.*has 2, or 3 at one a line"),
        ("p cnf 3 5\n1 -2\n2 3 0\n", ": cannot tell.*declares 5 clauses"),
        ("1 -2\n2 3 0\n", ": cannot tell"),
    ],
)
def test_refusals_name_the_line_and_cause(text, message, relaxed):
    with pytest.raises(InputError, match="^<input>" + message) as caught:
        read(text, relaxed=relaxed)
    assert str(caught.value).isprintable()


@pytest.mark.parametrize("header", ["p cnf 3 1\n", "p cnf 2 2\n"])
def test_a_log_is_skipped_only_if_the_counts_fit(header):
    text = "Writing\n" + header + BODY
    with pytest.raises(
        InputError, match=r":1: cannot tell.*log, as the header declares.*--relaxed"
    ):
        read(text)
    with pytest.warns(InputWarning):
        assert list(read(text, relaxed=True)) == CLAUSES


def test_a_projection_longer_than_a_piece_of_text_adds_no_literal():
    with pytest.warns(InputWarning, match="projection"):
        assert list(read(HEADER + "vp " + "1 2 3 " * 300_000 + "0\n" + BODY)) == CLAUSES


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        (HEADER + BODY, None),
        (
            "c indeed 1 2 0\nc ind\nc ind is short for index\nc p weight 1 0.5 0\n" + HEADER + BODY,
            None,
        ),
        ("c ind 3 1 0\n" + HEADER + BODY, [3, 1]),
        ("c p show 0\n" + HEADER + BODY, []),
        ("c ind 1 0\r\n" + HEADER + " C\tP  SHOW 2 1 0 c more\n" + BODY + "c ind 3", [1, 2, 3]),
        (HEADER + BODY + "%\n0\nc p show 2 0\n", [2]),
        (HEADER + "c ind " + "1 2 " * 400_000 + "3 0\n" + BODY, [1, 2, 3]),
    ],
    ids=range(7),
)
def test_the_projection_is_read_with_the_formula(text, variables):
    formula, projection = read_projected(io.BytesIO(lzma.compress(text.encode())))
    assert (list(formula.hard[0].formula), projection) == (CLAUSES, variables)
    assert list(read(text)) == CLAUSES


def test_a_projection_outside_a_comment_counts_too():
    with pytest.warns(InputWarning, match="projection"):
        assert read_projected(io.StringIO("p pcnf 3 2 2\nvp 1 2 0\n" + BODY))[1] == [1, 2]


@pytest.mark.parametrize("line", ["c ind 1 x2 0", "c p show 1-3 0", "c ind " + "9" * 5000])
def test_a_damaged_projection_concerns_only_who_asks_for_it(line):
    text = f"{line}\n{HEADER}{BODY}"
    assert list(read(text)) == CLAUSES
    with pytest.warns(InputWarning, match="no list of variables"):
        assert read_projected(io.StringIO(text))[1] is None


def test_a_cut_file_of_wrapped_clauses_is_not_read_by_lines():
    with pytest.raises(InputError, match="cut short"):
        read("p cnf 3 4\n1\n-2 0 2\n3\n0\n")


def test_lines_with_neither_zeros_nor_header_are_ambiguous():
    with pytest.raises(InputError, match="none closed by 0"):
        read("1 -2\n2 3\n")


def test_headerless_soft_clauses_are_told_by_the_name(tmp_path):
    (tmp_path / "soft.wcnf").write_text("4 2 3 0\n")
    with pytest.raises(InputError, match=r"soft\.wcnf: this is WCNF"):
        read_dimacs(tmp_path / "soft.wcnf")


def test_as_formula_takes_every_form(tmp_path):
    path = tmp_path / "a.cnf"
    path.write_text(HEADER + BODY)
    formula = Formula.from_clauses(CLAUSES)
    assert as_formula(formula) is formula
    for given in (path, str(path), io.StringIO(HEADER + BODY), CLAUSES, CNF(from_clauses=CLAUSES)):
        assert list(as_formula(given)) == CLAUSES


@pytest.mark.parametrize(("nv", "variables"), [(9, 9), (1, 3)])
def test_as_formula_keeps_the_variable_count_of_pysat(nv, variables):
    cnf = CNF(from_clauses=CLAUSES)
    cnf.nv = nv
    assert as_formula(cnf).variables == variables


def test_as_formula_drops_no_constraint():
    plus = CNFPlus()
    plus.append([[1, 2], 1], is_atmost=True)
    assert as_formula(plus).size == 1
    with pytest.raises(InputError, match="WCNF"):
        as_formula(WCNF())


def simple_parse(path):
    content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    lines = [line.split() for line in content.splitlines() if not line.startswith(b"c")]
    (_, _, variables, count), *rows = filter(None, lines)
    if path.name == "dubois100.cnf":
        rows = [[*row[:3], b"0"] for row in rows]
    clauses = [[]]
    for word in (word for row in rows for word in row):
        if word == b"0":
            clauses.append([])
        elif word != b"%":
            clauses[-1].append(int(word))
    assert not any(clauses[int(count) :])
    return int(variables), clauses[: int(count)]


def test_every_satlib_file(satlib):
    paths = sorted(satlib.rglob("*.cnf*"))
    assert paths
    for path in paths:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            formula = read_dimacs(path)
        assert (formula.variables, list(formula)) == simple_parse(path), path
        assert bool(caught) == path.name.startswith(("pret", "dubois100")), path
