"""The solvers on the prepared data sets."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.contenders import exact, fast
from benchmarks.measuring import Row, in_fresh_process, no_data, peak_mb, prepared, row, timed
from kcsr import ExactSegmenter, FastSegmenter
from kcsr._core.segments import change_points_from
from kcsr._exact.objectives import objectives
from kcsr.metrics import accuracy

# Optima from an independent implementation, under the σ and λ of the paper's authors.
GSC_OBJECTIVE = 1013.38073
GSC_POINTS = "34 72 119 168 212 264 320 372 428 476 530 584 636 673 717 761 809 848"
MNIST_OBJECTIVE = 38666.7
OF_THE_PAPER = ("circles", "digits", "weizmann", "gsc", "mnist", "acceleration")


def measure(data_folder: Path) -> Iterator[Row]:
    for name, check in {"gsc": _gsc, "mnist": _mnist, "weizmann": _joint}.items():
        if prepared(data_folder, name):
            yield from check(data_folder)
        else:
            yield no_data(f"Checks on {name}", name)
    sets = {name: prepared(data_folder, name) for name in OF_THE_PAPER}
    yield from (no_data(f"Fast's gap on {name}", name) for name in sets if not sets[name])
    if gaps := [_gap(*sequences[0]) for sequences in sets.values() if sequences]:
        largest = f"Fast's largest gap, on the first sequences of {len(gaps)} sets of the paper"
        yield row(largest, max(gaps), "relative", at_most=1e-4)


def _gsc(data_folder: Path) -> Iterator[Row]:
    X, _ = prepared(data_folder, "gsc")[0]
    model = ExactSegmenter(19, sigma=10.0, balance=0.01).fit(X)
    yield from _known_optimum("gsc", model, GSC_OBJECTIVE, np.array(GSC_POINTS.split(), int), 1e-6)


def _mnist(data_folder: Path) -> Iterator[Row]:
    yield from in_fresh_process(_exact_on_mnist, data_folder)
    X, _ = prepared(data_folder, "mnist")[0]
    yield row("Fast on MNIST", timed(partial(fast, X, 10, 7.0), repeats=3)[0], "s", at_most=1)


def _exact_on_mnist(data_folder: Path) -> list[Row]:
    X, labels = prepared(data_folder, "mnist")[0]
    exact(X[:5000], 10, 7.0)  # loads the compiled code
    seconds, model = timed(lambda: ExactSegmenter(10, sigma=7.0).fit(X))
    return [
        row("Exact on MNIST", seconds, "s", at_most=45),
        row("Exact on MNIST, peak memory of the process", peak_mb(), "MB", at_most=1500),
        *_known_optimum("MNIST", model, MNIST_OBJECTIVE, change_points_from(labels), 2e-6),
    ]


def _known_optimum(
    name: str, model: ExactSegmenter, objective: float, points: np.ndarray, tolerance: float
) -> Iterator[Row]:
    error = abs(model.objective_ / objective - 1)
    yield row(f"Exact on {name}, objective off {objective}", error, "relative", at_most=tolerance)
    shift = int(np.abs(model.change_points_ - points).max())
    yield row(f"Exact on {name}, change points off the known ones", shift, "samples", at_most=0)


def _joint(data_folder: Path) -> Iterator[Row]:
    sequences, truths = zip(*prepared(data_folder, "weizmann")[:3], strict=True)
    labels = FastSegmenter(10).fit_predict(list(sequences))
    score = accuracy(np.concatenate(truths), np.concatenate(labels))
    yield row(f"Fast, jointly on {len(labels)} Weizmann subjects", score, "ACC", at_least=0.97)


def _gap(X: np.ndarray, labels: np.ndarray) -> float:
    best = ExactSegmenter(len(np.unique(labels))).fit(X)
    points = [fast(X, best.n_segments_, best.sigma_), best.change_points_.tolist()]
    if points[0] == points[1]:
        return 0.0
    found, least = objectives(X, points, best.sigma_)
    return found / least - 1
