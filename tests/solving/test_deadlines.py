"""Time can run out between any two looks at the clock, and every search must survive that."""

import io
import math
from functools import partial
from itertools import count

import pytest

import contsat
from contsat import WeightedFormula, random_ksat, solve, solve_maxsat
from contsat.formats.writing import write_opb
from contsat.runtime.budget import Budget

UNIFORM, SOFT = random_ksat(200, 1200, seed=1), random_ksat(200, 900, k=2, seed=2)
LARGE, HARD = random_ksat(1000, 4250, seed=1), random_ksat(200, 700, seed=3)
PIGEONS = contsat.pigeonhole(7)


def weighted(hard):
    return WeightedFormula.from_clauses(hard, SOFT, [1] * len(SOFT))


def rota_with_costs():
    write_opb(contsat.rota(30, seed=7), text := io.StringIO())
    header, rows = text.getvalue().split("\n", 1)
    costs = " ".join(f"+{v % 7} x{v}" for v in range(1, 2521))
    return contsat.read_dimacs(io.StringIO(f"{header}\nmin: {costs};\n{rows}"))


# Each has the evaluations to lay out all of its parts.
SEARCHES = {
    "bit-sliced": partial(solve, UNIFORM, "descent", population=512, max_evals=150_000),
    "active set": partial(solve, PIGEONS, "descent", max_evals=20_000),
    "start": partial(solve, UNIFORM, "descent", start=range(1, 201), max_evals=10_000),
    "trace": partial(solve, UNIFORM, "descent", trace=True, max_evals=500),
    "surveys": partial(solve, LARGE, "survey", max_evals=2000),
    "beliefs": partial(solve, LARGE, "belief", max_evals=300),
    "flow": partial(solve, UNIFORM, "dmm", max_evals=2000),
    "optimizer": partial(solve, UNIFORM, "gbmo", max_evals=2000),
    "optimizer alone": partial(solve, UNIFORM, "gbmo:weighted", max_evals=2000),
    "polynomial": partial(solve_maxsat, weighted([]), "descent", max_evals=5000),
    "hard clauses": partial(solve_maxsat, weighted(HARD), "descent", max_evals=50_000),
    "soft polish": partial(solve_maxsat, weighted([]), "gbmo", max_evals=2000),
    "hard rows": partial(solve_maxsat, rota_with_costs(), "descent", max_evals=1500),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_search_ends_cleanly_at_whichever_look_the_time_is_up(monkeypatch, name):
    def search(last):
        """Its evaluations, and its looks at the clock."""
        looks = count()
        monkeypatch.setattr(Budget, "seconds_left", property(lambda _: 1e3 * (next(looks) < last)))
        return SEARCHES[name](seed=1, timeout=1e3, threads=1).evaluations, next(looks)

    whole, looks = search(math.inf)
    cut_short = [search(last)[0] for last in range(looks)]
    assert cut_short[0] < max(cut_short) <= whole
