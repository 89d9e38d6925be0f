import gc
import os
import resource
import select
import signal
from contextlib import chdir, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell starts a background job with Ctrl-C ignored, and every child would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# As in the command line: numba and the collected tests are lasting objects, slow to go through.
gc.set_threshold(500_000)
# Each core has a worker already, and idle threads of the linear algebra library spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def outside_the_checkout(tmp_path_factory):
    """There a child would import the source instead of the installed copy, and compile it anew."""
    with chdir(tmp_path_factory.mktemp("start")):
        yield


@pytest.fixture(scope="session")
def satlib():
    """The folder of real SATLIB files."""
    if not os.environ.get("CONTSAT_SATLIB"):
        pytest.skip("CONTSAT_SATLIB does not name a folder of SATLIB files")
    return Path(os.environ["CONTSAT_SATLIB"])


@pytest.fixture(scope="session")
def instances():
    """The folder of the project's own generated files."""
    return Path(__file__).parent.parent / "instances"


@pytest.fixture
def within():
    """Calls a check that needs something to happen before a time limit, which it then sits out.

    A busy machine may not get that far, so a check that fails gets two longer limits.
    """

    def within(seconds, check):
        for limit in (seconds, 6 * seconds):
            with suppress(AssertionError, pytest.fail.Exception):
                return check(limit)
        return check(36 * seconds)

    return within


@pytest.fixture
def many_open_files():
    """Every descriptor opened in the test is past the 1,024 that `select` can watch."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("the system allows too few open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    yield
    for descriptor in held:
        os.close(descriptor)
    resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


@pytest.fixture
def fifo(tmp_path):
    """A named pipe. `read()` gives b"" once every process that opened it for writing has ended."""
    path = tmp_path / "fifo"
    os.mkfifo(path)
    reader = os.open(path, os.O_RDONLY | os.O_NONBLOCK)

    def read():
        assert select.select([reader], [], [], 30)[0], "nothing was written and no writer ended"
        return os.read(reader, 1)

    yield SimpleNamespace(path=path, read=read)
    os.close(reader)
