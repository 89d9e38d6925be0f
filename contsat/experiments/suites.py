"""From the suites that a user names, or gives as objects, to their instances."""

import glob
import os
import reprlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from numbers import Number
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np

from contsat.core.options import optional_count
from contsat.errors import ContsatError
from contsat.experiments import archives, satlib
from contsat.experiments.instances import (
    AnyInstance,
    FormulaInstance,
    FormulaTask,
    FunctionInstance,
    ProblemInstance,
    digest_of,
    kind_of_file,
    read_as,
)
from contsat.experiments.naming import (
    archive_stem,
    is_archive,
    is_clutter,
    is_formula,
    is_opb,
    is_weighted,
    natural,
)
from contsat.formats.dimacs import as_formula, as_weighted, read_dimacs
from contsat.formats.sources import is_source, name_of
from contsat.formulas.instance import Instance
from contsat.functions.catalogue import USES, definition_of, listing, problem
from contsat.functions.clusters import CLUSTERS
from contsat.functions.constrained import CONSTRAINED
from contsat.functions.problem import Problem

PREFIX = "functions:"
SETS = {
    "yao": [f"f{number}" for number in range(1, 24)],
    **{
        paper: [name for name in USES if name.startswith(f"{paper}:")]
        for paper in ("gbmo", "kgmo", "hgslf", "qgsa", "ae")
    },
    "constrained": [each.name for each in CONSTRAINED],
    "clusters": [each.name for each in CLUSTERS],
}


def names_functions(word: str) -> bool:
    word = word.lower()
    return word.startswith(PREFIX) or word in SETS or _is_function(word)


def function_instances(word: str, dim: int | None, shift: bool) -> list[FunctionInstance]:
    name = word.lower().removeprefix(PREFIX)
    if name in SETS:
        return [
            _function_instance(name, each, dim, shift and not definition_of(each).unshiftable)
            for each in SETS[name]
        ]
    if not _is_function(name):
        raise ContsatError(
            f"unknown suite {word!r}; after {PREFIX!r} give a set ({', '.join(SETS)}) "
            "or a name from 'contsat functions'"
        )
    return [_function_instance("functions", name, dim, shift)]


def _is_function(name: str) -> bool:
    return any(name in (entry.name, *entry.aliases) for entry in listing())


def _function_instance(suite: str, function: str, dim: int | None, shift: bool) -> FunctionInstance:
    definition = definition_of(function)
    if dim is None or definition.sizes is None:
        dim = definition.dimensions
    dim = problem(function, dim, shift=shift).dimensions  # Refuses what every run would refuse.
    name = f"{definition.name}-{dim}d{'-shifted' if shift else ''}"
    return FunctionInstance(suite, name, definition.name, dim, shift)


def instances_in(suites: Any, *, limit: int | None = None, **options: Any) -> list[AnyInstance]:
    """The first `limit` of each suite, which the outermost key of a mapping names.

    `options` are those of `expand`.
    """
    limit = optional_count("limit", limit)
    items, maxsat = list(_flattened(suites)), options["maxsat"]
    words = [item for item in items if isinstance(item, str)]
    instances = expand(words, **options) if len(words) == len(items) or words else []
    for item in items:
        if isinstance(item, Mapping):
            for key, suite in item.items():
                name = str(key)
                found = (
                    [_object_instance(suite, name, maxsat)]
                    if _is_one(suite)
                    else instances_in(suite, **options)
                )
                instances += [replace(each, suite=name) for each in found]
        elif not isinstance(item, str):
            instances.append(_object_instance(item, None, maxsat))
    places: dict[str, Iterator[int]] = defaultdict(count)
    return [each for each in instances if limit is None or next(places[each.suite]) < limit]


def _flattened(given: Any) -> Iterator[Any]:
    if isinstance(given, str | bytes | os.PathLike):
        yield os.fsdecode(given)
    elif isinstance(given, Mapping):
        yield from [given] if given else []
    elif _is_one(given):
        yield given
    elif isinstance(given, Iterable):
        yield from (item for each in given for item in _flattened(each))
    else:
        raise ContsatError(
            "a suite must be a name, a path, a formula, a problem, or a list or dict of these,"
            f" not {reprlib.repr(given)}"
        )


def _is_one(given: Any) -> bool:
    """Whether it is a single formula or problem."""
    if isinstance(given, list | tuple | np.ndarray):
        return any(map(_is_clause, given))
    signs = ("literals", "soft", "nv", "read")  # Of our formulas, python-sat's and an open file.
    return isinstance(given, Problem) or any(hasattr(given, sign) for sign in signs)


def _is_clause(given: Any) -> bool:
    is_list = isinstance(given, list | tuple | set | frozenset | np.ndarray)
    return is_list and isinstance(next(iter(given), None), Number)


def _object_instance(given: Any, name: str | None, maxsat: bool) -> AnyInstance:
    if isinstance(given, Problem):
        return ProblemInstance.of(given, name)
    file_name = name_of(given) if is_source(given) else ""
    given = read_dimacs(given) if is_opb(file_name) else given
    has_costs = bool(len(given.weights)) if isinstance(given, Instance) else hasattr(given, "soft")
    kind: FormulaTask = "maxsat" if maxsat or has_costs or is_weighted(file_name) else "sat"
    formula = as_formula(given) if kind == "sat" else as_weighted(given)
    # Not its place in a list, or another order would repeat its runs.
    name = name or f"formula-{digest_of(formula)[:8]}"
    return FormulaInstance("formulas" if kind == "sat" else "maxsat", name, lambda: formula, kind)


_ADVICE = (
    "give a CNF file, a folder of .cnf, .wcnf or .opb files, a glob, a tarball, a name from "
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
) -> list[AnyInstance]:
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
    instances: list[AnyInstance] = []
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
        raise ContsatError(
            f"{name_of(word)}: there is no CNF or WCNF file in it, nor OPB; {_ADVICE}"
        )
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
        kind = kind_of_file(path.name, maxsat, lambda: path)
        return [FormulaInstance(suite, path.name, partial(read_as, kind, path, relaxed), kind)]
    instances = []
    for member in archives.members(path):
        kind = kind_of_file(name := member.path.rpartition("/")[2], maxsat, member.open)
        instances.append(FormulaInstance(suite, name, partial(member.read, kind, relaxed), kind))
    return sorted(instances, key=lambda instance: natural(instance.name))
