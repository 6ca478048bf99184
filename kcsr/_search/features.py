"""Finite features whose dot products stand for the kernel, so that sums describe segments."""

import math
from typing import Protocol

import numpy as np

from kcsr._core.checks import row_blocks
from kcsr._core.compile import compiled
from kcsr._core.embedding import Embedding
from kcsr._vector import simd
from kcsr._vector.points import tiled_points
from kcsr._vector.tiles import fill_squared_distances, pack, products, squared_distances

FLOAT32_REACH = 1e3  # in kernel widths; farther out, float32 blurs neighbouring points
ROWS_AT_ONCE = 24


class Features(Protocol):
    def sums(self, rows: np.ndarray, edges: np.ndarray) -> np.ndarray:
        """The features summed between each two edges, which run from 0 to len(rows)."""

    def trace(self, signal: np.ndarray) -> float:
        """The sum of the kernel's diagonal."""


class PlainFeatures:
    """The linear and the cosine kernel need no approximation."""

    def __init__(self, embedding: Embedding) -> None:
        self.embedding = embedding

    def sums(self, rows: np.ndarray, edges: np.ndarray) -> np.ndarray:
        return math.sqrt(2) * np.add.reduceat(
            tiled_points(self.embedding, rows, np.float64), edges[:-1]
        )

    def trace(self, signal: np.ndarray) -> float:
        blocks = (
            tiled_points(self.embedding, block, np.float64) for _, block in row_blocks(signal)
        )
        return 2 * sum(float(np.square(points).sum()) for points in blocks)


class NystromFeatures:
    """The RBF kernel's feature space, projected on the span of some landmark samples."""

    def __init__(self, embedding: Embedding, landmarks: np.ndarray) -> None:
        self.embedding = embedding
        points = tiled_points(embedding, landmarks, np.float64)[: len(landmarks)]
        self.dtype = np.float32 if np.abs(points).max() < FLOAT32_REACH else np.float64
        self.landmarks = pack(points.astype(self.dtype))
        gram = np.exp2(-squared_distances(points, pack(points))[:, : len(points)])
        # Directions weaker than the rounding of kernel values would amplify that rounding.
        self.whitening = pack(_whitening(gram, max(1e-7 * (1 - gram.min()), 1e-13)))

    def sums(self, rows: np.ndarray, edges: np.ndarray) -> np.ndarray:
        raw = _kernel_sums(tiled_points(self.embedding, rows, self.dtype), self.landmarks, edges)
        return products(raw[:, : self.whitening.shape[1]], self.whitening)

    def trace(self, signal: np.ndarray) -> float:
        return len(signal)

    def missed(
        self, left: np.ndarray, left_edges: np.ndarray, right: np.ndarray, right_edges: np.ndarray
    ) -> np.ndarray:
        """[a, b]: the kernel less the features' product, summed over pieces a and b."""
        rows, columns = (tiled_points(self.embedding, side, self.dtype) for side in (left, right))
        running = np.cumsum(_kernel_sums(rows, pack(columns), left_edges), axis=1)
        true = np.diff(np.pad(running, ((0, 0), (1, 0)))[:, right_edges], axis=1)
        seen = products(self.sums(left, left_edges), pack(self.sums(right, right_edges)))
        return true - seen[:, : true.shape[1]]


def make_features(embedding: Embedding, landmarks: np.ndarray) -> Features:
    return NystromFeatures(embedding, landmarks) if embedding.is_rbf else PlainFeatures(embedding)


@compiled()
def _kernel_sums(points: np.ndarray, landmarks: np.ndarray, edges: np.ndarray) -> np.ndarray:
    lanes = simd.lanes(landmarks)
    width = len(landmarks) * lanes
    sums = np.zeros((len(edges) - 1, width))
    tile, partial = np.empty((ROWS_AT_ONCE, width), points.dtype), np.empty(width, points.dtype)
    piece = 0
    for top in range(0, edges[-1], ROWS_AT_ONCE):
        fill_squared_distances(points[top : top + ROWS_AT_ONCE], landmarks, tile)
        for at in range(0, tile.size, lanes):
            simd.store(tile, at, simd.one_minus_exp2(simd.load(tile, at)))
        start = top
        while start < min(top + ROWS_AT_ONCE, edges[-1]):
            stop = min(top + ROWS_AT_ONCE, edges[piece + 1])
            for at in range(0, width, lanes):
                total = simd.zeros(tile)
                for row in range(start - top, stop - top):
                    total = simd.add(total, simd.load(tile, row * width + at))
                simd.store(partial, at, total)
            for column in range(width):
                sums[piece, column] += np.float64(stop - start) - partial[column]
            piece += stop == edges[piece + 1]
            start = stop
    return sums


@compiled()
def _whitening(gram: np.ndarray, tolerance: float) -> np.ndarray:
    """W with W·gram·Wᵀ = I, by a pivoted Cholesky factorisation that stops at the tolerance."""
    size = len(gram)
    factor, whitening = np.zeros((size, size)), np.zeros((size, size))
    residuals = np.ones(size)
    for rank in range(size):
        pivot = np.argmax(residuals)
        if residuals[pivot] < tolerance:
            return whitening[:rank]
        scale = residuals[pivot] ** -0.5
        column, weights = factor[rank], whitening[rank]
        weights[pivot] = scale
        for index in range(size):
            column[index] = scale * gram[pivot, index]
        for earlier in range(rank):
            share = scale * factor[earlier, pivot]
            for index in range(size):
                column[index] -= share * factor[earlier, index]
            for index in range(size):
                weights[index] -= share * whitening[earlier, index]
        for index in range(size):
            residuals[index] -= column[index] ** 2
    return whitening
