"""Staff rotas: counting constraints, all drawn around one hidden rota."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from contsat.core.options import Seed, as_seed
from contsat.core.parameters import Parameter
from contsat.formulas.constraints import AT_LEAST, AT_MOST, EQUAL, LinearBlock
from contsat.formulas.formula import Formula, joined
from contsat.formulas.instance import Instance, Names
from contsat.formulas.limits import LIMITS
from contsat.generation.encoding import Counts, grid
from contsat.runtime.arrays import Bools

SHIFTS = EARLY, LATE, NIGHT = range(3)
_TOO_LITTLE_REST = (LATE, EARLY), (NIGHT, EARLY), (NIGHT, LATE)
_MOST_DAYS_IN_A_ROW = 5
# The chances of an early, a late and a night shift, and of a day off, where all are allowed.
_CHANCES = 0.62, 0.16, 0.06, 0.16
# The share of the hidden days off that are asked for, and how many nights one may get on top.
_REQUESTED, _SPARE_NIGHTS = 0.45, 2
_LITERALS_A_DAY, _BYTES_A_LITERAL = 40, 60


def rota(staff: int, days: int = 28, *, seed: Seed = None) -> Instance:
    """Early, late and night shifts, with exact cover and workloads, rest and days off.

    Counting all from 0, variable `3 * (person * days + day) + shift + 1` gives a person a shift.
    There is always a model.
    """
    staff = Parameter("staff", int, low=1, high=LIMITS["variables"]).convert(staff)
    days = Parameter("days", int, low=1, high=LIMITS["variables"]).convert(days)
    cells, rng = staff * days, np.random.default_rng(as_seed(seed))
    Counts(3 * cells, 8 * cells, _LITERALS_A_DAY * cells).require_room(_BYTES_A_LITERAL)
    shifts, hidden = grid(staff, days, len(SHIFTS)), _hidden_rota(staff, days, rng)
    is_requested = ~hidden.any(axis=2) & (rng.random((staff, days)) < _REQUESTED)
    rests = [np.dstack((shifts[:, :-1, a], shifts[:, 1:, b])) for a, b in _TOO_LITTLE_REST]
    nights = hidden[:, :, NIGHT].sum(axis=1) + rng.integers(_SPARE_NIGHTS + 1, size=staff)
    # The variables of some rows, each along the last axis, with their relation and bounds.
    groups = [
        (shifts[is_requested], AT_MOST, 0),
        (shifts, AT_MOST, 1),
        (np.array(rests), AT_MOST, 1),
        (shifts[:, :, NIGHT], AT_MOST, nights),
        (shifts.reshape(staff, -1), EQUAL, hidden.sum(axis=(1, 2))),
        (np.moveaxis(shifts, 0, 2), EQUAL, hidden.sum(axis=0).ravel()),
    ]
    if days > _MOST_DAYS_IN_A_ROW:
        width = len(SHIFTS) * (_MOST_DAYS_IN_A_ROW + 1)
        windows = sliding_window_view(shifts.reshape(staff, -1), width, axis=1)[:, :: len(SHIFTS)]
        groups.append((windows, AT_MOST, _MOST_DAYS_IN_A_ROW))
    parts = [Formula.from_clauses(rows.reshape(-1, rows.shape[-1])) for rows, _, _ in groups]
    relations, bounds = (
        np.concatenate([np.broadcast_to(g[at], len(p)) for g, p in zip(groups, parts, strict=True)])
        for at in (1, 2)
    )
    sums = joined(parts, shifts.size)
    # The competitions' OPB has no `<=`.
    signs, relations = np.where(relations == AT_MOST, [[-1], [AT_LEAST]], [[1], [EQUAL]])
    block = LinearBlock.of(sums, signs.repeat(np.diff(sums.offsets)), relations, signs * bounds)
    return Instance(shifts.size, (block,), names=Names())


def _hidden_rota(staff: int, days: int, rng: np.random.Generator) -> Bools:
    """For each person, day and shift. A shift that would come too soon gives way to yesterday's."""
    off = len(SHIFTS)
    chosen, in_a_row = rng.choice(off + 1, (staff, days), p=_CHANCES), np.zeros(staff, int)
    for day in range(days):
        if day:
            earliest = chosen[:, day - 1] % off
            chosen[:, day] = np.maximum(chosen[:, day], earliest)
        chosen[in_a_row == _MOST_DAYS_IN_A_ROW, day] = off
        in_a_row = (in_a_row + 1) * (chosen[:, day] != off)
    return np.equal.outer(chosen, SHIFTS)
