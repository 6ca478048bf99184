"""SupervisedSegmenter: the first three series of a development set are given, the others scored."""

import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.measuring import Row, no_data, row
from kcsr import AutoSegmenter, SupervisedSegmenter
from kcsr.harness import MissingData, Recording, labels_from
from kcsr.harness._data.recordings import check_recording, read_recordings
from kcsr.harness._run.loading import load_module
from kcsr.metrics import change_point_covering

DATASETS = Path(__file__).resolve().parents[1] / "datasets"
SETS = ["hapt", "gaze", "mocap", "rtt", "sleep", "beats"]
CUTS_ALONE = ["mocap", "rtt"]  # mocap numbers its states anew in each series
LEAST_ACCURACY = {"hapt": 0.92, "sleep": 0.82, "beats": 0.88}
N_GIVEN = 3
SHORT, LONG = 100_000, 1_000_000
MOST_GROWTH = 1.5  # of the cost for each sample, from the short recording to the long one


def measure(data_folder: Path) -> Iterator[Row]:
    with threadpool_limits(1):
        model = SupervisedSegmenter().fit(*_generated(2000, seed=0))
        model.predict(_generated(2000, seed=1)[0])  # the compiled code is now loaded
        yield from _development()
        yield from _costs()


def _development() -> Iterator[Row]:
    # The prepared files number each series' states anew, so the names come from the raw ones.
    loaded = {}
    for name in SETS:
        try:
            module = load_module(DATASETS / name / "__init__.py")
            loaded[name] = list(read_recordings(module, name, {})[1])
        except MissingData:
            yield no_data("Learning on the development sets", name)
            return
    sets = pd.DataFrame({name: _scores(name, loaded[name]) for name in SETS}).T
    for name, scores in sets.iterrows():
        yield row(name, scores["covering"], "", case="Covering, in-sample")
        yield row(name, scores["auto"], "", case="Auto's")
        yield row(name, scores["own"], "", case="Its own `covering_`")
        if name not in CUTS_ALONE:
            least = LEAST_ACCURACY.get(name)
            yield row(name, scores["accuracy"], "", case="States right, in-sample", at_least=least)
        yield row(name, scores["time"], "×", case="Time to predict, over Auto's", at_most=1)
    yield row("Mean", sets["covering"].mean(), "", case="Covering, in-sample", at_least=0.82)
    yield row("Mean", sets["auto"].mean(), "", case="Auto's")
    yield row("Mean", sets["own"].mean(), "", case="Its own `covering_`")
    loss = max(0.0, (sets["auto"] - sets["covering"]).max())
    yield row("The most that it falls below Auto on a set", loss, "", at_most=0.03)


def _scores(name: str, recordings: list[Recording]) -> dict[str, float]:
    checked = list(map(check_recording, recordings))
    signals, truths = [one.features for one in checked], [one.change_points for one in checked]
    model = SupervisedSegmenter()
    if name in CUTS_ALONE:
        model.fit(signals[:N_GIVEN], change_points=[truth[0] for truth in truths[:N_GIVEN]])
    else:
        labels = [
            np.array(one.states)[labels_from(truth[0], len(one.features))]
            for one, truth in zip(recordings, truths, strict=True)
        ]
        model.fit(signals[:N_GIVEN], labels[:N_GIVEN])
    series = []
    for index, X in list(enumerate(signals))[N_GIVEN:]:
        auto_seconds, auto = _timed(partial(AutoSegmenter().fit, X))
        seconds, table = _timed(partial(model.segments, X))
        scores = {
            "covering": change_point_covering(truths[index], table["start"][1:], len(X)),
            "auto": change_point_covering(truths[index], auto.change_points_, len(X)),
        }
        if name not in CUTS_ALONE:
            scores["accuracy"] = np.mean(table["state"].repeat(table["length"]) == labels[index])
        series.append(scores | {"seconds": seconds, "auto_seconds": auto_seconds})
    means = pd.DataFrame(series).mean().to_dict()
    return means | {"own": model.covering_, "time": means["seconds"] / means["auto_seconds"]}


def _costs() -> Iterator[Row]:
    signals, labels = zip(*(_generated(20_000, seed) for seed in range(N_GIVEN)), strict=True)
    seconds, model = _timed(partial(SupervisedSegmenter().fit, signals, labels))
    yield row("Learning from three recordings of 20,000 × 6", seconds, "s", at_most=5)
    yield row("Auto alone, on those three", sum(map(_auto_seconds, signals)), "s")
    times, peaks = [], []
    for n in (SHORT, LONG):
        X, _ = _generated(n, seed=N_GIVEN)
        times.append(_timed(partial(model.predict, X))[0] / n)
        tracemalloc.start()
        model.predict(X)
        peaks.append(tracemalloc.get_traced_memory()[1] / n)
        tracemalloc.stop()
    yield row("Predicting a million samples", times[1] * LONG, "s")
    yield row("Predicting a million samples, peak memory", peaks[1] * LONG / 1e6, "MB")
    ratio = times[0] * SHORT / _auto_seconds(_generated(SHORT, seed=N_GIVEN)[0])
    yield row("Time to predict 100,000 samples, over Auto's", ratio, "×", at_most=1)
    for cost, (short, long) in {"Time": times, "Memory": peaks}.items():
        check = f"{cost} for each sample, at a million over that at 100,000"
        yield row(check, long / short, "×", at_most=MOST_GROWTH)


def _generated(n: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Four states that differ in three channels' rhythm. The others' steps mean nothing."""
    rng = np.random.default_rng(seed)
    count = n // 200 + 1
    states = np.repeat(rng.integers(1, 4, count).cumsum() % 4, rng.integers(200, 1000, count))[:n]
    rhythms = np.sin(np.outer((0.1 + 0.1 * states).cumsum(), [1, 2, 3]))
    steps = np.repeat(rng.normal(size=(count, 3)), rng.integers(200, 1000, count), axis=0)[:n]
    return np.hstack([rhythms, steps]) + rng.normal(0, 0.3, (n, 6)), states


def _auto_seconds(X: np.ndarray) -> float:
    return _timed(partial(AutoSegmenter().fit, X))[0]


def _timed(function: Callable[[], Any]) -> tuple[float, Any]:
    """Processor time, which is that of one thread however many there are."""
    start = time.process_time()
    result = function()
    return time.process_time() - start, result
