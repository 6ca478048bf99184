"""The number of segments, by the slope heuristic.

The penalty has the shape of Lebarbier (2005), as in the kernel change-point method of Arlot,
Celisse and Harchaoui (2019). Counts far above the true one only fit noise, so the objective
falls along the penalty's shape there; twice that slope is the penalty's weight.
"""

import math

import numpy as np

NOISE_FROM = 0.6  # counts above this share of the largest are taken to fit noise only
FEWEST_FOR_CALIBRATION = 50


def calibration_count(n_samples: int, max_segments: int) -> int:
    """How many counts to solve for. Segments of one or two samples no longer follow the shape."""
    wanted = max(FEWEST_FOR_CALIBRATION, math.ceil(max_segments / NOISE_FROM))
    return min(wanted, max(n_samples // 3, 4), n_samples)


def choose_count(objectives: np.ndarray, calibration: np.ndarray, n_samples: int) -> int:
    """Both arrays hold the objective of 1, 2, ... segments; `calibration` under no constraint."""
    if len(calibration) == 1:
        return 1
    counts = np.arange(1, len(calibration) + 1)
    shape = counts * (2 * np.log(n_samples / counts) + 5)
    tail = slice(min(int(NOISE_FROM * len(counts)), len(counts) - 2), None)
    centered = shape[tail] - shape[tail].mean()
    slope = -(centered * calibration[tail]).sum() / (centered**2).sum()
    # Without noise there is no slope, and rounding errors must not buy segments.
    weight = max(2 * slope, 1e-11 * calibration[0])
    return int(np.argmin(objectives + weight * shape[: len(objectives)])) + 1
