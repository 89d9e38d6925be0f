"""Narrowing results to the suites and algorithms that a user names."""

import re
from collections.abc import Sequence

from contsat.core.labels import split_mode
from contsat.errors import unknown_choice
from contsat.experiments.naming import natural
from contsat.report.reading.loading import Results
from contsat.report.runs import Variant

_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^\[\]]*\])")


def narrow(results: Results, suites: Sequence[str], algorithms: Sequence[str]) -> None:
    """What the other runs have proved about a formula stays known."""
    entries = results.entries
    if suites:
        names = {entry.suite: {entry.suite} for entry in entries}
        chosen = _chosen("suite", [*map(results.spell, suites)], names)
        entries = [entry for entry in entries if entry.suite in chosen]
    if algorithms:
        variants = {entry.variant for entry in entries if entry.variant}
        names = {results.name_of(each): {*map(results.spell, _names(each))} for each in variants}
        chosen = _chosen("algorithm", [*map(results.spell, algorithms)], names)
        kept = {None, *(each for each in variants if results.name_of(each) in chosen)}
        entries = [entry for entry in entries if entry.variant in kept]
    results.entries = entries


def _names(variant: Variant) -> list[str]:
    """From the most exact to the bare name."""
    name, bracket, settings = variant.label.partition("[")
    bare = split_mode(name)[0]
    return [str(variant), variant.label, bare + bracket + settings, name, bare]


def _chosen(what: str, words: list[str], names: dict[str, set[str]]) -> set[str]:
    """The keys of `names` for which some word is a name, or a pattern with `*`."""
    chosen: set[str] = set()
    for word in words:
        is_whole = any(word in each for each in names.values())
        for part in [word] if is_whole else map(str.strip, _COMMA_OUTSIDE_BRACKETS.split(word)):
            pattern = re.compile(".*".join(map(re.escape, part.split("*"))), re.IGNORECASE)
            found = {key for key, each in names.items() if part in each}
            found = found or {
                key for key, each in names.items() if any(map(pattern.fullmatch, each))
            }
            if not found:
                raise unknown_choice(what, part, sorted(names, key=natural))
            chosen |= found
    return chosen
