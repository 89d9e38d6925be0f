"""Questions on a formula that grows: CDCL and the continuous search take turns at each."""

import sys
from array import array
from collections.abc import Callable, Generator, Mapping, Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from contsat.exact.incremental import CADICAL, MINICARD, IncrementalCdcl, engine_for
from contsat.formulas.check import signed_literals
from contsat.formulas.constraints import (
    AT_LEAST,
    UNEQUAL,
    ClauseBlock,
    Constraints,
    LinearBlock,
    XorBlock,
)
from contsat.formulas.encoding import SMALL_WIDTH, Row
from contsat.formulas.formula import Formula
from contsat.formulas.instance import Instance
from contsat.formulas.partial import Partial, resized
from contsat.runtime.arrays import Bools

# The conflicts of CDCL's first turn: where the continuous search leads, and where it does not.
_FEW_CONFLICTS, _MANY_CONFLICTS = 16, 1000
# The continuous search's time over CDCL's. Each model that CDCL finds first cuts it.
_LEADING_SHARE, _FIRST_SHARE, _LEAST_SHARE, _CUT = 4.0, 1 / 8, 1 / 32, 4
# It leads for so many seconds of a question or, once it has found models, for this multiple of the
# longest that it took. A question that takes longer may well have no model.
_PATIENCE, _PATIENCE_FACTOR = 8.0, 3
# About the seconds to load numba, to start a search, and to prepare a literal for it.
_LOADING, _STARTING, _PREPARING = 0.5, 2e-3, 5e-8
# About the seconds to encode a literal, for each unit of its row's width.
_ENCODING = 1e-6
# About the most seconds of CDCL's turn, for which a limit or else only Ctrl-C has to wait.
_SHORT_TURN, _LONG_TURN = 0.1, 1.0

Rounds = Generator[float, None, tuple[Bools | None, float]]


class Decision(NamedTuple):
    status: bool | None
    values: Bools | None = None
    """A checked model."""
    core: list[int] | None = None


class Limits(NamedTuple):
    is_over: Callable[[], bool]
    """Asked between turns."""
    budgets: Mapping[str, int] = {}
    """Of CDCL's conflicts, propagations or decisions."""


