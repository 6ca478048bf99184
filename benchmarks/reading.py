"""Reading a large CSV file, against pandas.read_csv."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measuring import Row, in_fresh_process, peak_mb, row, timed
from kcsr._readers.signal import read_signal
from kcsr._readers.table import Options

N_ROWS, N_COLUMNS, REPEATS = 1_000_000, 10, 5
CLOCKS = {
    "numbers only": None,
    "ISO dates": "%Y-%m-%d %H:%M:%S",
    "other dates": "%d/%m/%Y %H:%M:%S",
}


def measure(data_folder: Path) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        for kind, spelling in CLOCKS.items():
            path = _write(Path(folder, "full.csv"), N_ROWS, spelling)
            # In turns, so that a slow spell of the machine falls on both.
            readers = [partial(_read, path), partial(pd.read_csv, path)]
            rounds = [[timed(reader)[0] for reader in readers] for _ in range(REPEATS)]
            ours, theirs = np.min(rounds, axis=0).tolist()
            yield row(f"Reading a CSV of {N_ROWS:,} × {N_COLUMNS}", ours, "s", case=kind)
            yield row("That, over pandas.read_csv", ours / theirs, "×", case=kind, at_most=2)
            if spelling:  # pandas left the dates as text
                seconds, _ = timed(read_signal(path, Options()).account)
                yield row("Working out the times and their order", seconds, "s", case=kind)

        quarter = _write(Path(folder, "quarter.csv"), N_ROWS // 4, spelling)
        line = partial(row, unit="×", case=kind)
        growth = ours / timed(partial(_read, quarter), REPEATS)[0]
        yield line("Time per row, over that of a quarter of the rows", growth / 4, at_most=1.25)
        large, small = (in_fresh_process(_added_mb, file) for file in (path, quarter))
        yield line("Memory per row, likewise", large / small / 4, at_most=1.25)
        yield line("Memory per byte of the file", 1e6 * large / path.stat().st_size)


def _write(path: Path, n_rows: int, spelling: str | None) -> Path:
    values = np.random.default_rng(0).normal(size=(n_rows, N_COLUMNS)).round(4)
    frame = pd.DataFrame(values).add_prefix("x")
    if spelling:
        frame["x0"] = pd.date_range("2024-01-01", periods=n_rows, freq="s").strftime(spelling)
    frame.to_csv(path, index=False)
    return path


def _read(path: Path) -> dict[str, str]:
    """With every check of the columns that the command makes."""
    return read_signal(path, Options()).suspicions


def _added_mb(path: Path) -> float:
    before = peak_mb()
    _read(path)
    return peak_mb() - before
