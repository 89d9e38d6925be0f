"""From the suites that a user names to their instances."""

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, NoReturn

from contsat.errors import ContsatError
from contsat.experiments import archives, satlib
from contsat.experiments.function_suites import (
    SETS,
    FunctionInstance,
    function_instances,
    names_functions,
)
from contsat.experiments.instances import FormulaInstance, Instance, kind_of_file, read_as
from contsat.experiments.naming import archive_stem, is_archive, is_clutter, is_formula, natural
from contsat.formats.sources import name_of

__all__ = ["FormulaInstance", "FunctionInstance", "expand"]

_ADVICE = (
    "give a CNF file, a folder of .cnf or .wcnf files, a glob, a tarball, a name from "
    f"'contsat fetch --list' or 'contsat functions', or a set of functions ({', '.join(SETS)})"
)


class _File(NamedTuple):
    suite: str
    path: Path


def expand(
    suites: Sequence[str],
    *,
    dim: int | None = None,
    shift: bool = False,
    relaxed: bool = False,
    maxsat: bool = False,
) -> list[Instance]:
    """The instances, suite by suite. What one suite is given twice, it holds once."""
    found: dict[str, dict[Path | FunctionInstance, None]] = {}
    for word in _without_readmes(suites):
        if not os.path.lexists(word) and names_functions(word):
            for instance in function_instances(word, dim, shift):
                found.setdefault(instance.suite, {})[instance] = None
        else:
            for suite, path in _files(word):
                found.setdefault(suite, {})[path] = None
    if not found:
        raise ContsatError(f"no suite was given; {_ADVICE}")
    instances: list[Instance] = []
    for suite, items in found.items():
        paths = [item for item in items if isinstance(item, Path)]
        for path in sorted(paths, key=lambda path: (natural(path.name), path)):
            instances += _formulas(suite, path, relaxed, maxsat)
        instances += [item for item in items if isinstance(item, FunctionInstance)]
    return instances


def _without_readmes(words: Sequence[str]) -> Sequence[str]:
    """The shell puts a README among the words when it expands `folder/*`."""
    kept = [word for word in words if not (os.path.isfile(word) and is_clutter(Path(word).name))]
    return kept or words


def _files(word: str) -> list[_File]:
    if os.path.exists(word):
        files = list(_below(word))
    elif word.lower() in satlib.PATHS:
        files = [_fetched(word.lower())]
    elif matches := glob.glob(os.path.expanduser(word), recursive=True):
        files = [file for match in _chosen(matches, word) for file in _below(match)]
    else:
        raise ContsatError(f"{name_of(word)}: no such file or suite; {_ADVICE}")
    if not files:
        raise ContsatError(f"{name_of(word)}: there is no CNF or WCNF file in it; {_ADVICE}")
    return files


def _fetched(name: str) -> _File:
    if not satlib.cached(name).is_file():
        raise ContsatError(f"the suite {name} has not been fetched; run 'contsat fetch {name}'")
    return _File(name, _located(satlib.cached(name)))


def _chosen(matches: Iterable[str], pattern: str) -> list[str]:
    """The matches that look like suites, or all of them if the pattern asks for other names."""
    visible = sorted((each for each in matches if not is_clutter(Path(each).name)), key=natural)
    if "**" in pattern and not pattern.endswith(os.sep):
        # The files in these folders are matches already, and would be taken twice.
        visible = [each for each in visible if not os.path.isdir(each)]
    return [each for each in visible if _is_wanted(each) or os.path.isdir(each)] or visible


def _below(given: str) -> Iterator[_File]:
    if not os.path.isdir(given):
        path = _located(given)
        yield _file(path.parent.name, path)
        return
    root = Path(os.path.realpath(given))
    seen = {root}
    for folder, folders, names in os.walk(root, onerror=_unreadable, followlinks=True):
        unseen = {
            Path(folder, name).resolve(): name
            for name in sorted(folders, key=natural)
            if not is_clutter(name)
        }
        folders[:] = [name for path, name in unseen.items() if path not in seen]
        seen.update(unseen)
        for name in sorted(filter(_is_wanted, names), key=natural):
            path = Path(folder, name)
            # Reading a pipe would never end; a broken link is reported when it is read.
            if path.is_file() or not path.exists():
                yield _file(root.name, path)


def _located(given: str | Path) -> Path:
    """One path for every spelling. A link to a file keeps its own name."""
    folder, name = os.path.split(given)
    return Path(os.path.realpath(folder), name)


def _file(folder: str, path: Path) -> _File:
    return _File(archive_stem(path.name) if is_archive(path.name) else folder or os.sep, path)


def _is_wanted(path: str) -> bool:
    name = os.path.basename(path)
    return is_formula(name) or (is_archive(name) and not is_clutter(name))


def _unreadable(error: OSError) -> NoReturn:
    raise ContsatError(f"{name_of(error.filename)}: {str(error.strerror).lower()}")


def _formulas(suite: str, path: Path, relaxed: bool, maxsat: bool) -> list[FormulaInstance]:
    if not is_archive(path.name):
        kind = kind_of_file(path.name, maxsat)
        return [FormulaInstance(suite, path.name, partial(read_as, kind, path, relaxed), kind)]
    instances = []
    for member in archives.members(path):
        kind = kind_of_file(name := member.path.rpartition("/")[2], maxsat)
        instances.append(FormulaInstance(suite, name, partial(member.read, kind, relaxed), kind))
    return sorted(instances, key=lambda instance: natural(instance.name))
