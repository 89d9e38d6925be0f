"""Optimizers that are given as classes, with no file to be read or imported."""

import importlib
import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from experimenting import go, outcomes, records

import contsat
from contsat import ContsatError
from contsat.core.revisions import REVISIONS
from contsat.experiments.pickling import PickledObject
from contsat.optimizers.pso import PSO

pytestmark = pytest.mark.usefixtures("folder")

CELL = """
import dataclasses, functools, numpy as np, contsat
STEP, WORDS, TABLE = 1, {"a", "b", "c", "d"}, np.array([1.0])

@functools.cache
def helper(n, scale=1):
    return helper(n - 1) if n else scale * 1

class Base(contsat.Optimizer):
    @functools.cached_property
    def inherited(self):
        return 1

def making(captured):
    class Own(Base):
        factor = 1

        @dataclasses.dataclass(frozen=True)
        class Parameters:
            population: int = contsat.parameter(4, "points", low=1)
            size: float = contsat.parameter(1.0, "of a step")

        def propose(self, progress):
            step = STEP + helper(2) + self.inherited + captured + self.factor + TABLE[0]
            step += self.parameters.size + sum(1 for word in WORDS if word in {"a", "z"})
            return np.full_like(self.points, 0.01 * step)
    return Own

Own = making(1)
"""


def defined(cell=CELL):
    names = {"__name__": "__main__"}
    exec(compile(cell, "<cell>", "exec"), names)
    return names["Own"]


def steps(algorithms, **options):
    rows = go("sphere", algorithms, runs=1, max_evals=40, **options).rows()
    return [round(100 * row["x"][0]) for row in rows]


class Swarm(PSO):
    pass


@pytest.mark.parametrize(
    "old",
    [
        *("TABLE = 1", "[1.0]", "scale=1", "scale * 1", "return 1", "factor = 1"),
        *("parameter(1.0", "making(1)", "sum(1"),
    ],
)
def test_a_change_to_anything_that_a_class_uses_is_a_new_revision(in_process, old):
    assert steps(defined()) == [8]
    with pytest.warns(UserWarning, match="changed.*: Own$"):
        assert steps(defined(CELL.replace(old, old.replace("1", "2")))) == [8, 9]
    assert [record["revision"][:4] for record in records("function")] == ["src-"] * 2


def test_comments_other_code_and_use_change_no_revision(in_process):
    steps(own := defined())
    contsat.minimize(sum, [(0, 1)], own, max_evals=9)
    assert steps(own) == steps(defined(f"# A note\nOTHER = 5\n{CELL}")) == [8]


def test_a_class_follows_the_built_in_that_it_extends_but_not_in_name(in_process, monkeypatch):
    rows = go("booth", [Swarm, PSO], runs=1, max_evals=200).rows()
    assert [row["algorithm"] for row in rows] == ["Swarm", "pso"]
    monkeypatch.setitem(REVISIONS, "pso", 99)
    with pytest.warns(UserWarning, match="changed.*: Swarm$"):
        assert go("booth", Swarm, runs=1, max_evals=200).new_runs == 1


def test_a_declared_revision_covers_what_the_hash_cannot_see(in_process, recwarn):
    cell = CELL.replace("step = STEP", "step = int(open('step').read())")
    for step, revision, found in [(1, 1, [8]), (2, 1, [8]), (2, 2, [8, 9])]:
        Path("step").write_text(str(step))
        assert steps(defined(f"{cell}Own.revision = {revision}")) == found


