import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")

os.environ["KCSR_PROGRESS"] = "0"  # whether a fit is slow enough to show any depends on the load
# The workers fill the cores already, and threads that wait for a core slow a fit several times.
# The tests that compare numbers of threads set their own.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
MIRROR = os.environ.get("KCSR_MIRROR")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="skip what compiles or starts a process")


@pytest.hookimpl(tryfirst=True)  # else a worker of xdist runs its own loop, and never this
def pytest_runtestloop(session):
    """A slow test is known by what it does, so no list of them can go out of date."""
    if not session.config.getoption("--quick") or session.config.pluginmanager.has_plugin(
        "dsession"
    ):
        return
    from numba.core import event

    def skip(*_):
        if os.environ.get("PYTEST_CURRENT_TEST"):
            pytest.skip("compiles or starts a process")

    listener = type("Skips", (event.Listener,), {"on_start": skip, "on_end": lambda *_: None})
    event.register("numba:compiler_lock", listener())
    sys.addaudithook(lambda name, _: name in ("subprocess.Popen", "os.fork") and skip())


@pytest.fixture(scope="session")
def mirror():
    """The folder of real raw data."""
    if not MIRROR or not Path(MIRROR).is_dir():
        pytest.skip("needs the real data: set KCSR_MIRROR")
    return Path(MIRROR).resolve()
