"""Programs written against release 7060ea1. Add to this file; change nothing that is in it."""

import gzip
import inspect
import io
import math
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from pysat.formula import WCNF

import contsat

TESTS = Path(__file__).parent
CLAUSES = [[1, -2], [2, 3], [-1, -3]]
MODELS = [[-1, -2, 3], [1, 2, -3]]
COVER = TESTS.parent / "examples" / "cover.wcnf"
BEST_COVER = [1, -2, 3, 4, -5]
BOX = [(-5, 5)] * 2
# Arguments after the star are taken by keyword, in any order. `algo` of `solve` may become None.
SIGNATURES = {
    "AskTell": "bounds algo='de' * x0=None integrality=None seed=None max_evals=None"
    " population=None settings=None",
    "AskTell.tell": "self points costs",
    "Formula.clause": "self index",
    "Formula.from_clauses": "clauses variables=None",
    "Optimizer.ask": "self progress",
    "Optimizer.propose": "self progress",
    "Optimizer.tell": "self points costs",
    "Optimizer.update": "self points costs",
    "Problem": "name objective bounds minimum=None minimizer=None inequalities=None"
    " equalities=None",
    "Problem.__call__": "self x",
    "WeightedFormula": "hard soft weights",
    "WeightedFormula.from_clauses": "hard=() soft=() weights=None variables=None",
    "experiment": "suites algorithms * out runs=1 seed=None timeout=None max_evals=None"
    " population=None settings=None descent=True simplify=True dim=None shift=False relaxed=False"
    " maxsat=False label_timeout=10.0 jobs=None cluster=None progress=None",
    "flat_colouring": "vertices edges * colours=3 seed=None",
    "increasing_permutation": "size",
    "latin_square": "size",
    "minimize": "fun bounds=None algo='de' * args=() x0=None integrality=None vectorized=False"
    " constraints=() equality_tolerance=0.0001 constraint_handling='feasibility' seed=None"
    " max_evals=None timeout=None target=None stagnation=None population=None settings=None"
    " callback=None",
    "models": "formula limit=None variables=None seed=1 timeout=10 * assumptions=None"
    " algo='hybrid'",
    "parameter": "default about low=-inf high=inf choices=()",
    "permutation": "size",
    "pigeonhole": "size",
    "problem": "name dim=None * shift=False seed=0",
    "queens": "size",
    "random_ksat": "variables clauses * k=3 seed=None planted=False",
    "read_dimacs": "source * relaxed=False",
    "read_results": "path",
    "read_wcnf": "source * relaxed=False",
    "satisfiable_ksat": "variables clauses * k=3 seed=None timeout=60.0",
    "solve": "formula algo * assumptions=None start=None seed=None timeout=None max_evals=None"
    " population=None descent=True simplify=True threads=None settings=None certify=False"
    " progress=None",
    "solve_maxsat": "formula algo=None * seed=None timeout=None max_evals=None population=None"
    " simplify=True threads=None settings=None certify=False progress=None",
    "unisat": "formula points",
    "write_dimacs": "formula path comments=()",
    "write_wcnf": "formula path comments=() * header=False",
}
DESCENT = "step=1 centering=0.2 momentum=0.2 noise=0.2 margin=0.2 gain=0.2 growth=0.2 decay=0.2"
SURVEY = f"{DESCENT} population=8 pace=0.014 backtrack=0.75 leave=0.2"
GASAT = "population=30 parents=15 distance=1 tenure=2 flips=100"
CGA = "population=16 crossover=1.0 mutation=0.2 weight_step=1.0"
SOLVERS = {
    "auto": SURVEY,
    "descent": f"{DESCENT} population=8",
    "survey": SURVEY,
    "survey+descent": SURVEY,
    "hybrid": f"{SURVEY} solver=kissat",
    "walksat": "noise=0.5",
    "probsat": "function=polynomial cb=2.3 eps=0.9",
    "gasat": GASAT,
    "gasat-cs": GASAT,
    "sat-waga": "population=10 parents=10 crossover=0.55 mutation=0.03 delta=0.1",
    "bpso": "population=80 inertia=1.0 c1=2.0 c2=2.0 max_velocity=4.0",
    "cga": CGA,
    "cma-sat": f"{CGA} flips=20 noise=0.5",
    "cdcl": "solver=cadical",
}
OPTIMIZERS = {
    "gbmo": "temperature=1000 cooling=1e-16 radius=0.05 a=0.5 b=0.2 pull=2 guide=better|best",
    "gbmo-literal": "temperature=1000 a=0.5 b=0.2",
    "pso": "c1=1.5 c2=1.5 inertia=linear|sugeno inertia_start=0.9 inertia_end=0.2 s=-0.5",
    "ica": "imperialists=8 assimilation=2 angle=45 revolution=0.3 zeta=0.02 damping=1"
    " steps=angled|coordinates",
    "ga": "crossover=0.4 blend=1 mutation=0.01 sigma=0.1",
    "de": "weight=0.5 crossover=0.9",
    "kgmo": "c1=1 c2=3 inertia_start=0.85 inertia_end=0.2 boltzmann=1e-6",
    "gsa": "gravity=2 alpha=20",
    "hgslf": "gravity=2 alpha=20 threshold=2e-5 flight=0.01 exponent=1.5",
    "qgsa": "delta_start=1.5 delta_end=1 kbest=agents|bests",
    "ae": "electrons=10 radius=0.002 tolerance=1e-5",
    "random": "",
}
WEIGHTING = "wall=2 every=4 gain=0.3 decay=0.003 restart=50 hold=0"
SAT_MODES = {"+descent": f"{DESCENT} sweeps=8 first_sweeps=4", ":pure": "", ":weighted": WEIGHTING}
MAXSAT_MODES = {"+descent": "sweeps=8 heat=0.5", ":pure": "", ":weighted": WEIGHTING}
FUNCTIONS = (
    "sphere schwefel-2.22 schwefel-1.2 schwefel-2.21 rosenbrock step quartic schwefel-2.26"
    " rastrigin ackley griewank penalized-1 penalized-2 foxholes kowalik six-hump-camel branin"
    " goldstein-price hartmann-3 hartmann-6 shekel-5 shekel-7 shekel-10"
)
"""In the order of their aliases f1 to f23. The pickles hold the other problems by name."""
RUN_KEYS = "type suite instance digest algorithm revision run seed evaluations seconds history"


