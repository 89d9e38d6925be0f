import io
import itertools
import struct
from array import array
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from pysat.examples.rc2 import RC2Stratified
from sample_formulas import pigeonhole
from weighted_formulas import cost_of, optimum_of, random_formula

from contsat.exact import rc2_child
from contsat.exact.rc2 import Rc2
from contsat.formulas.check import signed_literals
from contsat.formulas.instance import Instance
from contsat.formulas.normal_form import normal_form
from contsat.formulas.partial import Partial
from contsat.formulas.weighted import WeightedFormula
from contsat.runtime.solver_process import SolverProcess

PATIENCE = 30


class Record:
    def __init__(self):
        self.models, self.bounds, self.refuted = [], [], False

    def submit(self, values, _):
        self.models.append(signed_literals(values).tolist())

    def prove(self, bound):
        self.bounds.append(bound)

    def refute(self, _):
        self.refuted = True


@pytest.fixture
def in_process(monkeypatch):
    """Both ends of the exchange with no process between them, fed so that no bound is skipped."""
    monkeypatch.setattr(SolverProcess, "__init__", lambda *_: None)
    # The clock decides which solutions are looked at, so it must not be the machine's.
    monkeypatch.setattr(rc2_child, "perf_counter", itertools.count().__next__)
    monkeypatch.setattr(rc2_child, "PAUSE_FACTOR", 0)

    def in_process(
        formula, solve=lambda exchange: rc2_child.ReportingRC2(exchange).run(), start=None
    ):
        rc2 = Rc2(normal_form(Instance.of(formula)), record := Record(), start=start)
        sent, answer = iter(rc2._arrays()), io.BytesIO()
        exchange = rc2_child.Exchange(lambda code: array(code, next(sent).tobytes()), answer)
        exchange.tell(*solve(exchange))
        unread, text = bytearray(), answer.getvalue()
        for start in range(0, len(text), 7):
            unread += text[start : start + 7]
            record.bounds += filter(None, [rc2._deliver(unread)])
        assert (unread, rc2._is_complete) == (b"", True)
        return record

    return in_process


def test_every_bound_and_solution_agrees_with_enumeration(in_process):
    rising = improving = refuted = 0
    for formula in map(random_formula, range(600)):
        record, optimum = in_process(formula), optimum_of(formula)
        costs = [cost_of(formula, model) for model in record.models]
        assert record.refuted == (optimum is None) == (not costs)
        if costs:
            assert costs == sorted(set(costs), reverse=True)
            assert record.bounds == sorted(record.bounds)
            assert costs[-1] == max(record.bounds, default=0) == optimum
        rising += len(set(record.bounds)) > 3
        improving += len(costs) > 1
        refuted += record.refuted
    assert min(rising, improving, refuted) > 20


@pytest.mark.parametrize("excuse", [[57], []])
def test_kissat_takes_over_a_hard_start(in_process, monkeypatch, excuse):
    monkeypatch.setattr(rc2_child, "CONFLICTS_BEFORE_KISSAT", 1)
    made, solver = [], rc2_child.Solver
    monkeypatch.setattr(rc2_child, "Solver", lambda **how: made.append(how) or solver(**how))
    # Against its wish, variable 57 lets the first pigeon stay out.
    first, *others = pigeonhole(7)
    formula = WeightedFormula.from_clauses([first + excuse, *others], [[-57]], [9])
    record = in_process(formula)
    assert len(made) == 1
    assert cost_of(formula, record.models[-1]) == 9 if excuse else record.refuted


def test_the_first_solution_follows_the_phases(in_process):
    soft = [[1], [-1], [-2], [3], [4], [-4]]
    formula = WeightedFormula.from_clauses([[1, 2, 3]], soft, [5, 2, 1, 1, 2, 5])
    assert in_process(formula).models == [[1, -2, 3, -4]]


def test_a_start_overrules_the_phases(in_process):
    formula = WeightedFormula.from_clauses([[1, 2, 3]], [[1], [2], [-3], [-4]])
    start = Partial.of(np.array([-1, -2, 3, 4], np.int32), 4)
    assert in_process(formula, start=start).models[0] == [-1, -2, 3, 4]
    assert in_process(formula).models[0] != [-1, -2, 3, 4]


@pytest.mark.parametrize("method", ["first_model", "next_level", "_call_oracle"])
def test_public_calls_take_over_where_the_insides_of_rc2_have_changed(
    in_process, monkeypatch, method
):
    monkeypatch.setattr(rc2_child.ReportingRC2, method, lambda self: self.renamed)
    for formula in map(random_formula, range(100)):
        record, optimum = in_process(formula, rc2_child.solve), optimum_of(formula)
        assert record.refuted == (optimum is None)
        if optimum is not None:
            assert cost_of(formula, record.models[-1]) == max(record.bounds, default=0) == optimum


def test_strata_end_where_rc2_ends_them():
    for random in map(Random, range(300)):
        weights = sorted({int(2 ** random.uniform(0, 12)) for _ in range(random.randint(0, 9))})
        strata = {weight: [0] * random.randint(1, 7) for weight in weights}
        state = {"blop": weights[::-1], "wstr": strata, "sdiv": len(weights) / 2, "bstr": 3}
        state["levl"] = random.randint(0, len(weights))
        ours, theirs = SimpleNamespace(**state), SimpleNamespace(**state)
        rc2_child.ReportingRC2.next_level(ours)
        RC2Stratified.next_level(theirs)
        assert ours.levl == theirs.levl


def test_a_solution_larger_than_any_pipe_among_sparse_variables():
    wanted = [v if v % 3 else -v for v in range(5, 400_000, 5)]
    formula = WeightedFormula.from_clauses([[v] for v in wanted], [[-5]], [2**63 - 1], 500_000)
    with Rc2(normal_form(Instance.of(formula)), record := Record()) as rc2:
        assert rc2.wait(PATIENCE)
    assert (rc2.failure, record.bounds[-1], len(record.models[0])) == (None, 2**63 - 1, 500_000)
    assert set(wanted) <= set(record.models[0])


def test_bounds_that_queue_up_are_told_as_one(in_process):
    rc2 = Rc2(normal_form(Instance.of(WeightedFormula.from_clauses())), record := Record())
    messages = b"".join(struct.pack("=cQ", b"b", bound) for bound in range(1000))
    rc2._listen(io.BufferedReader(io.BytesIO(messages)))
    assert record.bounds == [999]


def test_a_pause_skips_solutions_met_in_passing(in_process, monkeypatch):
    def told():
        return sum(len(in_process(random_formula(seed)).models) for seed in range(100))

    every = told()
    monkeypatch.setattr(rc2_child, "PAUSE_FACTOR", 1000)
    assert told() < every


def test_many_soft_clauses_do_not_delay_the_first_solution(in_process, monkeypatch):
    formulas = [random_formula(seed) for seed in range(60)]
    usual = [in_process(formula) for formula in formulas]
    monkeypatch.setattr(rc2_child, "MANY_SOFT_CLAUSES", 0)
    early = 0
    for formula, before in zip(formulas, usual, strict=True):
        now = in_process(formula)
        if len(now.models) > len(before.models):
            early += 1
            assert cost_of(formula, now.models.pop(0)) is not None
        assert vars(now) == vars(before)
    assert early > 20
