import pickle
from ast import literal_eval

from import_times import IMPORT_TIMES, imported

from contsat import read_dimacs
from contsat.formats.scanner import scan
from contsat.runtime import cache

PATIENCE = 600
ONE_FOR_EACH_OPTIMIZER = {"propose": 6, "update": 6, "_advance": 6}
WITH_AND_WITHOUT_ROWS = {"sweep_until": 2, "_sample": 2, "restart": 2}
# Every module is imported, so that a kernel which the warm-up has never heard of shows too.
UNCOMPILED = """
import importlib, pkgutil, contsat
from contsat.cli.group import contsat as command
from contsat.runtime.jit import KERNELS

command.commands["warmup"].main([], standalone_mode=False)
for module in pkgutil.walk_packages(contsat.__path__, "contsat."):
    importlib.import_module(module.name)
warm = [len(each.signatures) for each in KERNELS]
for name in ("gbmo", "pso", "ica", "ga", "random", "hill-climber", "gsa"):
    for mode in ("", ":pure", ":weighted[constants=published,wall=3,hold=1,population=7]"):
        contsat.solve(contsat.random_ksat(20, 200, seed=1), name + mode, max_evals=999)
assert warm == [len(each.signatures) for each in KERNELS]
print({each.__name__: len(each.signatures) for each in KERNELS if len(each.signatures) != 1})
"""
# The formula is pickled, since making one would import what a run needs.
FIRST_RUN = """
import pickle, sys, contsat.solving.attempt

formula, before = pickle.load(sys.stdin.buffer), set(sys.modules)
contsat.solve(formula, "descent", max_evals=999)
print([name for name in set(sys.modules) - before if name.startswith("numpy")])
"""


def test_every_kernel_is_compiled_and_no_command_compiles_after_it(start, unsatisfiable):
    output, errors = start(python=("-c", UNCOMPILED)).communicate(timeout=PATIENCE)
    assert errors == b""
    signatures = literal_eval(output.splitlines()[1].decode())
    # Where `_advance` is compiled and not loaded, it asks for single precision too.
    assert [signatures.pop(name, 2) for name in ("evaluate_points", "reweigh_at")] == [2, 2]
    assert signatures == ONE_FOR_EACH_OPTIMIZER | WITH_AND_WITHOUT_ROWS
    assert b"are in the cache" in output
    for command in ("solve", "maxsat"):
        process = start(command, unsatisfiable, "--max-evals=9999", "--assume=1")
        assert process.communicate(timeout=PATIENCE)[1] == b""
    again = start("warmup", python=IMPORT_TIMES)
    modules = imported(again, PATIENCE)
    assert again.returncode == 0
    # Every kernel ran without numba's slow-loading implementations, which only compiling needs.
    assert "numba.core.compiler" in modules
    assert "numba.np.arraymath" not in modules
    formula = pickle.dumps(read_dimacs(unsatisfiable))
    assert start(python=("-c", FIRST_RUN)).communicate(formula, PATIENCE) == (b"[]\n", b"")


def test_code_that_cannot_be_kept_is_an_error(refusal, monkeypatch):
    monkeypatch.setattr("contsat.cli.warmup._call_every_kernel", lambda: None)
    monkeypatch.setattr("contsat.runtime.jit.KERNELS", [scan])
    monkeypatch.setattr(cache, "is_stored", lambda _: False)
    assert "NUMBA_CACHE_DIR" in refusal("warmup")