def settings_in(text, choice=0):
    pairs = (each.split("=") for each in text.split())
    return {name: as_value(value.split("|")[choice]) for name, value in pairs}


def as_value(text):
    return text if text.isalpha() else int(text) if text.isdigit() else float(text)


def sphere(x):
    return (x**2).sum(axis=-1)


def external(*lines):
    script = f"print({chr(10).join(lines)!r})"
    return f"external:{shlex.join([sys.executable, '-c', script])} {{file}} {{seed}} {{timeout}}"


class Memory(contsat.Optimizer):
    """Keeps old costs under the naming rule."""

    name = "memory"

    @dataclass(frozen=True)
    class Parameters(contsat.Optimizer.Parameters):
        spread: float = contsat.parameter(0.2, "of a step", 0, 1)

    def start(self):
        self.best_points, self.best_costs = self.points.copy(), self.costs.copy()
        assert any(each is self.best_costs for each in self.kept_costs())

    def propose(self, progress):
        return self.rng.normal(self.best_points, self.parameters.spread * self.box.width)

    def update(self, points, costs):
        better = costs < self.best_costs
        self.best_points[better], self.best_costs[better] = points[better], costs[better]


def test_every_name_is_still_public():
    classes = {"MaxSatResult", "Models", "Results", "WeightedFormula"}
    assert {name.split(".")[0] for name in SIGNATURES} | classes <= set(contsat.__all__)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_order_and_defaults(name):
    function = contsat
    for part in name.split("."):
        function = getattr(function, part)
    now = inspect.signature(function).parameters
    positional, _, keywords = SIGNATURES[name].partition("*")
    released = [each.split("=")[0] for each in positional.split()]
    assert [n for n in now if now[n].kind == now[n].POSITIONAL_OR_KEYWORD][: len(released)] == (
        released
    )
    for each in f"{positional} {keywords}".split():
        argument, _, default = each.partition("=")
        assert argument in now
        assert not default or repr(now[argument].default) == default
    required = {n for n in now if now[n].default is now[n].empty}
    assert required <= {*positional.split(), *keywords.split()}


