import itertools
import random
import signal
import subprocess
import sys
import threading

import numpy as np
import pysat.card
import pysat.solvers
import pytest
from pysat.formula import CNF, CNFPlus
from pysat.solvers import pysolvers

import contsat
from contsat import InputError, Solver
from contsat.exact.incremental import IncrementalCdcl
from contsat.solving import incremental, portfolio


@pytest.fixture(params=["cdcl", "descent", "no cryptominisat"])
def leader(request, monkeypatch):
    """Under "descent", CDCL gives up on whatever has a model."""
    if request.param == "descent":
        solve = IncrementalCdcl.solve
        monkeypatch.setattr(IncrementalCdcl, "solve", lambda *given: solve(*given) and None)
        monkeypatch.setattr(incremental.IncrementalSearch, "_cost_of_starting", lambda *_: 0)
    if request.param == "no cryptominisat":
        monkeypatch.setattr("contsat.exact.incremental.has_cryptominisat", lambda: False)


def add_something(solver, rng, variables):
    """Returns what it means, as a function of the true literals."""
    literals = [rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(rng.randint(2, 6))]
    kind = rng.choice(["clause", "clause", "atmost", "atleast", "exactly", "xor"])
    weights = [rng.randint(-3, 40) for _ in literals] if rng.random() < 0.4 else None
    if kind in ("clause", "xor"):
        weights, value = None, rng.random() < 0.5
        solver.add_clause(literals) if kind == "clause" else solver.add_xor_clause(literals, value)
    pairs = list(zip(literals, weights or [1] * len(literals), strict=True))
    bound = sum(weight for _, weight in pairs if rng.random() < 0.5)
    if kind not in ("clause", "xor"):
        getattr(solver, f"add_{kind}")(literals, bound, weights)
    holds = {
        "clause": lambda n: n > 0,
        "xor": lambda n: n % 2 == value,
        "atmost": lambda n: n <= bound,
        "atleast": lambda n: n >= bound,
        "exactly": lambda n: n == bound,
    }[kind]
    return lambda true: holds(sum(weight for literal, weight in pairs if literal in true))


def test_a_growing_formula_is_decided_as_by_brute_force(leader):
    everything = [set(each) for each in itertools.product(*([v, -v] for v in range(1, 10)))]
    for seed in range(60):
        rng, models = random.Random(seed), everything
        with Solver() as solver:
            for variables in range(3, 10):
                models = list(filter(add_something(solver, rng, variables), models))
                for _ in range(2):
                    assumed = [rng.choice([v, -v]) for v in rng.sample(range(1, variables + 1), 2)]
                    status = solver.solve(assumptions=assumed)
                    assert status is any(set(assumed) <= model for model in models)
                    if status:
                        found = set(solver.get_model())
                        assert found >= set(assumed)
                        assert len(found) == solver.nof_vars() <= variables
                        assert any(found <= model for model in models)
                    else:
                        core = set(solver.get_core() or ())
                        assert core <= set(assumed)
                        assert not any(core <= model for model in models)


def a_program(solver_class):
    plus = CNFPlus()
    plus.extend([[1, 2, 3], [-1, 4], [[1, 2, 3], 1]])
    with solver_class(name="minicard", bootstrap_with=plus, use_timer=True) as solver:
        yield solver.get_status(), solver.get_model(), solver.get_core(), solver.supports_atmost()
        yield solver.solve(assumptions=[1]), solver.get_model(), solver.get_core()
        yield solver.solve([5, 1, -4]), solver.get_model(), sorted(solver.get_core())
        holds, implied = solver.propagate(assumptions=[1])
        yield holds, sorted(implied), solver.nof_vars(), solver.get_status()
        yield solver.add_clause([-5]), solver.add_clause([4], no_return=False)
        yield solver.solve_limited(), solver.time_accum() >= solver.time() >= 0
        yield sorted(solver.enum_models(assumptions=[-2]))
        yield solver.solve(), solver.get_model(), sorted(solver.accum_stats())
        yield solver.add_clause([-2], no_return=False), solver.solve([3]), solver.get_core()


def test_a_program_for_pysat_gives_the_same_output():
    assert list(a_program(Solver)) == list(a_program(pysat.solvers.Solver))


