"""Telling a solver's answer from the log around it, one line at a time."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from contsat.formulas.check import Status


class Kind(Enum):
    VERDICT = auto()
    VALUES = auto()  # What follows a `v`.
    LABELLED = auto()  # What follows a label such as `Model:`.
    HEADING = auto()  # Says that an assignment comes next.
    NUMBERS = auto()  # Literals, perhaps mistyped, or a row of a table.
    PROSE = auto()


class Statement(NamedTuple):
    line: int
    kind: Kind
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
COST_LINE = re.compile(r"o +([-+]?[0-9]\S*)")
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


def statements(text: str) -> Iterator[Statement]:
    """The lines that are neither blank nor mere comments, less their colours and timestamps."""
    text = _COLOUR.sub("", text)
    number, position = 1, 0
    for match in _WORTH_READING.finditer(text):
        number += text.count("\n", position, match.start())
        position, line = match.start(), match[0].strip(" ")
        if plain := _PLAIN.fullmatch(line):
            yield Statement(number, Kind.VALUES if plain[1] else Kind.NUMBERS, plain[2])
            continue
        if stamp := _STAMP.match(line):
            line = line[stamp.end() :]
        if marker := _VALUES.match(line):
            yield Statement(number, Kind.VALUES, _REMARK.sub("", line[marker.end() :]).rstrip(" "))
        elif _HEADING.fullmatch(line):
            yield Statement(number, Kind.HEADING, line)
        elif line and line[0] not in "cC#%":
            yield Statement(number, *_classify(_REMARK.sub("", line).rstrip(" ")))


def claim_of(verdict: str) -> Status | None:
    """What the words of a verdict claim. A remark may follow them, as in `UNKNOWN (timeout)`."""
    words = " ".join(verdict.upper().split())
    for claim, pattern in _VERDICTS.items():
        if re.match(rf"({pattern})(?![^ :.!])", words):
            return claim
    return None


def _classify(line: str) -> tuple[Kind, str]:
    if re.fullmatch(r"[][() ,0-9+-]*+", line) and not re.fullmatch("[-+ ]{3,}", line):
        return Kind.NUMBERS, line
    if label := _LABEL.match(line):
        return Kind.LABELLED, line[label.end() :]
    if (verdict := _VERDICT.fullmatch(line)) and not _COUNT.match(line):
        if verdict[1]:
            return Kind.VERDICT, verdict[1]
        if re.fullmatch("|".join(_VERDICTS.values()), verdict[2].upper().rstrip(".!")):
            return Kind.VERDICT, verdict[2]
    return Kind.PROSE if _is_prose(line) else Kind.NUMBERS, line


def _is_prose(line: str) -> bool:
    if re.search("[:=|]", line) or not re.search("[0-9]", line) or re.match(r"o \d+$", line):
        return True
    words = line.split()
    numbers = sum(1 for word in words if _NUMBER.fullmatch(word))
    return 2 * numbers <= len(words) and bool(re.search("[A-Za-z]{3}", line))
