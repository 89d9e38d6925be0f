"""Rows and XORs as terms: of the public relaxation, and in the descent's sweep."""

import io
import random

import numpy as np
import pytest
from constrained_formulas import random_extended_dimacs, random_opb

import contsat
from contsat.formats.writing import write_opb
from contsat.formulas.clauses import normalize
from contsat.formulas.normal_form import normal_form
from contsat.relaxation.descent import native
from contsat.relaxation.descent.block import block_bytes
from contsat.relaxation.descent.soft import search as soft_search
from contsat.relaxation.descent.soft.crossover import Incumbent, new_incidence
from contsat.relaxation.descent.terms import GROUP, lay_out


def read(text):
    return contsat.read_dimacs(io.StringIO(text))


def terms_of(instance):
    form = normal_form(instance)
    return lay_out(normalize(form.hard), np.zeros(1, bool), native=form.native)


def solves(instance, sweeps):
    options = {"seed": 1, "population": 32, "max_evals": 32 * sweeps}
    return contsat.solve(instance, "descent", **options).status == "SAT"


def test_terms_worked_by_hand():
    relaxation = contsat.Relaxation(read("p cnf+ 3 3\nx 1 2 -3 0\nw 1*1 2*2 3*3 >= 5\n1 2 0\n"))
    # The truths are 3/4, 1/2 and 1/4, and the row's mean coefficient is 2.
    assert relaxation.terms([0.5, 0, -0.5]).tolist() == [0.5, (5 - 2.5) / 2, 0.5]
    assert relaxation.terms([0.5, 0.5, -0.5])[2] == (1 - 0.125) / 2


@pytest.mark.parametrize("draw", [random_opb, random_extended_dimacs])
def test_the_relaxation_is_0_just_at_models_and_has_its_gradient(draw):
    rng = np.random.default_rng(1)
    for sample in map(draw, range(1, 300, 2)):
        relaxation, corners = contsat.Relaxation(sample.file()), np.sign(sample.assignments())
        counts = np.count_nonzero(relaxation.terms(corners), axis=1)
        assert counts.tolist() == [*map(sample.violated, sample.assignments())], sample.text
        relaxation.weights = rng.uniform(1, 2, len(relaxation.weights))
        point, steps = rng.uniform(-1, 1, sample.variables), 1e-7 * np.eye(sample.variables)
        assert relaxation(point) == pytest.approx(relaxation.terms(point) @ relaxation.weights)
        slopes = (relaxation(point + steps) - relaxation(point - steps)) / 2e-7
        assert relaxation.gradient(point) == pytest.approx(slopes, abs=1e-5), sample.text


def test_a_flow_of_ones_own_and_its_trace_have_the_files_variables():
    class Downhill(contsat.Flow):
        def step(self, points):
            return points - 0.3 * self.relaxation.gradient(points)

    instance = read("+1 x1 x2 +1 x3 x4 +1 x5 +1 x6 +1 x7 >= 5 ;")
    for algo in (Downhill, "descent", "dmm", "pso:weighted"):
        result = contsat.solve(instance, algo, seed=1, trace=True, simplify=False, max_evals=10**6)
        assert result.model == [1, 2, 3, 4, 5, 6, 7]
        assert result.trace.points.shape[1] == 7


def test_rows_that_are_clauses_groups_or_simplices_are_recognised():
    terms = terms_of(
        read(
            "+3 x1 +2 x4 +5 x7 >= 2 ;\n"
            "+2 x1 +2 x2 +2 x3 = 2 ;\n"
            "+3 x4 +4 x5 +3 x6 +4 x8 <= 5 ;\n"
            "+1 x1 +1 x4 +1 x7 <= 1 ;\n"
        )
    )
    corners, bounds, loose, has_none = (each.tolist() for each in terms.simplices)
    assert (corners, bounds, has_none) == ([0, 2, 4, 6, 8, 10, 14], [0, 3, 7], [False, True])
    assert (loose, terms.count_of(GROUP), terms.size, terms.native) == ([6], 1, 2, None)


def test_dual_rails_are_simplices_with_a_corner_for_neither():
    rails = [[-1, -2], [-3, -4], [-5, -6]]
    halt, uses = np.zeros(1, bool), [[1, 3, 6], [2, 4], [4, 5, 1]]
    found = lay_out(normalize(contsat.Formula.from_clauses(rails + uses)), halt).simplices
    assert (found.corners.tolist(), found.has_none.tolist()) == ([0, 2, 4, 6, 8, 10], [True] * 3)
    shared = contsat.Formula.from_clauses([*rails, *uses, [-1, -3, -5]])
    assert not len(lay_out(normalize(shared), halt).simplices.corners)


