"""AutoSegmenter's states on the development sets that have true ones."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.auto_recordings import shipped_fits
from benchmarks.measuring import Row, no_data, prepared, row, timed
from kcsr._auto.blocks import Signal
from kcsr._auto.states import find_states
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
    found, own, clap = sets.mean(skipna=False)
    check = "States, mean of the sets, in-sample"
    yield row(check, found, "AMI", case="against CLaP", at_least=round(clap, 3))
    yield row(check, found - own, "AMI", case="gain over a state for each segment", at_least=GAIN)
    for name, (found, own, clap) in sets.iterrows():
        case = f"a state for each segment {own:.3f}, CLaP {clap:.3f}"
        yield row(f"States of {name}, in-sample", found, "AMI", case=case)
    share = series["states_seconds"].sum() / series["other_seconds"].sum()
    yield row("Time of the states over the rest of the fit", share, "×", at_most=1)


def _measured(data_folder: Path, name: str) -> Iterator[dict[str, str | float]]:
    for series, model, seconds in shipped_fits(data_folder, name):
        assert series.states is not None
        signal = Signal(series.values, seed=0)
        states_seconds, _ = timed(partial(find_states, signal, model.change_points_, None))
        yield {
            "set": name,
            "found": ami(series.states, model.states_),
            "own": ami(series.states, model.labels_),
            "states_seconds": states_seconds,
            "other_seconds": seconds - states_seconds,
        }
