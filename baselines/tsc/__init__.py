"""Temporal subspace clustering (Li, Li and Fu, 2015) with a reconstructed low-rank term."""

import numpy as np

from kcsr.harness import (
    NormalisedCut,
    check_choice,
    check_flag,
    check_integer,
    check_number,
    unit_rows,
)

from .admm import laplacian_bands, learn_codes

NAME = "TSC"
BY_NAME = ["compare"]
NOTE = "reconstructed"
AFFINITIES = ["cosine", "squared_norms"]
GRID = {"sequential_weight": [1, 5, 10, 15, 20, 25], "shift": [True, False], "affinity": AFFINITIES}


def segment(
    X: np.ndarray,
    n_segments: int,
    seed: int,
    sequential_weight: float = 15,  # λ2
    rank_weight: float = 0.01,  # λ3; 0 gives Li's method
    n_atoms: int = 80,  # p
    reach: int = 3,  # h
    shift: bool = True,
    affinity: str = "cosine",
) -> np.ndarray:
    X = X.astype(np.float64)
    if check_flag("shift", shift):  # non-negative atoms and codes cannot fit a negative value
        X -= np.minimum(X.min(axis=0), 0)
    weight = check_number("sequential_weight", sequential_weight, zero_allowed=True)
    is_squared = check_choice("affinity", affinity, AFFINITIES) == "squared_norms"
    rng = np.random.default_rng(seed)
    _, codes, _ = learn_codes(
        unit_rows(X).T,
        weight * laplacian_bands(len(X), check_integer("reach", reach)),
        check_number("rank_weight", rank_weight, zero_allowed=True),
        check_integer("n_atoms", n_atoms),
        rng,
    )
    return NormalisedCut(similarities(codes, is_squared), n_segments).labels(rng)


def memory(n: int, d: int, n_segments: int, n_atoms: int = 80, reach: int = 3) -> int:
    """The affinity, copies of the data and the codes, and the banded systems."""
    copies = 15 + min(reach, n)
    return 8 * n * (n + 4 * d + copies * n_atoms) + NormalisedCut.memory(n, n_segments)


def seconds(n: int, d: int) -> float:
    """The ADMM and the normalised cut on one core, good to a factor of about 2."""
    return 1.5e-4 * n + 3e-8 * n * n


def similarities(codes: np.ndarray, is_squared: bool) -> np.ndarray:
    """The codes' inner products over their norms, or as in Li's demo over their squared norms."""
    affinity = codes.T @ codes
    norms = np.linalg.norm(codes, axis=0) ** (2 if is_squared else 1)
    for row, norm in zip(affinity, norms, strict=True):
        row /= norm * norms + 1e-6
    return affinity
