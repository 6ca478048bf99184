"""SupervisedSegmenter with no arguments: it learns the cuts, and the states if there are any."""

import numpy as np

from kcsr import SupervisedSegmenter
from kcsr.harness import Recording

from ._learning import Answer, has_states

NAME = "Supervised"
BENCHMARKS = ["learn"]
CONTIGUOUS = True
FINDS_COUNT = True


def learn(recordings: list[Recording]) -> SupervisedSegmenter | None:
    signals, cuts = (
        [one.features for one in recordings],
        [one.change_points[0] for one in recordings],
    )
    if has_states(recordings):
        return SupervisedSegmenter().fit(signals, [one.labels for one in recordings])
    return SupervisedSegmenter().fit(signals, change_points=cuts) if any(map(len, cuts)) else None


def segment(X: np.ndarray, learnt: SupervisedSegmenter | None) -> Answer:
    if learnt is None:  # nothing changed in the labelled recordings
        return np.zeros(0, int)
    table = learnt.segments(X)
    cuts = table["start"].to_numpy()[1:]
    return (cuts, table["state"].to_numpy()) if "state" in table else cuts
