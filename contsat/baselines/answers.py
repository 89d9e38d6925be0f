"""What an external solver's output and exit code amount to: an answer, a miss or a failure."""

import re
import warnings

from contsat.errors import ContsatError, InputError
from contsat.formats.solution import ContradictionError, Solution, claims_in, parse_solution
from contsat.formulas.check import Status
from contsat.runtime.supervisor import Execution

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


def read_answer(label: str, outcome: Execution, maxsat_variables: int | None = None) -> Solution:
    """What a solver that ended by itself says, unchecked. A claim of SAT comes with literals.

    Output that is not understood gives a warning, and counts as a claim of UNKNOWN.
    """
    if outcome.code is not None and outcome.code < 0:
        raise ContsatError(f"{label} crashed: {outcome.ending}")
    by_code = _EXIT_CLAIMS.get(outcome.code)
    lack, unread = "ended without an answer", None
    try:
        solution = parse_solution(outcome.output, "output", maxsat_variables)
    except InputError as error:
        said = claims_in(outcome.output)
        if _NOT_A_COMMENT.search(outcome.output):
            lack, unread = f"gave no readable answer ({error})", error
            is_claimed = by_code == "SAT" or "SAT" in said
            if "UNSAT" in said or (is_claimed and isinstance(error, ContradictionError)):
                raise ContsatError(f"{label} {lack}: {outcome.ending}") from None
            if is_claimed or (said and by_code != "UNSAT"):
                return _not_understood(label, error)
        solution = Solution("UNKNOWN" if said else None, [])
    solution = solution._replace(claim=solution.claim or by_code)
    if solution.claim is None and _has_failed(outcome, solution):
        raise ContsatError(f"{label} {lack}: {outcome.ending}")
    if solution.claim is None and unread and not _GIVING_UP.search(_printed(outcome)):
        return _not_understood(label, unread)
    if (solution.claim == "SAT" or solution.is_optimal) and not solution.assignments:
        claim = "OPTIMUM" if solution.is_optimal else "SAT"
        raise ContsatError(f"{label} said {claim} but printed no model: {outcome.ending}")
    return solution


def _not_understood(label: str, error: InputError) -> Solution:
    warnings.warn(f"the output of {label} was not understood ({error})", stacklevel=1)
    return Solution("UNKNOWN", [])


def _printed(outcome: Execution) -> str:
    streams = outcome.output, outcome.errors
    return "\n".join(f"{text[:_SEARCHED]}\n{text[-_SEARCHED:]}" for text in streams)


def _has_failed(outcome: Execution, solution: Solution) -> bool:
    """Whether a solver that gave no verdict broke down, rather than gave up."""
    if solution.is_marked and outcome.code in _NORMAL_EXITS:
        return False
    printed = _printed(outcome)
    # From 126, the code is a shell's report of a signal or of a program that it could not run.
    if (outcome.code or 0) >= 126 or _FAILURE.search(printed):
        return True
    if _GIVING_UP.search(printed):
        return False
    return outcome.code not in _NORMAL_EXITS or bool(_ERROR.search(printed))
