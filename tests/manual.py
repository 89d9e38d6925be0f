"""The manual's pages, the examples on them, and a reader who types those in."""

import io
import re
import shlex
import socket
import subprocess
import sys
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner

from contsat.cli.group import contsat as command_line

ROOT = Path(__file__).parent.parent
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
EXAMPLE = re.compile(
    r"^```(python|sh)\n(.*?)^```\n(?:\n(<!-- the numbers vary -->\n)?```text\n(.*?)^```$)?",
    re.MULTILINE | re.DOTALL,
)
# The scripts have a test of their own, and .ci/run uses the other three.
RUN_ELSEWHERE = ("python scripts/", "pip install", "pytest", "zensical")


class Example(NamedTuple):
    language: str
    code: str
    numbers_vary: str
    output: str


def read(page):
    return page.read_text("utf-8")


def examples(page):
    return [Example(*found) for found in EXAMPLE.findall(read(page))]


def is_shown(printed, shown, numbers_vary=False):
    """A line `...` stands for any lines."""

    def lines(text):
        text = re.sub(r"(?m)^c seconds .*", "c seconds", text)
        if numbers_vary:
            text = re.sub(r" +", " ", re.sub(r"-?\d[\d.,]*|--+", "#", text))
        return [line.rstrip() + "\n" for line in text.splitlines()]

    pattern = "".join("(?:.*\n)*" if line == "...\n" else re.escape(line) for line in lines(shown))
    return re.fullmatch(pattern, "".join(lines(printed))) is not None


class Reader(ExitStack):
    """Keeps Python's names from one example to the next, and ends any background commands."""

    def __init__(self):
        super().__init__()
        self._names = {}
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = str(free.getsockname()[1])

    def follow(self, example):
        """What the example prints."""
        if example.language == "python":
            with redirect_stdout(io.TextIOWrapper(io.BytesIO(), write_through=True)) as printed:
                exec(example.code, self._names)
            return printed.buffer.getvalue().decode()
        lines = example.code.replace("\\\n", "").replace("8786", self._port).splitlines()
        # The README's two commands begin by installing what these tests already run in.
        return "".join(self._type(line.rpartition(".venv/bin/")[2]) for line in lines)

    def _type(self, line):
        if line.startswith(RUN_ELSEWHERE):
            return ""
        if line.endswith(" &"):
            child = subprocess.Popen([sys.executable, "-m", *shlex.split(line)[:-1]])
            self.enter_context(child)
            self.callback(child.terminate)
            return ""
        pipeline, _, file = line.partition(" > ")
        printed = None
        for command in pipeline.split(" | "):
            program, *words = shlex.split(command)
            assert program == "contsat", line
            outcome = CliRunner().invoke(command_line, words, input=printed)
            assert outcome.exit_code in (0, 10, 20, 30), (line, outcome.output)
            printed = outcome.stdout
        if file:
            Path(file).write_text(printed)
        return "" if file else printed
