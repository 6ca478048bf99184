"""A labelled recording's segments, stretched to the length: what position alone predicts."""

import numpy as np

from kcsr.harness import Recording

from ._learning import Answer, covering

NAME = "CopiedCuts"
BENCHMARKS = ["learn"]
CONTIGUOUS = True
FINDS_COUNT = True


def learn(recordings: list[Recording]) -> Recording:
    """The one whose cuts suit all of them best."""

    def merit(model: Recording) -> float:
        return sum(covering(one, _starts(model, len(one.features))[0][1:]) for one in recordings)

    return max(recordings, key=merit)


def segment(X: np.ndarray, learnt: Recording) -> Answer:
    starts, kept = _starts(learnt, len(X))
    return starts[1:] if learnt.states is None else (starts[1:], np.array(learnt.states)[kept])


def _starts(model: Recording, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Among n samples, and which segments are still long enough to hold one."""
    edges = np.array([0, *model.change_points[0], len(model.features)]) * n // len(model.features)
    kept = np.flatnonzero(np.diff(edges))
    return edges[kept], kept
