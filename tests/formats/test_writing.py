import bz2
import gzip
import io
import lzma
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contsat import ContsatError, Formula, read_dimacs, write_dimacs
from contsat.generation.ksat import random_ksat


def read_back(formula):
    stream = io.BytesIO()
    write_dimacs(formula, stream)
    stream.seek(0)
    return read_dimacs(stream)


def test_text_and_binary_streams_get_the_same_text():
    text, binary = io.StringIO(), io.BytesIO()
    for stream in (text, binary):
        write_dimacs(Formula.from_clauses([[1, -100], [], [20]]), stream, ["é\n1 0\r2 0", ""])
    expected = "c é\nc 1 0\nc 2 0\nc\np cnf 100 3\n1 -100 0\n0\n20 0\n"
    assert text.getvalue() == binary.getvalue().decode() == expected


@given(st.lists(st.lists(st.integers(-50_000_000, 50_000_000).filter(bool), max_size=5)))
def test_any_formula_reads_back(clauses):
    assert list(read_back(Formula.from_clauses(clauses))) == clauses


def test_a_formula_of_several_blocks_reads_back():
    formula = random_ksat(1000, 70_000, seed=1)
    assert list(read_back(formula)) == list(formula)


@pytest.mark.parametrize(
    ("suffix", "unpack"),
    [
        (".cnf", bytes),
        (".GZ", gzip.decompress),
        (".bz2", bz2.decompress),
        (".xz", partial(lzma.decompress, format=lzma.FORMAT_XZ)),
        (".lzma", partial(lzma.decompress, format=lzma.FORMAT_ALONE)),
    ],
)
def test_a_path_is_compressed_by_its_suffix_and_may_be_its_own_source(tmp_path, suffix, unpack):
    write_dimacs([[1, -2], [2]], path := tmp_path / f"a{suffix}")
    assert unpack(first := path.read_bytes()) == b"p cnf 2 2\n1 -2 0\n2 0\n"
    write_dimacs(path, str(path))
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [first]


def test_a_failure_leaves_the_old_file_and_no_other(tmp_path):
    def interrupted():
        yield "a comment"
        raise KeyboardInterrupt

    (path := tmp_path / "a.cnf.gz").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_dimacs([[1]], path, interrupted())
    with pytest.raises(ContsatError, match="holds 0"):
        write_dimacs([[1, 0]], path)
    with pytest.raises(ContsatError, match="name of a file"):
        write_dimacs([[1]], 1)
    with pytest.raises(FileNotFoundError, match="folder"):
        write_dimacs([[1]], tmp_path / "absent" / "a.cnf")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
