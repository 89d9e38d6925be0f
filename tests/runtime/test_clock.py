"""Time moves only when a test says so, and mostly from inside the compiler."""

import functools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import numba
import pytest
from numba.core import event

import contsat
from contsat.runtime import clock as module
from contsat.runtime import jit
from contsat.runtime.budget import Budget
from contsat.runtime.clock import RunClock
from contsat.runtime.threads import ThreadPool

PATIENCE = 60


@pytest.fixture
def wall(monkeypatch):
    wall = SimpleNamespace(now=0)
    monkeypatch.setattr(module, "perf_counter", lambda: wall.now)
    # Its total from real compilations would bring rounding into these whole numbers.
    monkeypatch.setattr(module, "_compiling", module._Stopwatch(module._now))
    return wall


class OnStart(event.Listener):
    def __init__(self, act):
        self.act = act

    def on_start(self, _):
        self.act()

    def on_end(self, _):
        pass


@pytest.fixture
def slow(wall, monkeypatch):
    """Makes a function that takes 100 s to load or compile, after a call of `meanwhile`."""

    def slow(kind, meanwhile=lambda: None):
        @functools.cache
        def pass_time(*_):
            meanwhile()
            wall.now += 100

        if kind == "kernel":
            cache = SimpleNamespace(load_overload=pass_time, save_overload=lambda *_: None)
            monkeypatch.setattr(jit, "cache_for", lambda _: cache)
            return jit.kernel(lambda x: x)

        def callee():
            pass

        @numba.extending.type_callable(callee)
        def typing(_):
            return lambda: pass_time() or numba.none

        numba.extending.lower_builtin(callee)(lambda context, *_: context.get_dummy_value())
        return numba.njit(lambda x: callee())

    return slow


@contextmanager
def in_the_compiler(slow, kind):
    """Another thread holds the compiler until this one asks for it, or the block ends."""
    inside, wanted, here = threading.Event(), threading.Event(), threading.current_thread()
    function = slow(kind, lambda: (inside.set(), wanted.wait(PATIENCE)))
    asked = OnStart(lambda: threading.current_thread() is here and wanted.set())
    with ThreadPoolExecutor() as pool:
        compiled = pool.submit(function, 1)
        assert inside.wait(PATIENCE)
        with event.install_listener("numba:compiler_lock", asked):
            yield
        wanted.set()
        compiled.result()


@pytest.mark.parametrize("kind", ["kernel", "other"])
def test_what_a_run_compiles_is_off_its_clock(wall, slow, kind):
    readings = []
    with RunClock() as clock:
        wall.now += 1
        slow(kind, lambda: readings.append(clock()))(1)
        wall.now += 2
    assert (readings, clock(), wall.now) == ([1], 3, 103)


def test_so_is_what_its_threads_compile_and_it_is_left_out_once(wall, slow):
    kernels = [slow("kernel"), slow("kernel")]
    with RunClock() as clock, ThreadPool(2, Budget(1, clock=clock)) as pool:
        assert pool.run(lambda kernel: kernel(7), kernels, 10**9) == [7, 7]
        assert not pool.halt[0]
    assert (clock(), wall.now) == (0, 200)


def test_a_run_inside_a_run_stops_both_clocks_and_an_ended_run_neither(slow):
    with RunClock() as outer:
        with RunClock() as inner:
            slow("kernel")(1)
        slow("kernel")(1)
    assert (outer(), inner()) == (0, 100)


@pytest.mark.parametrize("kind", ["kernel", "other"])
def test_what_another_thread_compiles_is_on_the_clock(slow, kind):
    with RunClock() as clock, in_the_compiler(slow, kind):
        pass
    assert clock() == 100


@pytest.mark.parametrize(("kind", "charged"), [("kernel", 0), ("other", 100)])
def test_a_wait_for_the_compiler_is_free_only_behind_a_kernel(wall, slow, kind, charged):
    needed = slow("kernel")
    with RunClock() as clock, in_the_compiler(slow, kind):
        needed(1)
    assert (clock(), wall.now) == (charged, 200)


def test_solve_times_out_while_another_thread_compiles(wall, slow, instances):
    class Slow(contsat.Optimizer):
        name = "slow"

        def propose(self, progress):
            wall.now += 2
            return self.points

    def solve():
        file = instances / "uuf50-218.cnf"
        return contsat.solve(file, Slow, seed=1, timeout=5, max_evals=10**4, descent=False)

    alone = solve()
    with in_the_compiler(slow, "other"):
        beside = solve()
    assert (beside.seconds, beside.evaluations) == (6, alone.evaluations)