class IncrementalSearch:
    """CDCL keeps its learnt clauses, and both searches start from the last model."""

    def __init__(self, seed: int) -> None:
        self.variables, self._seed = 0, seed
        self._literals, self._offsets = array("i"), array("i", [0])
        self._rows: list[Row] = []
        self._xors: list[Sequence[int]] = []
        self._phases: list[int] = []
        # Running sums over the rows and XORs, which every turn would otherwise go through.
        self._other_literals = self._encoded_literals = 0
        self._cdcl, self._may_count = IncrementalCdcl(CADICAL), True
        self._instance: Instance | None = None
        self._model: Bools | None = None
        self._is_model_current = False
        self._share: float | None = None
        self._longest = 0.0
        self._paused: tuple[list[int], Rounds] | None = None

    def __len__(self) -> int:
        return len(self._offsets) - 1 + len(self._rows) + len(self._xors)

    def close(self) -> None:
        self._changed(0)
        self._cdcl.close()

    def add_clause(self, literals: Sequence[int]) -> bool:
        """Like the next three, it returns False if a contradiction is plain."""
        self._changed(largest := max(map(abs, literals), default=0))
        self._literals.extend(literals)
        self._offsets.append(len(self._literals))
        return self._cdcl.add_clauses([literals], largest)

    def add_clauses(self, formula: Formula) -> bool:
        self._changed(formula.variables)
        self._offsets.frombytes((formula.offsets[1:] + len(self._literals)).tobytes())
        self._literals.frombytes(formula.literals.tobytes())
        return self._cdcl.add_clauses(formula, formula.variables)

    def add_row(self, row: Row) -> bool:
        self._changed(max(map(abs, row.literals), default=0))
        self._rows.append(row)
        self._other_literals += len(row.literals)
        self._encoded_literals += len(row.literals) * min(len(row.literals), SMALL_WIDTH)
        return self._cdcl.add_row(row) if self._has_right_engine() else self._reload()

    def add_xor(self, literals: Sequence[int]) -> bool:
        self._changed(max(map(abs, literals), default=0))
        self._xors.append(literals)
        self._other_literals += len(literals)
        return self._cdcl.add_xor(literals) if self._has_right_engine() else self._reload()

    def add_instance(self, instance: Instance) -> bool:
        """Its hard constraints."""
        if instance.products is not None or any(map(_has_unequal, instance.hard)):
            raise NotImplementedError("contsat.Solver does not support products or '!='")
        self._changed(instance.variables)
        verdicts: list[bool] = []
        for block in instance.hard:
            if isinstance(block, LinearBlock):
                verdicts += map(self.add_row, block.inequalities())
            elif isinstance(block, XorBlock):
                verdicts += map(self.add_xor, block.formula)
            else:
                verdicts.append(self.add_clauses(block.formula))
        return all(verdicts)

    def set_phases(self, literals: list[int]) -> None:
        """A caller may count on CDCL's preferring them, so from now on it answers alone."""
        self._changed(max(map(abs, literals), default=0))
        self._phases += literals
        self._cdcl.set_phases(literals)

    def propagate(self, assumptions: list[int], phase_saving: int) -> tuple[bool, list[int]]:
        return self._cdcl.propagate(assumptions, phase_saving)

    def statistics(self) -> dict[str, int]:
        return self._cdcl.statistics()

    def decide(self, assumptions: list[int], limits: Limits | None = None) -> Decision:
        """The status is None only if a limit is reached."""
        if (largest := max(map(abs, assumptions), default=0)) > self.variables:
            self._changed(largest)
        if self._is_model_current and self._has_all(assumptions):
            return Decision(True, self._model)
        try:
            return self._take_turns(assumptions, limits)
        except KeyboardInterrupt:
            self._changed(0)
            self._reload()  # It may have come in the middle of a change of engine.
            raise

    def _take_turns(self, assumptions: list[int], limits: Limits | None) -> Decision:
        leads = self._share is None and bool(self._rows or self._xors)
        share = self._share or (_LEADING_SHARE if leads else _FIRST_SHARE)
        conflicts = _FEW_CONFLICTS if share > 1 else _MANY_CONFLICTS
        budgets = dict(limits.budgets) if limits else {}
        starting = self._cost_of_starting(share)
        patience = _PATIENCE_FACTOR * self._longest or _PATIENCE
        exact, continuous, is_refuted = 0.0, 0.0, False
        while not (limits and limits.is_over()) and min(budgets.values(), default=1) > 0:
            start = perf_counter()
            status = self._turn_of_cdcl(assumptions, conflicts, budgets)
            exact += (seconds := perf_counter() - start)
            if status:
                if self._paused:
                    self._share = max(share / _CUT, _LEAST_SHARE)
                return self._accept(self._cdcl.values(self.variables), assumptions)
            if status is False or is_refuted:
                core = self._cdcl.core(assumptions) if status is False else assumptions
                return Decision(False, core=list(dict.fromkeys(core)))
            conflicts *= 2 if 2 * seconds < (_SHORT_TURN if limits else _LONG_TURN) else 1
            allowed = min(share * exact - starting, patience + _FIRST_SHARE * exact)
            while continuous < allowed and not (self._phases or is_refuted):
                if limits and limits.is_over():
                    break
                try:
                    continuous += next(self._rounds(assumptions))
                except StopIteration as end:
                    (values, last), self._paused = end.value, None
                    if not (is_refuted := values is None):
                        self._share = _LEADING_SHARE
                        self._longest = max(self._longest, continuous + last)
                        self._show_to_cdcl(values)
                        return self._accept(values, assumptions)
            if self._cdcl.engine == MINICARD and exact > self._cost_of_encoding():
                self._may_count = False  # It learns little from counting, and CaDiCaL much more.
                self._reload()
        return Decision(None)

    def _turn_of_cdcl(
        self, assumptions: list[int], conflicts: int, budgets: dict[str, int]
    ) -> bool | None:
        """What it spends is taken off the budgets."""
        if not budgets:
            return self._cdcl.solve(assumptions, conflicts)
        conflicts, before = min(conflicts, *budgets.values()), self._cdcl.statistics()
        status, after = self._cdcl.solve(assumptions, conflicts), self._cdcl.statistics()
        for name in budgets:
            budgets[name] -= max(after.get(name, 0) - before.get(name, 0), conflicts)
        return status

    def _rounds(self, assumptions: list[int]) -> Rounds:
        """The continuous search on this question, which goes on if it was asked last too."""
        if self._paused is None or self._paused[0] != assumptions:
            # It loads numba, which questions that CDCL finds easy need not wait for.
            from contsat.solving.portfolio import timed_rounds

            self._drop_question()
            known = np.ones(0 if self._model is None else len(self._model), np.bool_)
            start = None if self._model is None else Partial(self._model, known)
            instance, self._seed = self._as_instance().assuming(assumptions), self._seed + 1
            self._paused = assumptions, timed_rounds(instance, start, self._seed)
        return self._paused[1]

    def _show_to_cdcl(self, values: Bools) -> None:
        """It saves the phases of what it assumes, and so will start its next search here."""
        self._cdcl.solve(signed_literals(values[: self.variables]).tolist(), _FEW_CONFLICTS)

    def _accept(self, values: Bools, assumptions: list[int]) -> Decision:
        self._drop_question()
        self._model = resized(values, self.variables)
        if self._as_instance().check(self._model).violated or not self._has_all(assumptions):
            raise RuntimeError("the search gave a model that does not hold")
        self._is_model_current = not self._phases
        return Decision(True, self._model)

    def _has_all(self, literals: list[int]) -> bool:
        assert self._model is not None
        given = np.array(literals, np.int64)
        return bool((self._model[abs(given) - 1] == (given > 0)).all())

    def _as_instance(self) -> Instance:
        if self._instance is None:
            blocks: list[Constraints] = [ClauseBlock(self._clauses())]
            if self._rows:
                blocks.append(LinearBlock.from_rows(self._rows, AT_LEAST))
            if self._xors:
                blocks.append(XorBlock(Formula.from_clauses(self._xors)))
            self._instance = Instance(self.variables, tuple(blocks))
        return self._instance

    def _clauses(self) -> Formula:
        return Formula(self.variables, np.array(self._literals), np.array(self._offsets))

    def _cost_of_starting(self, share: float) -> float:
        """Charged beforehand, so that the continuous search starts only when that is worth it."""
        loading = 0 if "numba" in sys.modules else _LOADING
        preparing = _STARTING + _PREPARING * (len(self._literals) + self._other_literals)
        return min(share, 1) * loading + max(share, 1) * preparing

    def _cost_of_encoding(self) -> float:
        return _ENCODING * (self._encoded_literals + len(self._literals))

    def _changed(self, largest: int) -> None:
        self.variables = max(self.variables, largest)
        self._instance, self._is_model_current = None, False
        self._drop_question()

    def _drop_question(self) -> None:
        if self._paused:
            self._paused[1].close()
            self._paused = None

    def _has_right_engine(self) -> bool:
        return self._cdcl.engine == self._right_engine()

    def _right_engine(self) -> str:
        return engine_for(bool(self._rows) and self._may_count, bool(self._xors))

    def _reload(self) -> bool:
        self._cdcl.close()
        self._cdcl = cdcl = IncrementalCdcl(self._right_engine())
        verdicts = [cdcl.add_clauses(self._clauses(), self.variables)]
        verdicts += [*map(cdcl.add_row, self._rows), *map(cdcl.add_xor, self._xors)]
        if self._phases:
            cdcl.set_phases(self._phases)
        return all(verdicts)


def _has_unequal(block: Constraints) -> bool:
    return isinstance(block, LinearBlock) and UNEQUAL in block.relations
