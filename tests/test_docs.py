import doctest
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from contsat.cli.group import contsat as command_line
from contsat.experiments import satlib

ROOT = Path(__file__).parent.parent
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
# The commands whose options have a page of their own.
HOMES = {"minimize": "minimize", "fetch": "suites", "experiment": "experiments", "report": "report"}
HOMES["tune"] = "tuning"


def read(page):
    return page.read_text("utf-8")


def examples(page):
    """The Python blocks and the command lines in order, each as its language and its text."""
    text = read(page).replace("\\\n", "")
    shown = r"```python\n(?s:.*?)```|```sh\n(?s:.*?)```|^    .*"
    for block in re.findall(shown, text, re.MULTILINE):
        if block.startswith("```python"):
            yield "python", block.removeprefix("```python").removesuffix("```")
        else:
            for line in re.findall(r"(?:^ *|\.venv/bin/)(contsat .*)", block, re.MULTILINE):
                yield "shell", line


def needs_more(word):
    """Than the repository: SATLIB, other files, a cluster or another solver."""
    return word in satlib.PATHS or bool(re.search(r"external:|--cluster|\$", word))


def run_pipeline(line, unmade):
    """One that cannot run here is only parsed, and the results that it would write are `unmade`."""
    output = None
    for command in line.split(" | "):
        name, *words = shlex.split(command, comments=True)[1:]
        if any(needs_more(word) or word in unmade for word in words):
            settings = command_line.context_settings
            command_line.commands[name].make_context(name, list(words), **settings)
            unmade.update(word for word in words if word.endswith(".jsonl"))
        else:
            outcome = CliRunner().invoke(command_line, [name, *words], input=output)
            assert outcome.exit_code in (0, 10, 20, 30), (line, outcome.output)
            output = outcome.stdout


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_a_page_can_be_followed_from_top_to_bottom(page, tmp_path, monkeypatch):
    for folder in ("instances", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names, unmade = {}, set()
    for language, example in examples(page):
        if language == "python":
            exec(example, names)
        else:
            run_pipeline(example, unmade)
    promised = re.findall(r"`((?:tables|figures)/[\w-]+\.\w+)`", read(page))
    assert [file for file in promised if not Path(file).is_file()] == []


def test_the_examples_are_found():
    assert [language for language, _ in examples(README)][:6] == [*["shell"] * 5, "python"]
    assert sum(len(list(examples(page))) for page in PAGES) > 50


def test_the_scripts_shown_exist_and_no_command_is_cut_short():
    text = "".join(map(read, PAGES)).replace("\\\n", "")
    scripts = re.findall(r"python ((?:scripts|examples)/[\w/]+\.py)", text)
    assert scripts
    assert [script for script in scripts if not (ROOT / script).is_file()] == []
    assert re.findall(r"^    (?:contsat|python) .*\.\.\..*", text, re.MULTILINE) == []


def flags(command):
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from parameter.opts
    for below in getattr(command, "commands", {}).values():
        yield from flags(below)


@pytest.mark.parametrize("name", command_line.commands)
def test_the_manual_names_every_option(name):
    text = read(DOCS / f"{HOMES.get(name, 'command-line')}.md")
    assert f"contsat {name}" in text
    assert set(flags(command_line.commands[name])) - set(re.findall(r"--?[\w-]+", text)) == set()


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


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", read(README), re.MULTILINE)
    assert sorted(ROOT / link for link in listed) == sorted(DOCS.glob("*.md"))


def test_the_architecture_names_every_part():
    parts = {path.name for path in (ROOT / "contsat").glob("[a-z]*")} - {"py.typed"}
    assert parts - set(re.findall(r"`([\w.]+)/?`", read(DOCS / "architecture.md"))) == set()


WITH_EXAMPLES = [
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for file in sorted((ROOT / "contsat").rglob("*.py"))
    if ">>> " in read(file)
]


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring_examples_hold(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert failed == 0 < attempted
