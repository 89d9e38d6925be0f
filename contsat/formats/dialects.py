"""The header line, and the formats that look like DIMACS CNF but mean something else."""

import functools
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from contsat.formats.messages import NUMBER, Fault, quote
from contsat.formulas.limits import LIMITS, past_limit

WCNF = "this is WCNF (weighted MaxSAT), not CNF; use 'contsat maxsat' (solve_maxsat in Python)"

_OTHER_FORMATS = {
    r"p +pwcnf\b": "this is WCNF with partitions (PWCNF), which is not supported",
    r"p +(edges?|col|sp|max|min|tw)\b": "this is a DIMACS graph, not a formula",
    r"p +qcnf\b|[ae]( +\d+)* +0 *$": "this is QDIMACS (a quantified formula), not CNF",
    r"p +inccnf\b": "this is incremental CNF (iCNF), whose assumptions are not supported",
    r"p +gcnf\b|\{\d+\}": "this is group CNF (GCNF), not plain CNF",
    r"p +sate?x?\b": "this is the DIMACS format for general formulas, not CNF",
    r"\* +#variable|min:": "this is a line of OPB, in a file that began as DIMACS",
    r"(s +)?(un)?sat(isfiable)? *$|s +unknown|v +[+-]?\d": "this is a solution, not a formula",
    r"<!doctype|<html|<\?xml": "this is a web page or XML, not a formula",
}
# The header of projected counting, `p pcnf`, may also count the projected variables.
_HEADER = re.compile(
    r"p +(?:(p)cnf|cnf\+?|[kx]nf|xcnf) +\+?([0-9]{1,99}) +\+?([0-9]{1,99})"
    r"(?(1)(?: +[0-9]+)?)( +[c#%].*| *)",
    re.IGNORECASE,
)
_WEIGHTED_HEADER = re.compile(
    rf"p +(w)cnf\+? +\+?([0-9]{{1,99}}) +\+?([0-9]{{1,99}})(?: +(?P<top>{NUMBER}))?( +[c#%].*| *)",
    re.IGNORECASE,
)
HARD_CLAUSE = re.compile(r"[hH] +[+-]?\d")
_WEIGHT = rf"{NUMBER}(/\d++)?"
# Weights and projections change what a model counter counts, but not which assignments are models.
COUNTING_LINE = re.compile(
    rf"^ *+(w ++[+-]?\d++ ++({_WEIGHT}|(?=.*[./]){_WEIGHT}( ++{_WEIGHT})+?)( ++0)?"
    r"|(vp|ind|(p ++)?show)( ++\d++)++)( ++[c#].*| *+)$",
    re.IGNORECASE | re.MULTILINE,
)
_FLOAT_WEIGHT = re.compile(
    rf"(^ *+|(?<= 0) ++)(?=[+-]?[0-9]*+[.eE])({NUMBER})(?= |$)", re.MULTILINE
)
_PROJECTION = re.compile(r"\n *+(?i:c *+(?:ind|p ++show)|vp|ind|(?:p ++)?show) ++([-+]?[0-9].*)")
_VARIABLES = re.compile(r"((?:[-+]?[0-9]{1,18}+(?:[ ,]++|$))++)(?:[cC#%](?: .*)?)?")


class Header(NamedTuple):
    variables: int
    clauses: int
    is_weighted: bool
    top: int
    """A clause of this weight or more is hard. 0 if none is."""
    line: int
    dialect: str


def parse_header(text: str, line: int, takes_weights: bool) -> Header:
    is_weighted = bool(re.match(r"(?i)p +wcnf\b", text))
    if is_weighted and not takes_weights:
        raise Fault(WCNF, line)
    match = (_WEIGHTED_HEADER if is_weighted else _HEADER).fullmatch(text)
    if not match:
        refuse_other_format(text, line)
        form = "wcnf VARIABLES CLAUSES [TOP]" if is_weighted else "cnf VARIABLES CLAUSES"
        raise Fault(f"expected the header 'p {form}', found {quote(text)}", line)
    top = match.groupdict().get("top")
    counts, dialect = (int(match[2]), int(match[3])), text.split()[1].lower()
    header = Header(*counts, is_weighted, _top(top, line) if top else 0, line, dialect)
    for things, count in (("variables", header.variables), ("clauses", header.clauses)):
        if count > LIMITS[things]:
            raise Fault(f"the header declares {count} {things}, {past_limit(things)}", line)
    return header


def _top(word: str, line: int) -> int:
    top = Decimal(word)
    if not 0 < top < 2**64 or top != int(top):
        raise Fault(f"TOP must be a whole number from 1 to {2**64 - 1:,}, not {quote(word)}", line)
    return int(top)


