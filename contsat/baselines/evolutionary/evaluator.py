"""What every algorithm here runs inside: it evaluates, keeps the budget and ends the search."""

from collections.abc import Iterator

import numpy as np

from contsat.core.run import Run
from contsat.runtime.arrays import Bools, Doubles, Indices, Longs, signed
from contsat.runtime.jit import kernel
from contsat.runtime.memory import require_memory

WORK = 1_000_000
"""The entries that one call reads, unless a single assignment or move takes more."""

_BYTES_AN_INDIVIDUAL = 128
_BYTES_A_CLAUSE, _BYTES_A_LITERAL, _BYTES_A_VARIABLE = 40, 4, 160
_HEAVIEST = 1e100


class _Finished(Exception):
    pass


class Evaluator:
    """A context whose endless loop is left, at any evaluation, on a model or the budget's end."""

    def __init__(self, run: Run, population: int, bytes_a_gene: int) -> None:
        variables, literals, _ = run.clauses
        needed = (
            population * (bytes_a_gene * variables + _BYTES_AN_INDIVIDUAL)
            + _BYTES_A_CLAUSE * run.clauses.size
            + _BYTES_A_LITERAL * len(literals)
            + _BYTES_A_VARIABLE * variables
        )
        require_memory(needed, "a smaller population or formula needs less")
        self.run = run
        self.rng = np.random.default_rng(run.seed)
        self.weights = np.ones(run.clauses.size)
        self._violated = np.empty(run.clauses.size, np.bool_)
        self._truth = np.empty(2 * variables, np.uint32)
        # A pass over the clauses costs the same for any number of lanes; breeding does not.
        fitting = WORK // (len(literals) + 4 * variables + _BYTES_AN_INDIVIDUAL)
        self._batch = max(1, fitting, min(LANES, WORK // variables))

    def __enter__(self) -> "Evaluator":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        return kind is _Finished

    def proceed(self) -> None:
        """Return only if the search is to go on."""
        if self.run.budget.exhausted:
            raise _Finished
        self.run.report()

    def batches(self, population: int) -> Iterator[slice]:
        """The population in parts that are quick to breed and evaluate."""
        for first in range(0, population, self._batch):
            self.proceed()
            yield slice(first, min(population, first + self._batch))

    def random_population(self, population: int) -> tuple[Bools, Doubles]:
        """Uniform assignments and their costs. The first is the run's start, if it has one."""
        rows = np.empty((population, self.run.clauses.variables), np.bool_)
        costs = np.empty(population)
        for part in self.batches(population):
            rows[part] = self.rng.integers(2, size=rows[part].shape, dtype=np.bool_)
            if part.start == 0:
                rows[0] = self.run.starting(rows[0])
            costs[part] = self.evaluate(rows[part])
        return rows, costs

    def evaluate(self, batch: Bools) -> Doubles:
        """The weight that each new assignment violates, for one evaluation each."""
        self.proceed()
        costs, counts = self._score(batch[: self.run.budget.evaluations_left])
        best = int(counts.argmin())
        self.spend(len(counts), best, batch[best], int(counts[best]))
        return costs

    def spend(self, evaluations: int, best: int, values: Bools, unsatisfied: int) -> None:
        """Count evaluations, of which number `best` gave `values`. None counts after a model."""
        budget = self.run.budget
        found_at = budget.evaluations + best + 1
        budget.evaluations = budget.evaluations + evaluations if unsatisfied else found_at
        self.run.offer(values, unsatisfied, found_at)
        self.proceed()

    def weigh(self, rows: Bools) -> Doubles:
        """The present costs of assignments that have been counted already."""
        return np.concatenate([self._score(rows[part])[0] for part in self.batches(len(rows))])

    def raise_weights(self, values: Bools, factor: float = 1, step: float = 0) -> None:
        """Make the clauses that `values` violates heavier."""
        self._score(values[None])
        raised = self.weights[self._violated] * factor + step
        self.weights[self._violated] = raised
        if raised.max(initial=0) > _HEAVIEST:
            # Only ratios matter, and a weight that reached zero could never grow again.
            self.weights = np.maximum(self.weights / _HEAVIEST, 1 / _HEAVIEST)

    def _score(self, rows: Bools) -> tuple[Doubles, Longs]:
        _, literals, offsets = self.run.clauses
        costs, counts = np.zeros(len(rows) + LANES), np.zeros(len(rows) + LANES, np.int64)
        for first in range(0, len(rows), LANES):
            lanes = slice(first, first + LANES)
            score(
                literals,
                offsets,
                self.weights,
                rows[lanes],
                self._truth,
                costs[lanes],
                counts[lanes],
                self._violated,
            )
        return costs[: len(rows)], counts[: len(rows)]


def splice(first: Bools, second: Bools, starts: Longs, ends: Longs) -> Bools:
    """Each row of `first` with the bits from its start to before its end taken from `second`."""
    places = np.arange(first.shape[1])
    return first ^ ((first ^ second) & (starts[:, None] <= places) & (places < ends[:, None]))


def breed(
    first: Bools, second: Bools, crossover: float, mutation: float, rng: np.random.Generator
) -> Bools:
    """One child a pair: two-point crossover with one chance, and each bit flipped with another."""
    count, variables = first.shape
    draws = rng.random((3, count))
    cuts = (draws[:2] * (variables + 1)).astype(np.int64) * (draws[2] < crossover)
    children = splice(first, second, np.minimum(*cuts), np.maximum(*cuts))
    return children ^ (rng.random(first.shape) < mutation)


LANES = 16
"""How many assignments one pass over the clauses reads, as the bits of a word."""


@kernel
def score(
    literals: Indices,
    offsets: Indices,
    weights: Doubles,
    rows: Bools,
    truth: Indices,
    costs: Doubles,
    counts: Longs,
    violated: Bools,
) -> None:
    """Add up the violated clauses of at most `LANES` rows, and mark those of the first row.

    `costs` and `counts` have `LANES` entries, and `truth` is scratch space for every literal.
    """
    for variable in range(rows.shape[1]):
        word = 0
        for lane in range(len(rows)):
            word |= signed(rows[lane, variable]) << lane
        truth[2 * variable], truth[2 * variable + 1] = word, ~word
    for clause in range(len(weights)):
        holds, weight = 0, weights[clause]
        for position in range(offsets[clause], offsets[clause + 1]):
            holds |= truth[literals[position]]
        violated[clause] = ~holds & 1
        for lane in range(len(costs)):  # A constant count would be unrolled, not vectorised.
            fails = ~holds >> lane & 1
            costs[lane] += weight if fails else 0.0
            counts[lane] += fails


@kernel
def correct(
    literals: Indices, offsets: Indices, clauses: Indices, gains: Doubles, corrected: Bools
) -> None:
    """For each clause with no corrected variable yet, mark the one with the greatest gain."""
    for clause in clauses:
        best, is_corrected = literals[offsets[clause]] >> 1, False
        for position in range(offsets[clause], offsets[clause + 1]):
            variable = literals[position] >> 1
            is_corrected |= corrected[variable]
            if gains[variable] > gains[best]:
                best = variable
        corrected[best] |= not is_corrected
