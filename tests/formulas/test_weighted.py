import gzip
import io
import pickle
from decimal import Decimal

import numpy as np
import pytest
from pysat.formula import CNF, WCNF
from weighted_formulas import parts, random_formula

from contsat import Formula, InputError, write_dimacs, write_wcnf
from contsat.formats.dimacs import as_weighted, read_wcnf
from contsat.formulas.instance import Instance
from contsat.formulas.weighted import WeightedFormula

HEAVIEST = 2**63 - 1


def test_costs_are_exact_up_to_the_limit():
    formula = WeightedFormula.from_clauses([[1, 2]], [[-1], [-2]], [HEAVIEST, HEAVIEST])
    models = np.array([[True, True], [True, False], [False, False]])
    scores = [Instance.of(formula).check(model)[:2] for model in models]
    assert scores == [(0, 2**64 - 2), (0, HEAVIEST), (1, 0)]


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1, 2], "one weight: 2 weights for 3"),
        (iter(int, 1), "more weights for 3"),
        ([1, 2, -3], "0 or more, not -3"),
        (np.array([1, 2, -3]), "0 or more, not -3"),
        ([1, 2, 2.5], "whole numbers, not 2.5"),
        (np.array([1, 2, np.inf]), "whole numbers, not inf"),
        ([1, 2, float("nan")], "whole numbers, not nan"),
        ([1, 2, True], "whole numbers, not True"),
        ([1, 2, "3"], "whole numbers, not '3'"),
        (3, "must be a list"),
        ([0, 0, 2**63], "limit of 9,223,372,036,854,775,807 for one weight"),
        ([HEAVIEST, HEAVIEST, 1], "add up to 18,446,744,073,709,551,615"),
        (np.full(3, HEAVIEST), "add up to 27,670,116,110,564,327,421"),
    ],
)
def test_bad_weights(weights, cause):
    with pytest.raises(InputError, match=cause):
        WeightedFormula.from_clauses([], [[1], [2], [3]], weights)


def test_lists_are_sent_to_the_constructor_for_lists():
    with pytest.raises(InputError, match=r"hard must be a Formula.*from_clauses"):
        WeightedFormula([[1]], [[2]], [1])


def test_a_pickled_formula_is_the_same():
    formula = WeightedFormula.from_clauses([[1]], [[-3], []], [2.0, Decimal(7)])
    copy = pickle.loads(pickle.dumps(formula, 5))
    assert (parts(copy), copy.hard.variables) == (([[1]], [[-3], []], [2, 7]), 3)
    assert repr(copy) == "<WeightedFormula: 3 variables, 1 hard and 2 soft clauses, total weight 9>"


def test_plain_clauses_are_all_soft():
    clauses = [[1, -2], [2]]
    for given in (clauses, CNF(from_clauses=clauses), Formula.from_clauses(clauses)):
        assert parts(as_weighted(given)) == ([], clauses, [1, 1])


def test_python_sats_formulas():
    given = WCNF(from_string="h 1 2 0\n4 -1 0\n")
    given.nv = 9
    formula = as_weighted(given)
    assert (parts(formula), formula.soft.variables) == (([[1, 2]], [[-1]], [4]), 9)
    given.append([2], weight=Decimal("0.5"))
    with pytest.raises(InputError, match="whole numbers"):
        as_weighted(given)


@pytest.mark.parametrize(
    ("header", "text"),
    [(False, "h 1 -2 0\nh 0\n0 2 0\n7 0\n"), (True, "p wcnf 3 4 8\n8 1 -2 0\n8 0\n0 2 0\n7 0\n")],
)
def test_both_formats_as_written(header, text):
    formula = WeightedFormula.from_clauses([[1, -2], []], [[2], []], [0, 7], 3)
    write_wcnf(formula, stream := io.StringIO(), header=header)
    assert stream.getvalue() == text


@pytest.mark.filterwarnings("ignore:.*no clauses")
@pytest.mark.parametrize("header", [False, True])
def test_what_is_written_reads_back(header):
    rows = np.arange(1, 140_001).reshape(2, -1, 1)
    large = WeightedFormula.from_clauses(rows[0], -rows[1], rows[1, :, 0] ** 2)
    heavy = WeightedFormula.from_clauses([[1]], [[1], [2]], [HEAVIEST, HEAVIEST])
    for formula in [large, heavy, *map(random_formula, range(100))]:
        write_wcnf(formula, stream := io.BytesIO(), header=header)
        assert parts(read_wcnf(io.BytesIO(stream.getvalue()))) == parts(formula)


@pytest.mark.parametrize(
    "given",
    [WeightedFormula.from_clauses([[1, 2]], [[-1]], [4]), WCNF(from_string="h 1 2 0\n4 -1 0")],
)
def test_weights_go_to_a_path_as_wcnf_only(tmp_path, given):
    with pytest.raises(InputError, match="use write_wcnf"):
        write_dimacs(given, tmp_path / "a.cnf")
    write_wcnf(given, path := tmp_path / "a.wcnf.gz", "two\nlines")
    assert list(tmp_path.iterdir()) == [path]
    assert gzip.decompress(path.read_bytes()) == b"c two\nc lines\nh 1 2 0\n4 -1 0\n"