def test_a_class_is_known_by_what_was_imported_and_not_by_the_file(in_process, folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    Path("edited_later.py").write_text(CELL)
    module = importlib.import_module("edited_later")
    Path("edited_later.py").write_text(CELL.replace("factor = 1", "factor = 11"))
    assert steps(module.Own) == [8]
    with pytest.warns(UserWarning, match="changed"):
        assert steps(importlib.reload(module).Own) == [8, 18]


def test_a_module_counts_by_the_members_that_are_named(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    Path("far.py").write_text("SIZE = UNUSED = 1")
    Path("near.py").write_text("import far\ndef step():\n    return far.SIZE")
    own = defined("import near" + CELL.replace("step = STEP", "step = near.step()"))
    digests = [PickledObject("Own", own).digest]
    for name in ("UNUSED", "SIZE"):
        monkeypatch.setattr(sys.modules["far"], name, 2)
        digests.append(PickledObject("Own", own).digest)
    assert digests[0] == digests[1] != digests[2]


def test_a_variable_that_is_named_like_an_attribute_changes_no_revision(in_process):
    assert steps(defined(f"{CELL}points = 1")) == steps(defined(f"{CELL}points = 2")) == [8]


@pytest.mark.parametrize(
    "value",
    [
        "functools.partial(max, {})",
        "property(lambda self: {})",
        "types.SimpleNamespace(step={})",
        "type('Helper', (), dict(step={}))()",
        "dataclasses.make_dataclass('Helper', ['step'])({})",
        "enum.Enum('Mode', dict(FAST={})).FAST",
        "np.random.default_rng({})",
        "numba.njit(lambda x: {})",
        "np.vectorize(lambda x: {})",
        "pandas.DataFrame([[{}]])",
        "scipy.sparse.csr_array([[{}]])",
        "contsat.Formula.from_clauses([[{}]])",
        "contsat.problem('sphere', 2, shift=True, seed={})",
        "contsat.problem('f7', 2, seed={})",
        "(np.sin, np.cos, np.tan)[{}]",
        "np.random.default_rng(np.random.SeedSequence(7).spawn(3)[{}])",
        "pandas.DataFrame(columns=['x{}'])",
        "scipy.stats.norm(scale={})",
        "scipy.interpolate.CubicSpline([0, 1, 2], [0, {}, 0])",
        "collections.deque([{}])",
        "collections.defaultdict(lambda: {})",
        "re.compile('a{}')",
        "operator.itemgetter({})",
        "(lambda ring: ring.update(itself=ring, step={}) or ring)(dict())",
    ],
)
def test_code_and_data_count_in_whatever_holds_them(value):
    libraries = "numba, pandas, scipy.interpolate, scipy.sparse, scipy.stats"
    cell = f"import collections, enum, operator, re, types, {libraries}\n{CELL}STEP = {value}"
    one, again, two = (PickledObject("Own", defined(cell.replace("{}", n))).digest for n in "112")
    assert one == again != two


def test_a_class_takes_modes_settings_and_another_name(in_process):
    own = defined()
    algorithms = [own, "Own:weighted", {"wide:pure[size=3]": own}]
    rows = go("suite/uf20-91.cnf", algorithms, runs=1, population=[5]).rows()
    assert [row["algorithm"] for row in rows] == [
        *("Own+descent[population=5]", "Own:weighted[population=5]"),
        "wide:pure[population=5,size=3.0]",
    ]
    again = contsat.solve(
        "suite/uf20-91.cnf", own, population=5, seed=rows[0]["seed"], max_evals=2000
    )
    assert again.evaluations == rows[0]["evaluations"]
    with pytest.raises(ContsatError, match="unknown algorithm"):
        contsat.solve([[1]], "Own")


def test_an_error_in_a_cell_is_told_with_its_method_and_line(in_process):
    cell = "import contsat\nclass Own(contsat.Optimizer):\n def propose(self, _):\n  return 1 / 0"
    with pytest.warns(UserWarning, match=r"division by zero \(Own.propose:4\)") as told:
        results = go("booth", [defined(cell), "de"], runs=1)
    assert Path(told[0].filename).name == "experimenting.py"
    assert [error["algorithm"] for error in results.errors()] == ["Own"]


@pytest.mark.parametrize(
    ("algorithms", "message"),
    [
        ([defined(), defined()], "two classes are called Own"),
        ({"DE": Swarm}, "name of a built-in"),
        ({"a,b": Swarm}, "cannot be the label"),
        ({"a": "pso"}, "must be a name"),
        ([None], "must be a name"),
        (int, "not a subclass"),
        ("__main__:Absent", "no class"),
        (defined(CELL + "import threading; STEP = threading.Lock()"), "cannot be sent.*lock"),
    ],
)
def test_mistakes_are_refused_before_a_file_is_made(algorithms, message):
    with pytest.raises(ContsatError, match=message):
        go("booth", algorithms)
    assert not Path("out.jsonl").exists()


def test_a_worker_in_this_process_leaves_the_class_alone_and_another_python_is_refused():
    own = defined()
    propose, pickled = own.propose, pickle.loads(pickle.dumps(PickledObject("Own", own)))
    assert pickled.load().propose is propose
    pickled._python = "cpython-27"
    with pytest.raises(ContsatError, match="code for cpython-27"):
        pickled.load()


SCRIPT = """
import enum, json, logging, re, signal, sys, typing, uuid, numba, scipy.stats, ring_a
from os import environ
from random import gauss, random
from numpy.random import normal

T = typing.TypeVar("T")
class Box(typing.Generic[T]):
    def get(self, value: T) -> T:
        return value
Cost = typing.NewType("Cost", float)
P, Shape = typing.ParamSpec("P"), typing.TypeVarTuple("Shape")
Tree = Pair = None
if sys.version_info >= (3, 12):
    exec("type Tree[T] = list[Tree[T]]\\nclass Pair[T: Tree, *Ts, **P]: pass")
Mode = enum.Enum("Mode", "A B C D E")
Base.unruly = (
    gauss, random, normal, np.random.default_rng(), Box[int], Box(), T, object(), re.compile("a"),
    logging.getLogger("own"), set(Mode), dict.fromkeys(WORDS), {Box, Base, making}, environ.get,
    numba.njit(lambda x: x), lambda: ring_a.VALUE, Cost, P, Shape, uuid.uuid4(), scipy.stats.norm,
    np.random.SeedSequence(), Tree, Pair,
)
ring_a.UNUSED = random()
ring_a.VALUE = 2  # The workers get this, and not what the file says.
Own = type("Own", (Own,), {"inherited": property(lambda self: ring_a.ring_b.ring_a.VALUE)})
before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
bowl = contsat.Problem("bowl", lambda x: (x**2).sum(axis=1) * STEP, [(-99, 99)] * 9)
results = contsat.experiment(bowl, [Own, "__main__:Own"], out="out.jsonl", max_evals=40, seed=1)
assert before == (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM))
print(json.dumps([results.new_runs, *(round(100 * row["x"][0]) for row in results.rows())]))
"""


def test_a_program_with_no_file_and_no_guard_runs_quietly_and_resumes():
    Path("ring_a.py").write_text("import ring_b\nVALUE = 1")
    Path("ring_b.py").write_text("import ring_a")
    Path("script.py").write_text(CELL + SCRIPT)
    for source, hash_seed, new_runs in [("-", "1", 2), ("script.py", "2", 0), ("-c", "3", 0)]:
        done = subprocess.run(
            [sys.executable, source, CELL + SCRIPT],
            input=CELL + SCRIPT,
            env=os.environ | {"PYTHONHASHSEED": hash_seed},
            capture_output=True,
            text=True,
        )
        assert done.stderr == ""
        assert json.loads(done.stdout) == [new_runs, 9, 9]
    assert len(outcomes()) == 2
