"""Every kind of constraint, hard and soft, against brute force."""

import io
import random
import sys

import pysat.solvers
import pytest
from constrained_formulas import random_extended_dimacs, random_opb

import contsat
from contsat.formulas.instance import Instance
from contsat.formulas.native import encoded_size
from contsat.formulas.normal_form import normal_form
from contsat.solving.algorithms import labels

KINDS = pytest.mark.parametrize("draw", [random_opb, random_extended_dimacs])
EFFORT = {"max_evals": 60_000, "threads": 1}


@KINDS
def test_the_checker_agrees_on_every_assignment(draw):
    for sample in map(draw, range(150)):
        formula = contsat.read_dimacs(sample.file())
        accepted = [each for each in sample.assignments() if contsat.verify(formula, each)]
        assert accepted == sample.models(), sample.text


@KINDS
@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("algo", ["descent", "walksat"])
def test_a_search_finds_a_model_if_there_is_one(draw, algo, simplify):
    for seed in range(300):
        sample = draw(seed)
        result = contsat.solve(sample.file(), algo, seed=seed, simplify=simplify, **EFFORT)
        models = sample.models()
        if result.status == "SAT":
            assert result.model in models, sample.text
        else:  # Local search may lose its way among the carries of huge coefficients.
            assert not models or (result.status == "UNKNOWN" and is_huge(sample)), sample.text
        assert result.assignment is None or len(result.assignment) == sample.variables


def is_huge(sample):
    return any(len(word) > 18 for word in sample.text.split())


@pytest.mark.parametrize("simplify", [True, False])
def test_the_descent_reaches_the_optimum_of_an_objective(simplify):
    for seed in range(300):
        sample = random_opb(seed)
        result = contsat.solve_maxsat(sample.file(), "descent", seed=1, simplify=simplify, **EFFORT)
        if result.model is not None:
            assert result.model in sample.models()
            assert result.cost == sample.objective(set(result.model)) == result.history[-1].cost
        if not is_huge(sample) or result.status in ("OPTIMUM", "UNSAT"):
            assert result.cost == sample.optimum(), sample.text


@pytest.mark.parametrize("simplify", [True, False])
def test_the_descent_violates_the_fewest_soft_constraints(simplify):
    for sample in map(random_extended_dimacs, range(200)):
        result = contsat.solve_maxsat(sample.file(), "descent", seed=1, simplify=simplify, **EFFORT)
        fewest = min(map(sample.violated, sample.assignments()))
        assert result.bound <= result.cost == fewest == sample.violated(result.model), sample.text


@KINDS
@pytest.mark.parametrize("solver", ["kissat", None])
def test_cdcl_decides(draw, solver):
    for sample in map(draw, range(20)):
        settings = {"solver": solver} if solver else {}
        result = contsat.solve(sample.file(), "cdcl", settings=settings, start=[-1])
        assert result.model in (sample.models() or [None]), sample.text
        assert result.status != "UNKNOWN"


@KINDS
def test_the_encoding_has_just_the_models_of_the_instance(draw):
    for sample in map(draw, range(400)):
        form = normal_form(Instance.of(contsat.read_dimacs(sample.file())), ())
        with pysat.solvers.Solver(name="g4", bootstrap_with=form.hard) as solver:
            assert [*filter(solver.solve, sample.assignments())] == sample.models(), sample.text


@pytest.mark.parametrize("heaviest", [1, 3, 1000, 10**20])
def test_long_rows_are_encoded_rightly_and_about_as_foreseen(heaviest):
    rng = random.Random(heaviest)
    weights = [rng.randint(1, heaviest) for _ in range(90)]
    terms = " ".join(map("+{} x{}".format, weights, range(1, 91)))
    instance = contsat.read_dimacs(io.StringIO(f"{terms} >= {sum(weights) // 2} ;"))
    clauses = normal_form(instance, ()).hard
    assert 0.3 < encoded_size(normal_form(instance).native) / len(clauses) < 3
    with pysat.solvers.Solver(name="g4", bootstrap_with=clauses) as solver:
        for _ in range(100):
            assignment = [rng.choice([v, -v]) for v in range(1, 91)]
            assert solver.solve(assignment) == contsat.verify(instance, assignment)


def test_rc2_proves_the_optimum_in_exact_integers():
    for sample in map(random_opb, [*range(12), *range(12, 120, 4)]):
        result = contsat.solve_maxsat(sample.file(), "rc2")
        assert result.status == ("OPTIMUM" if sample.models() else "UNSAT"), sample.text
        assert result.cost == sample.optimum(), sample.text


def test_a_weight_that_the_search_rounds_away_still_counts():
    text = f"min: +{10**30} x1 +{10**30 + 1} x2 -1 x3 ;\n+1 x1 +1 x2 >= 1 ;\n+1 x3 -1 x2 <= 1 ;"
    result = contsat.solve_maxsat(io.StringIO(text), certify=True)
    assert (result.status, result.model) == ("OPTIMUM", [1, -2, 3])
    assert result.cost == result.bound == result.optimum == 10**30 - 1


