"""TSC's ADMM, which learns a dictionary and codes that are smooth in time."""

import numpy as np
from scipy.linalg import solveh_banded

from kcsr.harness import unit_rows

RIDGE = 0.01  # λ1
PENALTY = 0.1  # α, β and η
DUAL_STEP = 0.1 * PENALTY  # ρ times the penalty
MAX_ROUNDS = 12  # too few to converge, and so a part of the method
TOLERANCE = 1e-4


def learn_codes(
    X: np.ndarray, smoothing: np.ndarray, rank_weight: float, p: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """ADMM for X ≈ DZ, samples in columns. Returns D, Z and the low-rank copy J of Z.

    U and V are the unconstrained copies of D and Z, and Y1, Y2, Y3 the multipliers.
    """
    D, Z = rng.random((len(X), p)), rng.random((p, X.shape[1]))
    V, J = np.zeros_like(Z), Z
    Y1, Y2, Y3 = np.zeros_like(D), np.zeros_like(Z), np.zeros_like(Z)
    eta = PENALTY if rank_weight else 0.0
    spectrum = np.linalg.svd(J, compute_uv=False)
    identity = np.eye(p)
    previous_misfit = np.inf
    for _ in range(MAX_ROUNDS):
        U = np.linalg.solve(V @ V.T + PENALTY * identity, (X @ V.T - Y1 + PENALTY * D).T).T
        M = U.T @ U + (RIDGE + PENALTY + eta) * identity
        V = solve_sylvester(M, smoothing, U.T @ X + PENALTY * Z - Y2 + eta * J - Y3)
        D = unit_rows(np.maximum(U + Y1 / PENALTY, 0).T).T
        Z = np.maximum(V + Y2 / PENALTY, 0)
        if rank_weight:
            left, values, right = np.linalg.svd((V + Y3 / eta).T, full_matrices=False)
            spectrum = np.maximum(values - rank_weight / (eta * (1 + spectrum)), 0)
            J = (right.T * spectrum) @ left.T
            Y3 += DUAL_STEP * (V - J)
        misfit = float(np.linalg.norm(X - D @ Z))
        if abs(misfit - previous_misfit) < TOLERANCE * max(1, previous_misfit):
            break
        previous_misfit = misfit
        Y1 += DUAL_STEP * (U - D)
        Y2 += DUAL_STEP * (V - Z)
    return D, Z, J


def laplacian_bands(n: int, reach: int) -> np.ndarray:
    """The Laplacian that links samples at most `reach` apart, in LAPACK's lower band form."""
    bands = np.full((min(reach, n - 1) + 1, n), -1.0)
    before = np.minimum(np.arange(n), reach)
    bands[0] = before + before[::-1]
    return bands


def solve_sylvester(M: np.ndarray, bands: np.ndarray, B: np.ndarray) -> np.ndarray:
    """Solve MV + VL = B for a banded L: in M's eigenbasis each row is one banded system."""
    values, vectors = np.linalg.eigh(M)
    rows = vectors.T @ B
    for value, row in zip(values, rows, strict=True):
        system = bands.copy()
        system[0] += value
        row[:] = solveh_banded(system, row, lower=True, check_finite=False)
    return vectors @ rows
