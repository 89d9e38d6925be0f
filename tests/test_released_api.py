"""Programs written against release 0.1.0. Add to this file; change nothing that is in it."""

import hashlib
import inspect
import io
import math
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from pysat.formula import CNF

import contsat

CLAUSES = [[1, -2], [2, 3], [-1, -3]]
BOX = [(-5, 5)] * 2
OPTIMIZERS = {
    "gbmo": "temperature cooling radius a b",
    "gbmo-literal": "temperature a b",
    "pso": "c1 c2 inertia_start inertia_end s",
    "ica": "assimilation angle revolution zeta",
    "ga": "crossover blend mutation sigma",
    "de": "weight crossover",
    "kgmo": "c1 c2 inertia_start inertia_end boltzmann",
    "gsa": "gravity alpha",
    "hgslf": "gravity alpha threshold flight exponent",
    "qgsa": "delta_start delta_end",
    "ae": "radius tolerance",
    "random": "",
}
OTHER_SETTINGS = {"pso": {"inertia": "linear"}, "ica": {"imperialists": 2}, "ae": {"electrons": 2}}
DESCENT = dict.fromkeys(
    ["step", "centering", "momentum", "noise", "margin", "gain", "growth", "decay"], 0.2
)
SOLVERS = {
    "descent": DESCENT | {"population": 8},
    "hybrid": DESCENT | {"population": 8, "solver": "cadical"},
    "cdcl": {"solver": "kissat"},
    "walksat": {"noise": 0.5},
    "probsat": {"function": "exponential", "cb": 2, "eps": 1},
    "gasat": {"population": 20},
    "gasat-cs": {"population": 20},
    "sat-waga": {"population": 20},
    "bpso": {"population": 20},
    "cga": {},
    "cma-sat": {},
}
POSITIONAL = {
    "AskTell": "bounds algo",
    "Formula": "variables literals offsets",
    "Interrupted": "result",
    "Optimizer": "box parameters rng",
    "Problem": "name objective bounds minimum minimizer inequalities equalities",
    "minimize": "fun bounds algo",
    "parameter": "default about low high choices",
    "problem": "name dim",
    "read_dimacs": "source",
    "solve": "formula algo",
    "verify": "formula model",
}


def sphere(x, centre=0):
    return ((x - centre) ** 2).sum(axis=-1)


class Jitter(contsat.Optimizer):
    name = "jitter"

    @dataclass(frozen=True)
    class Parameters:
        population: int = contsat.parameter(10, "points", low=1, high=100)
        around: str = contsat.parameter(default="best", about="a point", choices=("best", "own"))

    def start(self):
        assert self.points.shape == (self.parameters.population, self.box.dimensions)
        assert np.array_equal(self.box.upper - self.box.lower, self.box.width)
        assert self.box.sample(self.rng, 3).shape == (3, self.box.dimensions)
        assert any(each is self.costs for each in self.kept_costs())

    def propose(self, progress):
        steps = self.rng.normal(0, (1.01 - progress) * self.box.width / 9, self.points.shape)
        return self.box.clip(self.points[self.costs.argmin()] + steps)

    def update(self, points, costs):
        better = costs < self.costs
        self.points[better], self.costs[better] = points[better], costs[better]


def test_every_name_is_still_public():
    others = {"ContsatError", "InputError", "InputWarning", "Minimum", "Result"}
    assert {*POSITIONAL, *others} <= set(contsat.__all__) <= set(dir(contsat))
    assert isinstance(contsat.__version__, str)


@pytest.mark.parametrize("name", POSITIONAL)
def test_positional_arguments_keep_their_names_and_order(name):
    released = POSITIONAL[name].split()
    assert list(inspect.signature(getattr(contsat, name)).parameters)[: len(released)] == released


def test_solve_with_every_keyword(instances):
    seen, formula = [], instances / "uuf50-218.cnf"
    # A busy machine may use up a short limit before the first report.
    for timeout in (0.3, 3, 30):
        result = contsat.solve(
            formula,
            "gbmo",
            seed=3,
            timeout=timeout,
            max_evals=10**9,
            population=10,
            descent=False,
            simplify=False,
            threads=1,
            settings={"radius": 0.1},
            certify=False,
            progress=seen.append,
        )
        if seen:
            break
    assert isinstance(result, contsat.Result)
    assert (result.status, result.model, result.answered_by) == ("UNKNOWN", None, None)
    assert (result.algorithm, result.seed, result.verdict) == ("gbmo:pure", 3, None)
    assert (len(result.assignment), result.cost > 0, result.seconds > 0) == (50, True, True)
    for step in (seen[0], result.history[-1]):
        assert tuple(step) == (step.evaluations, step.seconds, step.unsatisfied)
        assert step.evaluations <= result.evaluations
        assert step.unsatisfied >= result.unsatisfied > 0
    assert contsat.solve(formula, max_evals=100, timeout=math.inf, certify=True).verdict == "UNSAT"


@pytest.mark.parametrize("algo", SOLVERS)
def test_solvers_and_their_parameters(algo):
    result = contsat.solve(CLAUSES, algo, seed=1, simplify=False, settings=SOLVERS[algo])
    assert result.algorithm == algo
    assert contsat.verify(CLAUSES, result.model)


