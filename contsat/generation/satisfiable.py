"""Random formulas that are known to be satisfiable, filtered as SATLIB's uf sets were."""

import math
from itertools import count

import numpy as np

from contsat.core.options import Seed, as_seed, optional_seconds
from contsat.errors import ContsatError
from contsat.exact.cdcl import decide
from contsat.formulas.formula import Formula
from contsat.generation.ksat import checked_shape, random_ksat
from contsat.runtime.budget import Budget

_HOPELESS_CHANCE = 1e-6


def satisfiable_ksat(
    variables: int, clauses: int, *, k: int = 3, seed: Seed = None, timeout: float = 60.0
) -> Formula:
    """The first satisfiable formula in a sequence of uniform draws that `seed` determines.

    An undecided draw is an error and is never skipped, so `timeout` cannot change the result.
    """
    _refuse_if_hopeless(*checked_shape(variables, clauses, k))
    seed, budget = as_seed(seed), Budget(optional_seconds("timeout", timeout))
    for draw in count():
        formula = random_ksat(variables, clauses, k=k, seed=_seed_of_draw(seed, draw))
        verdict = decide(formula, budget.seconds_left)
        if verdict == "UNKNOWN":
            break
        if verdict == "SAT":
            return formula
    raise ContsatError(
        f"no satisfiable formula within {budget.seconds:g} s"
        f" (draws refuted: {draw}, undecided: 1); ask for fewer clauses or allow more time"
    )


def _seed_of_draw(seed: int, draw: int) -> int:
    """Unlike `seed + draw`, this gives neighbouring seeds no formula in common."""
    return int(np.random.SeedSequence(seed, spawn_key=[draw]).generate_state(1, np.uint64)[0])


def _refuse_if_hopeless(variables: int, clauses: int, k: int) -> None:
    # The chance of having a model is at most the expected number of models, 2^n (1 - 2^-k)^m.
    log_models = variables * math.log(2) + clauses * math.log1p(-(0.5**k))
    if log_models < math.log(_HOPELESS_CHANCE):
        advice = "stay near or below 4.26 clauses a variable" if k == 3 else "ask for fewer clauses"
        raise ContsatError(
            f"fewer than one in a million {k}-SAT formulas of {variables} variables and"
            f" {clauses} clauses is satisfiable; {advice}, or plant a model"
        )
