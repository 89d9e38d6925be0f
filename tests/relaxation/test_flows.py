"""The compiled flows against their equations in plain NumPy, in both layouts."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from manual import DOCS, read
from sample_formulas import all_models, clause_lists, pigeonhole
from scipy.integrate import solve_ivp

from contsat import ContsatError, Formula, Interrupted, Relaxation, barthel, random_ksat, solve
from contsat.core.run import Run
from contsat.formulas.clauses import Reduced, Simplified, normalize
from contsat.formulas.instance import Instance
from contsat.relaxation.flows import dmm
from contsat.relaxation.flows.ctds import CtdsParameters, analog_dynamics
from contsat.relaxation.flows.search import Flowing
from contsat.runtime.budget import Budget
from contsat.runtime.threads import ThreadPool
from contsat.solving.methods import choose

FLOWS = ["dmm", "ctds", "matsat", "gradient"]
VARIABLES = 21
# Clauses of many lengths, and so many that there is no model to end a run.
MIXED = [
    clause
    for k, count in ((3, 90), (1, 2), (2, 25), (7, 10), (4, 20), (20, 2))
    for clause in random_ksat(VARIABLES, count, k=k, seed=k)
]
SIGNS = np.array([[(v in c) - (-v in c) for v in range(1, VARIABLES + 1)] for c in MIXED])
START = np.random.default_rng(1).uniform(-0.9, 0.9, VARIABLES)
both_layouts = pytest.mark.parametrize("population", [1, 16], ids=["tiled", "side by side"])


@pytest.fixture
def first_point(monkeypatch):
    """Traces then follow the point that has the start."""
    monkeypatch.setattr("contsat.core.trace._ROWS_FOR_A_CHOICE", 2**30)


def path(algo, population, steps, **settings):
    options = {"population": population, "max_evals": population * steps, "settings": settings}
    trace = solve(MIXED, algo, seed=1, start=START, trace=True, **options).trace
    assert trace.steps.tolist() == list(range(steps + 1))
    return trace


def falsities(x):
    """A row for each clause, with 1 for the variables that are not in it."""
    return np.where(SIGNS, (1 - SIGNS * x) / 2, 1)


def of_the_others(combine, s):
    return np.column_stack([combine(np.delete(s, v, axis=1), axis=1) for v in range(VARIABLES)])


def analog_rates(x, a):
    k = falsities(x).prod(axis=1)
    return (a * k) @ (SIGNS * of_the_others(np.prod, falsities(x))), a * k


@both_layouts
@pytest.mark.usefixtures("first_point")
@pytest.mark.parametrize(
    ("k", "settings"),
    [
        (
            dmm.DmmConstants(1000, 5, 20, 0.25, 0.05, 0.001, 0.1, reach=2),
            {"constants": "published"},
        ),
        (
            OWN := dmm.DmmConstants(0.1, 9, 7, 0.3, 0.1, 0.03, 0.2, 0.5, 0.4, 0.1, -0.3, 0.2, 99),
            OWN._asdict(),
        ),
    ],
)
def test_memcomputing_follows_its_equations(population, k, settings):
    trace = path("dmm", population, 4, **settings)
    x, move, xs, xl = START, 0, np.full(len(MIXED), 0.5), np.ones(len(MIXED))
    dt = 0
    for point in trace.points[1:]:
        s = falsities(x)
        c = s.min(axis=1)
        g = (xl * xs)[:, None] * of_the_others(np.min, s)
        r = ((k.rigidity + k.zeta * xl) * (1 - xs) * c)[:, None] * (s == c[:, None])
        force = (SIGNS * (g + r - k.balance)).sum(axis=0)
        xs = (xs + dt * k.beta * (xs + k.epsilon) * (c - k.gamma)).clip(0, 1)
        xl = (xl + dt * (k.alpha * (c - k.delta) - k.decay * xl)).clip(min=1)
        dt = min(k.dt, k.reach / abs(force).max())
        new = (x + dt * force + k.momentum * move - k.centering * x).clip(-1, 1)
        x, move = new, new - x
        assert point == pytest.approx(x, abs=1e-4)
    assert trace.weights[-2] == pytest.approx(xl, abs=1e-3)


@pytest.mark.parametrize(("ratio", "zeta"), [(4.3, 0.001), (5, 0.01), (7, 0.1)])
def test_the_published_zeta_follows_the_ratio(ratio, zeta):
    assert dmm.published(normalize(barthel(100, round(100 * ratio), seed=1))).zeta == zeta


@both_layouts
@pytest.mark.usefixtures("first_point")
def test_a_scaled_analog_step_follows_its_equations(population):
    trace, x, a = (
        path("ctds", population, 4, step=0.4, growth=0.7, outward=0.1),
        START,
        np.ones(len(MIXED)),
    )
    for point, weights in zip(trace.points[1:], trace.weights[1:], strict=True):
        dx, da = analog_rates(x, a)
        x, a = (1.1 * x + 0.4 * dx / abs(dx).max()).clip(-1, 1), a + 0.7 * da
        assert (point, weights) == (pytest.approx(x, abs=1e-4), pytest.approx(a, rel=1e-4))


@both_layouts
@pytest.mark.parametrize(("tolerance", "allowed"), [(1e-6, 1e-4), (1e-3, 2e-2)])
def test_cash_karp_agrees_with_scipy(population, tolerance, allowed):
    formula = Formula.from_clauses(MIXED)
    run = Run(Instance.of(formula), Budget(), reduced=Reduced.of(Simplified(normalize(formula))))
    dynamics = analog_dynamics(
        CtdsParameters(integrator="cash-karp", tolerance=tolerance), run.clauses
    )
    flowing = Flowing(dynamics, population, run, ThreadPool(1, run.budget))
    flowing.place(START)
    while (time := float(flowing._memories[0].time[0, 0])) < 6:
        list(flowing.rounds(1))
    (point,), (weights,) = flowing._state(0, 1)

    def rates(_, y):
        return np.concatenate(analog_rates(y[:VARIABLES], y[VARIABLES:]))

    start = np.append(START, np.ones(len(MIXED)))
    exact = solve_ivp(rates, (0, time), start, rtol=1e-10, atol=1e-12).y[:, -1]
    assert abs(point - START).max() > 0.5
    assert point == pytest.approx(exact[:VARIABLES], abs=allowed)
    assert weights == pytest.approx(exact[VARIABLES:], rel=allowed)
    assert run.budget.evaluations < 200 * population


@both_layouts
@pytest.mark.usefixtures("first_point")
def test_matsat_follows_its_equations_and_is_then_perturbed(population):
    trace = path("matsat", population, 4, iterations=3, penalty=2, perturbation=0.1)
    u = (START + 1) / 2
    for point in trace.points[1:4]:
        c = (SIGNS > 0) @ u + (SIGNS < 0) @ (1 - u)
        cost = (1 - c).clip(min=0).sum() + 2 * ((u * (1 - u)) ** 2).sum()
        jacobian = -SIGNS.T @ (c < 1) + 2 * u * (1 - u) * (1 - 2 * u)
        u = u - cost / (jacobian @ jacobian) * jacobian
        assert point == pytest.approx(2 * u - 1, abs=1e-4)
    mixed_in = (trace.points[4] - 0.9 * trace.points[3]) / 0.1
    assert abs(mixed_in).max() < 1.001
    assert mixed_in.std() > 0.4


@both_layouts
@pytest.mark.usefixtures("first_point")
def test_the_projected_gradient_takes_back_a_step_that_climbs(population):
    def cost(x):
        return falsities(x).prod(axis=1).sum()

    def push(x):
        return (SIGNS * of_the_others(np.prod, falsities(x))).sum(axis=0) / 2

    trace = path("gradient", population, 5, step=30, tolerance=0)
    kept, eta, climbs = START, 30 / abs(push(START)).max(), 0
    for point in trace.points[1:]:
        x = (kept + eta * push(kept)).clip(-1, 1)
        assert point == pytest.approx(x, abs=1e-3)
        climbs += (is_worse := cost(x) > cost(kept))
        kept, eta = (kept, eta / 2) if is_worse else (x, eta * 1.5)
    assert 0 < climbs < 5


@both_layouts
@pytest.mark.usefixtures("first_point")
def test_a_restart_raises_the_violated_clauses_until_the_tries_are_over(population):
    trace = path("gradient", population, 4, step=0.1, iterations=1, growth=3, tries=2)
    violated = falsities(trace.points[1]).min(axis=1) > 0.5
    assert trace.weights[2].tolist() == np.where(violated, 3, 1).tolist() != [1] * len(MIXED)
    assert abs(trace.points[2] - trace.points[1]).max() > 0.5
    assert (trace.weights[4] == 1).all()


def test_a_point_that_has_stopped_restarts():
    options = {"seed": 1, "population": 1, "max_evals": 90, "trace": True}
    weights = [solve(MIXED, f"gradient[tolerance={t}]", **options).trace.weights for t in (0, 0.01)]
    assert weights[0].max() == 1 < weights[1].max()


@settings(max_examples=40)
@given(clause_lists(variables=6, longest=6, most=12))
@both_layouts
@pytest.mark.parametrize("flow", FLOWS)
def test_any_small_formula_with_a_model_is_solved(flow, population, clauses):
    result = solve(clauses, flow, seed=1, population=population, max_evals=population * 5000)
    assert (result.status == "SAT") == bool(all_models(clauses, 6))


@pytest.mark.parametrize("flow", [*FLOWS, "ctds[integrator=cash-karp]", "dmm[constants=published]"])
@pytest.mark.parametrize(("k", "variables", "clauses"), [(3, 50, 210), (5, 30, 350), (9, 20, 3000)])
def test_every_flow_solves_clauses_of_any_length(flow, k, variables, clauses):
    formula = random_ksat(variables, clauses, k=k, seed=1, planted=True)
    result = solve(formula, flow, seed=1, max_evals=500_000)
    assert result.status == "SAT"
    assert result.answered_by == result.algorithm == flow.partition("[")[0]


@both_layouts
@pytest.mark.parametrize("flow", [*FLOWS, "ctds[integrator=cash-karp]", "gradient[tries=99999]"])
def test_a_long_run_without_a_model_stays_finite_and_keeps_moving(flow, population):
    options = {"population": population, "max_evals": 20_000 * population, "trace": True}
    trace = solve(pigeonhole(3), flow, seed=1, **options).trace
    assert np.isfinite(trace.points).all()
    assert np.isfinite(trace.weights).all()
    assert trace.points[-100:].std(axis=0).max() > 0.01


@pytest.mark.parametrize("switched_off", [{}, {"momentum": 0}, {"alpha": 0}])
def test_memcomputing_finds_planted_models_by_its_momentum_and_long_memory(switched_off):
    options = {"seed": 1, "population": 1, "max_evals": 2000, "settings": switched_off}
    results = [solve(barthel(4000, 26_000, seed=seed), "dmm", **options) for seed in range(6)]
    solved = sum(result.status == "SAT" for result in results)
    assert solved <= 2 if switched_off else solved >= 5


@pytest.mark.parametrize("switched_off", [{}, {"balance": 0}])
def test_near_the_threshold_memcomputing_needs_its_balance(switched_off):
    options = {"seed": 1, "population": 1, "max_evals": 3000, "settings": switched_off}
    results = [solve(barthel(3000, 13_500, seed=seed), "dmm", **options) for seed in range(6)]
    solved = sum(result.status == "SAT" for result in results)
    assert solved <= 1 if switched_off else solved >= 4


@pytest.mark.parametrize("population", [1, 2], ids=["at a restart", "side by side"])
def test_every_other_point_does_without_the_balance_that_hides_ordinary_models(population):
    formulas = [random_ksat(3000, 15_000, seed=seed, planted=True) for seed in range(5)]
    options = {"seed": 1, "population": population, "max_evals": 5000}
    by_default, always = (
        sum(solve(formula, algo, **options).status == "SAT" for formula in formulas)
        for algo in ("dmm", "dmm[balance=0.11]")
    )
    assert always + 3 <= by_default


@pytest.mark.parametrize("switched_off", [{}, {"growth": 0}, {"outward": 0}])
def test_on_long_clauses_the_analog_solver_needs_its_weights_and_the_outward_push(switched_off):
    options = {"seed": 1, "max_evals": 10_000, "settings": switched_off}
    formulas = [random_ksat(70, 1260, k=5, seed=seed) for seed in range(12)]
    solved = sum(solve(formula, "ctds", **options).status == "SAT" for formula in formulas)
    assert solved <= 5 if switched_off else solved >= 8


@pytest.mark.parametrize(
    ("algo", "restarts"),
    [
        ("dmm", [3000]),
        ("dmm[restart=4000]", [4000]),
        ("dmm[constants=published]", []),
        ("ctds[restart=2000]", [2000, 4200]),
        ("ctds[integrator=cash-karp]", []),
    ],
)
def test_restarts_forget_the_weights_at_growing_intervals(monkeypatch, algo, restarts):
    monkeypatch.setattr("contsat.core.trace._MOST_ROWS", 10_000)
    trace = solve(MIXED, algo, seed=1, population=1, max_evals=6000, trace=True).trace
    assert trace.steps[(trace.weights == 1).all(axis=1)] == pytest.approx([0, *restarts], abs=1)


def test_ordering_a_large_formula_for_the_cache_keeps_each_weight_with_its_clause():
    formula = random_ksat(3500, 15_000, seed=1)
    trace = solve(formula, "ctds[growth=1]", seed=1, population=1, max_evals=1, trace=True).trace
    terms = Relaxation(formula).terms(trace.points[0])
    assert trace.weights[1] == pytest.approx(1 + terms / 8, abs=1e-5)


@pytest.mark.parametrize("flow", FLOWS)
def test_the_manual_lists_every_parameter(flow):
    page = read(DOCS / "methods" / "relaxation.md")
    section = page.split(f"\n### `{flow}`\n")[1].split("\n#")[0]
    assert [
        n for n in choose("sat", flow).parameters if not re.search(rf"[`\[]{n}[`=]", section)
    ] == ["population"]


@pytest.mark.parametrize("flow", FLOWS)
def test_ctrl_c_and_the_memory_check(flow):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(pigeonhole(9), flow, progress=interrupt, trace=True)
    assert caught.value.result.unsatisfied > 0 < len(caught.value.result.trace.steps)
    with pytest.raises(ContsatError, match=r"needs about .* a smaller population"):
        solve(pigeonhole(9), flow, population=10**12)
