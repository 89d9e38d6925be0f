"""Thirty-two points that cool on the polynomial. They share their weights, which saves rows."""

import numpy as np

from contsat.formulas.clauses import Clauses
from contsat.relaxation.descent.soft.batch import Candidate
from contsat.relaxation.descent.soft.configurations import Configuration
from contsat.relaxation.descent.soft.polynomial import (
    HOTTEST,
    WHOLE_SLOPE,
    Polynomial,
    Products,
    expand,
)
from contsat.relaxation.descent.soft.sweep import COLD, COOLING, END, PUSH_OF_A_DEGREE, exponential
from contsat.runtime.arrays import Bools, Costs, Doubles, Indices, unsigned
from contsat.runtime.jit import kernel, subroutine
from contsat.simd.fixed import (
    LANES,
    ONE,
    ROW,
    Fixed,
    FixedTable,
    add_to,
    add_where,
    advance,
    below,
    load,
    no_sums,
    prefetch,
    select,
    splat,
    store,
    top_bits,
)
from contsat.simd.lowering import aligned_rows, keep_rolled

_RANDOM, _TEMPERATURE = 0, ROW
# Beyond so many variables their rows leave the near caches, and are fetched so many reads ahead.
_CACHED, _AHEAD = 40_000, unsigned(64)


class PolynomialLayout:
    """What all annealers of one formula share."""

    def __init__(self, soft: Clauses, weights: Costs) -> None:
        self.soft, self.weights = soft, weights
        self.polynomial = expand(soft, weights)
        uses = sum(len(each.others) for each in self.polynomial[:3])
        self.work = uses + 10 * soft.variables + 200


class Annealer:
    def __init__(self, layout: PolynomialLayout, points: int, seed: list[int]) -> None:
        self._layout, self.points, self.work = layout, points, layout.work
        self._falsity = aligned_rows(layout.soft.variables, np.uint16)
        self._falsity[:] = ONE // 2
        self._lanes, self._plan = aligned_rows(2, np.uint16), np.zeros((END + 1, LANES))
        self._lanes[_RANDOM] = np.random.PCG64(seed).random_raw(LANES) | 1
        self._bits = np.empty(layout.soft.variables, np.uint32)
        self.configs: dict[int, Configuration] = {}
        self.sweeps = 0

    def place(self, points: Doubles) -> None:
        self.points = len(points)
        self._falsity[:, : len(points)] = np.rint((1 - points.T) * (ONE / 2))

    def restart(self, configs: dict[int, Configuration], incumbent: Bools) -> None:
        for lane, config in configs.items():
            hot = ONE * config.temperature * PUSH_OF_A_DEGREE / HOTTEST
            cold = hot * min(config.cooling, 1)
            self._plan[:, lane] = (
                cold,
                (hot - cold) / config.interval,
                self.sweeps + config.interval,
            )
        self.configs |= configs
        if moving := sum(config.from_incumbent << lane for lane, config in configs.items()):
            _move_to(self._falsity, incumbent, moving)

    def sweep(self, sweeps: int, best: int | None, halt: Bools) -> None:
        state = self._layout.polynomial, self._falsity, self._lanes, self._plan
        self.sweeps = _sweep(*state, self.sweeps, self.sweeps + sweeps, halt)

    def candidates(self) -> list[Candidate]:
        costs = np.zeros(LANES, np.uint64)
        _round(self._layout.soft, self._layout.weights, self._falsity, self._bits, costs)
        return [Candidate((0, int(costs[lane])), lane, self._bits) for lane in range(self.points)]


@kernel
def _sweep(
    polynomial: Polynomial,
    falsity: FixedTable,
    lanes: FixedTable,
    plan: Doubles,
    first: int,
    end: int,
    halt: Bools,
) -> int:
    """Each step goes all the way to a face. Returns the number of the next sweep."""
    pairs, triples, quadruples, balances, temperatures = polynomial
    random = load(lanes, _RANDOM)
    for sweep in range(first, end):
        if halt[0]:
            return sweep
        for lane in range(LANES):
            left = plan[END, lane] - sweep - 1
            temperature = (plan[COLD, lane] + plan[COOLING, lane] * left) * (left > 1)
            lanes[_TEMPERATURE // ROW, lane] = min(temperature, ONE)
        for variable in range(unsigned(0), unsigned(len(temperatures))):
            to_false = _sum(pairs, 1, falsity, variable) + _sum(triples, 2, falsity, variable)
            to_false += _sum(quadruples, 3, falsity, variable) + WHOLE_SLOPE // 2
            random, old = advance(random), load(falsity, variable * ROW)
            push = load(lanes, _TEMPERATURE) * temperatures[variable] * exponential(random)
            to_true = push * old + balances[variable]
            store(falsity, variable * ROW, below(to_true, to_false + push * ~old))
        store(lanes, _RANDOM, random)
    return end


@subroutine
def _sum(products: Products, others: int, falsity: FixedTable, variable: int) -> Fixed:
    """Each product of so many other factors, as a share from 0 to 1 of its coefficient's size."""
    total = splat(0)
    for use in range(products.bounds[variable], products.bounds[variable + unsigned(1)]):
        keep_rolled()
        first = unsigned(others) * use
        if len(falsity) > _CACHED and first + _AHEAD < unsigned(len(products.others)):
            prefetch(falsity, products.others[first + _AHEAD])
        share = load(falsity, products.others[first]) ^ products.signs[use]
        for other in range(1, others):
            factor = load(falsity, products.others[first + unsigned(other)])
            share = share * ~factor + ~share * factor
        total += share * products.sizes[use]
    return total


@kernel
def _round(soft: Clauses, weights: Costs, falsity: FixedTable, bits: Indices, costs: Costs) -> None:
    """The rounded points, and their exact costs."""
    (variables, literals, offsets), sums = soft, no_sums()
    for clause in range(len(weights)):
        all_false = splat(ONE)
        for position in range(offsets[clause], offsets[clause + 1]):
            keep_rolled()
            literal = literals[position]
            all_false &= load(falsity, (literal >> 1) * ROW) ^ (literal & 1) * ONE
        sums = add_where(sums, all_false, weights[clause])
    add_to(costs, sums)
    for variable in range(variables):
        bits[variable] = top_bits(load(falsity, variable * ROW))


@kernel
def _move_to(falsity: FixedTable, incumbent: Bools, moving: int) -> None:
    for variable in range(len(incumbent)):
        old = load(falsity, variable * ROW)
        store(falsity, variable * ROW, select(moving, 0 if incumbent[variable] else ONE, old))
