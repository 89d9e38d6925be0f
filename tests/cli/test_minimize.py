import json
import signal

import numpy as np
import pytest

import contsat


def test_json_is_the_librarys_result(run):
    options = "--algo=pso --dim=4 --shift --seed=3 --max-evals=999 --set c1=2 --json"
    printed = json.loads(run("minimize", "Rastrigin", *options.split()).stdout)
    problem = contsat.problem("rastrigin", 4, shift=True, seed=3)
    best = contsat.minimize(problem, algo="pso", seed=3, max_evals=999, settings={"c1": 2})
    assert (printed["fun"], printed["nfev"], printed["minimum"]) == (best.fun, 999, 0)
    assert np.array_equal(printed["x"], best.x)


def test_a_constrained_result_says_whether_it_is_feasible(run):
    assert "feasible     yes\n" in run("minimize", "g06", "--seed=1").stdout
    assert "feasible     no: " in run("minimize", "g06", "--seed=1", "--max-evals=1").stdout


def test_the_penalty_is_a_flag(run, refusal):
    def value(*flags):
        return json.loads(run("minimize", "g3", "--seed=1", "--json", *flags).stdout)["fun"]

    assert (round(value()), round(value("--constraint-handling=penalty"))) == (158, 10_561)
    assert "feasibility or penalty" in refusal("minimize", "g3", "--constraint-handling=none")


def test_wrong_names_get_the_choices(run, refusal):
    assert "rastrigin" in refusal("minimize", "rastrigen")
    assert "kgmo" in refusal("minimize", "sphere", "--algo=walksat")
    assert "\nrastrigin: " in run("functions").stdout


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("method", ["start", "propose"])
def test_a_signal_prints_any_best_point_and_decides_the_exit_code(start, folder, number, method):
    (folder / "slow.py").write_text(
        "import sys, time, contsat\n"
        "class Slow(contsat.Optimizer):\n"
        "    def propose(self, progress): ...\n"
        f"    def {method}(self, *_):\n"
        "        print('searching', file=sys.stderr, flush=True)\n"
        "        while True: time.sleep(0.01)\n"
    )
    process = start("minimize", "sphere", "--algo=slow.py:Slow", "--timeout=inf", "--json")
    assert process.stderr.readline() == b"searching\n"
    process.send_signal(number)
    output, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (128 + number, b"")
    messages = [json.loads(line)["message"] for line in output.splitlines()]
    assert messages == ["interrupted"] * (method == "propose")
