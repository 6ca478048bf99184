"""AutoSegmenter's states on the development sets that have true ones."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.auto_recordings import shipped_fits
from benchmarks.measuring import Row, no_data, prepared, row, timed
from kcsr.metrics import ami

SETS = ["gaze", "hapt", "mocap", "tssb"]
PUBLISHED = Path(__file__).resolve().parents[1] / "results" / "published" / "compare" / "scores.csv"
GAIN = 0.05  # in mean AMI, over giving each segment its own state


def measure(data_folder: Path) -> Iterator[Row]:
    if absent := [name for name in SETS if not prepared(data_folder, name)]:
        yield no_data("Auto's states", absent[0])
        return
    series = pd.DataFrame([one for name in SETS for one in _measured(data_folder, name)])
    sets = series.groupby("set")[["found", "own"]].mean()
    peers = pd.read_csv(PUBLISHED, usecols=["dataset", "method", "count", "ami"])
    sets["clap"] = (
        peers.query("method == 'CLaP' and count == 'unknown'").groupby("dataset").ami.mean()
    )
    for name, (found, own, clap) in sets.iterrows():
        yield from _beside(name, found, own, clap)
    found, own, clap = sets.mean(skipna=False)
    yield from _beside("Mean of the sets", found, own, clap, at_least=round(clap, 3))
    yield row("Mean gain over a state for each segment", found - own, "AMI", at_least=GAIN)
    share = series["states_seconds"].sum() / series["other_seconds"].sum()
    yield row("Time of the states over that of the fit", share, "×", at_most=1)


def _beside(
    name: str, found: float, own: float, clap: float, at_least: float | None = None
) -> Iterator[Row]:
    yield row(name, found, "AMI", case="Auto's states, in-sample", at_least=at_least)
    yield row(name, own, "AMI", case="a state for each segment")
    yield row(name, clap, "AMI", case="CLaP")


def _measured(data_folder: Path, name: str) -> Iterator[dict[str, str | float]]:
    for series, model, seconds in shipped_fits(data_folder, name):
        assert series.states is not None
        states_seconds, _ = timed(partial(getattr, model, "states_"))  # its first reading
        yield {
            "set": name,
            "found": ami(series.states, model.states_),
            "own": ami(series.states, model.labels_),
            "states_seconds": states_seconds,
            "other_seconds": seconds,
        }
