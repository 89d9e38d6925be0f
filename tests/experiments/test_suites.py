import gzip
import io
import os
import pickle
import tarfile
from pathlib import Path

import pytest

from contsat import ContsatError, InputError, InputWarning
from contsat.experiments.suites import FunctionInstance, expand, instances_in
from contsat.formulas.limits import LIMITS


def cnf(variables):
    return f"p cnf {variables} 1\n{variables} 0\n".encode()


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


def pack(path, files, mode="w:gz"):
    with tarfile.open(path, mode) as tar:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                entry.type, entry.linkname = content
                tar.addfile(entry)
            else:
                entry.size = len(content)
                tar.addfile(entry, io.BytesIO(content))


def described(*suites):
    return [(each.suite, each.name, each.read().variables) for each in expand(suites)]


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CONTSAT_CACHE", str(tmp_path / "cache"))


@pytest.mark.parametrize(
    "words",
    [
        ["uf"],
        ["./uf/"],
        ["uf/../uf/."],
        ["uf/*"],
        ["uf/**"],
        ["**/*.cnf"],
        ["uf/README", "uf/uf-10.cnf", "uf/uf-2.cnf"],
        ["uf", "uf/uf-2.cnf"],
    ],
)
def test_every_spelling_gives_the_same_instances(words):
    write({"uf/uf-10.cnf": cnf(10), "uf/uf-2.cnf": cnf(2), "uf/README": b"Hello"})
    assert described(*words) == [("uf", "uf-2.cnf", 2), ("uf", "uf-10.cnf", 10)]


def test_a_folder_is_searched_in_depth_and_without_clutter():
    write({"s/x/B.CNF": cnf(2), "s/a.cnf.gz": gzip.compress(cnf(1))})
    write(dict.fromkeys(["s/._a.cnf", "s/.git/c.cnf", "s/README.cnf", "s/notes.txt"], b"?"))
    pack("s/inner.tgz", {"c.cnf": cnf(3)})
    os.symlink("..", "s/x/loop")
    os.mkfifo("s/pipe.cnf")
    assert described("s") == [("s", "a.cnf.gz", 1), ("s", "B.CNF", 2), ("inner", "c.cnf", 3)]


def test_an_existing_path_wins_over_a_glob_and_a_set():
    write({"s/a[1].cnf": cnf(1), "s/a1.cnf": cnf(2), "yao/y.cnf": cnf(3)})
    assert described("s/a[1].cnf", "yao") == [("s", "a[1].cnf", 1), ("yao", "y.cnf", 3)]
    assert len(expand(["functions:yao"])) == 23


@pytest.mark.parametrize(
    ("name", "mode"), [("t.tar", "w"), ("t.TAR.GZ", "w:gz"), ("t.tar.xz", "w:xz"), ("t.tgz", "w")]
)
def test_an_archive_gives_its_plain_members_and_is_not_unpacked(name, mode):
    files = {"./d/u-10.cnf": cnf(10), "../u-2.cnf.gz": gzip.compress(cnf(2)), "d/._u.cnf": b"?"}
    files["soft.cnf"] = (tarfile.SYMTYPE, "d/u-10.cnf")
    files["hard.cnf"] = (tarfile.LNKTYPE, "./d/u-10.cnf")
    files["device.cnf"] = (tarfile.CHRTYPE, "")
    pack(name, files, mode)
    assert described(name) == [("t", "u-2.cnf.gz", 2), ("t", "u-10.cnf", 10)]
    assert os.listdir() == [name]


def test_a_member_of_many_chunks_is_read_whole():
    pack("t.tgz", {"big.cnf": b"p cnf 2 100000\n" + b"1 -2 0\n" * 100_000})
    assert len(expand(["t.tgz"])[0].read().literals) == 200_000


def test_all_members_are_read_in_one_pass(monkeypatch):
    pack("t.tgz", {f"{i}.cnf": cnf(i) for i in range(50, 0, -1)})
    instances, opened, usual = expand(["t.tgz"]), [], tarfile.open
    monkeypatch.setattr(tarfile, "open", lambda path: opened.append(path) or usual(path))
    assert [each.read().variables for each in instances] == list(range(1, 51))
    assert len(opened) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda tar: tar[:1024],
        lambda tar: tar[:1540],
        lambda tar: tar[:1024] + b"?" + tar[1025:],
        lambda tar: gzip.compress(tar)[:-4],
        lambda tar: gzip.compress(tar)[:-8] + bytes(8),
        lambda tar: b"<html>",
    ],
)
def test_a_damaged_archive_is_refused(damage):
    pack("t.tar", {"a.cnf": cnf(1), "b.cnf": cnf(2)}, "w")
    listed = expand(["t.tar"])
    write({"t.tar": damage(Path("t.tar").read_bytes())})
    with pytest.raises(InputError, match=r"t\.tar: .*damaged"):
        expand(["t.tar"])
    with pytest.raises(InputError, match=r"t\.tar/b\.cnf: .*damaged"):
        listed[1].read()