@pytest.mark.parametrize("algo", SOLVERS)
def test_sat_solvers_with_every_setting(algo):
    result = contsat.solve(
        CLAUSES, algo, seed=1, simplify=False, settings=settings_in(SOLVERS[algo])
    )
    assert result.model in MODELS
    assert result.algorithm == {"auto": "descent", "survey": "survey+descent"}.get(algo, algo)


@pytest.mark.parametrize("mode", SAT_MODES)
@pytest.mark.parametrize("algo", OPTIMIZERS)
def test_optimizers_on_sat_with_every_setting(algo, mode):
    settings = settings_in(f"{OPTIMIZERS[algo]} {SAT_MODES[mode]} population=60")
    result = contsat.solve(CLAUSES, algo + mode, seed=1, simplify=False, settings=settings)
    assert (result.model in MODELS, result.algorithm) == (True, algo + mode)
    assert result.generations >= 0


@pytest.mark.parametrize("mode", MAXSAT_MODES)
@pytest.mark.parametrize("algo", OPTIMIZERS)
def test_optimizers_on_maxsat_with_every_setting(algo, mode):
    settings = settings_in(f"{OPTIMIZERS[algo]} {MAXSAT_MODES[mode]} population=60")
    best = contsat.solve_maxsat(
        COVER, algo + mode, seed=1, max_evals=1000, simplify=False, settings=settings
    )
    assert (best.status, best.algorithm, best.cost >= 9) == ("SAT", algo + mode, True)
    assert best.generations >= 0


@pytest.mark.parametrize("algo", OPTIMIZERS)
def test_optimizers_on_functions_with_every_setting(algo):
    settings = settings_in(OPTIMIZERS[algo], choice=-1)
    best = contsat.minimize(sphere, BOX, algo, seed=1, max_evals=200, settings=settings)
    assert (best.algorithm, best.nfev) == (algo, 200)


def test_a_label_carries_settings():
    result = contsat.solve(CLAUSES, "pso:pure[c1=2,population=20]", seed=1)
    assert (result.algorithm, result.evaluations % 20) == ("pso:pure", 0)
    assert contsat.solve_maxsat(COVER, "pso[sweeps=2]", max_evals=999).algorithm == "pso+descent"
    assert contsat.minimize(sphere, BOX, "de:pure[population=5]", max_evals=20).nit == 4


def test_assumptions_and_a_start():
    result = contsat.solve(CLAUSES, assumptions=[1], seed=1)
    assert (result.model, result.assumptions, result.generations) == ([1, 2, -3], (1,), None)
    assert contsat.solve(CLAUSES, assumptions=[1, 3]).status == "UNSAT"
    again = contsat.solve(CLAUSES, start=[-1, -2, 3])
    assert (again.model, again.answered_by) == ([-1, -2, 3], "start")
    assert contsat.solve([[1], [-1, 2]]).answered_by == "simplification"


def test_results_are_true_and_warn_without_a_model():
    assert contsat.solve(CLAUSES)
    with pytest.warns(UserWarning, match="true"):
        assert contsat.solve([[1], [-1]])
    with pytest.warns(UserWarning, match="true"):
        assert contsat.solve_maxsat(contsat.WeightedFormula.from_clauses([[1], [-1]]))


