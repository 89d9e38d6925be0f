import gzip
import io
from decimal import Decimal

import pytest

import contsat
from contsat import InputError, InputWarning
from contsat.experiments.instances import digest_of
from contsat.formats import sources

HEADER = "* #variable= 3 #constraint= 2\n"
PLAIN = HEADER + "min: +1 x1 -2 x2 ;\n+2 x1 -3 ~x3 >= -1 ;\n+1 x2 +1 x1 x3 = 1 ;\n"


def read(text, **options):
    return contsat.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.removeprefix(HEADER),
        PLAIN.replace("\n", "\r\n").replace(" ", "\t"),
        "min:1x1-2x2;2x1-3~x3>=-1;1x2+1x1 x3=1;",
        "MIN : x1 - 2*x2 ; * why\n+2*x1\n* inside\n- 3 * ~x3 \u2265 \u22121;\nx2 + x3*x1 == +1;;\n",
        "* a comment; with = 1 ;\n\n+2 x1 -3 ~x3 > -2 ;\n@one +1 x2 +1 x1 x3 = 1 ;\nmin: x1 -2 x2;",
        PLAIN.replace("x", "v"),
        PLAIN.replace("x1", "first").replace("x2", "caf\u00e9[2]").replace("x3", "y0"),
        PLAIN.replace("+2 x1", "+" + "0" * 30 + "2 x1"),
    ],
)
def test_every_spelling_gives_the_same_instance(text):
    assert digest_of(read(text)) == digest_of(read(PLAIN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_compression_and_encodings_are_those_of_dimacs(tmp_path, encoding):
    (path := tmp_path / "misnamed.cnf").write_bytes(gzip.compress(PLAIN.encode(encoding)))
    assert digest_of(contsat.read_dimacs(path)) == digest_of(read(PLAIN))


def test_pieces_may_end_between_any_two_words(monkeypatch):
    text = PLAIN.replace("+2 x1", f"+{10**30} x1").replace("x3", "third") + "* the end\n"
    whole = digest_of(read(text))
    monkeypatch.setattr(sources, "CHUNK_BYTES", 3)
    assert digest_of(read(text.replace(" ;", "\n;").replace(" x1", "\nx1"))) == whole


def test_numbered_names_keep_their_numbers_and_others_follow():
    instance = read("+1 b +1 x2 +1 x0 +1 y7 +1 b +1 x02 >= 1 ;")
    assert [*map(instance.names.of, range(1, 7))] == ["x1", "x2", "b", "x0", "y7", "x02"]
    assert instance.variables == 6


@pytest.mark.parametrize(
    "size", [2**53, 2**62, 2**63, 2**64, 10**400, 10**5000], ids=int.bit_length
)
def test_coefficients_are_exact_at_any_size(size):
    digits = f"{Decimal(size):f}"
    text = f"* #variable= 4 #constraint= 1\n+{digits} x1 -{digits} x2 +1 x3 -{digits} x4 >= 1 ;"
    assert contsat.verify(read(text), [1, 2, 3, -4])
    assert not contsat.verify(read(text), [1, 2, -3, -4])
    assert contsat.solve(read(text), "cdcl", assumptions=[2]).model == [1, 2, 3, -4]
    assert contsat.Relaxation(read(text))([1, -1, 1, -1]) == 0


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", r":3: expected the ';' .* found '\+1'"),
        ("+1 x1 +2 >= 1 ;", ":2: expected a variable after"),
        ("+1 x1 ;", ":2: expected a term, or a relation"),
        ("+1 x1 >= x2 ;", ":2: expected a whole number after"),
        ("+1 x1 => 1 ;", ":2: expected a whole number after"),
        ("+1.5 x1 >= 1 ;", ":2: '1.5' is no plain whole number"),
        ("+1e3 x1 >= 1 ;", ":2: '1e3' is no plain whole number"),
        ("+1 x1 >= 99999999999 9 ;", ":2: expected the ';'"),
        ("+1 x\u20ac >= 1 ;", ":2: expected a variable, found"),
        ("+1 x50000001 >= 1 ;", ":2: variable 'x50000001' is past the limit"),
        (f"+{'9' * 100_001} x1 >= 1 ;", ":2: .* 100,000 digits"),
        ("min: +1 x1\n+1 x1 >= 1 ;", ":3: expected a term, or the ';' that ends the objective"),
        ("min: +1 x1 ;\nmax: +1 x2 ;", ":3: a second objective"),
        ("soft: 6 ;\n[2] +1 x1 >= 1 ;", ":2: this is WBO"),
        ("+1 x1 >= 1 ;\n[2] +1 x1 >= 1 ;", ":3: this is WBO"),
        ("+1 x1 >= 1 ;\n+1 x2 >=", ":3: the file ends inside a statement"),
        ("+1 x1 >= 1 ;\n\0\0", ":3: this is binary data"),
        ("+1 x1 >= 1 ;", ": the header declares 2 constraints but there are 1.*--relaxed"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_line(body, message):
    with pytest.raises(InputError, match=message):
        read(HEADER + body)


def test_a_header_past_the_limit_is_refused_at_once():
    with pytest.raises(InputError, match="past the limit of 50,000,000 variables"):
        read("* #variable= 50000001 #constraint= 1\n")


def test_irregular_files_are_read_with_a_warning():
    with pytest.warns(InputWarning, match="no closing ';'"):
        assert digest_of(read(PLAIN.removesuffix(";\n"))) == digest_of(read(PLAIN))
    with pytest.warns(InputWarning, match="declares 2 constraints but there are 1"):
        assert read(HEADER + "+1 x1 >= 1 ;", relaxed=True).size == 1


def test_stars_in_a_log_do_not_make_dimacs_opb():
    with pytest.warns(InputWarning, match="as a log"):
        assert list(read("*****\nseed = 1;\np cnf 1 1\n1 0\n")) == [[1]]


def test_what_is_left_out_satisfies_nothing():
    instance = read("+2 x1 +1 x2 x3 -1 x4 >= 1 ;")
    assert contsat.verify(instance, [1])
    assert not contsat.verify(instance, [2, 3])
    assert contsat.verify(instance, [2, 3, -4])
    assert not contsat.verify(instance, [2, -4, 5])  # 5 is no name for the product.


def test_cnf_has_no_place_for_rows():
    with pytest.raises(InputError, match="no place for linear"):
        contsat.write_dimacs(read(PLAIN), io.StringIO())
