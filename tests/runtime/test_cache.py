import errno
import resource
import shutil
from pathlib import Path

import numba
import pytest

from contsat.runtime import cache
from contsat.runtime.jit import kernel


def halve(x):
    return x // 2


def call(argument, function=halve):
    """What a new process would get, and whether from the cache."""
    compiled = kernel(function)
    return compiled(argument), bool(compiled.stats.cache_hits)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_cache_folders", lambda _: [tmp_path / "cache"])
    return tmp_path / "cache"


def flip(content, index):
    return content[:index] + bytes([content[index] ^ 1]) + content[index + 1 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "a bit of the seal": lambda content: flip(content, 0),
    "a bit of the code": lambda content: flip(content, len(content) // 5),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_heals(folder, damage):
    assert call(7) == (3, False)
    (file,) = folder.iterdir()
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [call(7), call(7)] == [(3, False), (3, True)]


def test_a_file_under_the_name_of_another_is_not_loaded(folder):
    def double(x):
        return 2 * x

    call(7), call(7, double)
    doubling, halving = sorted(folder.iterdir())
    shutil.copy(doubling, halving)
    assert call(7) == (3, False)


def test_a_writer_that_overtakes_another_mixes_nothing_up(monkeypatch):
    replace, rivals = Path.replace, [7.0, 7]

    def overtaken(draft, file):
        if rivals:
            call(rivals.pop())
        replace(draft, file)

    monkeypatch.setattr(Path, "replace", overtaken)
    call(7)
    assert repr([call(7), call(7.0)]) == "[(3, True), (3.0, True)]"


def test_kernels_that_differ_only_in_what_they_capture_are_kept_apart():
    def adding(term):
        return lambda x: x + term

    assert [call(7, adding(term)) for term in (1, 2, 1)] == [(8, False), (9, False), (8, True)]


def test_another_version_of_numba_has_files_of_its_own(monkeypatch):
    call(7)
    assert numba.__version__ in cache._TOOLS
    monkeypatch.setattr(cache, "_TOOLS", ("another",))
    assert call(7) == (3, False)


def test_a_limit_on_file_size_leaves_nothing_behind(folder, monkeypatch):
    write, usual = Path.write_bytes, resource.getrlimit(resource.RLIMIT_FSIZE)

    def limited(file, content):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1024, usual[1]))
        try:
            write(file, content)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)

    monkeypatch.setattr(Path, "write_bytes", limited)
    assert call(7) == (3, False)
    assert not any(folder.iterdir())


@pytest.mark.parametrize("cause", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_disk_that_refuses_everything(monkeypatch, cause):
    def refuse(*_, **__):
        raise OSError(cause, "refused")

    for action in ("write_bytes", "unlink"):
        monkeypatch.setattr(Path, action, refuse)
    assert [call(7), call(7)] == [(3, False), (3, False)]
    (compiled := kernel(halve))(7)
    assert not cache.is_stored(compiled)


def test_a_folder_that_vanishes_is_made_again_unless_a_file_is_in_the_way(folder):
    call(7)
    shutil.rmtree(folder)
    assert [call(7), call(7)] == [(3, False), (3, True)]
    shutil.rmtree(folder)
    folder.touch()
    assert call(7) == (3, False)


def test_a_cache_that_has_become_read_only_is_still_read(tmp_path, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(cache, "_cache_folders", cache._cache_folders.__wrapped__)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "image"))
    assert call(7) == (3, False)
    monkeypatch.setattr(cache, "_make_writable", lambda _: False)
    assert call(7) == (3, True)