def test_results_can_be_built_from_their_fields():
    common = {"algorithm": "a", "answered_by": "b", "seed": 1, "evaluations": 2, "seconds": 3.0}
    result = contsat.Result(status="SAT", model=[1], assignment=[1], unsatisfied=0, **common)
    assert (result.cost, result.verdict, result.generations) == (None, None, None)
    assert (result.history, result.assumptions) == ((), ())
    best = contsat.MaxSatResult(status="SAT", cost=2, model=[1], bound=0, **common)
    assert (best.generations, best.verdict, best.optimum, best.history) == (None, None, None, ())


def test_solve_maxsat_with_every_keyword():
    seen = []
    best = contsat.solve_maxsat(
        COVER,
        "descent",
        seed=2,
        timeout=math.inf,
        max_evals=5000,
        population=8,
        simplify=False,
        threads=1,
        settings={},
        certify=True,
        progress=seen.append,
    )
    assert isinstance(best, contsat.MaxSatResult)
    assert (best.status, best.cost, best.model, best.bound) == ("SAT", 9, BEST_COVER, 0)
    assert (best.algorithm, best.answered_by, best.seed) == ("descent", "descent", 2)
    assert (best.verdict, best.optimum, best.generations) == ("OPTIMUM", 9, None)
    assert 0 < best.evaluations <= 5000
    assert tuple(seen) == best.history
    last = best.history[-1]
    assert tuple(last) == (last.evaluations, last.seconds, last.cost)
    assert (last.cost, last.seconds <= best.seconds) == (9, True)


@pytest.mark.parametrize(
    ("algo", "settings"), [(None, {}), ("hybrid", {"population": 8}), ("rc2", {})]
)
def test_maxsat_solvers_that_prove(algo, settings):
    best = contsat.solve_maxsat(COVER, algo, settings=settings)
    assert (best.status, best.cost, best.bound, best.model) == ("OPTIMUM", 9, 9, BEST_COVER)
    assert best.algorithm == (algo or "hybrid")


def test_an_evaluation_budget_makes_the_descent_the_default_on_maxsat():
    assert contsat.solve_maxsat(COVER, max_evals=999).algorithm == "descent"


def test_an_interruption_holds_the_best_solution():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(contsat.Interrupted) as caught:
        contsat.solve_maxsat(COVER, "de:pure", seed=1, progress=interrupt)
    assert caught.value.result.cost >= 9


def test_external_solvers():
    algo = external("s SATISFIABLE", "v 1 2 -3 0")
    result = contsat.solve(CLAUSES, algo)
    assert (result.model, result.algorithm) == ([1, 2, -3], algo)
    best = contsat.solve_maxsat(COVER, external("o 9", "s SATISFIABLE", "v 10110"))
    assert (best.status, best.cost, best.model) == ("SAT", 9, BEST_COVER)


def test_weighted_formulas_in_every_form():
    formula = contsat.WeightedFormula.from_clauses([[1, 2]], [[-1], [-2]], [3, 5], 4)
    assert (formula.variables, formula.total_weight, formula.weights.tolist()) == (4, 8, [3, 5])
    assert (list(formula.hard), list(formula.soft)) == ([[1, 2]], [[-1], [-2]])
    assert isinstance(formula.hard, contsat.Formula)
    rebuilt = contsat.WeightedFormula(formula.hard, formula.soft, formula.weights)
    text = "h 1 2 0\n3 -1 0\n5 -2 0\n"
    theirs = WCNF(from_string="p wcnf 2 3 9\n9 1 2 0\n3 -1 0\n5 -2 0\n")
    for given in (rebuilt, io.StringIO(text), contsat.read_wcnf(io.StringIO(text)), theirs):
        assert contsat.solve_maxsat(given, "rc2").cost == 3
    assert contsat.solve_maxsat([[1], [-1]], "rc2").cost == 1
    with pytest.warns(contsat.InputWarning):
        assert len(contsat.read_wcnf(io.StringIO("p wcnf 1 2 9\n3 1 0\n"), relaxed=True).soft) == 1


