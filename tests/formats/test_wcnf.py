"""What each kind of WCNF text is read as."""

import gzip
import io
import lzma
from contextlib import suppress
from random import Random

import pytest
from weighted_formulas import parts, random_formula, real_files

from contsat import Formula, InputError, InputWarning, read_dimacs
from contsat.formats import sources
from contsat.formats.dimacs import read_formula, read_wcnf
from contsat.formulas.limits import LIMITS

PARTS = [[1, -2]], [[2, 3], [-3]], [4, 70_000_000]
NEW = "h 1 -2 0\n4 2 3 0\n70000000 -3 0\n"
HEADER = "p wcnf 3 3 99000000\n"
OLD = HEADER + NEW.replace("h", "99000000")


def read(text, **options):
    return read_wcnf(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    "text",
    [
        NEW,
        OLD,
        HEADER + NEW,
        HEADER + NEW.replace("h", "18446744073709551615"),
        "p wcnf 3 3 18446744073709551615\n" + NEW.replace("h", "18446744073709551615"),
        OLD.upper().rstrip(),
        OLD + "%\n0\n",
        OLD.replace(" 0\n", " 0 "),
        HEADER + "h\n1\n-2 0\n4\n2\n3\n0\n70000000 -3\n0\n",
        "c{\nc h 9 0\n# note\n\n 4\t2 3 0 c soft\nH +1 -2 0\n+070000000 -3 0",
    ],
)
def test_regular_layouts(text):
    formula = read(text)
    assert (formula.variables, parts(formula)) == (3, PARTS)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p wcnf 1 2\n9 1 0\n9223372036854775807 0\n", ([], [[1], []], [9, 2**63 - 1])),
        ("h 0\n0 0\n0 1 0\n1 0\n", ([[]], [[], [1], []], [0, 0, 1])),
        ("p cnf 2 2\n1 -2 0\n2 0\n", ([], [[1, -2], [2]], [1, 1])),
        ("p wcnf 0 0 1\n", ([], [], [])),
    ],
)
def test_clauses_are_kept_as_written(text, expected):
    assert parts(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (NEW.removesuffix(" 0\n"), "no closing 0"),
        (OLD.replace(" 0\n", "\n"), "one clause a line"),
        (OLD.replace("-2 0", "-2"), "one clause a line"),
        (NEW.replace("\n", "\n0\n"), "3 surplus 0s"),
        (OLD.replace(" 0\n", " 0 0 c x\n") + "0", "4 surplus 0s"),
        (HEADER + OLD, "header is repeated"),
        ("Encoding\n" + OLD, "log, from line 1"),
        (OLD.replace("3 3", "2 3"), "declares 2 variables"),
        (OLD.replace("3 3", "3 2"), "declares 2 clauses"),
    ],
)
def test_irregular_layouts_warn(text, note):
    with pytest.warns(InputWarning, match=note):
        assert parts(read(text)) == PARTS


@pytest.mark.parametrize("tail", ["", "5", "5 1"])
def test_a_file_cut_short_needs_relaxed(tail):
    text = OLD.replace("3 3", "3 9") + tail
    with pytest.raises(InputError, match="cut short; --relaxed"):
        read(text)
    with pytest.warns(InputWarning):
        assert parts(read(text, relaxed=True)) == PARTS


@pytest.mark.parametrize("text", ["", " \n", "c nothing\n"])
def test_a_file_with_no_clauses_is_the_empty_formula(text):
    with pytest.warns(InputWarning, match="no clauses"):
        assert parts(read(text)) == ([], [], [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NEW + "2.5 1 0\n", r":4: weight '2\.5' is not a whole number"),
        (NEW + "1.0000000000000000000001 1 0\n", ":4: weight .* not a whole number"),
        (NEW + "15e-1 1 0\n", ":4: weight .* not a whole number"),
        (NEW + "1e+19 1 0\n", ":4: weight .* limit"),
        (NEW + "1e999999999 1 0\n", ":4: weight .* limit"),
        (NEW + "1e 1 0\n", ":4: .*whole number as the weight, found '1e'"),
        (NEW + "1.0.0 1 0\n", ":4: .*whole number as the weight"),
        (NEW + "inf 1 0\n", ":4: .*whole number as the weight"),
        (NEW + "1 2.0 0\n", ":4: expected a literal"),
        ("p wcnf 1 1 9.5\n1 1 0\n", ":1: TOP must be a whole number"),
        ("p wcnf 1 1 -9\n1 1 0\n", ":1: TOP must be"),
        ("p wcnf 1 1 1e999999999\n1 1 0\n", ":1: TOP must be"),
        (NEW + "hard 1 0\n", ":4: .*found 'hard'"),
        (NEW + "9223372036854775808 1 0\n", ":4: weight .* limit"),
        (OLD + "18446744073709551616 1 0\n", ":5: weight .* limit"),
        (OLD + "9" * 5000 + " 1 0\n", ":5: weight .* limit"),
        ("9223372036854775807 1 0\n" * 3, ": the weights add up to"),
        (NEW + "1 60000000 0\n", ":4: literal .* limit"),
        (NEW + "1 h 0\n", ":4: expected a literal"),
        (NEW + "h", ": the file ends after a weight"),
        (OLD.replace("3 3", "3 4") + "5\n", ": the file ends after a weight"),
        ("h 1 2\nh 3 0\n", ":2: cannot tell"),
        ("p wcnf 3 1 9\n1 2\nh 3 0\n", ":3: expected a literal, or the 0"),
        ("p wcnf 3 2 9\n1 2\n-3 1 0\n", ": .*does not start with a weight"),
        ("p wcnf 3\n", r":1: .*'p wcnf VARIABLES CLAUSES \[TOP\]'"),
        ("p wcnf 1 1 0\n1 1 0\n", ":1: TOP must be"),
        ("p wcnf 1 1 18446744073709551616\n", ":1: TOP must be"),
        ("p wcnf 60000000 1\n", ":1: .*limit"),
        ("p wcnf 3 3 9\n" + OLD, ":2: a second header"),
        ("p wcnf 1 1\nw 1 0.5 0\n1 0\n", ":2: .*found 'w'"),
        ("p pwcnf 3 2 9 2\n", ":1: .*partitions"),
        ("p cnf 1 1\nh 1 0\n", ":2: a hard clause in a file that began as plain CNF"),
        (NEW + "%\nh 1 0\n", ":5: .*after the '%'"),
        ("s SATISFIABLE\n", ":1: this is a solution"),
    ],
)
def test_refusals_name_the_line_and_cause(text, message):
    with pytest.raises(InputError, match="^<input>" + message):
        read(text)