def test_rc2_violates_the_fewest_soft_constraints():
    for sample in map(random_extended_dimacs, range(20)):
        result = contsat.solve_maxsat(sample.file(), "rc2")
        fewest = min(map(sample.violated, sample.assignments()))
        assert (result.status, result.cost) == ("OPTIMUM", fewest), sample.text


@KINDS
@pytest.mark.parametrize("algo", ["hybrid", "cdcl"])
def test_all_models_come_once_and_without_helpers(draw, algo):
    for sample in map(draw, range(12)):
        found = contsat.models(sample.file(), algo=algo, timeout=None)
        assert (sorted(found), found.end) == (sample.models(), "complete"), sample.text


MIXED = "p knf 6 5\n1 2 0\nx 1 2 3 4 0\nk 3 1 3 4 5 6 0\nd -2 1 2 5 6 0\nn 3 4 5 0\n"


@pytest.mark.parametrize("algo", labels("sat"))
def test_every_algorithm_takes_every_kind(algo):
    start = [-1, -2, -3, -4, -5, -6]
    result = contsat.solve(io.StringIO(MIXED), algo, seed=1, start=start, **EFFORT)
    assert len(result.assignment) == 6
    assert result.status == "SAT" or algo.endswith(":pure")
    assert contsat.verify(io.StringIO(MIXED), result.assignment) == (result.status == "SAT")


@pytest.mark.parametrize("algo", ["pso", "pso:pure", "ga:weighted", "de:weighted"])
def test_optimizers_minimise_an_objective(algo):
    text = "max: +3 x1 +4 x2 +5 x3 +6 x4 ;\n+2 x1 +3 x2 +4 x3 +5 x4 <= 7 ;\n+1 x1 +1 x4 != 2 ;"
    told = []
    result = contsat.solve_maxsat(io.StringIO(text), algo, seed=1, progress=told.append, **EFFORT)
    assert (result.cost, told[-1].cost, result.model) == (9, 9, [-1, 2, 3, -4])
    assert result.bound >= 9


def test_an_external_solver_gets_the_encoding():
    command = f"external:{sys.executable} -m contsat solve --algo cdcl"
    assert contsat.verify(io.StringIO(MIXED), contsat.solve(io.StringIO(MIXED), command).model)


def test_an_encoding_that_is_too_large_is_refused_and_the_descent_goes_on():
    huge = contsat.read_dimacs(io.StringIO("p cnf 200000 2\ng 100000\ng -100000\n"))
    for algo in ("walksat", "dmm", "cdcl"):
        with pytest.raises(contsat.ContsatError, match=r"about [\d,]+ clauses, which is past the"):
            contsat.solve(huge, algo)
    with pytest.warns(UserWarning, match="python-sat stays out"):
        assert contsat.solve(huge, "hybrid").status == "SAT"


def test_encoding_ends_at_the_time_limit():
    result = contsat.solve(contsat.rota(30, seed=1), "walksat", timeout=0)
    assert (result.status, len(result.assignment)) == ("UNKNOWN", 2520)


def test_cryptominisat_proves_what_only_elimination_can():
    pytest.importorskip("pycryptosat")
    rng = random.Random(1)
    xors = [" ".join(map(str, rng.sample(range(1, 101), 50))) for _ in range(110)]
    text = "p xnf 100 110\n" + "".join(f"x {each} 0\n" for each in xors)
    result = contsat.solve(io.StringIO(text), "cdcl", simplify=False)
    assert (result.status, result.answered_by) == ("UNSAT", "cdcl")


def test_a_missing_cryptominisat_is_named(monkeypatch):
    monkeypatch.setattr("contsat.exact.cdcl.has_cryptominisat", lambda: False)
    assert contsat.solve(io.StringIO(MIXED), "cdcl").status == "SAT"
    with pytest.raises(contsat.ContsatError, match="'xor' extra"):
        contsat.solve(io.StringIO(MIXED), "cdcl[solver=cryptominisat]")


@KINDS
def test_a_core_is_refuted_and_needs_each_of_its_literals(draw):
    sizes = set()
    for seed in range(150):
        sample, rng = draw(seed), random.Random(seed)
        assumed = [rng.choice([v, -v]) for v in range(1, sample.variables + 1)]
        result = contsat.solve(sample.file(), "descent", assumptions=assumed, **EFFORT)
        assert (result.core is None) == (result.status != "UNSAT")
        if result.core is not None:
            core, models = set(result.core), [*map(set, sample.models())]
            assert core <= set(assumed)
            assert not any(core <= model for model in models), sample.text
            assert all(any(core - {each} <= model for model in models) for each in core)
            sizes.add(len(core))
    assert {0, 1, 2} <= sizes


@pytest.mark.parametrize("algo", [None, "cdcl", "hybrid"])
def test_a_core_follows_a_proof_by_cdcl(algo):
    guarded = [[*clause, -31] for clause in contsat.pigeonhole(5)]
    assert contsat.solve(guarded, algo, assumptions=[32, 31, -33]).core == (31,)
    weighted = contsat.WeightedFormula.from_clauses(guarded, [[1]])
    assert contsat.solve_maxsat(weighted, assumptions=[32, 31]).core == (31,)


def test_with_no_time_left_the_core_is_all_the_assumptions():
    assert contsat.solve([[1]], "descent", assumptions=[2, -1], timeout=0).core == (2, -1)
