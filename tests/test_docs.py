import doctest
import glob
import os
import re
import runpy
import shlex
import shutil
import tarfile
import tomllib
from importlib import import_module
from pathlib import Path

import click
import pytest
from manual import DOCS, PAGES, README, ROOT, Reader, examples, is_shown, read

import contsat
from contsat.cli.group import contsat as command_line
from contsat.experiments import satlib

# The commands whose options are on another page than command-line.md.
HOMES = dict.fromkeys(["fetch", "experiment", "tune"], "experiments")
HOMES |= {"minimize": "minimize", "report": "report"}
TEXT = "".join(map(read, PAGES)).replace("\\\n", "")
PROGRAMS = sorted(set(re.findall(r"python ((?:scripts|examples)/[^`\n]+)", TEXT)))


@pytest.fixture
def stand_ins(tmp_path_factory, monkeypatch, instances):
    """Fetched suites of one small formula each, and external solvers that give up."""
    folder = tmp_path_factory.mktemp("stand-ins")
    monkeypatch.setenv("CONTSAT_CACHE", str(folder))
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
    for suite in " ".join(re.findall(r"^contsat fetch (.*)", TEXT, re.MULTILINE)).split():
        satlib.cached(suite).parent.mkdir(exist_ok=True)
        with tarfile.open(satlib.cached(suite), "w:gz") as archive:
            archive.add(instances / "uf20-91.cnf", f"{suite}.cnf")
    for solver in re.findall(r"'external:(\w+)", TEXT):
        (folder / solver).write_text("#!/bin/sh\necho s UNKNOWN\n")
        (folder / solver).chmod(0o755)


@pytest.mark.usefixtures("stand_ins")
@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda p: p.name)
def test_a_page_can_be_followed_and_prints_what_it_shows(page, tmp_path, monkeypatch):
    if page.parent.name != "tutorials" and page.name != "index.md":  # These need no clone.
        for folder in ("instances", "examples"):
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    with Reader() as reader:
        for example in examples(page):
            printed = reader.follow(example)
            if example.output:
                assert is_shown(printed, example.output, example.numbers_vary), printed
    promised = re.findall(r"`((?:tables|figures)/[\w-]+\.\w+)`", read(page))
    assert [file for file in promised if not Path(file).is_file()] == []


def test_the_examples_are_found():
    assert [example.language for example in examples(README)] == [*["sh"] * 4, "python"]
    found = [example for page in PAGES for example in examples(page)]
    assert len(found) == len(re.findall(r"^```(?:sh|python)$", TEXT, re.MULTILINE)) > 50
    assert sum(bool(example.output) for example in found) > 50
    assert [example for example in found if example.output == "...\n"] == []
    assert re.findall(r"^ +(?:contsat|python) .*", TEXT, re.MULTILINE) == []


@pytest.mark.parametrize(
    ("shown", "numbers_vary", "fits"),
    [
        ("c seconds 9\no 12\ns SAT", False, True),
        ("...\ns SAT", False, True),
        ("s SAT", False, False),
        ("...\no 13\ns SAT", False, False),
        ("...\no 13\ns SAT", True, True),
        ("...\no 13\ns UNSAT", True, False),
    ],
)
def test_shown_output_is_compared(shown, numbers_vary, fits):
    assert is_shown("c seconds 0.1\no 12\ns SAT\n", shown, numbers_vary) == fits


@pytest.mark.parametrize("line", PROGRAMS)
def test_a_program_shown_exists_and_takes_its_arguments(line, monkeypatch, tmp_path, instances):
    shutil.copytree(instances, tmp_path / "logistics")
    monkeypatch.chdir(tmp_path)
    program, *words = shlex.split(line.replace("$CONTSAT_SATLIB", "."))
    assert (ROOT / program).is_file()
    if not words:
        return
    monkeypatch.syspath_prepend((ROOT / program).parent)
    names = runpy.run_path(str(ROOT / program))
    if "main" in names:
        parsed = []
        monkeypatch.setattr(click.Command, "invoke", lambda _, context: parsed.append(context))
        words = [each for word in words for each in glob.glob(word) or [word]]
        names["main"](words, standalone_mode=False)
        assert parsed
    else:
        assert all(callable(names[word]) for word in words)


def flags(command):
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from parameter.opts
    for below in getattr(command, "commands", {}).values():
        yield from flags(below)


@pytest.mark.parametrize("name", command_line.commands)
def test_the_manual_names_every_option(name):
    text = read(DOCS / "reference" / f"{HOMES.get(name, 'command-line')}.md")
    assert f"contsat {name}" in text
    assert set(flags(command_line.commands[name])) - set(re.findall(r"--?[\w-]+", text)) == set()


def test_the_manual_names_the_whole_public_interface():
    rows = re.findall(r"^\|.*", read(DOCS / "reference" / "api.md"), re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", "".join(rows))) == sorted(contsat.__all__)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page).lower(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("contents", [README, DOCS / "index.md"], ids=lambda p: p.name)
def test_the_contents_lead_to_every_page(contents):
    links = re.findall(r"\]\(([^)#]+\.md)", read(contents))
    pages = {*DOCS.glob("*.md"), *DOCS.glob("*/*.md")} - {contents}
    assert {contents.parent / link for link in links} >= pages


def test_the_site_has_every_page_in_its_navigation():
    navigation = tomllib.loads(read(ROOT / "zensical.toml"))["project"]["nav"]
    listed = re.findall(r"[\w/-]+\.md", str(navigation))
    assert sorted(DOCS / file for file in listed) == sorted(DOCS.rglob("*.md"))


def test_the_readme_repeats_only_figures_that_the_results_have():
    results = read(DOCS / "results" / "performance.md")
    rows = re.findall(r"\| (\w+) \| ([\d.]+) \| ([\d.]+ to [\d.]+) \|$", read(README), re.MULTILINE)
    assert len(rows) > 3
    for peer, ratio, interval in rows:
        assert re.search(rf"s\) \| {re.escape(f'{ratio} ({interval})')} \|.*\| {peer} \|", results)


def test_the_contributors_page_names_every_part_and_script():
    page = read(DOCS / "contributing.md")
    parts = {path.name for path in (ROOT / "contsat").glob("[a-z]*")} - {"py.typed"}
    assert parts - set(re.findall(r"`([\w.]+)/?`", page)) == set()
    scripts = [*ROOT.glob("scripts/benchmarks/*.py"), *ROOT.glob("scripts/tuning/*.py")]
    assert [script.name for script in scripts if f"{script.name}`" not in page] == []


WITH_EXAMPLES = [
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for file in sorted((ROOT / "contsat").rglob("*.py"))
    if ">>> " in read(file)
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring_examples_hold(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert failed == 0 < attempted