def test_models_may_be_projected():
    solver = Solver(bootstrap_with=CNF(from_clauses=[[1, 2], [-1, -2], [3, 4]]))
    assert sorted(solver.enum_models(projection=[2, 1])) == [[-1, 2], [1, -2]]
    assert list(Solver().enum_models()) == [[]]


def test_a_budget_or_an_interrupt_leaves_the_question_open():
    with Solver(bootstrap_with=contsat.pigeonhole(12)) as solver:
        for set_budget in (solver.conf_budget, solver.prop_budget, solver.dec_budget):
            set_budget(100)
            assert (solver.solve_limited(), solver.get_model(), solver.get_core()) == (None,) * 3
            set_budget(-1)
        assert solver.accum_stats()["conflicts"] < 1000
        threading.Timer(0.2, solver.interrupt).start()
        assert solver.solve_limited(expect_interrupt=True) is None
        assert solver.solve_limited([1, 13]) is None
        solver.clear_interrupt()
        assert solver.solve_limited([1, 13]) is False


def test_ctrl_c_leaves_a_solver_that_works():
    program = """
import contsat
solver = contsat.Solver(bootstrap_with=contsat.pigeonhole(13))
solver.set_phases([1])
for _ in range(2):
    try:
        print(flush=True)
        solver.solve()
    except KeyboardInterrupt:
        print(solver.solve([1, 14]), flush=True)
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        for _ in range(2):
            process.stdout.readline()
            threading.Timer(0.3, process.send_signal, [signal.SIGINT]).start()
            assert process.stdout.readline() == b"False\n"


def test_ctrl_c_ends_a_search_on_xors_and_any_later_wait():
    program = """
import os, signal, threading, contsat

def interrupted(wait):
    arguments = threading.get_ident(), signal.SIGINT
    # Twice at most: one that comes in the first moments of CryptoMiniSat's turn is lost.
    timers = [threading.Timer(delay, signal.pthread_kill, arguments) for delay in (0.3, 10)]
    try:
        for timer in timers:
            timer.start()
        wait()
    except KeyboardInterrupt:
        timers[1].cancel()
        print("interrupted")

solver = contsat.Solver(bootstrap_with=contsat.pigeonhole(13))
solver.add_xor_clause([1, 2, 3])
solver.set_phases([1])
interrupted(solver.solve)
assert solver.solve([1, 14]) is False
interrupted(lambda: os.read(os.pipe()[0], 1))
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120)
    assert output.count("interrupted") == 2


def test_python_sat_sets_no_handler_of_ctrl_c_but_keeps_its_own_way_for_others(monkeypatch):
    """Its last argument says whether to set one."""
    seen = []

    def watch(module, name):
        call = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: seen.append(given[-1]) or call(*given))

    watch(pysat.card.pycard, "encode_atmost")
    watch(pysolvers, "cadical195_solve_lim")
    contsat.solve(contsat.rota(3, 4, seed=1), "walksat", max_evals=1)
    encodings = len(seen)
    assert Solver(bootstrap_with=[[1, 2]]).solve()
    assert 0 < encodings < len(seen)
    assert not any(seen)
    pysat.solvers.Cadical195().solve_limited()
    assert seen[-1]


def test_the_descent_answers_what_cdcl_cannot_and_starts_from_the_last_model():
    rota = contsat.rota(40, seed=1)
    with Solver(bootstrap_with=rota) as solver:
        assert solver.solve()
        before = solver.get_model()
        assert solver.solve([-next(each for each in before if each > 0)])
        after = solver.get_model()
    assert contsat.verify(rota, after)
    assert 0 < len(set(after) - set(before)) < 0.1 * len(after)


def test_cdcl_starts_from_the_descents_model(monkeypatch):
    monkeypatch.setattr(incremental, "_ENCODING", 1e6)
    solver = Solver(bootstrap_with=contsat.rota(40, seed=1))
    assert solver.solve()
    before = solver.get_model()
    monkeypatch.setattr(incremental, "_STARTING", 1e6)
    solver.add_clause([before[0], before[1]])
    solver.conf_budget(1)
    assert solver.solve_limited()
    assert solver.get_model() == before


