"""The log that a program prints before a formula, when both go to one file."""

import re
from collections.abc import Iterator
from itertools import chain

_LONGEST_LOG = 1_000_000
_HEADER = re.compile(r"^ *p +(\w*[cxk]nf|edges?|col|sat\w*)\b", re.IGNORECASE | re.MULTILINE)
_NOT_A_COMMENT = re.compile(r"^ *+[^cC#%\n]", re.MULTILINE)
# Whatever may be a clause, a constraint of another format, or a web page is no log.
_NOT_A_LOG = re.compile(
    r"^ *+([aehkx]? *+[+-]?\d++( ++[+-]?\d++)++ *+([c#].*|[<>]=.*)?$|<!doctype|<html|<\?xml)",
    re.IGNORECASE | re.MULTILINE,
)


def skip_log(texts: Iterator[str]) -> tuple[Iterator[str], int]:
    """The text with any log before its header blanked, and the log's first line, or else 0."""
    head, header = "", None
    for text in texts:
        start, head = len(head), head + text
        if (header := _HEADER.search(head, start)) or len(head) > _LONGEST_LOG:
            break
    before = head[: header.start()] if header else ""
    log = _NOT_A_COMMENT.search(before)
    if not log or _NOT_A_LOG.search(before):
        return chain([head] if head else [], texts), 0
    blanked = "\n" * before.count("\n") + head[len(before) :]
    return chain([blanked], texts), before.count("\n", 0, log.start()) + 1
