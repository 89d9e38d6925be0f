import io

import pytest
from pysat.formula import CNFPlus, WCNFPlus

import contsat
from contsat import InputError, InputWarning
from contsat.experiments.instances import digest_of
from contsat.formats import sources

BODY = "1 -2 0\nx 1 2 3 0\nd -2 1 2 3 0\n"
PLAIN = "p cnf 3 3\n" + BODY


def read(text, **options):
    return contsat.read_dimacs(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "p xnf 3 3\n1 -2 0\nx1 2 3 0\n1 2 3 <= 2\n",
        "p cnf+ 3 3\n1 2 3 <=2\nc 1 <= 2\nx 1 2 3 0\n1 -2 0\n",
        "p cnf+ 3 3\nw 1*1 1*2 1*3 <= 2 c why\n1 -2 0\n  x 1\n2\n3 0",
        "p cnf 3 3\r\n1 -2 0\r\nx\t1 2 3 0\r\ng -2\r\n",
        "p cnf 3 3\ng -2 0\n1 -2 0\nx 1 2 3 0 c x 1 0\n%\n0\n",
        *(f"p cnf 3 {count}\n{BODY}" for count in (1, 2, 4)),
    ],
)
@pytest.mark.parametrize("chunk", [5, 1000])
def test_every_spelling_gives_the_same_instance(text, chunk, monkeypatch):
    monkeypatch.setattr(sources, "CHUNK_BYTES", chunk)
    assert digest_of(read(text)) == digest_of(read(PLAIN))


@pytest.mark.parametrize(
    "text", [BODY, PLAIN.removesuffix(" 0\n"), PLAIN.replace(" 0\n", "\n"), PLAIN + "0\n"]
)
def test_the_rules_for_irregular_clauses_hold_too(text):
    with pytest.warns(InputWarning):
        assert digest_of(read(text)) == digest_of(read(PLAIN))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 3 1\nk 2 1 2 3 0\n", "'k' need the header 'p knf'"),
        ("p xnf 4 1\n-1+4 2 0\n", ":2: this is XNF with sums"),
        ("p xnf 3 2\nx 1 2 0\n", "declares 2 clauses but the file has 1"),
        ("p knf 3 2\nk 1 1 2 0\nk two 1 2 0\n", ":3: expected a literal, found 'k'"),
        ("p cnf 3 2\nx 1 2 0\n1 50000001 0\n", "'50000001' is past the limit"),
        ("p cnf+ 3 1\n1 2 <= 1.5\n", ":2: expected a literal, found '<='"),
        ("p cnf+ 3 1\n3 w 2*1 <= 1\n", "also has literals without"),
        ("p cnf 3 2\n1 2\nx 1 2 0\n3 0\n", "begins before the one above it is closed"),
        ("p cnf 40000000 6\n" + "g 1\n" * 6, "past the limit of 200,000,000 literals"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_bound_may_be_0_or_past_any_variable():
    assert contsat.verify(read("p knf 2 2\nk 0 1 2 0\n1 2 <= 99999999999999999999\n"), [-1, -2])


def test_knf_of_clauses_alone_is_a_formula():
    assert list(read("p knf 2 1\n1 2 0\n")) == [[1, 2]]


def test_python_sats_objects_mean_what_their_files_do():
    plus, text = CNFPlus(), io.StringIO()
    plus.append([1, 2, 3])
    plus.append([[1, 2, 2], 1], is_atmost=True)
    plus.append([[1, -3], 3, [2, 3]], is_atmost=True)
    plus.to_fp(text)
    expected = [[-1, -2, 3], [1, -2, 3]]
    assert sorted(contsat.models(plus)) == sorted(contsat.models(read(text.getvalue()))) == expected
    weighted = WCNFPlus()
    weighted.append([[1, 2, 3], 1], is_atmost=True)
    for variable in (1, 2, 3):
        weighted.append([variable], weight=variable)
    for form in ("legacy", "mse22"):
        weighted.to_fp(text := io.StringIO(), format=form)
        for given in (weighted, io.StringIO(text.getvalue())):
            result = contsat.solve_maxsat(given)
            assert (result.status, result.cost, result.model) == ("OPTIMUM", 3, [-1, -2, 3])
    with pytest.raises(InputError, match="WCNF"):
        contsat.solve(weighted)


def test_a_row_of_wcnf_may_be_soft():
    text = "p wcnf+ 3 4 99\n4 1 2 3 <= 1\n99 1 2 >= 2\n3 3 0\n2 -3 0\n"
    result = contsat.solve_maxsat(io.StringIO(text))
    assert (result.status, result.cost, result.violated) == ("OPTIMUM", 6, [1, 2])
    with pytest.raises(InputError, match="WCNF cannot have lines that start with 'x'"):
        contsat.read_wcnf(io.StringIO("p wcnf 2 1\nx 5 1 2 0\n"))