@pytest.mark.parametrize("algo", OPTIMIZERS)
def test_optimizers_their_labels_and_their_parameters(algo):
    own = dict.fromkeys(OPTIMIZERS[algo].split(), 0.5) | OTHER_SETTINGS.get(algo, {})
    for label, settings in [("+descent", own | DESCENT | {"sweeps": 4}), (":pure", own)]:
        result = contsat.solve(CLAUSES, algo + label, seed=1, simplify=False, settings=settings)
        assert (result.status, result.algorithm) == ("SAT", algo + label)
    assert contsat.minimize(sphere, BOX, algo, seed=1, max_evals=200, settings=own).nfev == 200


def test_an_optimizer_of_ones_own():
    best = contsat.minimize(sphere, BOX, Jitter, seed=1, max_evals=999, settings={"around": "own"})
    assert (best.algorithm, best.fun < 0.01) == ("jitter", True)
    assert contsat.solve(CLAUSES, Jitter, seed=1).algorithm == "jitter+descent"
    assert contsat.solve(CLAUSES, Jitter, seed=1, descent=False).algorithm == "jitter:pure"


def test_formulas_in_every_form(tmp_path):
    file = tmp_path / "f.cnf"
    file.write_text("p cnf 4 3\n1 -2 0\n2 3 0\n-1 -3 0\n")
    formula = contsat.read_dimacs(file)
    assert (formula.variables, len(formula), formula.clause(1)) == (4, 3, [2, 3])
    rebuilt = contsat.Formula(formula.variables, formula.literals, formula.offsets)
    assert list(rebuilt) == list(contsat.Formula.from_clauses(CLAUSES, variables=4)) == CLAUSES
    for given in (formula, file, str(file), CLAUSES, CNF(from_clauses=CLAUSES)):
        assert contsat.verify(given, contsat.solve(given).model)
    assert not contsat.verify(formula, [-1, 2, 3])


def test_errors_and_warnings():
    short = "p cnf 2 2\n1 2 0\n"
    with pytest.raises(contsat.InputError):
        contsat.read_dimacs(io.StringIO(short))
    with pytest.warns(contsat.InputWarning):
        assert len(contsat.read_dimacs(io.StringIO(short), relaxed=True)) == 1
    with pytest.raises(contsat.ContsatError):
        contsat.solve(CLAUSES, "no such algorithm")
    assert issubclass(contsat.InputError, contsat.ContsatError)
    assert issubclass(contsat.ContsatError, ValueError)
    assert issubclass(contsat.InputWarning, UserWarning)


def test_an_interruption_holds_the_best_assignment(instances):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        contsat.solve(instances / "uuf50-218.cnf", simplify=False, progress=interrupt)
    assert isinstance(caught.value, contsat.Interrupted)
    assert len(caught.value.result.assignment) == 50


def test_minimize_with_every_keyword():
    seen = []
    best = contsat.minimize(
        sphere,
        BOX,
        "de",
        args=(1,),
        vectorized=True,
        constraints=[{"type": "eq", "fun": lambda x: x[:, 0] - x[:, 1]}],
        equality_tolerance=0.01,
        seed=1,
        max_evals=50_000,
        timeout=60,
        target=1e-3,
        stagnation=2000,
        population=20,
        settings={"weight": 0.6},
        callback=seen.append,
    )
    assert isinstance(best, contsat.Minimum)
    assert best.x == pytest.approx([1, 1], abs=0.04)
    assert (best.success, best.feasible, best.maxcv) == (True, True, 0)
    assert (best.message, best.algorithm, best.seed) == ("reached the target", "de", 1)
    assert (best.nit, best.nfev, best["fun"]) == (len(seen), 20 * len(seen), best.fun)
    last = best.history[-1]
    assert tuple(last) == (last.evaluations, last.seconds, last.cost, last.violation)
    assert dict(best)["seconds"] == best.seconds >= last.seconds
    assert len({best, seen[0]}) == 2


def test_ask_and_tell():
    search = contsat.AskTell(BOX, "pso", seed=1, max_evals=900, population=9, settings={"c1": 1})
    while not search.done:
        points = search.ask()
        search.tell(points=points, costs=sphere(points))
    assert (search.nfev, search.seed, search.fun) == (900, 1, sphere(search.x))


def test_problems():
    shifted = contsat.problem("sphere", 3, shift=True, seed=2)
    assert (shifted.dimensions, shifted(shifted.minimizer)) == (3, shifted.minimum)
    own = contsat.Problem("own", sphere, np.array(BOX), 1.0, None, lambda x: 1 - x[:, :1], None)
    assert contsat.minimize(own, seed=1, max_evals=9000).fun == pytest.approx(1, abs=0.01)


def test_pickles_find_their_classes():
    for home in (
        "result Result",
        "result Progress",
        "cnf.formula Formula",
        "minimization.minimum Minimum",
        "optimizers.driver Improvement",
    ):
        module, name = home.split()
        assert pickle.loads(f"ccontsat.{module}\n{name}\n.".encode()).__name__ == name


def test_the_fixture_of_results_format_1_is_untouched():
    content = (Path(__file__).parent / "experiments" / "version-1.jsonl").read_bytes()
    assert hashlib.sha256(content).hexdigest().startswith("409bedb5a8fd8c3ba3d0412745f94dda")
