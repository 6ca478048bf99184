"""AutoSegmenter with no arguments."""

import numpy as np

from kcsr import AutoSegmenter

NAME = "Auto"
CONTIGUOUS = True
FINDS_COUNT = True
TRAINED_ON = ["tssb", "tcpd", "mocap", "gaze"]


def segment(X: np.ndarray, n_segments: int | str) -> tuple[np.ndarray, np.ndarray]:
    """The change points, and the state of each segment. Neighbours may share one."""
    model = AutoSegmenter(n_segments).fit(X)
    return model.change_points_, model.states_[np.r_[0, model.change_points_]]
