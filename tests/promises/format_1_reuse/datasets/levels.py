"""Generated steps of level."""

import numpy as np

from kcsr.harness import Recording

BENCHMARKS = ["compare"]


def load(files):
    for n, annotations in [(30, [12]), (40, [[20], [10, 20]]), (60, [15])]:
        level = np.arange(n) >= np.hstack(annotations)[0]
        yield Recording(f"n{n}", level + np.arange(n) % 3 / 8, change_points=annotations)
