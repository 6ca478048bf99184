"""Approximate kernel segmentation (Celisse et al., 2018): Nyström features, binary segmentation."""

import numpy as np

from kcsr.harness import check_choice, check_integer, fit_kernel, labels_from

from .nystrom import BLOCK_ROWS, NystromCost
from .search import binary_cuts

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
) -> np.ndarray:
    count = min(check_integer("n_landmarks", n_landmarks), len(X))
    if check_choice("landmarks", landmarks, ["random", "even"]) == "random":
        rows = np.random.default_rng(seed).choice(len(X), count, replace=False)
    else:
        rows = (2 * np.arange(count) + 1) * len(X) // (2 * count)
    cost = NystromCost(fit_kernel([X], sigma=sigma), X[rows]).fit(X)
    return labels_from(sorted(binary_cuts(cost, len(X), n_segments - 1)), len(X))


def memory(n: int, d: int, n_landmarks: int = 256) -> int:
    """The running sums if no block is ruled out, the landmarks' eigenproblem and one block."""
    r = min(n_landmarks, n)
    return 8 * (n * (r + r // 20 + 8) + max(r, BLOCK_ROWS) * (5 * r + 3 * d))
