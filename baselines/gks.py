"""Greedy kernel segmentation (Truong, Oudre and Vayatis, 2019): a matching pursuit of steps."""

import numpy as np

from kcsr._core.checks import check_n_segments, check_signal
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import labels_from

NAME = "GKS"
CONTIGUOUS = True

BLOCK_ROWS = 64


def segment(X: np.ndarray, n_segments: int, sigma: float) -> np.ndarray:
    from kcsr._pursuit import GramCost, MatchingPursuit  # late, as a refusal need not wait for it

    X = check_signal(X)
    n_cuts = check_n_segments(n_segments, len(X)) - 1
    search = MatchingPursuit(GramCost(fit_kernel([X], sigma=sigma), BLOCK_ROWS))
    return labels_from(search.fit_predict(X, n_cuts)[:-1], len(X))


def memory(n: int, d: int) -> int:
    """The table of sums, the points and two blocks of kernel values."""
    return 8 * (n + 1) * (n + 1 + d + 2 * BLOCK_ROWS)
