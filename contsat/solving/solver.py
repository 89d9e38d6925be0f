"""`Solver`, with the names and return values of `pysat.solvers.Solver`."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from time import process_time
from typing import Any, NoReturn, Self

import numpy as np

from contsat.errors import ContsatError
from contsat.formats.dimacs import as_formula, at_most_row
from contsat.formats.sources import is_source
from contsat.formulas.check import signed_literals
from contsat.formulas.constraints import as_row
from contsat.formulas.encoding import Row
from contsat.formulas.formula import Formula, listed_literals
from contsat.formulas.instance import Instance
from contsat.solving.incremental import Decision, IncrementalSearch, Limits

Weights = Sequence[int] | Mapping[int, int] | None

_WITHOUT_EFFECT = {"incr", "warm_start", "native_card"}
_UNSUPPORTED = {
    *("apply_jw", "attach_vpool", "configure", "connect_propagator", "disable_propagator"),
    *("disconnect_propagator", "enable_propagator", "flip_bits", "get_activities", "get_proof"),
    *("ignore", "is_decision", "observe", "propagator_active", "reset_observed"),
    *("set_activities", "sync_vars", "sync_vpool"),
}


class Solver:
    """Decides a formula that may grow between calls, by the continuous search beside CDCL.

    `name` has no effect, since the constraints choose the CDCL solver. `bootstrap_with` is as for
    `append_formula`. Every model is checked, and False comes only from a proof.

    Examples
    --------
    >>> with Solver(bootstrap_with=[[1, 2, 3]]) as solver:
    ...     solver.add_atmost([1, 2, 3], 1)
    ...     solver.solve(assumptions=[2]), solver.get_model()
    ...     solver.solve(assumptions=[1, 4, 3]), solver.get_core()
    (True, [-1, 2, -3])
    (False, [1, 3])
    """

    def __init__(
        self, name: str = "", bootstrap_with: Any = None, use_timer: bool = False, **options: Any
    ) -> None:
        self._incremental: IncrementalSearch | None = None
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self, name: str = "", bootstrap_with: Any = None, use_timer: bool = False, **options: Any
    ) -> None:
        """Begin afresh after `delete`. Beside PySAT's options there is `seed`."""
        if not isinstance(name, str):
            raise ContsatError("the first argument is a name; give clauses as bootstrap_with")
        seed = options.pop("seed", 1)
        for option in options.keys() - _WITHOUT_EFFECT:
            if option not in ("with_proof", "sync_with"):
                raise TypeError(f"unexpected keyword argument {option!r}")
            if options[option]:
                _refuse(option)
        if self._incremental is None:
            self._incremental, self._decision = IncrementalSearch(seed), Decision(None)
            self._budgets: dict[str, int] = {}
            self._is_interrupted, self._uses_timer, self._times = False, use_timer, (0.0, 0.0)
            if bootstrap_with is not None:
                self.append_formula(bootstrap_with)

    def delete(self) -> None:
        """Free the memory."""
        if self._incremental is not None:
            self._incremental.close()
        self._incremental, self._decision = None, Decision(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __getattr__(self, name: str) -> Any:
        if name in _UNSUPPORTED:
            return lambda *_, **__: _refuse(name)
        raise AttributeError(f"'Solver' object has no attribute {name!r}")

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """Add a clause. With `no_return=False`, any `add_` returns False on a plain conflict."""
        return self._told(self._search.add_clause(listed_literals(clause, "the clause")), no_return)

    def add_atmost(
        self, lits: Iterable[int], k: int, weights: Weights = None, no_return: bool = True
    ) -> bool | None:
        """At most `k` of the literals are true or, with `weights`, those that are weigh so much."""
        return self._add_rows(as_row(lits, k, weights), [-1], no_return)

    def add_atleast(
        self, lits: Iterable[int], k: int, weights: Weights = None, no_return: bool = True
    ) -> bool | None:
        """As `add_atmost`, for at least `k`."""
        return self._add_rows(as_row(lits, k, weights), [1], no_return)

    def add_exactly(
        self, lits: Iterable[int], k: int, weights: Weights = None, no_return: bool = True
    ) -> bool | None:
        """As `add_atmost`, for exactly `k`."""
        return self._add_rows(as_row(lits, k, weights), [1, -1], no_return)

    def add_xor_clause(self, lits: Iterable[int], value: bool = True) -> None:
        """An odd number of the literals is true or, if `value` is false, an even number."""
        literals = listed_literals(lits, "the XOR")
        if literals and not value:
            literals[0] = -literals[0]
        if literals or value:
            self._search.add_xor(literals)

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Lists of literals, python-sat's `CNF` or `CNFPlus`, or whatever else `solve` takes."""
        rows: list[Any] = []
        is_own = is_source(formula) or isinstance(formula, Formula | np.ndarray)
        if isinstance(formula, Iterable) and not (is_own or hasattr(formula, "soft")):
            formula, rows = _apart(formula)
        instance, at_most = Instance.of(as_formula(formula)), [*map(at_most_row, rows)]
        verdicts = [self._search.add_instance(instance)]
        verdicts += [self._add_rows(row, [-1], False) is not False for row in at_most]
        return self._told(all(verdicts), no_return)

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Whether there is a model in which the assumptions are true."""
        self._budgets = {}
        return bool(self._decide(assumptions, None))

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As `solve`, but None once a budget is spent or `interrupt` has been called."""
        return self._decide(assumptions, Limits(lambda: self._is_interrupted, self._budgets))

    def conf_budget(self, budget: int = -1) -> None:
        """CDCL's conflicts in each `solve_limited`, until the next `solve`. -1 is no limit."""
        self._set_budget("conflicts", budget)

    def prop_budget(self, budget: int = -1) -> None:
        """As `conf_budget`, for propagations."""
        self._set_budget("propagations", budget)

    def dec_budget(self, budget: int = -1) -> None:
        """As `conf_budget`, for decisions."""
        self._set_budget("decisions", budget)

    def interrupt(self) -> None:
        """End `solve_limited`, from any thread. It holds until `clear_interrupt`."""
        self._is_interrupted = True

    def clear_interrupt(self) -> None:
        """Undo `interrupt`."""
        self._is_interrupted = False

    def get_status(self) -> bool | None:
        """What the last call of `solve` or `solve_limited` returned."""
        return self._decision.status

    def get_model(self) -> list[int] | None:
        """A literal for each variable, if the last call returned True."""
        values = self._decision.values
        return None if values is None else signed_literals(values).tolist()

    def get_core(self) -> list[int] | None:
        """Assumptions that no model has together. None unless the last False needed any."""
        return list(self._decision.core) if self._decision.core else None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or its part on the projection. A clause against each is added for good."""
        assumed = list(assumptions)
        chosen = sorted({*map(abs, listed_literals(projection, "the projection"))})
        self._search.add_clauses(Formula.from_clauses([], max(chosen, default=0)))
        while self.solve(assumed):
            model = self.get_model() or []
            model = [model[variable - 1] for variable in chosen] if chosen else model
            self.add_clause([-literal for literal in model])
            yield model

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether unit propagation ends without a conflict, and the literals that it sets."""
        literals = listed_literals(assumptions, "the list of assumptions")
        return self._search.propagate(literals, phase_saving)

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Values for CDCL to prefer. It then searches alone, as the descent would ignore them."""
        self._search.set_phases(listed_literals(literals, "the list of phases"))

    def nof_vars(self) -> int:
        """The highest variable so far."""
        return self._search.variables

    def nof_clauses(self) -> int:
        """The constraints that have been added."""
        return len(self._search)

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of CDCL."""
        return self._search.statistics()

    def time(self) -> float:
        """The processor's seconds in the last call, if `use_timer` asked."""
        return self._times[0]

    def time_accum(self) -> float:
        """As `time`, for all calls."""
        return self._times[1]

    def supports_atmost(self) -> bool:
        """Always true."""
        return True

    def activate_atmost(self) -> None:
        """For PySAT's sake. It does nothing, since `add_atmost` always works."""

    def start_mode(self, warm: bool = False) -> None:
        """For PySAT's sake. It does nothing, since a call always starts from the last model."""

    @property
    def _search(self) -> IncrementalSearch:
        if self._incremental is None:
            raise ContsatError("this solver has been deleted")
        return self._incremental

    def _decide(self, assumptions: Iterable[int], limits: Limits | None) -> bool | None:
        literals, start = listed_literals(assumptions, "the list of assumptions"), process_time()
        self._decision = Decision(None)  # In case of Ctrl-C.
        self._decision = self._search.decide(literals, limits)
        if self._uses_timer:
            self._times = (seconds := process_time() - start), self._times[1] + seconds
        return self._decision.status

    def _add_rows(
        self, row: tuple[list[int], list[int], int], signs: list[int], no_return: bool
    ) -> bool | None:
        literals, weights, bound = row
        rows = (Row(literals, [sign * each for each in weights], sign * bound) for sign in signs)
        return self._told(all([*map(self._search.add_row, rows)]), no_return)

    def _told(self, is_consistent: bool, no_return: bool) -> bool | None:
        return None if no_return else is_consistent

    def _set_budget(self, name: str, budget: int) -> None:
        self._budgets.pop(name, None)
        if 0 < budget < math.inf:
            self._budgets[name] = math.ceil(budget)


def _apart(constraints: Iterable[Any]) -> tuple[list[Any], list[Any]]:
    """The clauses, and python-sat's at-most constraints, which begin with a list."""
    clauses, rows = list[Any](), list[Any]()
    for each in constraints:
        is_row = type(each) in (list, tuple) and each and isinstance(each[0], list | tuple | range)
        (rows if is_row else clauses).append(each)
    return clauses, rows


def _refuse(what: str) -> NoReturn:
    raise NotImplementedError(f"contsat.Solver does not support {what}")