def test_writing(tmp_path):
    contsat.write_dimacs(CLAUSES, tmp_path / "f.cnf.gz", ["one", "two"])
    text = gzip.decompress((tmp_path / "f.cnf.gz").read_bytes()).decode()
    assert text == "c one\nc two\np cnf 3 3\n1 -2 0\n2 3 0\n-1 -3 0\n"
    formula = contsat.WeightedFormula.from_clauses(hard=[[1, 2]], soft=[[-1]], weights=[3])
    contsat.write_wcnf(formula, new := io.StringIO(), comments="one")
    assert new.getvalue() == "c one\nh 1 2 0\n3 -1 0\n"
    contsat.write_wcnf(formula, old := io.StringIO(), header=True)
    assert old.getvalue() == "p wcnf 2 2 4\n4 1 2 0\n3 -1 0\n"


@pytest.mark.parametrize("algo", ["hybrid", "cdcl"])
def test_all_models(algo):
    found = contsat.models(CLAUSES, None, None, 3, None, algo=algo)
    assert isinstance(found, contsat.Models)
    assert (found.end, iter(found)) == (None, found)
    assert sorted(found) == MODELS
    assert (found.end, found.count, found.seed, found.algorithm) == ("complete", 2, 3, algo)
    assert found.seconds > 0


def test_some_models():
    found = contsat.models(CLAUSES, limit=1, algo="descent", timeout=None)
    assert (len(list(found)), found.end) == (1, "limit")
    assert list(contsat.models(CLAUSES, assumptions=[1], timeout=None)) == [[1, 2, -3]]
    assert len(list(contsat.models([[1, 2, 3]], variables=[1], timeout=None))) == 2
    with contsat.models(CLAUSES, timeout=None) as left:
        assert next(left) in MODELS
    closed = contsat.models(CLAUSES)
    closed.close()
    assert left.end == closed.end == "stopped"
    late = contsat.models(contsat.pigeonhole(4), timeout=0.01, algo="descent")
    assert (list(late), late.end) == ([], "timeout")


def test_unisat():
    assert contsat.unisat([[1, -2], [2]], [[1, 1], [0, 0], [-1, 1]]).tolist() == [0, 2, 4]
    assert contsat.unisat(formula=[[1, -2], [2]], points=[0, 0]) == 2


def test_generators():
    sizes = [
        (contsat.random_ksat(9, 20, k=4, seed=1, planted=True), 9, 20),
        (contsat.satisfiable_ksat(9, 20, k=3, seed=np.random.default_rng(1), timeout=600), 9, 20),
        (contsat.flat_colouring(8, 12, colours=4, seed=1), 32, 104),
        (contsat.queens(4), 16, 80),
        (contsat.latin_square(3), 27, 63),
        (contsat.pigeonhole(3), 12, 22),
        (contsat.permutation(3), 9, 21),
        (contsat.increasing_permutation(3), 9, 27),
    ]
    for formula, variables, clauses in sizes:
        assert (type(formula), formula.variables) == (contsat.Formula, variables)
        assert len(formula) == clauses


def test_a_start_and_integers_in_a_minimization():
    options = {"x0": [1, 0.5], "integrality": [True, False], "seed": 1, "max_evals": 80}
    best = contsat.minimize(lambda x: sphere(x - [1, 0.5]), BOX, **options)
    assert (best.x.tolist(), best.fun) == ([1, 0.5], 0)
    assert list(best) == best.keys()
    assert (len(best), np.array([best, best]).shape) == (len(dict(best)), (2,))
    points = contsat.AskTell(BOX, **options).ask()
    assert (points[0].tolist(), (points[:, 0] % 1).any()) == ([1, 0.5], False)


@pytest.mark.parametrize("handling", ["feasibility", "penalty"])
def test_constraint_handling(handling):
    rule = {"type": "ineq", "fun": lambda x, low: x[:, 0] - low, "args": (1,)}
    options = {"constraint_handling": handling, "vectorized": True, "max_evals": 9000}
    best = contsat.minimize(sphere, BOX, constraints=rule, seed=1, **options)
    assert (best.feasible, best.fun) == (True, pytest.approx(1, abs=0.01))


