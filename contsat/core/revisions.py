"""Which revision of each built-in search this is. A report keeps runs of different ones apart."""

REVISIONS: dict[str, int] = {
    "auto": 3,
    "belief": 2,
    "compiled": 2,
    "constraints": 2,
    "de": 2,
    "descent": 5,
    "dmm": 2,
    "gbmo": 2,
    "maxsat-descent": 3,
    "minimize-ga": 2,
    "minimize-gsa": 2,
    "minimize-hgslf": 2,
    "polish": 3,
    "survey": 2,
    "weighted": 2,
}
"""Raise a part's number whenever its search changes. A part that is not listed is at 1.

The parts are the algorithms by their bare names, and what several share: `simplification`, `polish`
(an optimizer with the descent), `weighted` (one with clause weights, and its tuned constants),
`compiled` (one that runs compiled on a formula), `flow` (the driver of a user's flow) and
`constraints` (how `minimize` handles them). MaxSAT has `maxsat-descent`, `maxsat-polish` and
`maxsat-simplification` of its own, and `minimize-NAME` is what an optimizer does only on functions.
"""


def revision_of(*parts: str) -> int:
    """Of a search that is made of these parts: it rises whenever one of theirs does."""
    return 1 + sum(REVISIONS.get(part, 1) - 1 for part in parts)
