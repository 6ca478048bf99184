"""StreamSegmenter with no arguments."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from kcsr import StreamSegmenter

NAME = "Stream"
TRAINED_ON = ["tssb", "tcpd", "mocap", "gaze"]
AT_ONCE = 4  # it looks only after every fourth sample, so that delays nothing


def watch(samples: Iterator[np.ndarray]) -> Iterator[int]:
    stream = StreamSegmenter()
    while chunk := list(islice(samples, AT_ONCE)):
        if len(changes := stream.update(np.array(chunk))):
            yield from changes["position"]
