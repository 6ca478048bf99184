"""TSC's ADMM, which learns a dictionary and codes that are smooth in time."""

import numpy as np

from kcsr.harness import compiled, unit_rows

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
    spectrum, _ = left_singular(J)
    identity = np.eye(p)
    previous_misfit = np.inf
    for _ in range(MAX_ROUNDS):
        U = np.linalg.solve(V @ V.T + PENALTY * identity, (X @ V.T - Y1 + PENALTY * D).T).T
        M = U.T @ U + (RIDGE + PENALTY + eta) * identity
        V = solve_sylvester(M, smoothing, U.T @ X + PENALTY * Z - Y2 + eta * J - Y3)
        D = unit_rows(np.maximum(U + Y1 / PENALTY, 0).T).T
        Z = np.maximum(V + Y2 / PENALTY, 0)
        if rank_weight:
            J, spectrum = shrink_spectrum(V + Y3 / eta, rank_weight / (eta * (1 + spectrum)))
            Y3 += DUAL_STEP * (V - J)
        misfit = float(np.linalg.norm(X - D @ Z))
        if abs(misfit - previous_misfit) < TOLERANCE * max(1, previous_misfit):
            break
        previous_misfit = misfit
        Y1 += DUAL_STEP * (U - D)
        Y2 += DUAL_STEP * (V - Z)
    return D, Z, J


def left_singular(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Falling singular values and their left vectors, to 1e-8 of the largest value.

    Codes are far wider than high, so this is much quicker than an SVD.
    """
    squares, vectors = np.linalg.eigh(matrix @ matrix.T)
    return np.sqrt(np.maximum(squares[::-1], 0)), vectors[:, ::-1]


def shrink_spectrum(matrix: np.ndarray, amounts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The matrix with each singular value lowered by its amount, down to 0, and the new values."""
    values, vectors = left_singular(matrix)
    kept = values > amounts
    left = vectors[:, kept]
    shrunk = (left * (1 - amounts[kept] / values[kept])) @ (left.T @ matrix)
    return shrunk, np.maximum(values - amounts, 0)


def laplacian_bands(n: int, reach: int) -> np.ndarray:
    """The Laplacian that links samples at most `reach` apart, in LAPACK's lower band form."""
    bands = np.full((min(reach, n - 1) + 1, n), -1.0)
    before = np.minimum(np.arange(n), reach)
    bands[0] = before + before[::-1]
    return bands


def solve_sylvester(M: np.ndarray, bands: np.ndarray, B: np.ndarray) -> np.ndarray:
    """Solve MV + VL = B for a banded L: in M's eigenbasis each row is one banded system."""
    values, vectors = np.linalg.eigh(M)
    columns = B.T @ vectors
    _solve_banded(bands, values, columns)
    return vectors @ columns.T


@compiled(error_model="numpy")
def _solve_banded(bands: np.ndarray, shifts: np.ndarray, columns: np.ndarray) -> None:
    """Solve (L + shift·I)x = column in place, by Gaussian elimination of all side by side."""
    (n, width), reach = columns.shape, len(bands) - 1
    entries = np.empty((n, reach + 1, width))  # [t, j]: in row t + j and column t
    for t in range(n):
        for j in range(reach + 1):
            for i in range(width):
                entries[t, j, i] = bands[j, t] + (0.0 if j else shifts[i])
    ratios = np.empty(width)
    for t in range(n):
        last = min(reach, n - 1 - t)
        for j in range(1, last + 1):
            link, pivots, later, own = entries[t, j], entries[t, 0], columns[t + j], columns[t]
            for i in range(width):
                ratios[i] = link[i] / pivots[i]
                later[i] -= ratios[i] * own[i]
            for other in range(j, last + 1):
                target, source = entries[t + j, other - j], entries[t, other]
                for i in range(width):
                    target[i] -= ratios[i] * source[i]
    for t in range(n - 1, -1, -1):
        own, pivots = columns[t], entries[t, 0]
        for j in range(1, min(reach, n - 1 - t) + 1):
            link, later = entries[t, j], columns[t + j]
            for i in range(width):
                own[i] -= link[i] * later[i]
        for i in range(width):
            own[i] /= pivots[i]