def test_cdcl_is_alone_for_as_long_as_the_descent_would_take_to_start(monkeypatch):
    monkeypatch.setattr(incremental, "_STARTING", 1e6)
    monkeypatch.delattr(portfolio, "timed_rounds")
    solver = Solver(bootstrap_with=contsat.pigeonhole(6))
    solver.add_atmost(range(1, 43), 30)
    assert solver.solve() is False


def test_the_descent_gives_up_its_lead_on_a_question_that_takes_long(monkeypatch):
    """Every turn of either side takes one second."""
    rounds, verdicts = [], iter([*[None] * 39, False])
    endless = (rounds.append(None) or 1.0 for _ in itertools.count())
    monkeypatch.setattr(portfolio, "timed_rounds", lambda *_: endless)
    monkeypatch.setattr(incremental, "perf_counter", itertools.count().__next__)
    monkeypatch.setattr(IncrementalCdcl, "solve", lambda *_: next(verdicts))
    solver = Solver()
    solver.add_atmost([1, 2, 3], 1)
    assert solver.solve() is False
    assert 8 <= len(rounds) < 20


def test_a_model_that_still_fits_needs_no_search(monkeypatch):
    solver = Solver(bootstrap_with=[[1, 2], [-1, -2]])
    assert solver.solve([1])
    monkeypatch.delattr(IncrementalCdcl, "solve")
    assert solver.solve([-2])


def test_phases_keep_the_descent_out(monkeypatch):
    monkeypatch.delattr(portfolio, "timed_rounds")
    solver = Solver(bootstrap_with=contsat.pigeonhole(8))
    solver.set_phases([-1])
    assert solver.solve() is False


def test_cadical_takes_over_where_counting_alone_gets_nowhere(monkeypatch):
    monkeypatch.setattr(incremental, "_ENCODING", 0)
    solver = Solver()
    solver.add_atmost(range(1, 41), 20)
    solver.add_atleast(range(1, 41), 21)
    assert solver.solve() is False


def test_a_false_model_never_leaves(monkeypatch):
    monkeypatch.setattr(IncrementalCdcl, "values", lambda _, count: np.zeros(count, bool))
    with pytest.raises(RuntimeError, match="does not hold"):
        Solver(bootstrap_with=[[1]]).solve()


@pytest.mark.parametrize(
    "call",
    [
        lambda solver: solver.add_clause([1, 0]),
        lambda solver: solver.add_clause([1.5]),
        lambda solver: solver.add_clause([10**9]),
        lambda solver: solver.add_atmost([1, 2], 0.5),
        lambda solver: solver.add_atmost([1, 2], 1, weights=[1]),
        lambda solver: solver.append_formula([[-1], [[1, 2]]]),
        lambda solver: solver.solve([0]),
        lambda solver: solver.solve([10**9]),
        lambda solver: solver.add_atmost([1, -(10**9)], 1),
        lambda solver: solver.add_xor_clause([1, 10**9]),
    ],
)
def test_bad_input_changes_nothing(call):
    solver = Solver(bootstrap_with=[np.array([1])])
    with pytest.raises(InputError):
        call(solver)
    assert (solver.solve(), solver.get_model(), solver.nof_clauses()) == (True, [1], 1)


def test_every_method_of_pysat_works_or_says_that_it_does_not():
    names = [name for name in vars(pysat.solvers.Solver) if not name.startswith("_")]
    missing = [name for name in names if not hasattr(Solver, name)]
    assert "get_proof" in missing
    for name in missing:
        with pytest.raises(NotImplementedError, match=name):
            getattr(Solver(), name)()
    with pytest.raises(NotImplementedError, match="with_proof"):
        Solver(with_proof=True)
    (solver := Solver()).delete()
    with pytest.raises(contsat.ContsatError, match="deleted"):
        solver.solve()


def test_easy_questions_do_not_load_numba():
    program = "import sys, contsat; s = contsat.Solver(); s.add_atmost([1, 2], 1); s.solve()\n"
    subprocess.run(
        [sys.executable, "-c", program + "assert 'numba' not in sys.modules"], check=True
    )
