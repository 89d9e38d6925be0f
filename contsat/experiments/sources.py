"""The source files of a user's code, and loading them again once they are edited."""

import ast
import functools
import importlib.util
import sys
import sysconfig
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from typing import NamedTuple

from contsat.optimizers.lookup import module_name

_LIBRARIES = {Path(__file__).resolve().parents[1], Path(sysconfig.get_path("stdlib")).resolve()}
_loaded: dict[str, dict[Path, bytes]] = {}


class Sources(NamedTuple):
    files: dict[Path, bytes]
    """The user's own, with their content, in an order that no folder's name decides."""
    modules: dict[Path, str]
    """Those and the libraries that they import."""


def is_library(file: Path) -> bool:
    """Whether a file is Python's, contsat's or an installed package's."""
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return is_installed or not _LIBRARIES.isdisjoint(file.parents)


def sources_of(source: str) -> Sources:
    """Of `FILE.py` or a module, and of all that it imports."""
    is_file = source.endswith(".py")
    root = module_name(Path(source)) if is_file else source
    queue = [(Path(source).resolve(), root)] if is_file else _located(source)[-1:]
    files: dict[Path, bytes] = {}
    for file, name in queue:
        is_wanted = not is_library(file) or _top(name) == _top(root) != "contsat"
        if is_wanted and file not in files and file.is_file():
            files[file] = file.read_bytes()
            package = name if file.stem == "__init__" else name.rpartition(".")[0]
            for imported in _imports(files[file], package):
                queue += _located(imported, str(file.parent))
    return Sources(files, dict(reversed(queue)))


def forget_if_edited(source: str) -> None:
    """Make the next import read the files, since a notebook or a Dask worker outlives an edit."""
    files, modules = sources_of(source)
    # The first time, nothing tells what the files held when somebody else imported them.
    if _loaded.get(source) == files:
        return
    packages = {_top(modules[file]) for file in files} - {"__main__"}
    for name in [name for name in list(sys.modules) if _top(name) in packages]:
        del sys.modules[name]
    for file in files:
        # Cached bytecode misses an edit that keeps a file's size and falls in the same second.
        with suppress(OSError):
            bytecode = Path(importlib.util.cache_from_source(file))
            if bytecode.stat().st_mtime_ns <= file.stat().st_ctime_ns:
                bytecode.unlink()
    importlib.invalidate_caches()
    _loaded[source] = files


def _top(module: str) -> str:
    return module.partition(".")[0]


@functools.lru_cache(maxsize=1024)
def _imports(content: bytes, package: str) -> list[str]:
    """Read from the text, so that an import inside a function counts before it has run."""
    names = []
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(content)):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                stem = "." * node.level + (node.module or "")
                with suppress(ImportError):
                    stem = importlib.util.resolve_name(stem, package)
                    names += [f"{stem}.{alias.name}" for alias in node.names]
    return names


def _located(name: str, *folders: str) -> list[tuple[Path, str]]:
    """The files that importing a name runs, found without running them."""
    found, parts, places = [], name.split("."), [*sys.path, *folders]
    for depth, part in enumerate(parts):
        spec = PathFinder.find_spec(part, places)
        with suppress(ImportError, ValueError):  # An editable install may have its own finder.
            spec = spec or (None if depth else importlib.util.find_spec(part))
        if spec is None:
            break
        if spec.origin and spec.has_location:
            found.append((Path(spec.origin).resolve(), ".".join(parts[: depth + 1])))
        places = list(spec.submodule_search_locations or ())
    return found
