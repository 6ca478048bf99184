"""Spectral clustering of a dense affinity, in time quadratic in n."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import qr

SPARE_VECTORS = 6  # beyond the k wanted, so that near ties at the kth eigenvalue do not stall
KRYLOV_DEPTH = 6
MAX_RESTARTS = 20
TOLERANCE = 1e-7
WEAKEST_LINK = 1e-6
MAX_ROTATIONS = 21


class NormalisedCut:
    """Yu and Shi's spectral clustering, for methods that say how alike any two samples are.

    Parameters
    ----------
    affinity : ndarray of shape (n, n)
        How alike they are, as symmetric floats. It is overwritten.
    k : int
        The number of clusters.
    regularised : bool
        If false, no weak link is dropped and row sums are used as they are, which gives the
        embedding of Ng, Jordan and Weiss.

    Attributes
    ----------
    embedding : ndarray of shape (n, k)
        A row of length 1 for each sample.
    """

    def __init__(self, affinity: np.ndarray, k: int, *, regularised: bool = True) -> None:
        if regularised:
            for row in affinity:
                row *= row >= WEAKEST_LINK
            degrees = 1 + affinity.sum(axis=1)
            affinity[np.diag_indices_from(affinity)] += 0.5
            vectors = _normalised_eigenvectors(affinity, degrees, k) / np.sqrt(degrees)[:, None]
            vectors /= np.linalg.norm(vectors, axis=0)
        else:
            vectors = _normalised_eigenvectors(affinity, affinity.sum(axis=1), k)
        self.embedding = unit_rows(vectors)

    def labels(self, rng: np.random.Generator) -> np.ndarray:
        """Return each sample's cluster, by rotating the embedding towards one-hot rows.

        Parameters
        ----------
        rng : numpy.random.Generator
            Picks the sample to start from. With any start, a cluster can come out empty.
        """
        embedding = self.embedding
        n, k = embedding.shape
        axes = [embedding[rng.integers(n)]]
        overlap = np.zeros(n)
        for _ in range(k - 1):
            overlap += np.abs(embedding @ axes[-1])
            axes.append(embedding[overlap.argmin()])
        rotation, previous_fit = np.column_stack(axes), 0.0
        for _ in range(MAX_ROTATIONS):
            labels = (embedding @ rotation).argmax(axis=1)
            left, singular_values, right = np.linalg.svd(np.eye(k)[labels].T @ embedding)
            if singular_values.sum() == previous_fit:
                break
            rotation, previous_fit = (left @ right).T, singular_values.sum()
        return labels

    @staticmethod
    def memory(n: int, k: int) -> int:
        """Return the bytes needed beside the affinity, for a few copies of the Krylov basis.

        Parameters
        ----------
        n, k : int
            The numbers of samples and of clusters.
        """
        return 8 * 6 * n * min(n, KRYLOV_DEPTH * (k + SPARE_VECTORS))


def unit_rows(rows: ArrayLike) -> NDArray[np.float64]:
    """Return a float64 copy whose rows have length 1.

    Parameters
    ----------
    rows : array-like of shape (n, d)
        A row of zeros stays zero.
    """
    scaled = np.array(rows, dtype=np.float64, order="C")
    for norm in (np.inf, 2):  # the first pass keeps the squares in range
        lengths = np.linalg.norm(scaled, norm, axis=1, keepdims=True)
        np.divide(scaled, lengths, out=scaled, where=lengths > 0)
    return scaled


def top_eigenvectors(matrix: np.ndarray, k: int) -> np.ndarray:
    """Those of the k largest eigenvalues of a symmetric matrix of norm about 1.

    Restarted block Lanczos. Clean clusters repeat the top eigenvalue and make the rank low:
    ARPACK's single vector misses the repeats, and SciPy's LOBPCG breaks down on the rank.
    Eigenvalues too close to separate within the restarts yield a mixture of their vectors.
    """
    n, width = len(matrix), k + SPARE_VECTORS
    if n <= 2 * width * KRYLOV_DEPTH:
        return np.linalg.eigh(matrix)[1][:, : -k - 1 : -1]
    vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(n, width)))[0]
    products = matrix @ vectors
    for _ in range(MAX_RESTARTS):
        basis, images = vectors, products
        for _ in range(KRYLOV_DEPTH - 1):
            # Householder's QR stays orthogonal even when the new block adds no direction.
            extended = np.hstack([basis, images[:, -width:]])
            block = qr(extended, mode="economic", check_finite=False)[0][:, -width:]
            basis, images = np.hstack([basis, block]), np.hstack([images, (block.T @ matrix).T])
        values, mixing = np.linalg.eigh(basis.T @ images)
        values, mixing = values[::-1][:width], mixing[:, ::-1][:, :width]
        vectors, products = basis @ mixing, images @ mixing
        if np.linalg.norm(products - vectors * values, axis=0)[:k].max() < TOLERANCE:
            break
    return vectors[:, :k]


def _normalised_eigenvectors(affinity: np.ndarray, degrees: np.ndarray, k: int) -> np.ndarray:
    """The top eigenvectors of D^(−1/2) A D^(−1/2), which overwrites the affinity A."""
    scale = 1 / np.sqrt(degrees)
    affinity *= scale
    affinity *= scale[:, None]
    return top_eigenvectors(affinity, k)
