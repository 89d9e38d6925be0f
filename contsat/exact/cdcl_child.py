"""CDCL, as `launcher.py` runs it. It imports neither NumPy nor numba.

It receives the count of variables, and the hard constraints. The exit code is 10 or 20, and after
10 the answer is one byte a variable.

To enumerate, it also receives the chosen variables, and for each turn a count of conflicts and the
models to forbid. It answers `v` before each model and `e` after the turn, and exits 20 at the end.
"""

import os
from collections.abc import Callable
from itertools import chain
from typing import Any, BinaryIO

from pysat.solvers import Solver

from contsat.exact.received import HardConstraints
from contsat.formulas.encoding import xor_of_variables

# Handling a model takes about as long as a conflict for every so many variables.
_VARIABLES_A_CONFLICT = 64


def load(solver: Any, receive: Callable[[str], Any], takes_xors: bool) -> int:
    """Hand the formula over a clause at a time, and return its number of variables."""
    (variables,) = receive("q")
    hard = HardConstraints(receive, variables)
    for clause in chain(hard.clauses, hard.encoded(with_xors=not takes_xors)):
        solver.add_clause(clause)
    for xor in hard.xors if takes_xors else ():
        solver.add_xor_clause(*xor_of_variables(xor))
    return int(variables)


def main(
    receive: Callable[[str], Any], answer: BinaryIO, name: str, seed: str, task: str = "decide"
) -> None:
    solver = Solver(name=name)
    if name.startswith("cadical"):
        solver.configure({"seed": int(seed)})
    variables = load(solver, receive, takes_xors=name == "cryptominisat")
    if task == "enumerate":
        take_turns(solver, variables, receive, answer)
        os._exit(20)
    satisfiable = solver.solve()
    if satisfiable:
        answer.write(model_of(solver, variables))
        answer.flush()
    os._exit({True: 10, False: 20}[satisfiable])


def model_of(solver: Any, variables: int) -> bytes:
    """The solver's model stops at the last variable that it has seen; the others are false."""
    return bytes([literal > 0 for literal in solver.get_model()[:variables]]).ljust(
        variables, b"\0"
    )


def take_turns(
    solver: Any, variables: int, receive: Callable[[str], Any], answer: BinaryIO
) -> None:
    """Returns once no model is left. Turns are measured in conflicts, so that they repeat."""
    chosen = receive("i").tolist()
    width, per_model = (len(chosen) + 7) // 8, 1 + variables // _VARIABLES_A_CONFLICT
    while True:
        (conflicts,), known = receive("q"), receive("B")
        for start in range(0, len(known), width or 1):
            bits = f"{int.from_bytes(known[start : start + width]):0{8 * width}b}"
            solver.add_clause(
                [-v if bit == "1" else v for v, bit in zip(chosen, bits, strict=False)]
            )
        last = solver.accum_stats()["conflicts"] + conflicts
        while (left := last - solver.accum_stats()["conflicts"]) > 0:
            solver.conf_budget(left)
            if (satisfiable := solver.solve_limited()) is None:
                break
            if not satisfiable:
                return
            values = model_of(solver, variables)
            answer.write(b"v" + values)
            answer.flush()
            solver.add_clause([-v if values[v - 1] else v for v in chosen])
            last -= per_model
        answer.write(b"e")
        answer.flush()
