"""Approximate kernel segmentation (Celisse et al., 2018): the best of many binary cuts."""

import numpy as np

from kcsr.harness import check_choice, check_integer, fit_kernel, labels_from

from .nystrom import BLOCK_ROWS, BLOCKS_AT_ONCE, NystromCost
from .search import best_subset, binary_cuts

NAME = "AKS"
CONTIGUOUS = True
GRID = {"n_landmarks": [64, 128, 256, 512, 1024, 2048]}


def segment(
    X: np.ndarray,
    n_segments: int,
    sigma: float,
    seed: int,
    n_landmarks: int = 256,
    landmarks: str = "random",
    cuts_per_segment: int = 5,
) -> np.ndarray:
    count = min(check_integer("n_landmarks", n_landmarks), len(X))
    if check_choice("landmarks", landmarks, ["random", "even"]) == "random":
        rows = np.random.default_rng(seed).choice(len(X), count, replace=False)
    else:
        rows = (2 * np.arange(count) + 1) * len(X) // (2 * count)
    cost = NystromCost(fit_kernel([X], sigma=sigma), X[rows]).fit(X)
    cuts = binary_cuts(cost, len(X), _n_cuts(len(X), n_segments, cuts_per_segment))
    edges = np.array([0, *sorted(cuts), len(X)])
    return labels_from(best_subset(edges, cost.sums_at(edges), n_segments), len(X))


def memory(
    n: int, d: int, n_segments: int, n_landmarks: int = 256, cuts_per_segment: int = 5
) -> int:
    """All running sums, the landmarks' eigenproblem, a few blocks, and the tables over the cuts."""
    r, m = min(n_landmarks, n), _n_cuts(n, n_segments, cuts_per_segment) + 2
    rows = max(r, BLOCKS_AT_ONCE * BLOCK_ROWS)
    return 8 * (n * (r + r // 8 + 8) + rows * (5 * r + 3 * d) + m * (4 * m + r))


def _n_cuts(n: int, n_segments: int, cuts_per_segment: int) -> int:
    wanted = check_integer("cuts_per_segment", cuts_per_segment, minimum=0) * n_segments
    return min(max(wanted, n_segments - 1), n - 1)
