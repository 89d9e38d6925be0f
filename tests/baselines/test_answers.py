"""What an external solver's output amounts to."""

import io
import shlex

import pytest

from contsat import ContsatError, solve_maxsat
from contsat.baselines.answers import read_answer
from contsat.runtime.supervisor import Execution

pytestmark = pytest.mark.filterwarnings("error")

Z3 = "sat\n(define-fun k!2 () Bool\n  false)\n(define-fun k!1 () Bool\n  true)\n   3\n"
TOULBAR2 = (
    "loading wcnf file:a.wcnf\nNew solution: 5 (0 backtracks, 1 nodes, depth 3)\n 0 1\n"
    "New solution: 3 (1 backtracks, 2 nodes, depth 2)\n 1 0\n"
    "Optimum: 3 in 1 backtracks and 2 nodes ( 0 removals by DEE) and 0.002 seconds.\nend.\n"
)


def solve_with(folder, output):
    (folder / "solver").write_text(f"printf %s {shlex.quote(output)}")
    algo = f"external:sh {shlex.quote(str(folder / 'solver'))}"
    return solve_maxsat(io.StringIO("h 1 2 0\n3 -1 0\n5 -2 0\n"), algo)


@pytest.mark.parametrize(
    ("output", "status"),
    [
        (Z3, "SAT"),
        (TOULBAR2, "OPTIMUM"),
        ("s OPTIMUM FOUND\no 3\nv 1 -2\nv -1 2\nv 1 2\n", "OPTIMUM"),
        ("[1, -2] 3\n", "SAT"),
        ("s SATISFIABLE\nv 10\nv 01\n", "SAT"),
        ("o 3\nv 10\no 5\nv 01\ns OPTIMUM FOUND\n", "OPTIMUM"),
    ],
)
def test_layouts_of_maxsat_solvers(tmp_path, output, status):
    result = solve_with(tmp_path, output)
    assert (result.status, result.cost, result.model) == (status, 3, [1, -2])


def test_every_solution_of_an_enumeration_is_checked(tmp_path):
    with pytest.raises(ContsatError, match="false model"):
        solve_with(tmp_path, "s OPTIMUM FOUND\no 3\nv 10\nv 00\n")


@pytest.mark.parametrize("output", ["12 700\n", "s OPTIMUM FOUND\nv x1 -x2\n"])
def test_what_is_no_assignment_is_unknown_with_a_warning(tmp_path, output):
    with pytest.warns(UserWarning, match="not understood"):
        assert solve_with(tmp_path, output).status == "UNKNOWN"


@pytest.mark.parametrize("variables", [None, 2])
@pytest.mark.parametrize(
    ("output", "code"),
    [
        (Z3.replace("k!", "var"), 0),
        (TOULBAR2.replace(" 0 1\n", "a=0 b=1\n").replace(" 1 0\n", "a=1 b=0\n"), 0),
        ("x1 = true\nx2 = false\n", 0),
        ("x1 = true\nx2 = false\n", 10),
        ("s SATISFIABLE\nv x1 -x2\n", 10),
        ("s UNKNOWN\nv x1 -x2\n", 0),
        ("s OPTIMUM FOUND\nv x1 -x2\n", 30),
        ('{"values": {"1": true, "2": false}}', 0),
    ],
)
def test_output_that_is_not_understood_is_warned_of(output, code, variables):
    with pytest.warns(UserWarning, match="the output of mine was not understood"):
        answer = read_answer("mine", Execution(output, "", code, 0.0), variables)
    assert (answer.claim, answer.assignments, answer.is_optimal) == ("UNKNOWN", [], False)


@pytest.mark.parametrize(
    "output", ["", "c searching\n", "s UNKNOWN\nflips: 7\n", "No solution found\n", "unknown\n"]
)
def test_giving_up_is_not_warned_of(output):
    assert not read_answer("mine", Execution(output, "", 0, 0.0)).assignments


@pytest.mark.parametrize(
    "output",
    ["unsat\n  [0:2]\n", "No solution found by initial propagation!\nend.\n"],
)
def test_claims_of_unsat(output):
    assert read_answer("mine", Execution(output, "", 0, 0.0), 2).claim == "UNSAT"


def test_an_enumeration_that_ends_in_unsat_gives_its_models():
    answer = read_answer("mine", Execution("SAT\n1 0\nSAT\n-1 0\nUNSAT\n", "", 20, 0.0))
    assert (answer.claim, [each.tolist() for each in answer.assignments]) == ("SAT", [[1], [-1]])


def test_a_claim_of_optimum_needs_a_model():
    with pytest.raises(ContsatError, match="said OPTIMUM but printed no model"):
        read_answer("mine", Execution("o 0\ns OPTIMUM FOUND\n", "", 0, 0.0))
