"""`solve` with no algorithm and no limit."""

import itertools
import math
import os

import pytest
from sample_formulas import count_violated, pigeonhole

from contsat import random_ksat, solve
from contsat.runtime import solver_process
from contsat.solving import attempt, portfolio

EVERY_CLAUSE = [list(signs) for signs in itertools.product([1, -1], [2, -2], [3, -3])]
# With no force to speak of, the descent finds nothing.
CRIPPLED = {"step": 0.1, "noise": 5, "gain": 0, "growth": 0}
SATISFIABLE = random_ksat(150, 600, seed=1, planted=True)


@pytest.fixture
def children(monkeypatch):
    """Those that are started. CDCL joins at the first pause, and beliefs get no turn."""
    started, start = [], solver_process._start_child
    monkeypatch.setattr(portfolio._ForPlanted, "_share", lambda _: 0)
    monkeypatch.setattr(portfolio, "JOIN_AFTER", 0)
    monkeypatch.setattr(
        solver_process, "_start_child", lambda *given: started.append(start(*given)) or started[-1]
    )
    return started


def stop_after(calls):
    """A `progress` that ends the run as Ctrl-C does, once `calls()` is true."""

    def progress(_):
        if calls():
            raise KeyboardInterrupt

    return progress


def result_of(*arguments, **options):
    try:
        return solve(*arguments, **options)
    except KeyboardInterrupt as interruption:
        return interruption.result


def test_cdcl_refutes_after_a_second_and_the_best_assignment_stays(instances):
    result = solve(instances / "uuf50-218.cnf")
    assert (result.status, result.model) == ("UNSAT", None)
    assert (result.algorithm, result.answered_by, result.seconds >= 1) == ("hybrid", "cdcl", True)
    assert (len(result.assignment), result.unsatisfied > 0) == (50, True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"seed": 1},
        {"timeout": math.inf},
        {"threads": 1, "population": 4, "certify": True},
        {"start": [1], "assumptions": [2]},
    ],
)
def test_a_formula_of_three_variables(children, options):
    result = solve(EVERY_CLAUSE, simplify=False, **options)
    assert (result.status, result.answered_by) == ("UNSAT", "cdcl")
    assert result.unsatisfied == count_violated(EVERY_CLAUSE, result.assignment) == 1


def test_with_no_seed_cdcl_may_give_the_model(children):
    result = solve(SATISFIABLE, settings=CRIPPLED)
    assert (result.status, result.algorithm, result.answered_by) == ("SAT", "hybrid", "cdcl")
    assert count_violated(SATISFIABLE, result.model) == 0


def test_with_a_seed_it_may_not(children):
    reports = itertools.count()
    is_over = stop_after(lambda: children and children[0].returncode == 10 and next(reports) == 3)
    result = result_of(SATISFIABLE, seed=1, settings=CRIPPLED, progress=is_over)
    assert (result.status, result.algorithm) == ("UNKNOWN", "descent")


def test_a_seeded_run_is_that_of_the_search_alone(children):
    formula = random_ksat(500, 2080, seed=1)
    bare, named = (solve(formula, algo, seed=1, threads=2) for algo in (None, "auto"))
    assert (bare.model, bare.evaluations) == (named.model, named.evaluations)
    assert (bare.algorithm, bare.answered_by, len(children)) == ("descent", "descent", 1)
    assert children[0].returncode is not None


@pytest.mark.parametrize(
    "options", [{"algo": "auto"}, {"algo": "descent"}, {"timeout": 60}, {"max_evals": 10**12}]
)
def test_a_name_or_a_limit_keeps_cdcl_out(children, options):
    result = result_of(pigeonhole(4), progress=stop_after(lambda: True), **options)
    assert (result.status, children) == ("UNKNOWN", [])


@pytest.mark.parametrize(
    ("module", "name", "stand_in"),
    [
        (attempt, "is_posix", lambda: False),
        (portfolio, "fits_in_memory", lambda _: False),
        (solver_process, "_start_child", lambda *_: open("")),  # noqa: SIM115
    ],
)
def test_where_cdcl_cannot_be_had_the_search_goes_on(children, monkeypatch, module, name, stand_in):
    monkeypatch.setattr(module, name, stand_in)
    result = result_of(pigeonhole(4), progress=stop_after(lambda: True))
    assert (result.status, result.unsatisfied, children) == ("UNKNOWN", 1, [])


def test_a_quick_model_starts_no_process(children, monkeypatch):
    monkeypatch.setattr(portfolio, "JOIN_AFTER", 60)
    assert (solve(SATISFIABLE).answered_by, children) == ("descent", [])


def test_simplification_still_refutes_with_no_assignment():
    result = solve([[1], [-1]])
    assert (result.status, result.answered_by) == ("UNSAT", "simplification")
    assert (result.assignment, result.algorithm) == (None, "descent")


@pytest.mark.parametrize(
    ("formula", "nicer"), [(random_ksat(2000, 9000, seed=1), 10), (pigeonhole(14), 0)]
)
def test_cdcl_gives_way_to_surveys(children, formula, nicer):
    seen = []

    def has_joined():
        seen.extend(os.getpriority(os.PRIO_PROCESS, child.pid) for child in children)
        return seen

    result_of(formula, progress=stop_after(has_joined))
    assert seen == [min(os.getpriority(os.PRIO_PROCESS, 0) + nicer, 19)]