def with_plain_weights(text: str) -> str:
    """WCNF with whole weights such as `1e+3` as `1000.0`, the one float that the scanner reads."""
    return _FLOAT_WEIGHT.sub(lambda found: found[1] + _in_digits(found[2]), text)


@functools.lru_cache(maxsize=4096)
def _in_digits(word: str) -> str:
    number = Decimal(word)
    return f"{int(number)}.0" if 0 <= number < 2**64 and number == int(number) else word


def refuse_other_format(text: str, line: int) -> None:
    """Raise if `text`, the rest of a line, is the mark of a known format."""
    for pattern, cause in _OTHER_FORMATS.items():
        if re.match(pattern, text, re.IGNORECASE):
            raise Fault(cause, line)


_LONGEST_LOG = 1_000_000
_ANY_HEADER = re.compile(r"^ *p +(\w*[cxk]nf|edges?|col|sat\w*)\b", re.IGNORECASE | re.MULTILINE)
_NOT_A_COMMENT = re.compile(r"^ *+[^cC#%\n]", re.MULTILINE)
# Whatever may be a clause, a constraint of another format, or a web page is no log.
_NOT_A_LOG = re.compile(
    r"^ *+([adehknx]? *+[+-]?\d++( ++[+-]?\d++)++ *+([c#].*|[<>]=.*)?$|<!doctype|<html|<\?xml)",
    re.IGNORECASE | re.MULTILINE,
)


def skip_log(texts: Iterator[str]) -> tuple[Iterator[str], int]:
    """The text with any log before its header blanked, and the log's first line, or else 0."""
    head, header = "", None
    for text in texts:
        start, head = len(head), head + text
        if (header := _ANY_HEADER.search(head, start)) or len(head) > _LONGEST_LOG:
            break
    before = head[: header.start()] if header else ""
    log = _NOT_A_COMMENT.search(before)
    if not log or _NOT_A_LOG.search(before):
        return chain([head] if head else [], texts), 0
    blanked = "\n" * before.count("\n") + head[len(before) :]
    return chain([blanked], texts), before.count("\n", 0, log.start()) + 1


OPB_HEADER = re.compile(r"\* *#variable= *([0-9]{1,99}) +#constraint= *([0-9]{1,99})")
_OPB_STATEMENT = re.compile(
    r"(?i)(min|max|soft) *:|\[\d+\]|(@\S+ +)?([-+ ]*+\d*+[ *]*+~?[^\W\d].*)?[<>=≥≤≠][-+= ]*+\d+ *;"
    r"|[-+ ]*+\d++[ *]*+(?!e[-+\d]|c )~?[^\W\d]\w*+ ++[-+]"
)
_LONGEST_OPENING = 2000
_FIRST_STATEMENT = re.compile(r"(?m)^ *+([^*\n].*)")


def opb_opening(texts: Iterator[str], is_expected: bool) -> tuple[Iterator[str], str | None]:
    """The whole text again and, if it is OPB, the start of its first statement.

    A file's name may make OPB expected.
    """
    seen, size, first = [], 0, None
    for text in texts:
        seen.append(text)
        size += len(text)
        first = _FIRST_STATEMENT.search(text)
        if first or size > LIMITS["characters in a row without a literal"]:
            break
    line = first[1][:_LONGEST_OPENING] if first else ""
    is_opb = bool(seen and seen[0].lstrip().startswith("*") and OPB_HEADER.search(seen[0]))
    if not is_opb and line and not line.startswith(("c ", "C ", "p ", "#", "%")):
        is_opb = bool(
            (is_expected or _OPB_STATEMENT.match(line)) and not _ANY_HEADER.search(seen[-1])
        )
    return chain(seen, texts), line if is_opb else None


class Projection:
    """The variables on which a file asks for its models to be counted or sampled."""

    def __init__(self) -> None:
        self._lists: list[list[int]] = []
        self.notes: list[str] = []

    @property
    def variables(self) -> list[int] | None:
        named = dict.fromkeys(chain(*self._lists))
        return list(filter(None, named)) if self._lists else None

    def collect(self, texts: Iterator[str]) -> Iterator[str]:
        """The same text, whose lists of variables are kept as it goes by."""
        rest = "\n"
        for text in texts:
            yield text
            lines, _, last = (rest + text).rpartition("\n")
            self._search(lines)
            # A very long line comes in pieces, and one of clauses need not be put together.
            rest = "\n" + ("0" if re.match(r" *+[-+0-9]", last) else last)
        self._search(rest)

    def _search(self, lines: str) -> None:
        for match in _PROJECTION.finditer(lines):
            if listed := _VARIABLES.fullmatch(match[1]):
                self._lists.append([int(word) for word in re.findall("[0-9]+", listed[1])])
            elif not self.notes:
                self.notes.append(f"ignored {quote(match[0].strip())}: it is no list of variables")