def test_the_papers_names_of_problems():
    names = dict(enumerate(FUNCTIONS.split(), 1))
    aliases = {f"f{number}": name for number, name in names.items()}
    aliases |= {f"kgmo:f{n}": names[n] for n in names if n not in (14, 18)}
    aliases |= {f"hgslf:f{n}": names[n] for n in range(1, 14)}
    aliases |= {f"qgsa:f{n}": names[n] for n in (1, 2, 3, 4, 6, 7)}
    aliases |= {f"hgslf:g{n}": f"g{n}" for n in range(1, 9)}
    aliases |= {"g03": "g4", "g04": "g5", "g05": "g6", "g06": "g7", "g08": "g8"}
    aliases |= {"gbmo:f1": "sphere", "gbmo:f4": "griewank", "gbmo:f5": "ackley"}
    aliases |= {"gbmo:f6": "booth", "ae:f2": "sine-ridges"}
    assert {alias: contsat.problem(alias).name for alias in aliases} == aliases


def test_an_optimizer_of_ones_own_in_every_mode():
    for mode in SAT_MODES:
        label = f"{TESTS.parent / 'examples' / 'cross_entropy.py'}:CrossEntropy{mode}"
        assert contsat.solve(CLAUSES, label, seed=1).algorithm.endswith(f"CrossEntropy{mode}")
    assert contsat.solve_maxsat(COVER, Memory, max_evals=999).algorithm == "memory+descent"
    rule = {"type": "ineq", "fun": lambda x: x[0] - 1}
    assert contsat.minimize(sphere, BOX, Memory, constraints=rule, seed=1, max_evals=800).feasible


def test_an_experiment_with_every_keyword(tmp_path):
    seen, out = [], tmp_path / "runs.jsonl"
    results = contsat.experiment(
        {"clauses": contsat.Formula.from_clauses(CLAUSES), "covers": COVER, "bowls": "sphere"},
        ["pso", Memory],
        out=out,
        runs=2,
        seed=1,
        timeout=600,
        max_evals=100,
        population=[10, 20],
        settings={"c1": 1},
        descent=False,
        simplify=False,
        dim=2,
        shift=True,
        relaxed=True,
        maxsat=False,
        label_timeout=600,
        jobs=1,
        cluster=None,
        progress=lambda ended, planned: seen.append((ended, planned)),
    )
    assert isinstance(results, contsat.Results)
    assert (results.new_runs, results.all_runs, results.failures) == (24, 24, 0)
    assert (results.path, results.seed, results.errors(), seen[-1]) == (out, 1, [], (24, 24))
    assert results.rows() == contsat.read_results(out).rows()
    keys = {
        "sat": "status unsatisfied answered_by time_limit generations cost variables clauses",
        "maxsat": "status cost bound answered_by generations time_to_best time_limit variables"
        " hard_clauses soft_clauses",
        "function": "fun x feasible maxcv minimum dimensions",
    }
    assert {row["type"] for row in results.rows()} == set(keys)
    for row in results.rows():
        assert row.keys() >= {*RUN_KEYS.split(), *keys[row["type"]].split()}


def test_an_experiment_on_clauses_that_are_all_soft(tmp_path):
    formula = contsat.pigeonhole(2)
    (row,) = contsat.experiment(formula, "rc2", out=tmp_path / "r", maxsat=True, timeout=600).rows()
    assert (row["type"], row["status"], row["cost"]) == ("maxsat", "OPTIMUM", 1)


def test_stored_results_open():
    results = contsat.read_results(TESTS / "experiments" / "version-2.jsonl")
    assert {row["type"] for row in results.rows()} == {"sat", "maxsat", "function"}
    keys = "type suite instance kind algorithm revision failed_run error"
    assert results.errors()[0].keys() >= set(keys.split())
