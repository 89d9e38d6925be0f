"""Telling a solver's answer from the log around it, one line at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from contsat.formats.messages import NUMBER
from contsat.formulas.check import Status


class LineKind(Enum):
    VERDICT = auto()
    COST = auto()  # What follows an `o`, or stands beside a list.
    VALUES = auto()  # What follows a `v`.
    LABELLED = auto()  # What follows a label such as `Model:`.
    HEADING = auto()  # Says that an assignment comes next.
    NUMBERS = auto()  # Literals, perhaps mistyped, or a row of a table.
    PROSE = auto()


class Statement(NamedTuple):
    line: int
    kind: LineKind
    text: str


_VERDICTS: dict[Status, str] = {
    "SAT": "SAT|SATISFIABLE",
    "UNSAT": "UNSAT|UNSATISFIABLE|SOLUTIONS 0",
    # The best that a MaxSAT solver can do need not satisfy every clause.
    "UNKNOWN": "UNKNOWN|INDET|INDETERMINATE|OPTIMUM( FOUND)?|CURRENT BEST|TIME ?OUT|MEMOUT",
}
_VERDICT = re.compile(
    r"(?i)s ++(?!=)(.*)|(?:(?:result|status|answer) *+[:=] *+"
    r"|(?:the )?(?:formula|instance|problem) (?:is )?)?(.{3,20})"
)
_COST = re.compile(r"o +([-+]?[0-9]\S*)")
_COUNT = re.compile(r"(?i)s +(solutions|models|[pw]{0,2}mc) +(?!0$)[0-9]")

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?:[.,]\d+)?(?:Z| ?[+-]\d\d:?\d\d| [AP]M| UTC)?"
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T_]|(?:[A-Z][a-z]{2} +){1,2}\d\d? "
_TIME = rf"(?:{_DATE})?{_CLOCK}|\d+\.\d+/\d+\.\d+|\d{{10}}\.\d+|\[[ \d]*[:./][ \d:./s]*\]"
_TAG = r"\[(?=[^]]*[:.A-Za-z])[^]]{1,80}\](?= +\S)|(?:INFO|DEBUG)(?::[\w.]+:)?"
_LETTER = r"(?=[svco] |(?:UN)?SAT)"
# What loggers put before a line. The vaguer forms count only before the competition's letters.
_STAMP = re.compile(
    rf"(?:(?:{_TIME}|{_TAG})(?: *[:|]| +-(?= ))?(?: +|$|(?<=:)))+"
    rf"(?:(?:.{{1,80}}?[-:|\]] +)??{_LETTER})?"
    rf"|(?:\+?\d+\.\d+ ?s?:?|\d+:|\d{{10,13}}|\[\d+\]|[\w.-]{{2,80}} +\|) +{_LETTER}"
)

_NOUN = r"(?:(?:the|a|best|final|found|satisfying|truth) )*(?:model|solution|assignment|witness)"
_TITLE = (
    rf"[-=* ]*+(?i:{_NOUN}(?: #?\d+| is| found(?: for .*)?)?[-=*:.! ]*"
    r"|(?:answer|model|solution): \d+|begin assign.*)"
)
_HEADING = re.compile(rf"[cC#%]?{_TITLE}")
# A long log is mostly comments, and only those that are headings matter.
_WORTH_READING = re.compile(rf"(?m)^ *+(?:[^c#%\n]|c\w|.{_TITLE}$).*")
_LABEL = re.compile(
    rf"(?i)(?:{_NOUN}(?: #?\d+(?= *:)| is| found)?|values|sat|satisfiable)"
    r"(?: *+[:=]| ) *+(?!\d+$)(?=[\[(]|[+-]?\d[-+\d ,]*$)"  # A lone number is a count or a cost.
)
# Nearly every line of a large model, which needs none of the other patterns.
_PLAIN = re.compile(r"(v )?(-?[0-9][-0-9 ]*+)")
_VALUES = re.compile(r"[vV](?![A-Za-z_]|\d+\.\d):?")
# zChaff's statistics start on the line of its model.
_REMARK = re.compile(r" (?:[cC#](?: .*)?|Random Seed Used.*)$")
_NUMBER = re.compile(r"[][(),]*[+-]?[0-9][0-9.]*[][(),]*")
# As a script prints a model and its cost, in either order.
_BESIDE = rf"[ ,:;()]*+(?i:(?:has |with )?cost[ :=]*+)?(?![-+])({NUMBER})?[ ,:;()]*+"
_LIST_AND_COST = re.compile(rf"{_BESIDE}((?i:{_NOUN})[ :=]*+)?(\[[-+0-9 ,]*+\]){_BESIDE}")


def _from_values(match: re.Match[str]) -> str:
    """toulbar2 gives a cost, and if asked the value of each variable in turn."""
    values = (match[2] or "").split()
    literals = (f"{'+' if value == '1' else '-'}{i}" for i, value in enumerate(values, 1))
    return f"o {match[1]}" + f"\nv {' '.join(literals)} 0" * bool(values)


# The layouts of z3 and toulbar2: a word that is quick to look for, and the competitions' form.
_TRANSLATIONS: list[tuple[str, str, str | Callable[[re.Match[str]], str]]] = [
    ("sat", r"^(sat *\n) {2,}([0-9]+) *$", r"\1o \2"),
    ("k!", r"((?:true|false)\)[\s)]*\n) *([0-9]+) *$", r"\1o \2"),
    ("k!", r"^ *\(define-fun k!([0-9]+) \(\) Bool(\s+)true\)", r"v +\1\2"),
    ("k!", r"^ *\(define-fun k!([0-9]+) \(\) Bool(\s+)false\)", r"v -\1\2"),
    ("New solution", r"^New solution: ([0-9]+) \(.*(?:\n\s*+([01](?: [01])*+) *$)?", _from_values),
    ("solution(", r"^[0-9]+ solution\(([0-9]+)\): ((?: [01])++) *$", _from_values),
    ("Optimum: ", r"^Optimum: [0-9]+ in [0-9]+ backtracks.*", "s OPTIMUM FOUND"),
    ("No solution", r"^No solution (in [0-9]+ backtracks|found by initial propagation).*", "UNSAT"),
]


def statements(text: str) -> list[Statement]:
    """The lines that are neither blank nor mere comments, less their colours and timestamps."""
    text = _COLOUR.sub("", text)
    for word, pattern, translation in _TRANSLATIONS:
        if word in text:
            text = re.sub(pattern, translation, text, flags=re.MULTILINE)
    said = list(_statements(text))
    for at, row in enumerate(said if "]" in text else []):
        if row.kind is LineKind.NUMBERS and row.text.isdecimal():
            above, below = said[max(at - 1, 0)].text, said[min(at + 1, len(said) - 1)].text
            if above.endswith("]") or below.startswith("["):
                said[at] = row._replace(kind=LineKind.COST)
    return said


def _statements(text: str) -> Iterator[Statement]:
    number, position = 1, 0
    for match in _WORTH_READING.finditer(text):
        number += text.count("\n", position, match.start())
        position, line = match.start(), match[0].strip(" ")
        if plain := _PLAIN.fullmatch(line):
            yield Statement(number, LineKind.VALUES if plain[1] else LineKind.NUMBERS, plain[2])
            continue
        if stamp := _STAMP.match(line):
            line = line[stamp.end() :]
        if marker := _VALUES.match(line):
            yield Statement(
                number, LineKind.VALUES, _REMARK.sub("", line[marker.end() :]).rstrip(" ")
            )
        elif _HEADING.fullmatch(line):
            yield Statement(number, LineKind.HEADING, line)
        elif cost := _COST.match(line):
            yield Statement(number, LineKind.COST, cost[1])
        elif (both := _LIST_AND_COST.fullmatch(line)) and bool(both[1]) != bool(both[4]):
            yield Statement(number, LineKind.COST, both[1] or both[4])
            yield Statement(number, LineKind.LABELLED if both[2] else LineKind.NUMBERS, both[3])
        elif line and line[0] not in "cC#%":
            yield Statement(number, *_classify(_REMARK.sub("", line).rstrip(" ")))


def claim_of(verdict: str) -> Status | None:
    """What the words of a verdict claim. A remark may follow them, as in `UNKNOWN (timeout)`."""
    words = " ".join(verdict.upper().split())
    for claim, pattern in _VERDICTS.items():
        if re.match(rf"({pattern})(?![^ :.!])", words):
            return claim
    return None


def claims_optimum(said: Iterable[Statement]) -> bool:
    return any(
        row.kind is LineKind.VERDICT and row.text.upper().startswith("OPTIMUM") for row in said
    )


def _classify(line: str) -> tuple[LineKind, str]:
    if re.fullmatch(r"[][() ,0-9+-]*+", line) and not re.fullmatch("[-+ ]{3,}", line):
        return LineKind.NUMBERS, line
    if label := _LABEL.match(line):
        return LineKind.LABELLED, line[label.end() :]
    if (verdict := _VERDICT.fullmatch(line)) and not _COUNT.match(line):
        if verdict[1]:
            return LineKind.VERDICT, verdict[1]
        if re.fullmatch("|".join(_VERDICTS.values()), verdict[2].upper().rstrip(".!")):
            return LineKind.VERDICT, verdict[2]
    return LineKind.PROSE if _is_prose(line) else LineKind.NUMBERS, line


def _is_prose(line: str) -> bool:
    if re.search("[:=|]", line) or not re.search("[0-9]", line):
        return True
    words = line.split()
    numbers = sum(1 for word in words if _NUMBER.fullmatch(word))
    return 2 * numbers <= len(words) and bool(re.search("[A-Za-z]{3}", line))