@pytest.mark.parametrize(
    ("word", "weight"),
    [
        *((word, 3) for word in ["3.0", "3.", "+3.00", "30e-1", ".3E1", f"{3:.18e}", f"{3:.40f}"]),
        *((word, 0) for word in ["0.0", "-0.0", "0e0"]),
        ("1e3", 1000),
        ("100.0", 100),
        ("1e+16", 10**16),
        ("9007199254740993.0", 2**53 + 1),
        ("9.223372036854775807e+18", 2**63 - 1),
    ],
)
def test_a_whole_weight_may_be_written_as_a_float(word, weight):
    expected = [[1]], [[-1]], [weight]
    assert parts(read(f"{word} -1 0\nh 1 0\n")) == expected
    assert parts(read(f"p wcnf 1 2 1e+19\n10000000000000000000.0 1 0 {word} -1 0")) == expected


@pytest.mark.parametrize("word", ["2.5", "1e-999999999", "1e999999999", "1e20", "3.0.0", "3.0x"])
def test_another_float_is_refused_at_its_line(word):
    with pytest.raises(InputError, match=f":3: .*'{word}'"):
        read(f"3.0 1 0\n  4.0 2 0\n{word} 1 0\n5.0 1 0\n")


@pytest.mark.parametrize("rest", ["4.0 1 0", "4e0 1 0", "0.0", "0e0"])
def test_a_float_never_continues_or_closes_a_clause(rest):
    with pytest.raises(InputError, match=":3: expected a literal"):
        read(f"p wcnf 4 1\n3e0 1 2\n{rest}\n")


@pytest.mark.parametrize("word", ["-3", "-3.0", "-2.5", "-1e+16", "-" + "9" * 30])
@pytest.mark.parametrize("before", ["", NEW, "p wcnf 1 1\n", OLD])
def test_a_negative_weight_is_called_that(before, word):
    line = before.count("\n") + 1
    with pytest.raises(InputError, match=f":{line}: weights cannot be negative, found '[^']*'$"):
        read(f"{before}{word} 1 0\n")


@pytest.mark.parametrize("clause", ["0 1", "0 -1", "0 1 2", "1 0", "1 0 2", "1 0 -2", "0", "1 -0"])
@pytest.mark.parametrize(
    ("header", "weight"), [("c", "h"), ("c", 4), ("p wcnf 2 2 9", 9), ("p wcnf 2 2 9", 4)]
)
@pytest.mark.parametrize("layout", ["{}\n3 -2 0\n", "3 -2 0\n{}"])
def test_zero_is_no_literal(layout, header, weight, clause):
    text = f"{header}\n" + layout.format(f"{weight} {clause} 0")
    with pytest.raises(InputError, match=f":{2 + layout.startswith('3')}: .*0 is no literal"):
        read(text)


def test_only_a_header_or_an_h_tells_two_clauses_on_a_line_from_one_with_a_zero():
    two = "4 1 0 2 3 0\n"
    assert parts(read("p wcnf 3 2\n" + two)) == ([], [[1], [3]], [4, 2])
    assert parts(read("h 0 h 1 0 4 0 0 2 0\n")) == ([[], [1]], [[], [2]], [4, 0])
    assert parts(read("p wcnf 1 3 9\n9 0 4 0 0 1 0\n")) == ([[]], [[], [1]], [4, 0])
    with pytest.raises(InputError, match=":2: 0 is no literal"):
        read("p wcnf 3 1\n" + two)
    with pytest.warns(InputWarning, match="line 1 as several clauses: 0 is no literal"):
        assert parts(read(two)) == ([], [[1], [3]], [4, 2])


