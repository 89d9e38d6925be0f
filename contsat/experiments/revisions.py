"""Which revision of an algorithm a run would be made by, at this moment and in this process."""

import codecs
import functools
import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple, cast

from contsat.baselines.external import read_template
from contsat.core.labels import EXTERNAL, split_mode
from contsat.core.revisions import revision_of
from contsat.experiments.failures import CodeDiffersError, describe
from contsat.experiments.methods import method_for, takes_simplified
from contsat.experiments.pickling import PickledObject
from contsat.experiments.records import Revision
from contsat.optimizers.base import Optimizer
from contsat.optimizers.lookup import known_as
from contsat.optimizers.own_sources import Sources, sources_behind
from contsat.optimizers.reloading import keep_current, load_current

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


class Own(NamedTuple):
    optimizer: type[Optimizer]
    sources: Sources


def revision(
    algo: str, problem_type: ProblemType, pickled: PickledObject | None = None
) -> Revision:
    with loaded(algo, pickled) as own:
        parts = _parts(algo, problem_type)
    if own:
        files, built_in = own.sources
        itself = pickled.digest if pickled else _digest(own.optimizer.__qualname__.encode())
        return _hashed([itself, *map(_digest, files.values())], revision_of(*parts, *built_in))
    if algo.lower().startswith(EXTERNAL):
        return _hashed(_programs(read_template(algo).words), revision_of(*parts))
    return revision_of(*parts)


def require_revisions(expected: Iterable[Expected]) -> None:
    for algo, pickled, problem_type, wanted in expected:
        try:
            found = revision(algo, problem_type, pickled)
        except (Exception, SystemExit) as error:
            raise CodeDiffersError(f"it cannot load {algo}: {describe(error)}") from None
        if found != wanted:
            raise CodeDiffersError(f"it has revision {found} of {algo}, not {wanted}")


@contextmanager
def loaded(algo: str, pickled: PickledObject | None) -> Iterator[Own | None]:
    """The user's optimizer, if a label names one. Inside the block, the label finds it."""
    name = split_mode(algo)[0]
    if pickled is None:
        found = None if algo.lower().startswith(EXTERNAL) else load_current(name)
        yield Own(*found) if found else None
        return
    own = Own(pickled.load(), sources_behind(pickled.imports, pickled.libraries))
    keep_current(own.sources)
    with known_as(name, own.optimizer):
        yield own


def _parts(algo: str, problem_type: ProblemType) -> list[str]:
    kind, *added = cast(tuple[Any, ...], problem_type.value)
    if kind == "function":
        return [algo, *added]
    method = method_for(kind, algo)
    return [*method.parts, *added * takes_simplified(method)]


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


def _hashed(digests: Iterable[bytes], built_in: int) -> str:
    """With a prefix, so that no tool takes it for a number."""
    return f"src-{hashlib.sha256(b'%d ' % built_in + b''.join(digests)).hexdigest()[:10]}"
