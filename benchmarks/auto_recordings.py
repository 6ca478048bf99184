"""AutoSegmenter on the development half and on the paper's data."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.measuring import Row, no_data, prepared, row, timed
from kcsr import AutoSegmenter
from kcsr._auto.finding.network import WEIGHTS, Weights, load_weights
from kcsr._core.segments import change_points_from
from kcsr.harness._store.prepared import load_features, load_manifest, load_truths
from kcsr.metrics import accuracy, change_point_covering

DEVELOPMENT = ["tssb", "tcpd", "mocap", "rtt", "hapt", "gaze"]
LEFT_OUT = Path(__file__).resolve().parents[1] / "training" / "left_out"
# Mean covering with the count unknown, and given.
TARGET = (0.79, 0.82)
# What db4bc47 reached, less 0.01.
TSSB_TARGET = (0.863, 0.937)
LEAST_ACC = {
    **{"circles": 0.99, "weizmann": 0.971, "gsc": 0.752},
    **{"mnist": 0.99, "acceleration": 0.81, "digits": 0.985},
}
MISSING = 0.05  # of the values, at random
BANDS = [0.1, 0.5, 0.9, 1.0]  # of probability
NEAR = 0.02  # of the length, and at least 2 samples: so near a true cut, a cut is true


class Series(NamedTuple):
    values: np.ndarray
    truths: list[np.ndarray]
    n_segments: int
    states: np.ndarray | None  # of each sample


def measure(data_folder: Path) -> Iterator[Row]:
    if absent := [name for name in DEVELOPMENT if not prepared(data_folder, name)]:
        yield no_data("Auto on the development half", absent[0])
    else:
        yield from _development(data_folder)
        yield from _with_holes(data_folder)
        yield from _with_more_data(data_folder)
    for name, least in LEAST_ACC.items():
        if sequences := prepared(data_folder, name):
            scores = [
                accuracy(labels, AutoSegmenter(len(change_points_from(labels)) + 1).fit_predict(X))
                for X, labels in sequences
            ]
            yield row(f"The paper's {name}", np.mean(scores), "ACC", at_least=least)
        else:
            yield no_data(f"Auto on {name}", name)


def development_series(data_folder: Path, name: str) -> list[Series]:
    found = []
    for index, about in enumerate(load_manifest(data_folder / name)["sequences"]):
        X, truths = load_features(data_folder / name, index), load_truths(data_folder / name, index)
        lengths = np.diff([0, *truths[0], len(X)])
        states = np.repeat(about["states"], lengths) if about.get("states") else None
        found.append(Series(X, truths, about["n_stretches"], states))
    return found


@cache
def shipped_fits(data_folder: Path, name: str) -> list[tuple[Series, AutoSegmenter, float]]:
    """Each series with the default's fit, and the seconds that it took."""
    fits = [
        (one, *timed(partial(AutoSegmenter().fit, one.values)))
        for one in development_series(data_folder, name)
    ]
    return [(series, model, seconds) for series, seconds, model in fits]


def unseeing(name: str) -> type[AutoSegmenter]:
    """With weights that were never trained on the set: a fold's, or else the shipped ones."""
    folds = (path for path in LEFT_OUT.glob("*.npz") if name in path.stem.split("+"))
    weights = load_weights(next(folds, WEIGHTS))

    class Unseeing(AutoSegmenter):
        def _weights(self) -> Weights:
            return weights

    return Unseeing


def _development(data_folder: Path) -> Iterator[Row]:
    sets = {name: development_series(data_folder, name) for name in DEVELOPMENT}
    coverings, bets = {}, list[tuple[float, float]]()
    for name, own in sets.items():
        estimator, scores = unseeing(name), []
        for index, series in enumerate(own):
            # Lowering the threshold only adds cuts, so one fit gives both answers.
            model = estimator(threshold=BANDS[0]).fit(series.values)
            size = len(series.values) / series.n_segments * (2, 0.5)[index % 2]
            answers = [
                model.change_points_[model.probabilities_ >= 0.5],
                estimator(series.n_segments).fit(series.values).change_points_,
                estimator(typical_size=size).fit(series.values).change_points_,
            ]
            scores.append([_covering(series, cuts) for cuts in answers])
            bets += zip(model.probabilities_, _hits(series, model), strict=True)
        coverings[name] = np.mean(scores, axis=0)
    tasks = ["count unknown", "count given", "typical_size off by a factor of two"]
    means = np.mean(list(coverings.values()), axis=0)
    for task, mean, target in zip(tasks, means, (*TARGET, None), strict=True):
        yield row("Development half, left out", mean, "covering", case=task, at_least=target)
    for name, own_means in coverings.items():
        targets = TSSB_TARGET if name == "tssb" else ()
        for task, mean, target in zip_longest(tasks, own_means, targets):
            yield row(f"{name}, left out", mean, "covering", case=str(task), at_least=target)
    yield from _calibration(*np.transpose(bets))


def _covering(series: Series, cuts: np.ndarray) -> float:
    return change_point_covering(series.truths, cuts, len(series.values))


def _cuts(X: np.ndarray) -> np.ndarray:
    return AutoSegmenter().fit(X).change_points_


def _shipped_covering(data_folder: Path, name: str) -> float:
    fits = shipped_fits(data_folder, name)
    return float(np.mean([_covering(series, model.change_points_) for series, model, _ in fits]))


def _with_holes(data_folder: Path) -> Iterator[Row]:
    rng, losses = np.random.default_rng(0), []
    for name in DEVELOPMENT:
        scores = []
        for series in development_series(data_folder, name):
            is_missing = rng.random(series.values.shape) < MISSING
            scores.append(_covering(series, _cuts(np.where(is_missing, np.nan, series.values))))
        losses.append(_shipped_covering(data_folder, name) - np.mean(scores))
    check = f"Covering lost on the development half with {MISSING:.0%} missing, in-sample"
    yield row(check, np.mean(losses), "", at_most=0.01)


def _with_more_data(data_folder: Path) -> Iterator[Row]:
    stays = []
    for series, model, _ in (
        fit for name in DEVELOPMENT for fit in shipped_fits(data_folder, name)
    ):
        if len(earlier := _cuts(series.values[: round(len(series.values) / 1.01)])):
            distances = np.abs(earlier[:, None] - model.change_points_).min(axis=1, initial=2)
            stays.append(distances <= 1)
    check = "When 1% is appended to a recording of the development half"
    yield row(f"{check}: cuts that stay", 100 * np.concatenate(stays).mean(), "%")
    yield row(f"{check}: all its cuts stay", 100 * np.mean(list(map(all, stays))), "%", at_least=75)


def _hits(series: Series, model: AutoSegmenter) -> np.ndarray:
    """For each cut, the share of annotators who have one near it that no likelier cut has taken."""
    hits = np.zeros(len(model.change_points_))
    for truth in series.truths:
        free = truth.tolist()
        for index in np.argsort(-model.probabilities_, kind="stable"):
            distances = np.abs(free - model.change_points_[index])
            if free and distances.min() <= max(2, NEAR * len(series.values)):
                del free[distances.argmin()]
                hits[index] += 1
    return hits / len(series.truths)


def _calibration(probabilities: np.ndarray, hits: np.ndarray) -> Iterator[Row]:
    band = np.digitize(probabilities, BANDS[1:-1])
    for index in np.unique(band):
        cuts = f"{(band == index).sum()} cuts of probability {BANDS[index]} to {BANDS[index + 1]}"
        yield row(f"True, of {cuts}, left out", 100 * hits[band == index].mean(), "%")
