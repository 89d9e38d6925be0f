"""`contsat verify` on a MaxSAT solver's output. Imported only when there is one to check."""

from contsat.cli.output import say
from contsat.cli.verifying import FAILS, HOLDS, list_faults, unchecked
from contsat.errors import counted
from contsat.formats.costs import CostClaim
from contsat.formulas.check import completed, violated_clauses
from contsat.formulas.weighted import WeightedFormula, checked_cost
from contsat.runtime.arrays import Ints
from contsat.solving.maxsat_exact import try_to_beat
from contsat.solving.maxsat_run import Solution


def check_cost(formula: WeightedFormula, literals: Ints, claim: CostClaim, timeout: float) -> int:
    violated, cost = violated_clauses(formula.hard, literals), checked_cost(formula, literals)
    hard = counted(len(formula.hard), "hard clause")
    holds = cost is not None and claim.cost in (None, cost)
    if cost is None:
        say([f"The solution fails: it violates {len(violated)} of {hard}."])
    elif not holds:
        say([f"The solution fails: it costs {cost}, not {claim.cost} as claimed."])
    else:
        as_claimed = "" if claim.cost is None else ", as claimed"
        say([f"The solution holds: it satisfies {hard} and costs {cost}{as_claimed}."])
    list_faults(formula.hard, literals, violated, "hard clause")
    if cost is not None and holds and claim.is_optimal:
        solution = Solution(completed(literals, formula.variables), cost, None)
        return _check_optimum(formula, solution, timeout)
    return HOLDS if holds else FAILS


def _check_optimum(formula: WeightedFormula, solution: Solution, timeout: float) -> int:
    trial = try_to_beat(formula, solution, timeout)
    if trial.history:
        better = f"a solution of cost {trial.history[-1].cost}"
        say([f"The claim of OPTIMUM is false: python-sat found {better}."])
        return FAILS
    if not trial.is_optimal:
        raise unchecked("OPTIMUM", timeout)
    say(["The claim of OPTIMUM holds: it is proved that no solution costs less."])
    return HOLDS