def test_an_archive_past_the_limit_is_refused(monkeypatch):
    pack("t.tgz", {"a.cnf": bytes(20_000)})
    monkeypatch.setitem(LIMITS, "bytes of unpacked input", 19_999)
    with pytest.raises(InputError, match="past the limit of 19,999"):
        expand(["t.tgz"])


@pytest.mark.parametrize("suite", ["t", "t.tgz"])
def test_a_bad_formula_fails_only_when_read(suite):
    files = {"t/short.cnf": b"p cnf 1 2\n1 0\n"}
    write(files)
    pack("t.tgz", files)
    (instance,) = expand([suite])
    with pytest.raises(InputError, match=r"t/short\.cnf"):
        instance.read()
    with pytest.warns(InputWarning):
        assert expand([suite], relaxed=True)[0].read().variables == 1


def test_a_satlib_name_needs_fetching():
    with pytest.raises(ContsatError, match="run 'contsat fetch qg'"):
        expand(["qg"])
    os.makedirs("cache/satlib")
    pack("cache/satlib/qg.tar.gz", {"qg1.cnf": cnf(1)})
    assert described("QG", "cache/satlib/qg.tar.gz") == [("qg", "qg1.cnf", 1)]


@pytest.mark.parametrize("words", [[], [""], ["missing"], ["empty"], ["*.cnf"], ["a\0b"]])
def test_nothing_to_run_says_what_can_be_given(words):
    os.mkdir("empty")
    with pytest.raises(ContsatError, match="give a CNF file, a folder"):
        expand(words)


def test_the_sets_have_their_sizes():
    sizes = {"yao": 23, "gbmo": 7, "kgmo": 23, "hgslf": 21, "qgsa": 7, "ae": 8}
    sizes |= {"constrained": 8, "clusters": 3}
    assert {name: len(expand([name])) for name in sizes} == sizes


def test_dimension_and_shift_apply_where_they_can():
    instances = expand(["hgslf", "F9", "booth"], dim=5, shift=True)
    assert pickle.loads(pickle.dumps(instances)) == instances
    assert instances[0] == FunctionInstance("hgslf", "sphere-5d-shifted", "sphere", 5, True)
    assert instances[13] == FunctionInstance("hgslf", "g1-3d", "g1", 3, False)
    assert [each.name for each in instances[-2:]] == ["rastrigin-5d-shifted", "booth-2d-shifted"]


@pytest.mark.parametrize(
    ("suite", "options", "cause"),
    [
        ("g1", {"shift": True}, "g1 cannot be shifted"),
        ("clusters", {"dim": 10}, "in steps of 3, not 10"),
        ("functions:none", {}, "yao, gbmo"),
    ],
)
def test_impossible_functions_are_refused(suite, options, cause):
    with pytest.raises(ContsatError, match=cause):
        expand([suite], **options)


def test_a_real_satlib_archive(satlib):
    expected = [("flat30-60", f"flat30-{i}.cnf", 90) for i in range(1, 101)]
    assert described(str(satlib / "archives/flat30-60.tar.gz")) == expected


def first_two(suites):
    return [(each.suite, each.name) for each in instances_in(suites, limit=2, maxsat=False)]


@pytest.mark.parametrize("suite", ["uf", "uf/*.cnf", "uf.tgz"])
def test_a_limit_takes_the_first_files_of_each_suite_in_natural_order(suite):
    files = {f"uf/uf-0{number}.cnf": cnf(1) for number in (10, 2, 100, 1)}
    write(files | {"few/a.cnf": cnf(1)})
    pack("uf.tgz", files)
    assert first_two([suite, "few"]) == [("uf", "uf-01.cnf"), ("uf", "uf-02.cnf"), ("few", "a.cnf")]


def test_a_limit_holds_for_functions_and_for_suites_that_a_dict_names():
    assert first_two("yao") == [(each.suite, each.name) for each in expand(["yao"])[:2]]
    named = {"mine": {name: [[1]] for name in "cab"}, "other": {"d": [[1]]}}
    assert first_two(named) == [("mine", "c"), ("mine", "a"), ("other", "d")]
