"""What Auto loses when its network is made blind to one group of measures."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.auto_recordings import DEVELOPMENT, development_series, unseeing
from benchmarks.hard_signals import HARD
from benchmarks.measuring import Row, all_cores, no_data, prepared, row
from kcsr import AutoSegmenter
from kcsr._auto.finding.network import Weights, shipped_weights
from kcsr.metrics import change_point_covering

EVERY, DRAWS = 2, 5  # it takes every second series, and so many of each hard kind
# Columns of `Measures`, in the order in which `measure` joins them.
GROUPS = {
    "nothing": ("local", np.s_[:0]),
    "steps in level and spread": ("local", np.s_[:91]),
    "lines and bends": ("local", np.s_[91:131]),
    "evidence from below": ("local", np.s_[131:155]),
    "the channels' means": ("local", np.s_[155:186]),
    "kernels of shapes": ("kernels", np.s_[:54]),
    "their whitened forms": ("kernels", np.s_[54:90]),
    "nearest neighbours": ("kernels", np.s_[90:126]),
    "partitions by level and trend": ("kernels", np.s_[126:]),
}


def measure(data_folder: Path) -> Iterator[Row]:
    if absent := [name for name in DEVELOPMENT if not prepared(data_folder, name)]:
        yield no_data("The ablation", absent[0])
        return
    with all_cores() as pool:
        scores = list(pool.map(partial(_scores, data_folder), GROUPS))
    for group, (covering, share) in zip(GROUPS, scores, strict=True):
        yield row(f"Blind to {group}", covering, "covering", case="Development half, left out")
        yield row(f"Blind to {group}", share, "%", case="Hard signals right")


def _scores(data_folder: Path, group: str) -> tuple[float, float]:
    means = []
    for name in DEVELOPMENT:
        weights, scores = _blind(unseeing(name)()._weights(), group), []
        with patch.object(AutoSegmenter, "_weights", return_value=weights):
            for X, truths, *_ in development_series(data_folder, name)[::EVERY]:
                cuts = AutoSegmenter().fit(X).change_points_
                scores.append(change_point_covering(truths, cuts, len(X)))
        means.append(np.mean(scores))
    made = (make(np.random.default_rng([1, i])) for make in HARD.values() for i in range(DRAWS))
    with patch.object(AutoSegmenter, "_weights", return_value=_blind(shipped_weights(), group)):
        are_right = [one.is_solved_by(AutoSegmenter()) for one in made]
    return float(np.mean(means)), 100 * float(np.mean(are_right))


def _blind(weights: Weights, group: str) -> Weights:
    """With an infinite scale, a measure always reads as its mean in training."""
    part, columns = GROUPS[group]
    scale = weights[f"{part}.scale"].copy()
    scale[columns] = np.inf
    return {**weights, f"{part}.scale": scale}
