"""What the records of one file have settled about each formula."""

import os
from typing import NamedTuple, NoReturn

from contsat.errors import InputError
from contsat.experiments.records import MaxSatRecord, Record, objective_of
from contsat.formulas.instance import Objective


class _Cost(NamedTuple):
    value: int
    witness: str


class Verdicts:
    """Refuses a record that sets SAT against UNSAT, or a cost below a proved bound."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._first: dict[str, tuple[str, str]] = {}
        """For a digest, SAT or UNSAT and who first said so. Of MaxSAT, for its hard clauses."""
        self._lowest: dict[str, _Cost] = {}
        self._bounds: dict[str, _Cost] = {}
        self._objectives: dict[str, Objective] = {}

    def of(self, digest: str) -> str | None:
        return self._first.get(digest, (None,))[0]

    def objective(self, digest: str) -> Objective:
        """Costs and bounds are counted from its ideal."""
        return self._objectives.get(digest, Objective())

    def lowest_cost(self, digest: str) -> int | None:
        return self._lowest.get(digest, (None,))[0]

    def bound(self, digest: str) -> int:
        """Some run proved that no solution costs less."""
        return self._bounds.get(digest, (0,))[0]

    def absorb(self, record: Record) -> None:
        if record["type"] == "label":
            self._settle(record["digest"], record["name"], record["label"], "python-sat")
        elif record["type"] == "sat" or record["type"] == "maxsat":
            witness = f"run {record['run']} of {record['algorithm']}"
            claim = "SAT" if record["status"] == "OPTIMUM" else record["status"]
            self._settle(record["digest"], record["instance"], claim, witness)
            if record["type"] == "maxsat":
                self._settle_cost(record, witness)

    def _settle(self, digest: str, name: str, claim: str, witness: str) -> None:
        if claim in ("SAT", "UNSAT"):
            verdict, first_witness = self._first.setdefault(digest, (claim, witness))
            if verdict != claim:
                self._refuse(f"{name} is {verdict} by {first_witness} but {claim} by {witness}")

    def _settle_cost(self, record: MaxSatRecord, witness: str) -> None:
        digest, lowest = record["digest"], self._lowest.get(record["digest"])
        self._objectives[digest] = objective = objective_of(record)
        cost = None if record["cost"] is None else objective.cost(record["cost"])
        if cost is not None and (lowest is None or cost < lowest.value):
            lowest = self._lowest[digest] = _Cost(cost, witness)
        proved = (cost or 0) if record["status"] == "OPTIMUM" else objective.cost(record["bound"])
        if proved > self.bound(digest):
            self._bounds[digest] = _Cost(proved, witness)
        if lowest and lowest.value < self.bound(digest):
            bound = self._bounds[digest]
            proof, found = objective.value(bound.value), objective.value(lowest.value)
            self._refuse(
                f"{record['instance']} has no solution cheaper than {proof} by"
                f" {bound.witness} but one of cost {found} by {lowest.witness}"
            )

    def _refuse(self, claims: str) -> NoReturn:
        raise InputError(
            f"{self._path}: contradiction: {claims}, so these results cannot be trusted"
        )
