"""Sequential subspace clustering, reconstructed from OSC (Tierney, Gao and Guo, 2014)."""

import numpy as np

from kcsr.harness import NormalisedCut, check_choice, check_flag, check_number, unit_rows

from .admm import STRIP, self_expression, squared_norms

NAME = "SSC"
BY_NAME = ["compare"]
NOTE = "reconstructed"
GRID = {"sequential_weight": [1, 5, 10, 15, 20, 25]}


def prepare(
    X: np.ndarray,
    n_segments: int,
    sequential_weight: float = 15,  # λ2
    sparsity: float = 0.1,  # λ1
    variant: str = "ssc",
    zero_diagonal: bool = False,
) -> NormalisedCut:
    points = unit_rows(X)
    is_osc = check_choice("variant", variant, ["ssc", "osc"]) == "osc"
    weights = np.ones(len(points) - 1) if is_osc else neighbour_weights(points)
    weights *= check_number("sequential_weight", sequential_weight, zero_allowed=True)
    sparsity = check_number("sparsity", sparsity, zero_allowed=True)
    zero_diagonal = check_flag("zero_diagonal", zero_diagonal)
    Z = self_expression(points, sparsity, weights, grouped=is_osc, zero_diagonal=zero_diagonal)
    np.abs(Z, out=Z)
    return NormalisedCut(np.add(Z, Z.T, dtype=np.float64), n_segments)


def segment(cut: NormalisedCut, seed: int) -> np.ndarray:
    return cut.labels(np.random.default_rng(seed))


def memory(n: int, d: int, n_segments: int) -> int:
    """Four float32 arrays of n² at the end of the ADMM, and the data's SVD."""
    return (
        16 * n * (n + 2 * STRIP)
        + 8 * n * (3 * d + 6 * min(n, d))
        + NormalisedCut.memory(n, n_segments)
    )


def seconds(n: int, d: int) -> float:
    """The ADMM on one core, if it does not settle early."""
    return n * n * (5e-7 + 8e-9 * min(n, d))


def neighbour_weights(points: np.ndarray) -> np.ndarray:
    """Neighbours that lie far apart may differ in their codes at little cost."""
    jumps = squared_norms(np.diff(points, axis=0))
    return np.exp(-jumps / jumps.mean()) if jumps.any() else np.ones(len(jumps))
