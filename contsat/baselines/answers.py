"""What an external solver's output and exit code amount to: an answer, a miss or a failure."""

import re

from contsat.errors import ContsatError, InputError
from contsat.formats.solution import Solution, claims_in, parse_solution
from contsat.formulas.check import Status
from contsat.runtime.supervisor import Outcome

_NOT_A_COMMENT = re.compile(r"^[^\S\n]*+[^c\s]", re.MULTILINE)
_EXIT_CLAIMS: dict[int | None, Status] = {10: "SAT", 20: "UNSAT"}
# Beside 0: CryptoMiniSat's code for no verdict, those of MaxSAT solvers, and that of `timeout`.
_NORMAL_EXITS = {0, 15, 30, 40, 124}
# Characters at each end of a stream, where a solver says why it stopped.
_SEARCHED = 20_000

# Some solvers, and scripts around them, exit with 0 even after these.
_FAILURE = re.compile(
    r"^(c )?[^\w\n]*+usage( of\b|:(?! *\d))|(unrecogni[sz]ed|unknown|invalid|illegal)"
    r" (command.line )?(option|argument|parameter)|requires an argument|command not found"
    r"|^Traceback \(|^Exception in thread|Segmentation fault|core dumped|Assertion .* failed",
    re.IGNORECASE | re.MULTILINE,
)
_GIVING_UP = re.compile(
    r"\b(no (solution|model found|(satisfying )?assignment)|(solution|assignment) not found"
    r"|(not|n't|unable to|failed to) find (a|any) (solution|model|satisfying)|g[ia]v(e|ing) up"
    r"|(limit|cutoff|flips|tries) (reached|exceeded)|timed out)|^c UNKNOWN\b",
    re.IGNORECASE | re.MULTILINE,
)
_ERROR = re.compile(r"^(c |\S+: )?[^\w\n]*+(fatal|error)\b(?! *[:=]? *\d| rate)", re.I | re.M)


def read_answer(label: str, outcome: Outcome, maxsat_variables: int | None = None) -> Solution:
    """What a solver that ended by itself says, unchecked. A claim of SAT comes with literals."""
    if outcome.code is not None and outcome.code < 0:
        raise ContsatError(f"{label} crashed: {outcome.ending}")
    by_code = _EXIT_CLAIMS.get(outcome.code)
    lack = "ended without an answer"
    try:
        solution = parse_solution(outcome.output, "output", maxsat_variables)
    except InputError as error:
        said = claims_in(outcome.output)
        if _NOT_A_COMMENT.search(outcome.output):
            lack = f"gave no readable answer ({error})"
            if by_code == "SAT" or said & {"SAT", "UNSAT"}:
                raise ContsatError(f"{label} {lack}: {outcome.ending}") from None
        solution = Solution("UNKNOWN" if said else None, [])
    solution = solution._replace(claim=solution.claim or by_code)
    if solution.claim is None and _has_failed(outcome, solution):
        raise ContsatError(f"{label} {lack}: {outcome.ending}")
    if solution.claim == "SAT" and not solution.assignments:
        raise ContsatError(f"{label} said SAT but printed no model: {outcome.ending}")
    return solution


def _has_failed(outcome: Outcome, solution: Solution) -> bool:
    """Whether a solver that gave no verdict broke down, rather than gave up."""
    if solution.is_marked and outcome.code in _NORMAL_EXITS:
        return False
    streams = outcome.output, outcome.errors
    printed = "\n".join(f"{text[:_SEARCHED]}\n{text[-_SEARCHED:]}" for text in streams)
    # From 126, the code is a shell's report of a signal or of a program that it could not run.
    if (outcome.code or 0) >= 126 or _FAILURE.search(printed):
        return True
    if _GIVING_UP.search(printed):
        return False
    return outcome.code not in _NORMAL_EXITS or bool(_ERROR.search(printed))
