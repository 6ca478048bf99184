import pandas as pd
import pytest

from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options


@pytest.fixture
def read(tmp_path):
    """Save columns as CSV, and read that."""

    def run(content, names=True, **options):
        pd.DataFrame(content).to_csv(tmp_path / "a.csv", index=False, header=names)
        return read_signal(tmp_path / "a.csv", Options(**options))

    return run
