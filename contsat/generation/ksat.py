"""Random k-SAT: uniform, planted, or filtered for satisfiability as SATLIB's uf sets were."""

import math
from itertools import count

import numpy as np

from contsat.core.options import Seed, as_seed, optional_seconds
from contsat.core.parameters import Parameter
from contsat.errors import ContsatError, checked_flag
from contsat.exact.cdcl import decide
from contsat.formulas.formula import Formula
from contsat.formulas.limits import LIMITS
from contsat.generation.encoding import Counts
from contsat.runtime.arrays import Bools, Ints
from contsat.runtime.budget import Budget

# Drawing by columns costs k squared a clause; past this length a call for each clause is cheaper.
_LONGEST_BY_COLUMNS = 64
_BYTES_PER_LITERAL = 12
_BYTES_PER_CLAUSE = 16
_HOPELESS_CHANCE = 1e-6


def random_ksat(
    variables: int, clauses: int, *, k: int = 3, seed: Seed = None, planted: bool = False
) -> Formula:
    """Uniform random k-SAT: each clause has `k` distinct variables with fair, independent signs.

    With `planted`, clauses are uniform among those that a hidden random assignment satisfies.

    Examples
    --------
    >>> random_ksat(20, 91, seed=1)
    <Formula: 20 variables, 91 clauses>
    """
    variables, clauses, k = _checked_shape(variables, clauses, k)
    planted = checked_flag("planted", planted)
    rng = np.random.default_rng(as_seed(seed))

    chosen = _distinct_variables(rng, variables, clauses, k)
    positive = _coins(rng, clauses, k)
    if planted:
        hidden = _coins(rng, variables)
        rows = np.arange(clauses)
        while len(rows := rows[(positive[rows] != hidden[chosen[rows]]).all(axis=1)]):
            positive[rows] = _coins(rng, len(rows), k)
    return _signed(variables, chosen, positive)


def barthel(variables: int, clauses: int, *, p0: float = 0.08, seed: Seed = None) -> Formula:
    """Planted 3-SAT after Barthel and others (2002), whose signs do not give the model away.

    Under a hidden random assignment a clause has no, one or two false literals, with the chances
    `p0`, `(1 - 4 p0) / 2` and `(1 + 2 p0) / 2`. So half of all literals are false.

    Examples
    --------
    >>> barthel(100, 430, seed=1)
    <Formula: 100 variables, 430 clauses>
    """
    variables, clauses, k = _checked_shape(variables, clauses, 3)
    p0 = Parameter("p0", float, low=0, high=0.25).convert(p0)
    rng = np.random.default_rng(as_seed(seed))

    chosen = _distinct_variables(rng, variables, clauses, k)
    false_literals = rng.choice(3, (clauses, 1), p=[p0, (1 - 4 * p0) / 2, (1 + 2 * p0) / 2])
    is_false = rng.permuted(np.arange(k) < false_literals, axis=1)
    return _signed(variables, chosen, _coins(rng, variables)[chosen] ^ is_false)


def _signed(variables: int, chosen: Ints, positive: Bools) -> Formula:
    clauses, k = chosen.shape
    chosen += 1
    chosen *= 2 * positive.view(np.int8) - 1
    return Formula(variables, chosen.ravel(), np.arange(clauses + 1, dtype=np.int32) * k)


def _checked_shape(variables: int, clauses: int, k: int) -> tuple[int, int, int]:
    """The three numbers, if such a formula can be drawn."""
    variables = Parameter("variables", int, low=1, high=LIMITS["variables"]).convert(variables)
    clauses = Parameter("clauses", int, low=0, high=LIMITS["clauses"]).convert(clauses)
    k = Parameter("k", int, low=1).convert(k)
    if k > variables:
        raise ContsatError(f"a clause of {k} distinct variables cannot be drawn from {variables}")
    counts = Counts(variables, clauses, k * clauses)
    counts.require_room(_BYTES_PER_LITERAL, _BYTES_PER_CLAUSE * clauses + variables)
    return variables, clauses, k


def _distinct_variables(rng: np.random.Generator, variables: int, clauses: int, k: int) -> Ints:
    """A row for each clause: `k` distinct variables, counted from 0, in random order."""
    chosen = np.empty((clauses, k), np.int32)
    if k > _LONGEST_BY_COLUMNS:
        for row in chosen:
            row[:] = rng.choice(variables, k, replace=False)
        return chosen
    # Floyd's sampling: a draw that is already taken gives way to the top of its range.
    for column, top in enumerate(range(variables - k, variables)):
        draw = rng.integers(top + 1, size=clauses, dtype=np.int32)
        is_taken = (chosen[:, :column] == draw[:, None]).any(axis=1)
        chosen[:, column] = np.where(is_taken, top, draw)
    return rng.permuted(chosen, axis=1, out=chosen)


def _coins(rng: np.random.Generator, *shape: int) -> Bools:
    return rng.integers(2, size=shape, dtype=np.bool_)


def scrambled(formula: Formula, seed: int) -> Formula:
    """The same problem with its variables renamed, signs flipped and clauses shuffled."""
    rng = np.random.default_rng(seed)
    names = (rng.permutation(formula.variables) + 1) * rng.choice([-1, 1], formula.variables)
    order = rng.permutation(len(formula))
    lengths = np.diff(formula.offsets)[order]
    offsets = np.concatenate(([0], lengths.cumsum()))
    shifts = np.repeat(formula.offsets[order] - offsets[:-1], lengths)
    literals = formula.literals[shifts + np.arange(len(shifts))]
    return Formula(formula.variables, names[abs(literals) - 1] * np.sign(literals), offsets)


def satisfiable_ksat(
    variables: int, clauses: int, *, k: int = 3, seed: Seed = None, timeout: float = 60.0
) -> Formula:
    """The first satisfiable formula in a sequence of uniform draws that `seed` determines.

    An undecided draw is an error and is never skipped, so `timeout` cannot change the result.
    """
    _refuse_if_hopeless(*_checked_shape(variables, clauses, k))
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
