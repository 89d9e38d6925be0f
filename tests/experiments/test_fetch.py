import io
import os
import pty
import select
import signal
import socket
import subprocess
import sys
import tarfile
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from click.testing import CliRunner
from experimenting import files_of_at_most

from contsat import ContsatError
from contsat.cli.fetch import fetch
from contsat.cli.group import contsat as group
from contsat.experiments import satlib
from contsat.experiments.suites import expand


def archive(name):
    content, packed = b"p cnf 7 1\n7 0\n", io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as tar:
        entry = tarfile.TarInfo(name)
        entry.size = len(content)
        tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


ARCHIVE = archive("qg1.cnf")
QG = "/QG/QG.tar.gz"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        with suppress(ConnectionError):
            self.server.pages.get(self.path, page(b"", status=404))(self)

    def log_message(self, *_):
        pass


def page(body, length=None, status=200, then=lambda handler: None):
    def answer(handler):
        handler.send_response(status)
        if length:
            handler.send_header("Content-Length", length)
        handler.end_headers()
        handler.wfile.write(body)
        then(handler)

    return answer


def stall(handler):
    handler.server.stalled.set()
    handler.server.over.wait()


def trickle(handler):
    while not handler.server.over.wait(0.01):
        handler.wfile.write(b"?")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CONTSAT_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    return tmp_path / "satlib"


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.pages, server.asked = {QG: page(ARCHIVE, len(ARCHIVE))}, []
        server.stalled, server.over = threading.Event(), threading.Event()
        # Not even a fault in the handling of --mirror may reach the real site.
        monkeypatch.setattr(satlib, "SITE", f"{server.url}/site")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.over.set()
        server.shutdown()


def run(mirror, *words):
    # A command keeps the help option of its first context, so it gets the group's settings.
    words = [*words, "--mirror", mirror]
    return CliRunner().invoke(fetch, words, catch_exceptions=False, **group.context_settings)


@contextmanager
def stalled_process(server, stderr):
    server.pages[QG] = page(bytes(500_000), 2_000_000, then=stall)
    program = "from contsat.cli import interrupts, fetch; interrupts.watch(); fetch.fetch()"
    command = [sys.executable, "-c", program, "qg", "--mirror", server.url]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stderr=stderr, env=environment) as process:
        try:
            assert server.stalled.wait(60)
            yield process
        finally:
            process.kill()


def test_a_suite_is_fetched_once_and_can_then_be_named(server, cache):
    for _ in range(2):
        outcome = run(f"{server.url}/", "qg", "QG")
        assert (outcome.stdout, outcome.stderr) == (f"{cache / 'qg.tar.gz'}\n", "")
    assert server.asked == [QG]
    assert [file.read_bytes() for file in cache.iterdir()] == [ARCHIVE]
    assert [each.read().variables for each in expand(["qg"])] == [7]


@pytest.mark.parametrize("path", ["/QG.tar.gz", "/qg.tar.gz"])
def test_a_mirror_may_be_flat(server, cache, path):
    server.pages = {path: page(ARCHIVE)}
    run(server.url, "qg")
    assert (cache / "qg.tar.gz").read_bytes() == ARCHIVE


@pytest.mark.parametrize(
    "path", ["BMS/RTI_k3_n100_m429", "CBS/CBS_k3_n100_m449_b90", "SW-GCP/sw100-8-p0-c5"]
)
def test_a_suite_is_named_in_any_case_and_sought_in_the_sites(server, path):
    server.pages = {f"/{path}.tar.gz": page(ARCHIVE)}
    name = path.partition("/")[2]
    run(server.url, name)
    assert server.asked == list(server.pages)
    assert [each.read().variables for each in expand([name.upper()])] == [7]


def test_the_list_is_aligned(server):
    lines = run(server.url, "--list").stdout.splitlines()
    assert len({(line.index(" - "), line.rindex(" ")) for line in lines}) == 1


