"""Enumeration: the descent and CDCL take turns at finding models, each checked and new."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing

import numpy as np

from contsat.core.run import Run
from contsat.exact.blocking import BlockingCdcl
from contsat.formulas.clauses import Simplified
from contsat.formulas.formula import Formula, blocks
from contsat.formulas.instance import Instance
from contsat.formulas.partial import corner
from contsat.relaxation.descent.block import block_bytes
from contsat.relaxation.descent.constants import Overrides, choose_strategy
from contsat.relaxation.descent.sampling import ModelSampler
from contsat.relaxation.descent.search import NEARBY, terms_of
from contsat.relaxation.descent.terms import Terms
from contsat.relaxation.surveys.search import SurveyParameters, suits_surveys, survey_rounds
from contsat.runtime.arrays import Bools, Ints
from contsat.runtime.budget import Budget
from contsat.runtime.memory import FORMULA_TOO_LARGE, require_memory
from contsat.runtime.threads import ThreadPool
from contsat.simd.fixed import LANES
from contsat.solving.preparation import prepare


class Collection:
    """Two models count as one if they agree on the variables `chosen`, which count from 1."""

    def __init__(self, instance: Instance, chosen: Ints) -> None:
        self._instance, self.chosen = instance, chosen
        self.latest: Bools | None = None
        self._columns = slice(len(chosen)) if len(chosen) == instance.variables else chosen - 1
        self._keys: set[bytes] = set()
        self._news: list[bytes] = []

    @property
    def has_every_combination(self) -> bool:
        return len(self._keys) >> len(self.chosen) > 0

    def admit(self, rows: Bools) -> Bools:
        """Those of `[assignments, variables]` that are new. Each must be a model."""
        packed = np.packbits(rows[:, self._columns], axis=1)
        flat, width, new = packed.tobytes(), packed.shape[1], []
        for index in range(len(rows)):
            if (key := flat[index * width : (index + 1) * width]) not in self._keys:
                self._keys.add(key)
                self._news.append(key)
                new.append(index)
        rows = rows[new]
        if new:
            if not self._are_models(rows):
                raise RuntimeError("the search gave a model that violates a clause")
            self.latest = rows[-1]
        return rows[:, : self._instance.variables]

    def _are_models(self, rows: Bools) -> bool:
        if self._instance.has_only_clauses:
            return all(are_models(block.formula, rows) for block in self._instance.hard)
        return not any(self._instance.check(row).violated for row in rows)

    def take_news(self) -> bytes:
        """The chosen variables of each model since the last call, packed into whole bytes."""
        news, self._news = self._news, []
        return b"".join(news)


def are_models(formula: Formula, rows: Bools) -> bool:
    """Whether every row satisfies every clause as given, in plain NumPy with a bit for each row."""
    # Repeating rows fills the last word.
    rows = rows.take(np.arange(len(rows) + -len(rows) % 64), axis=0, mode="wrap")
    true = np.packbits(np.ascontiguousarray(rows.T), axis=1).view(np.uint64)
    # Literal `l` is at index `l`, counted from the end if it is negative.
    table = np.concatenate((np.zeros((1, true.shape[1]), np.uint64), true, ~true[::-1]))
    for _, literals, offsets in blocks(formula):
        if (offsets[1:] == offsets[:-1]).any():
            return False
        if (~np.bitwise_or.reduceat(table.take(literals, axis=0), offsets[:-1])).any():
            return False
    return True


# The first patience is about what starting CDCL costs, in rows read, within these limits in sweeps.
_FIRST_WORK = 400_000_000
_FEWEST_SWEEPS, _SWEEPS_A_VARIABLE = 200, 64
_MOST_GROWTH = 16
# In sweeps: what CDCL would spend on a new model, and what handling any model costs.
_REWARD, _HANDLING = 8, 1 / 8
# Near a model, either the next ones come at once or there are none.
_PATIENCE_NEARBY = 64


class Descending:
    """The tuned descent looks anywhere, and a second one near the latest model of any search."""

    def __init__(
        self, run: Run, terms: Terms, pool: ThreadPool, found: Collection, stack: ExitStack
    ) -> None:
        require_memory(2 * block_bytes(terms), FORMULA_TOO_LARGE)
        self._run, self._found = run, found
        self._anywhere = ModelSampler(terms, choose_strategy(terms, Overrides()), run, pool)
        self._nearby = ModelSampler(terms, NEARBY, run, pool)
        self._visited: Bools | None = None
        sweeps = min(_FIRST_WORK // self._anywhere.work, _SWEEPS_A_VARIABLE * terms.variables)
        self._patience = max(_FEWEST_SWEEPS, sweeps)
        self._most_patience = _MOST_GROWTH * self._patience
        # A search stops its budget at a model, so this one has its own.
        own = Budget(run.budget.seconds_left, clock=lambda: run.budget.elapsed)
        self._survey_run = run.on_part(Simplified(run.clauses), run.seed, own)
        self._surveys = stack.enter_context(
            closing(survey_rounds(SurveyParameters(), self._survey_run))
        )

    def turn(self) -> Iterator[Bools]:
        """Batches of new models, until they have been rare for too long."""
        yield from self._look_nearby()
        if (
            self._found.latest is None
            and not self._run.reduced.native
            and suits_surveys(self._run.clauses)
        ):
            yield from self._survey()
        else:
            yield from self._sample(self._anywhere, self._patience)
        yield from self._look_nearby()
        if self._found.latest is None:
            self._patience = min(2 * self._patience, self._most_patience)

    def _look_nearby(self) -> Iterator[Bools]:
        if (latest := self._found.latest) is not None and latest is not self._visited:
            self._nearby.start_from(corner(self._run.reduced.hard.reduce(latest)))
            yield from self._sample(self._nearby, _PATIENCE_NEARBY)
            self._visited = self._found.latest

    def _sample(self, sampler: ModelSampler, patience: int) -> Iterator[Bools]:
        credit: float = patience
        while credit >= 1 and not self._run.budget.exhausted:
            rows, sweeps = sampler.sample(int(credit))
            credit -= sweeps
            if len(rows):
                new = self._admit(rows)
                sampler.adapt(len(new), len(rows))
                credit = min(credit + _REWARD * len(new) - _HANDLING * len(rows), patience)
                yield new

    def _survey(self) -> Iterator[Bools]:
        surveyor = self._survey_run
        pause = surveyor.budget.evaluations + LANES * self._patience
        for _ in self._surveys:
            if surveyor.violated and surveyor.budget.evaluations >= pause:
                return
        if surveyor.violated == 0:
            yield self._admit(surveyor.best_values()[np.newaxis])

    def _admit(self, rows: Bools) -> Bools:
        return self._found.admit(np.array([self._run.reduced.hard.restore(row) for row in rows]))


_FIRST_CONFLICTS, _MOST_CONFLICTS = 4000, 64_000


def batches(run: Run, found: Collection, algo: str) -> Generator[Bools, None, bool]:
    """New models, a row each. Returns True on a proof that none is left, False at a time-out."""
    with ExitStack() as stack:
        descending = None if algo == "cdcl" else _descending(run, found, stack)
        cdcl, conflicts = None, _FIRST_CONFLICTS
        while not (run.refuted or run.budget.exhausted):
            if descending and (yield from _until_all(descending.turn(), found)):
                return True
            if algo == "descent" or run.budget.exhausted:
                continue
            # The proof is about the formula as it was read.
            if cdcl is None:
                run.form.require_encodable()
                cdcl = stack.enter_context(BlockingCdcl(run.form, found.chosen, run.seed))
            turn = map(found.admit, cdcl.turn(found.take_news(), conflicts, run.budget))
            if (yield from _until_all(turn, found)) or cdcl.has_proved:
                return True
            found.take_news()  # It has forbidden its own models already.
            conflicts = min(2 * conflicts, _MOST_CONFLICTS)
        return run.refuted


def _until_all(turn: Iterator[Bools], found: Collection) -> Generator[Bools, None, bool]:
    """Counting is a proof too: True once the chosen variables have had all their values."""
    for batch in turn:
        yield batch
        if found.has_every_combination:
            return True
    return False


def _descending(run: Run, found: Collection, stack: ExitStack) -> Descending | None:
    """None if simplification refutes the formula, or time runs out."""
    # With both literals wanted, no value of a chosen variable is lost.
    wanted = np.zeros((run.form.hard.variables, 2), np.bool_)
    wanted[found.chosen - 1] = True
    prepare(run, wanted.ravel())
    if run.refuted or run.budget.exhausted:
        return None
    pool = stack.enter_context(ThreadPool(1, run.budget))
    terms = terms_of(run, pool)
    return None if terms is None else Descending(run, terms, pool, found, stack)
