"""Which revision of an algorithm a run would be made by, at this moment and in this process."""

import codecs
import functools
import hashlib
import os
import shutil
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple, cast

from contsat.baselines.external import read_template
from contsat.core.labels import EXTERNAL, split_mode
from contsat.core.revisions import revision_of
from contsat.experiments.failures import CodeDiffersError, describe
from contsat.experiments.hashing import declared_revision
from contsat.experiments.pickling import PickledObject
from contsat.experiments.records import Revision
from contsat.experiments.sources import forget_if_edited, sources_of
from contsat.optimizers.lookup import known_as
from contsat.optimizers.registry import OPTIMIZERS
from contsat.solving.methods import OwnClass, choose, find_own

# So that no tool takes a revision for a number.
_PREFIX = "src-"
_loading = threading.Lock()
_SCRIPTS = (".py", ".sh", ".bash", ".pl", ".rb", ".js", ".jl", ".lua", ".r", ".jar")


class ProblemType(Enum):
    """What an algorithm runs on, as far as that decides the parts that it runs with.

    A value is the kind of instance, and the parts that this type adds.
    """

    FORMULA = ("sat",)
    SIMPLIFIED_FORMULA = "sat", "simplification"
    MAXSAT = ("maxsat",)
    SIMPLIFIED_MAXSAT = "maxsat", "simplification", "maxsat-simplification"
    FUNCTION = ("function",)
    CONSTRAINED_FUNCTION = "function", "constraints"


class Expected(NamedTuple):
    """The revision with which an experiment began."""

    algo: str
    pickled: PickledObject | None
    problem_type: ProblemType
    revision: Revision


def revision(
    algo: str, problem_type: ProblemType, pickled: PickledObject | None = None
) -> Revision:
    if algo.lower().startswith(EXTERNAL):
        return _hashed(_programs(read_template(algo).words), _parts(algo, problem_type))
    with loaded(algo, pickled) as own:
        if own is None:
            return revision_of(*_parts(algo, problem_type))
        files, modules = ({}, {}) if pickled else sources_of(_source(algo))
        used = {*modules.values(), *(base.__module__ for base in own.__mro__)}
        built_in = [name for name, each in OPTIMIZERS.items() if each.__module__ in used]
        parts = _parts(algo, problem_type, *built_in)
    if declared := declared_revision(own):
        is_copied = declared.startswith(_PREFIX)  # From a results file, to go on with its runs.
        return declared if is_copied else _hashed([declared.encode()], parts)
    itself = pickled.digest if pickled else _digest(own.__qualname__.encode())
    return _hashed([itself, *map(_digest, files.values())], parts)


def require_revisions(expected: Iterable[Expected]) -> None:
    for algo, pickled, problem_type, wanted in expected:
        try:
            found = revision(algo, problem_type, pickled)
        except (Exception, SystemExit) as error:
            raise CodeDiffersError(f"it cannot load {algo}: {describe(error)}") from None
        if found != wanted:
            raise CodeDiffersError(f"it has revision {found} of {algo}, not {wanted}")


@contextmanager
def loaded(algo: str, pickled: PickledObject | None) -> Iterator[OwnClass | None]:
    """The user's class, if a label names one. Inside the block, the label finds it."""
    name = split_mode(algo)[0]
    found = (name, pickled.load()) if pickled else None
    if not found and (source := _source(algo)):
        with _loading:
            forget_if_edited(source)
            found = find_own(name)
    with known_as(*found) if found else nullcontext():
        yield found[1] if found else None


def _source(algo: str) -> str:
    """The first half of `FILE.py:CLASS` or `MODULE:CLASS`."""
    return "" if algo.lower().startswith(EXTERNAL) else split_mode(algo)[0].rpartition(":")[0]


def _parts(algo: str, problem_type: ProblemType, *used: str) -> list[str]:
    kind, *added = cast(tuple[Any, ...], problem_type.value)
    if kind == "function":
        return [algo, *used, *(f"minimize-{name}" for name in (algo, *used)), *added]
    method = choose(kind, algo)
    return [*method.parts, *used, *added * method.algorithm.takes_simplified]


def _programs(words: list[str]) -> Iterator[bytes]:
    """Digests of a command's programs and scripts. Any other file may be one that it writes."""
    for word in words:
        if program := shutil.which(word) or (word if _is_script(word) else None):
            state = os.stat(program)
            yield _digest_of_file(program, state.st_ino, state.st_size, state.st_ctime_ns)


def _is_script(word: str) -> bool:
    if not (os.path.isfile(word) and os.access(word, os.R_OK)):
        return False
    with open(word, "rb") as file:
        return word.lower().endswith(_SCRIPTS) or file.read(2) == b"#!"


@functools.cache
def _digest_of_file(path: str, *state: int) -> bytes:
    """Read once for each state, since a program may be large."""
    try:
        return _digest(Path(path).read_bytes())
    except PermissionError:  # It may be run, but not read.
        return _digest(repr(state).encode())


def _digest(content: bytes) -> bytes:
    if b"\0" not in content:
        content = b"\n".join(content.removeprefix(codecs.BOM_UTF8).splitlines())
    return hashlib.sha256(content).digest()


def _hashed(digests: Iterable[bytes], parts: list[str]) -> str:
    built_in = b"%d " % revision_of(*parts)
    return _PREFIX + hashlib.sha256(built_in + b"".join(digests)).hexdigest()[:10]
