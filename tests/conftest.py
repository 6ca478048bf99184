import os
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


@pytest.fixture(scope="session")
def mirror():
    """The folder of real raw data."""
    if not MIRROR or not Path(MIRROR).is_dir():
        pytest.skip("needs the real data: set KCSR_MIRROR")
    return Path(MIRROR).resolve()