@pytest.mark.parametrize("text", [NEW, OLD])
def test_the_cnf_reader_names_the_command(text):
    with pytest.raises(InputError, match=r":1: this is WCNF.*'contsat maxsat'"):
        read_dimacs(io.StringIO(text))


@pytest.mark.filterwarnings("ignore:.*no 'p cnf' header")
@pytest.mark.parametrize(
    ("name", "text", "wanted", "is_plain"),
    [
        ("a", "2 1 0\n", "wcnf", False),
        ("a", "2 1 0\n", "either", True),
        ("a.cnf.xz", "2 1 0\n", "wcnf", True),
        ("a.cnf.WCNF", "2 1 0\n", "either", False),
        ("a.cnf", "70000000 1 0\n" * 50_000 + "h 1 0\n", "either", False),
        ("a.wcnf", "p cnf 2 1\n2 1 0\n", "wcnf", True),
    ],
    ids=range(6),
)
def test_the_text_then_the_name_then_the_caller_tell_the_format(
    tmp_path, name, text, wanted, is_plain
):
    (tmp_path / name).write_text(text)
    assert isinstance(read_formula(tmp_path / name, False, wanted), Formula) == is_plain


@pytest.mark.parametrize("text", ["2 1 0\n", "70000000 1 0\n", f"{2**63 - 1} 1 0\nh 1 0\n", OLD])
def test_a_file_named_wcnf_is_refused_as_such_whatever_its_weights(tmp_path, text):
    (path := tmp_path / "a.wcnf").write_text(text)
    with pytest.raises(InputError, match="use 'contsat maxsat'"):
        read_dimacs(path)
    path.write_text("c named wrongly\n\tp\tcnf 2 1\n2 1 0\n")
    assert len(read_dimacs(path)) == 1


def test_weights_do_not_count_as_literals(monkeypatch):
    monkeypatch.setitem(LIMITS, "literals", 5)
    assert parts(read(NEW)) == PARTS
    with pytest.raises(InputError, match="limit of 5 literals"):
        read(NEW + "1 1 0\n")


def test_random_layouts_read_back(monkeypatch):
    monkeypatch.setattr(sources, "_LONGEST_WHOLE_LINE", 30)
    for seed in range(200):
        random, (hard, soft, weights) = Random(seed), parts(random_formula(seed))
        monkeypatch.setattr(sources, "CHUNK_BYTES", random.randint(1, 40))
        rows = [[random.choice(["h", 2**63]), *clause, 0] for clause in hard]
        rows += [[weight, *clause, 0] for weight, clause in zip(weights, soft, strict=True)]
        text = f"p wcnf 7 {len(rows)} {2**63}\n"
        for weight, *words in rows:
            gaps = random.choices([" ", "\t ", "\xa0", "\r\n", " c 1 0\n"], k=len(words))
            text += f"{weight} " + "".join(map("{}{}".format, words, gaps))
        content = text.encode(random.choice(["utf-8-sig", "utf-16"]))
        content = random.choice([bytes, gzip.compress])(content)
        assert parts(read_wcnf(io.BytesIO(content))) == (hard, soft, weights)


@pytest.mark.filterwarnings("ignore::contsat.InputWarning")
def test_damage_gives_a_formula_or_an_input_error():
    read_count = 0
    for random in map(Random, range(2000)):
        text = list(random.choice([NEW, OLD]))
        for start in random.choices(range(len(text)), k=2):
            text[start : start + random.randint(0, 3)] = random.choices("0019  -\n\n%ch", k=2)
        with suppress(InputError):
            formula = read("".join(text), relaxed=random.random() < 0.5)
            assert len(formula.weights) == len(formula.soft)
            read_count += 1
    assert read_count > 100


def test_a_real_file_of_each_family_reads_as_its_lines_say():
    families = [each for each in real_files().iterdir() if any(each.glob("*cnf*"))]
    assert families
    for family in families:
        path = min(family.glob("*cnf*"), key=lambda path: path.stat().st_size)
        content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        rows = [line.split() for line in content.splitlines() if line.strip() and line[:1] != b"c"]
        header = rows.pop(0) if rows[0][0] == b"p" else []
        rows = [[b"1", *row] for row in rows] if b"cnf" in header else rows
        top = int(header[4]) if len(header) > 4 else 2**64
        is_hard = [row[0] == b"h" or int(row[0]) >= top for row in rows]
        hard = [row for row, chosen in zip(rows, is_hard, strict=True) if chosen]
        soft = [row for row, chosen in zip(rows, is_hard, strict=True) if not chosen]
        formula = read_wcnf(path)
        assert formula.weights.tolist() == [int(row[0]) for row in soft], path
        for part, lines in ((formula.hard, hard), (formula.soft, soft)):
            assert len(part) == len(lines), path
            assert part.literals.tolist() == [int(word) for row in lines for word in row[1:-1]]
