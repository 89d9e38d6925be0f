import gzip
import io
from contextlib import suppress

import numpy as np
import pytest
from sample_formulas import read_solution

from contsat import InputError
from contsat.formats.solution import parse_solution

MODEL = [1, 2, -3]


@pytest.mark.parametrize(
    ("text", "claim", "literals"),
    [
        ("c any\ns SATISFIABLE\nv 1 2\nv -3 0\n", "SAT", MODEL),
        ("  S  satisfiable \n\nV\t+1 2 -3\nV 0 c done", "SAT", MODEL),
        ("solver 1.0\n12 restarts\no 0\ns SATISFIABLE\nv 1 2 -3 0\n3 s spent\n", "SAT", MODEL),
        ("\x1b[1ms SATISFIABLE\x1b[0m\nv 1 2\n-3 0\n", "SAT", MODEL),
        ("SAT\n1 2 -3 0\n", "SAT", MODEL),
        ("==[ Statistics ]==\nrestarts : 1\nSATISFIABLE\n1 2 -3 0\ntime: 0\n", "SAT", MODEL),
        ("1 2 -3\n", None, MODEL),
        ("1\n2\n-3", None, MODEL),
        ("[1, 2, -3]\n", None, MODEL),
        ("[\n  1,\n  2,\n  -3\n]\n", None, MODEL),
        ("[ 1  2 -3]", None, MODEL),
        ("s CURRENT BEST\nv 1 2 -3 0\n", "UNKNOWN", MODEL),
        ("s UNKNOWN best(3) (0.1 sec)\n", "UNKNOWN", None),
        ("s TIMEOUT\n", "UNKNOWN", None),
        ("s UNKNOWN\nrun flips\n1 200\n", "UNKNOWN", None),
        ("s SOLUTIONS 0\n", "UNSAT", None),
        ("s SATISFIABLE\nv 1 2 -3 0\ns SOLUTIONS 1\n", "SAT", MODEL),
        ("s SATISFIABLE\nv 1 2 -3 0\ns mc 4\n", "SAT", MODEL),
        ("v1.2 of the solver\ns SATISFIABLE\nv 1 2 -3 0\n1 200\n", "SAT", MODEL),
        ("s CURRENT BEST\nv -1 2 0\ns SATISFIABLE\nv 1 2 -3 0\n", "SAT", MODEL),
        ("Satisfiable\nModel: 1 2 -3\n", "SAT", MODEL),
        ("Result: SAT\nassignment = [1, 2, -3]\n", "SAT", MODEL),
        ("best solution: 0\nSAT\n1 2 -3\n", "SAT", MODEL),
        ("The formula is satisfiable.\n(1, 2, -3)\n", "SAT", MODEL),
        ("SAT 1 2 -3 0\n", None, MODEL),
        ("Solution: 1 2\n-3\nTime: 4\n", None, MODEL),
        ("Answer: 1\n1 2 -3\nSATISFIABLE\nModels : 1+\n", "SAT", MODEL),
        ("Instance Satisfiable\n1 2 -3 Random Seed Used\t0\nRESULT:\tSAT\n", "SAT", MODEL),
        ("1 5 9\nBegin assign with lowest # bad = 0\n 1 2\n -3\nEnd assign\n", None, MODEL),
        ("ASSIGNMENT FOUND\nv 1\nv 2\nv -3\n", None, MODEL),
        (
            "# runs\n1 1 0 7 7\n# Solution found for -target 0\n\n 1 2 -3\n\nSteps = 7\n",
            None,
            MODEL,
        ),
        ("# runs\n1 1 0 7 7\n\n1 2 -3\n\nSteps = 7\n", None, MODEL),
        ("SAT\nrun flips\n1 200\n\n1 2 -3 0\n\n5 0.25\n", "SAT", MODEL),
        ("1 0\n2 0\n-3 0\n", None, MODEL),
        ("v 1 2 0\nv -3 0\n", None, MODEL),
        ("v 1 0\n", None, [1]),
        ("v 10 0\n", None, [10]),
        ("s SATISFIABLE\nv 0\n", "SAT", []),
        ("[]", None, []),
        ("s SATISFIABLE\n", "SAT", None),
        ("s UNSATISFIABLE\n", "UNSAT", None),
        ("UNSAT\n", "UNSAT", None),
        ("s UNKNOWN\n", "UNKNOWN", None),
        ("s UNSATISFIABLE\nv 1 2\nv -3 0\n", "UNSAT", MODEL),
        ('{"status": "UNSAT", "model": null, "assignment": [1, 2, -3]}', "UNSAT", MODEL),
        ("UNSAT\n3\n", "UNSAT", None),
        ("1 2 -3 0\nUNSAT\n", "SAT", MODEL),
        ("o 1\nv 1 2 -3 0\ns UNSATISFIABLE\n", "UNSAT", MODEL),
        ("SAT\ntime: 4\n1 2 3\n", "SAT", [1, 2, 3]),
        ("[1, 2, 3]\ncost: 4\n", None, [1, 2, 3]),
        ("3", None, [3]),
        ("INDET\n", "UNKNOWN", None),
        ("s UNKNOWN\nv 1 2 -3 0\n", "UNKNOWN", MODEL),
        ("o 1\ns OPTIMUM FOUND\nv 1 2 -3\n", "UNKNOWN", MODEL),
        ('{"status": "SAT", "model": [1, 2, -3], "seed": 1}', "SAT", MODEL),
        ('{"status": " sat ", "model": []}', "SAT", []),
        ('{"status": "UNKNOWN", "model": null, "assignment": [1, 2, -3]}', "UNKNOWN", MODEL),
        ('{"status": "UNSAT", "model": null, "assignment": null}', "UNSAT", None),
    ],
)
def test_kinds_of_solution(text, claim, literals):
    saved = text.replace("\n", "\r\n").encode("utf-16")
    for solution in (parse_solution(text, "a"), read_solution(io.BytesIO(gzip.compress(saved)))):
        assert solution.claim == claim
        assert len(solution.assignments) == (literals is not None)
        if literals is None:
            assert solution.literals is None
        else:
            assert (solution.literals.tolist(), solution.literals.dtype) == (literals, np.int32)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": the file is empty"),
        ("c nothing\n", ": .*neither"),
        ("v 1 -1 2 0\n", ": variable 1 has both signs"),
        ("s SATISFIABLE\nv 1 2.5 0\n", r":2: .*'2\.5'"),
        ("v 1 -0\n", ":1: '-0'"),
        ("v 4294967298 0\n", ": .*limit"),
        ("v " + "9" * 5000, ":1: .*limit"),
        ("v 1 0\nv -1\n", ":1: literals follow the 0"),
        ("1 0\n2 0\n-1 0\n", ": variable 1 has both signs"),
        ("v 1 2 0\nv 1 -1 0\n", ": variable 1 has both signs"),
        ("v 1 2 -1 -2\n", ": variable 1 has both signs"),
        ("Model: [1, x]\n", ":1: .*'x'"),
        ("Values seen: 1 2\n-3 0\n", ":1: .*'Values'"),
        ("run flips\n1 200\n", ":1: .*'run'"),
        ("1 1 0\n", ":1: .*truth values"),
        ("v 110\n", ":1: .*truth values"),
        ("[True, False]", ":1: .*'True'"),
        ("SAT\n1 2\nx 3 0\n", ":3: .*'x'"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n", ":2: .*both SAT and UNSAT"),
        ('{"status": "UNSAT", "model": [1]}', ": .*claims UNSAT"),
        ("SAT\nUNSAT\n", ":2: .*both SAT and UNSAT"),
        ("-1 -1 -1\n", ":1: .*truth values"),
        ("1 1\n2 1\n3 0\n", ":1: .*truth values"),
        ("SAT\n1 0\n2 1\n3 0\n", ":2: .*truth values"),
        ("SAT\nx1 = true\nx2 = false\n2\n", ": .*not understood"),
        ("SAT\nx1 = true\nx2 = false\n12 40\n", ": .*not understood"),
        ("SAT\n1\nx1 = false\n", ": .*not understood"),
        ("s OPTIMUM FOUND\n70\n", ": .*not understood"),
        ("sat\n(define-fun a () Bool\n  true)\n   1\n", ": .*not understood"),
        (
            "sat\n(define-fun k!1 () Bool\n  true)\n(define-fun k!0 () Bool\n  true)\n",
            ":4: .*0 is no",
        ),
        ("s MAYBE\n", ":1: unknown verdict"),
        ("p cnf 3 1\n1 2 0\n", ":1: this is a formula"),
        ('{"model": [1, true]}', ": .*not True"),
        ('{"status": "fine"}', ": .*'fine'"),
        ('{"other": 1}', ": .*no 'status'"),
        ('{"model": [1,\n', ":2: .*JSON"),
        ("v 1\0", ": .*binary"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match="^a.sol" + message):
        parse_solution(text, "a.sol")


@pytest.mark.parametrize(
    "stamp",
    [
        "0.00/0.01\t",
        "[   0.123] ",
        "[0.12s] ",
        "12:00:01 ",
        "Jan 02 12:00:01 ",
        "2024-01-02T12:00:01.123456Z ",
        "[2024-01-02 12:00:01] [info] ",
        "2024-01-02 12:00:01,123 - runner - INFO - ",
        "Jan  2 12:00:01 node solver[42]: ",
        "1700000000.123456 ",
        "0.25 ",
        "INFO:root:",
        "solver-1  | ",
        "0: ",
    ],
)
def test_a_loggers_stamps_are_skipped(stamp):
    lines = ["c 12 restarts", "", "s SATISFIABLE", "v 1 2", "v -3 0", "c v 7 0"]
    claim, found, *_ = parse_solution("".join(f"{stamp}{line}\n" for line in lines), "a")
    assert (claim, [each.tolist() for each in found]) == ("SAT", [MODEL])


@pytest.mark.parametrize(
    "text",
    [
        "s SATISFIABLE\nv 1 2\nv -3 0\ns SATISFIABLE\nv -1 2 3 0\n",
        "s SATISFIABLE\nv 1 2 -3 0\ns SATISFIABLE\nv -1 2 3 0\ns UNSATISFIABLE\n",
        "v 1 2 -3 0\nv -1 2 3 0\n",
        "SAT\n1 2 -3 0\nSAT\n-1 2 3 0\nUNSAT\n",
        "sat\n[1, 2, -3]\nsat\n[-1, 2, 3]\nunsat\n",
        "v 1 2 -3 0\nv -1 2 3 0\ns UNSATISFIABLE\n",
        "c Answer: 1\nv 1 2 -3\nc Answer: 2\nv -1 2 3\n",
        "Solution 1: 1 2 -3\nSolution 2: -1 2 3\n",
        "1 2 -3 0\nSAT\n-1 2 3 0\nSAT\n",
        "1 2 -3\n-1 2 3\n",
        "[1, 2, -3]\n[-1, 2, 3]\n",
        "[[1, 2, -3], [-1, 2, 3]]",
    ],
)
def test_several_models_are_kept_apart(text):
    assert [each.tolist() for each in parse_solution(text, "a").assignments] == [MODEL, [-1, 2, 3]]


def smt_model(*values):
    return "".join(f"(define-fun k!{i} () Bool\n  {value})\n" for i, value in enumerate(values, 1))


@pytest.mark.parametrize("variables", [None, 3])
@pytest.mark.parametrize(
    "text",
    [
        "[1, 2, -3] 70",
        "70 [1, 2, -3]",
        "([1, 2, -3], 70)",
        "(70, [1, 2, -3])",
        "[1, 2, -3]\n70\n",
        "70\n[1, 2, -3]\n",
        "[ 1  2 -3] 70.0",
        "model [1, 2, -3] has cost 70",
        "cost: 70, model: [1, 2, -3]",
        "o 7e+01\nv 1 2 -3\n",
        "s UNKNOWN\no 70\ns SATISFIABLE\nv 1 2 -3\n",
        "sat\nmemory: 3.5\n" + smt_model("true", "true", "false") + "   70\n",
        "sat\n(model\n" + smt_model("true", "true", "false").replace("\n", " \n") + ")\n70 \n",
        "reading\nNew solution: 70 (2 backtracks, 9 nodes, depth 3)\n 1 1 0\nend.\n",
        "reading\n1 solution(70):  1 1 0\nend.\n",
    ],
)
def test_a_cost_is_told_from_the_literals(text, variables):
    solution = parse_solution(text, "a", variables)
    assert ([each.tolist() for each in solution.assignments], solution.costs) == ([MODEL], [70])


@pytest.mark.parametrize(
    ("text", "costs", "final"),
    [
        ("o 9\no 5\nv 110\nv 011\n", [5, None], MODEL),
        ("o 5\nv 110\no 3\nv 011\n", [5, 3], [-1, 2, 3]),
        ("o 5\nv 110\no 3\nv 011\no 3\n", [5, 3], [-1, 2, 3]),
        ("v 110\no 5\nv 011\no 3\n", [5, 3], [-1, 2, 3]),
        ("o 9\nv 110\no 5\nv 011\no 3\n", [None, 3], [-1, 2, 3]),
        ("v 110\no 3\nv 011\n", [None, 3], [-1, 2, 3]),
        ("v 110\nv 011\no 3\n", [None, 3], [-1, 2, 3]),
        ("[1, 2, -3] 5\n[-1, 2, 3] 3\n", [5, 3], [-1, 2, 3]),
        ("s OPTIMUM FOUND\no 5\nv 110\nv 011\ns UNSATISFIABLE\n", [5, None], MODEL),
    ],
)
def test_each_cost_belongs_to_one_assignment(text, costs, final):
    solution = parse_solution(text, "a", 3)
    assert (solution.costs, solution.literals.tolist()) == (costs, final)
    assert solution.claim != "UNSAT"


@pytest.mark.parametrize("cost", ["0", "1", "10", "110", "3"])
@pytest.mark.parametrize("layout", ["sat\n   {}\n", "SAT\nx1=T x2=T x3=F\n{}\n"])
def test_a_cost_alone_is_no_string_of_values(layout, cost):
    with suppress(InputError):
        assert not parse_solution(layout.format(cost), "a", 3).assignments


def test_a_model_on_one_very_long_line():
    model = list(range(1, 400_000))
    text = "v " + " ".join(map(str, model)) + " 0\n"
    assert read_solution(io.StringIO(text)).literals.tolist() == model