def test_the_first_solution_does_not_wait_for_the_search_among_costs(monkeypatch):
    write_opb(contsat.rota(30, seed=7), text := io.StringIO())
    header, rows = text.getvalue().split("\n", 1)
    costs = " ".join(f"+{v % 7} x{v}" for v in range(1, 2521))
    instance, options = read(f"{header}\nmin: {costs};\n{rows}"), {"max_evals": 10**5, "threads": 1}

    def wait():
        results = (contsat.solve_maxsat(instance, "descent", seed=s, **options) for s in range(6))
        return sum(result.history[0].evaluations for result in results)

    with_turns = wait()
    monkeypatch.setattr(soft_search, "_turns_without_costs", lambda *_: iter(()))
    assert with_turns < 0.9 * wait()


def test_memory_and_work_grow_with_the_rows():
    small, large = (terms_of(contsat.rota(staff, seed=1)) for staff in (20, 200))
    assert 9 < block_bytes(large) / block_bytes(small) < 10.5
    assert 9 < large.work / small.work < 10.5


def test_a_rota_takes_few_sweeps():
    assert solves(contsat.rota(30, seed=7), 200)


def weighted_rows(seed, heaviest):
    """Each is met with little to spare by one hidden assignment."""
    rng, lines = random.Random(seed), []
    for _ in range(30):
        terms = [(rng.randint(1, heaviest), v) for v in rng.sample(range(1, 41), 20)]
        bound = sum(weight for weight, variable in terms if variable % 2)
        relation, bound = rng.choice([("<=", bound + heaviest // 4), (">=", bound - heaviest // 4)])
        lines.append(f"{' '.join(f'+{a} x{v}' for a, v in terms)} {relation} {bound} ;")
    return read("\n".join(lines))


@pytest.mark.parametrize("heaviest", [100, 10**4, 10**12])
def test_rows_of_any_scale_are_met(heaviest):
    assert all(solves(weighted_rows(seed, heaviest), 3000) for seed in range(5))


def test_a_row_that_misses_by_a_millionth_still_pulls():
    pairs = (f"+1000000 x{v} +1 x{v + 1} +1 x{v + 2} +999999 x{v + 3}" for v in range(1, 400, 4))
    rows = [f"{each} >= 1000001 ;\n{each} <= 1000001 ;" for each in pairs]
    assert solves(read("\n".join(rows)), 300)


def test_long_xors_are_solved_by_flips_that_keep_their_parities(monkeypatch):
    rng = random.Random(1)
    # The odd variables are a model.
    true = [v if v % 2 else -v for v in range(1, 101)]
    xors = [["x", *rng.sample(true, 51), 0] for _ in range(80)]
    triples = (rng.sample(true, 3) for _ in range(60))
    clauses = [[a, -b, rng.choice([c, -c]), 0] for a, b, c in triples]
    instance = read("\n".join(["p cnf 100 140", *(" ".join(map(str, c)) for c in xors + clauses)]))
    assert solves(instance, 2000)
    lay_out_xors = native._lay_out_xors

    def without_them(*given):
        return (terms := lay_out_xors(*given))._replace(flipped_bounds=terms.flipped_bounds[:1])

    monkeypatch.setattr(native, "_lay_out_xors", without_them)
    assert not solves(instance, 2000)


def test_sparse_xors_are_solved_as_terms():
    xors = [f"x {v} {v + 1} {v + 2} {-v - 3} 0" for v in range(1, 600, 3)]
    result = contsat.solve(
        read("\n".join(["p xnf 601 200", *xors, ""])), "descent", simplify=False, max_evals=20_000
    )
    assert (result.status, result.answered_by) == ("SAT", "descent")


def test_crossover_exchanges_only_what_no_row_joins():
    text = "min: +1 x1 +5 x2 +5 x4 +1 x5 ;\n+2 x1 +2 x2 +1 x3 >= 3 ;\n+2 x4 +2 x5 +1 x6 >= 3 ;"
    form = normal_form(read(text))
    soft = normalize(form.soft)
    incidence = new_incidence(normalize(form.hard), soft, form.weights, form.native)
    incumbent = Incumbent(incidence, np.array([1, 0, 1, 1, 0, 1], bool))
    incumbent.take_from(np.array([0, 1, 1, 0, 1, 1], bool))
    assert (incumbent.score, incumbent.values.tolist()) == ((0, 2), [1, 0, 1, 0, 1, 1])