def test_a_damaged_copy_is_fetched_again(server, cache):
    cache.mkdir()
    (cache / "qg.tar.gz").write_bytes(ARCHIVE[:-5])
    assert "fetching it again" in run(server.url, "qg").stderr
    assert (cache / "qg.tar.gz").read_bytes() == ARCHIVE


def test_the_list_marks_what_is_fetched(server):
    run(server.url, "qg")
    rows = dict(line.split()[:2] for line in run(server.url, "--list").stdout.splitlines())
    assert (rows["qg"], rows["uf100-430"], len(rows)) == ("fetched", "-", 97)
    assert server.asked == [QG]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (page(b"<html>Sorry</html>"), "not a tar archive"),
        (page(b""), "not a tar archive"),
        (page(ARCHIVE[:50], len(ARCHIVE)), "cut short"),
        (page(ARCHIVE[:-5]), "damaged"),
        (page(archive("notes.txt")), "no .cnf file"),
        (page(b"", status=404), "HTTP 404"),
        (page(b"", status=503), "HTTP 503"),
        (page(b"", 100_001), "past the limit"),
        (page(bytes(100_001)), "past the limit"),
        (lambda handler: None, "closed connection"),
    ],
)
def test_a_bad_download_leaves_nothing(server, cache, monkeypatch, answer, cause):
    monkeypatch.setattr(satlib, "MOST_BYTES", 100_000)
    server.pages[QG] = answer
    with pytest.raises(ContsatError, match=f"^{server.url}{QG}.*{cause}"):
        run(server.url, "qg")
    assert list(cache.iterdir()) == []


@pytest.mark.parametrize("answer", [stall, page(b"?", then=stall), page(b"?", then=trickle)])
def test_a_slow_server_times_out(server, cache, answer):
    server.pages[QG] = answer
    with pytest.raises(ContsatError, match="timed out"):
        run(server.url, "qg", "--timeout=0.2")
    assert list(cache.iterdir()) == []


def test_with_no_room_the_archive_is_named_and_nothing_is_left(server, cache):
    advice = r"qg\.tar\.gz: .*make room or set CONTSAT_CACHE"
    with pytest.raises(ContsatError, match=advice), files_of_at_most(9):
        run(server.url, "qg")
    assert list(cache.iterdir()) == []


def test_a_refused_connection_names_the_address():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ContsatError, match=f"{QG}: Connection refused"):
            run(f"http://127.0.0.1:{deaf.getsockname()[1]}", "qg")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["qg", "uf100"], r"unknown suite 'uf100' \(nearest: uf100-430\); .*--list"),
        (["CBS"], r"\(nearest: (cbs\w+, ){4}cbs\w+\); "),
        (["logistic5"], "nearest: logistics"),
        (["?"], r"^unknown suite '\?'; 'contsat fetch --list' shows them all$"),
        ([], "name a suite"),
        (["qg", "--timeout=0"], "more than 0"),
        (["qg", "--timeout=nan"], "more than 0"),
    ],
)
def test_a_wrong_request_downloads_nothing(server, words, cause):
    with pytest.raises(ContsatError, match=cause):
        run(server.url, *words)
    assert server.asked == []


def test_a_mirror_must_be_a_web_address(server):
    for mirror in ["", server.url.removeprefix("http://")]:
        with pytest.raises(ContsatError, match="a mirror is an address"):
            run(mirror, "qg")
    assert server.asked == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing(server, cache, number):
    with stalled_process(server, subprocess.PIPE) as process:
        assert len(list(cache.iterdir())) == 1
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read()) == (128 + number, b"")
    assert list(cache.iterdir()) == []


def test_a_terminal_shows_progress(server):
    screen, terminal = pty.openpty()
    shown = b""
    with open(screen, "rb", 0) as screen, open(terminal), stalled_process(server, terminal):
        while b"0.50 of 2.00 MB" not in shown and select.select([screen], [], [], 120)[0]:
            shown += screen.read(4096)
    assert b"0.50 of 2.00 MB" in shown
