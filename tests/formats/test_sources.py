"""However a file was saved, packed or handed over, it gives the clean file's formula."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sample_formulas import read_solution

from contsat import InputError, read_dimacs
from contsat.formats import sources
from contsat.formulas.limits import LIMITS

CLAUSES = [[1, -2], [2, 3]]
TEXT = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
PLAIN = TEXT.encode()
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]
ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def read(content):
    return list(read_dimacs(io.BytesIO(content)))


class Endless:
    def __init__(self, unit):
        self.unit = unit

    def read(self, size):
        return self.unit * (size // len(self.unit))


@pytest.mark.parametrize("pack", [bytes, *COMPRESSORS])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_ends_inside_compression(pack, encoding):
    for mark in ("", "\ufeff"):
        for line_end in ("\n", "\r\n", "\r"):
            text = mark + TEXT.replace("\n", line_end)
            assert read(pack(text.encode(encoding))) == CLAUSES
            with pytest.raises(InputError, match=":4: "):
                read(pack(text.replace("2 3", "2 ?").encode(encoding)))


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("latin-1"),
        TEXT.replace("café", "日本語").encode("shift-jis"),
        TEXT.replace(" ", "\t").encode(),
        TEXT.replace("\n", "\n\f").encode(),
        TEXT.replace(" ", "\xa0").replace("-", "\u2212").encode(),
        TEXT.replace(" ", "\xa0").replace("-", "\u2013").encode("cp1252"),
        PLAIN + b"\x1a\x1a",
        PLAIN.rstrip() + b"\x1a",
        gzip.compress(gzip.compress(PLAIN)),
        gzip.compress(PLAIN) + bytes(600),
        lzma.compress(PLAIN, lzma.FORMAT_ALONE),
        *(pack(PLAIN[:22]) + pack(b"") + pack(PLAIN[22:]) for pack in COMPRESSORS),
    ],
    ids=lambda _: "",
)
def test_other_ways_to_save(content):
    assert read(content) == CLAUSES


@pytest.mark.parametrize("pack", COMPRESSORS)
def test_damaged_compression(pack):
    packed = pack(PLAIN)
    for size in range(6, len(packed)):
        with pytest.raises(InputError, match="cut short"):
            read(packed[:size])
    with pytest.raises(InputError, match="corrupt"):
        read(packed + b"damaged second member")


def test_a_failed_checksum_outranks_the_nonsense_before_it():
    packed = gzip.compress(PLAIN + b"c\n" * 300_000, compresslevel=0)
    with pytest.raises(InputError, match="gzip data is corrupt"):
        read(packed.replace(b"1 -2", b"1 ?2"))


def test_archives_and_binary_files(tmp_path):
    (tmp_path / "a.cnf").write_bytes(PLAIN)
    with tarfile.open(tmp_path / "tar", "w:gz") as tar:
        tar.add(tmp_path / "a.cnf", "a.cnf")
    with zipfile.ZipFile(tmp_path / "zip", "w") as archive:
        archive.writestr("a.cnf", PLAIN)
    for kind in ("tar", "zip"):
        with pytest.raises(InputError, match=f"{kind} archive"):
            read_dimacs(tmp_path / kind)
    for content in (bytes(100), bytes(range(256)), PLAIN + bytes(9)):
        with pytest.raises(InputError, match="binary data"):
            read(content)


def test_what_cannot_be_opened(tmp_path):
    closed = io.BytesIO()
    closed.close()
    for source, cause in [
        (tmp_path / "missing.cnf", r"missing\.cnf: no such file"),
        (tmp_path, "folder"),
        (TEXT, "taken as a path"),
        (3, "expected a path"),
        (closed, "closed file"),
        (io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), "binary mode"),
    ]:
        with pytest.raises(InputError, match=cause) as caught:
            read_dimacs(source)
        assert str(caught.value).isprintable()


def test_standard_input_is_read_and_left_open(monkeypatch):
    stdin = io.TextIOWrapper(io.BytesIO(gzip.compress(PLAIN)))
    monkeypatch.setattr("sys.stdin", stdin)
    assert list(read_dimacs("-")) == CLAUSES
    assert not stdin.closed


@pytest.mark.parametrize(
    ("reader", "unit", "limit"),
    [
        (read_dimacs, b"1 ", "literals"),
        (read_dimacs, b"1 0\n", "clauses"),
        (read_dimacs, b"1 0\n", "bytes of unpacked input"),
        (read_dimacs, b" ", "characters in a row without a literal"),
        (read_dimacs, b"c", "characters in a row without a literal"),
        (read_dimacs, b"%\n", "lines with '%'"),
        (read_dimacs, b"p cnf 1 1\n", "repeats of the header"),
        (read_solution, b"1\n", "lines in a solution"),
        (read_solution, b"1 ", "characters in a solution"),
    ],
)
def test_endless_input_ends_at_a_limit(reader, unit, limit, monkeypatch):
    monkeypatch.setitem(LIMITS, limit, 1000)
    with pytest.raises(InputError, match=f"limit of 1,000 {limit}"):
        reader(Endless(unit))


def test_a_bomb_is_never_unpacked_whole():
    for pack in COMPRESSORS:
        chunks, _ = sources.unpack(iter([pack(b" " * 2_000_000)]))
        sizes = [len(chunk) for chunk in chunks]
        assert sum(sizes) == 2_000_000
        assert max(sizes) <= sources.CHUNK_BYTES


def test_very_long_lines():
    comment = b"c " + b"7" * 3_000_000 + b" 7" * 1_000_000 + b"\n"
    assert read(comment + PLAIN) == CLAUSES
    assert read(b"p cnf 1234 1\n" + b"-1234 " * 500_000 + b"0") == [[-1234] * 500_000]


@settings(max_examples=200)
@given(
    clauses=st.lists(st.lists(st.integers(-999, 999).filter(bool), max_size=6), max_size=30),
    seed=st.integers(0, 2**32),
    chunk=st.integers(1, 40),
)
def test_random_layouts_read_back(clauses, seed, chunk):
    random = Random(seed)
    gaps = [
        " ",
        "   ",
        "\t",
        "\xa0",
        "\n",
        "\r\n",
        "\r",
        "\n\n",
        " c 1 0 é\n",
        "\nc" + " 5" * 20 + "\n",
    ]
    words = [f"{number}{random.choice(gaps)}" for clause in clauses for number in [*clause, 0]]
    text = f"p cnf 999 {len(clauses)}\n" + "".join(words) + random.choice(["", "%\n0\n", "\x1a"])
    content = random.choice([bytes, *COMPRESSORS])(text.encode(random.choice(ENCODINGS)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sources, "CHUNK_BYTES", chunk)
        patch.setattr(sources, "_LONGEST_WHOLE_LINE", 20)
        assert read(content) == clauses


@pytest.mark.filterwarnings("ignore::contsat.InputWarning")
@settings(max_examples=500)
@given(
    original=st.sampled_from(
        [
            PLAIN + b"%\n0\n",
            b"p cnf 3 3\n1 -2\n2 3 0\n0\n",
            TEXT.encode("utf-16"),
            *(pack(PLAIN) for pack in COMPRESSORS),
            b"s SATISFIABLE\nv 1 2\nv -3 0\n",
            b"SAT\n[1, 2, -3]\n",
            b'{"status": "SAT", "model": [1, -2]}',
        ]
    ),
    edits=st.lists(
        st.tuples(
            st.integers(0, 99),
            st.integers(0, 5),
            st.binary(max_size=3) | st.text("0129 -\n%cpv", max_size=4).map(str.encode),
        ),
        max_size=4,
    ),
    relaxed=st.booleans(),
)
def test_damage_gives_a_result_or_an_input_error(original, edits, relaxed):
    content = bytearray(original)
    for place, removed, inserted in edits:
        start = place % (len(content) + 1)
        content[start : start + removed] = inserted
    with suppress(InputError):
        formula = read_dimacs(io.BytesIO(content), relaxed=relaxed)
        assert all(0 < abs(literal) <= formula.variables for c in formula for literal in c)
    with suppress(InputError):
        solution = read_solution(io.BytesIO(content))
        assert solution.claim or solution.literals.all()
