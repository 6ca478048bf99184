"""Sequential subspace clustering, reconstructed from OSC (Tierney, Gao and Guo, 2014)."""

import numpy as np

from kcsr._core.checks import check_choice, check_flag, check_n_segments, check_number, check_signal
from kcsr._core.kernels import squared_norms
from kcsr._self_expression import STRIP, self_expression
from kcsr._spectral import cut_embedding, discretise, eigenvector_memory, unit_rows

NAME = "SSC"
NOTE = "reconstructed"
GRID = {"sequential_weight": [1, 5, 10, 15, 20, 25]}


def prepare(
    X: np.ndarray,
    n_segments: int,
    sequential_weight: float = 15,  # λ2
    sparsity: float = 0.1,  # λ1
    variant: str = "ssc",
    zero_diagonal: bool = False,
) -> np.ndarray:
    points = unit_rows(check_signal(X))
    k = check_n_segments(n_segments, len(points))
    is_osc = check_choice("variant", variant, ["ssc", "osc"]) == "osc"
    weights = np.ones(len(points) - 1) if is_osc else neighbour_weights(points)
    weights *= check_number("sequential_weight", sequential_weight, zero_allowed=True)
    sparsity = check_number("sparsity", sparsity, zero_allowed=True)
    zero_diagonal = check_flag("zero_diagonal", zero_diagonal)
    Z = self_expression(points, sparsity, weights, grouped=is_osc, zero_diagonal=zero_diagonal)
    np.abs(Z, out=Z)
    return cut_embedding(np.add(Z, Z.T, dtype=np.float64), k)


def segment(embedding: np.ndarray, seed: int) -> np.ndarray:
    return discretise(embedding, np.random.default_rng(seed))


def memory(n: int, d: int, n_segments: int) -> int:
    """Four float32 arrays of n² at the end of the ADMM, and the data's SVD."""
    return (
        16 * n * (n + 2 * STRIP)
        + 8 * n * (3 * d + 6 * min(n, d))
        + eigenvector_memory(n, n_segments)
    )


def neighbour_weights(points: np.ndarray) -> np.ndarray:
    """Neighbours that lie far apart may differ in their codes at little cost."""
    jumps = squared_norms(np.diff(points, axis=0))
    return np.exp(-jumps / jumps.mean()) if jumps.any() else np.ones(len(jumps))
