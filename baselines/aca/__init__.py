"""Aligned cluster analysis (Zhou, De la Torre and Hodgins, 2013), in its flat form."""

import warnings
from typing import Literal, NamedTuple

import numpy as np
from sklearn.cluster import KMeans

from kcsr.harness import (
    NormalisedCut,
    check_choice,
    check_integer,
    check_number,
    fit_kernel,
    progress_bar,
)

from .alignment import STARTS, PieceSearch, alignments, pieces_of, propagated_affinity, sweep

NAME = "ACA"
BY_NAME = ["compare"]
GRID = {"max_length": [0.01, 0.02, 0.04, 0.06, 0.08, 0.1]}

MAX_SWEEPS = 20
MAX_DRAWS = 200
KMEANS_RESTARTS = 50


class Prepared(NamedTuple):
    K: np.ndarray
    shortest: int  # nMi, which binds the start only
    longest: int  # nMa
    embedding: np.ndarray | None  # of the frames, for the propagated start


def prepare(
    X: np.ndarray,
    n_segments: int,
    sigma: float,
    max_length: float | Literal["auto"] = "auto",
    start: str = "propagated",
    min_length: float | Literal["auto"] = "auto",
) -> Prepared:
    n, k = len(X), n_segments
    max_length = longest_fraction(max_length, k)
    check_choice("start", start, ["propagated", "random"])
    longest = max(1, round(max_length * n))
    if min_length != "auto" and check_number("min_length", min_length) > max_length:
        raise ValueError(f"min_length={min_length} exceeds max_length={max_length}")
    shortest = max(1, longest // 2 if min_length == "auto" else round(min_length * n))
    kernel = fit_kernel([X], sigma=sigma)
    points = kernel.embed(X)
    K = np.empty((n, n), np.float32)
    for row in range(0, n, STARTS):
        K[row : row + STARTS] = kernel.gram(points[row : row + STARTS], points)
    np.fill_diagonal(K, 1)
    embedding = embed(propagated_affinity(K, longest), k) if start == "propagated" else None
    return Prepared(K, shortest, longest, embedding)


def segment(prepared: Prepared, n_segments: int, seed: int, restarts: int = 1) -> np.ndarray:
    rng = np.random.default_rng(seed)
    runs = [
        descend(prepared.K, *initialise(prepared, n_segments, rng), prepared.longest)
        for _ in range(check_integer("restarts", restarts))
    ]
    edges, labels, cost = min(reversed(runs), key=lambda run: run[2])
    if cost == np.inf:
        warnings.warn("ACA lost a cluster in every restart; keeping its last labels", stacklevel=2)
    return np.repeat(labels, np.diff(edges))


def memory(n: int, d: int, n_segments: int) -> int:
    """The kernel in float32, the propagated affinity, the points and a block of kernel values."""
    return 12 * n * n + 8 * n * (d + STARTS) + NormalisedCut.memory(n, n_segments)


def seconds(n: int, d: int, n_segments: int, max_length: float | Literal["auto"] = "auto") -> float:
    """The sweeps on one core, good to a factor of about 2: their number depends on the data."""
    return 2e-9 * n**3 * longest_fraction(max_length, n_segments)


def longest_fraction(max_length: float | Literal["auto"], k: int) -> float:
    if max_length == "auto":  # the middle of the grid, unless that leaves too few pieces
        return min(0.04, 0.75 / k)
    if check_number("max_length", max_length) > 1:
        raise ValueError(f"max_length is a fraction of n, at most 1, got max_length={max_length}")
    return max_length


def descend(
    K: np.ndarray, edges: np.ndarray, labels: np.ndarray, longest: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """Sweep until nothing changes. A sweep that loses a cluster is undone and costs infinity."""
    with progress_bar("ACA", MAX_SWEEPS) as bar:
        for _ in range(MAX_SWEEPS):
            new_edges, new_labels, cost = sweep(K, edges, labels, longest)
            if set(new_labels) != set(labels):
                return edges, labels, np.inf
            if np.array_equal(new_edges, edges) and np.array_equal(new_labels, labels):
                break
            edges, labels = new_edges, new_labels
            bar.update()
    return edges, labels, cost


def initialise(
    prepared: Prepared, k: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Edges and labels of pieces that fill all k clusters."""
    K, shortest, longest, embedding = prepared
    n = len(K)
    if embedding is not None and n // shortest * longest >= n:  # else no such pieces add up to n
        edges, labels = closest_pieces(cluster(embedding, k, rng), shortest, longest)
        if len(set(labels)) == k:
            return edges, labels
    for _ in range(MAX_DRAWS):
        ends = np.cumsum(rng.integers(shortest, longest + 1, n // shortest + 1))
        edges = np.array([0, *ends[ends < n], n])
        if len(edges) > k and n - edges[-2] >= shortest:
            labels = cluster(embed(alignments(K, pieces_of(edges)), k), k, rng)
            if len(set(labels)) == k:
                return edges, labels
    raise ValueError(
        f"pieces of {shortest} to {longest} samples do not fill n_segments={k} clusters "
        f"in {n} samples; lower max_length or min_length"
    )


def closest_pieces(
    frame_labels: np.ndarray, shortest: int, longest: int
) -> tuple[np.ndarray, np.ndarray]:
    """The labelled pieces that contradict the labels of the fewest frames."""
    n = len(frame_labels)
    search = PieceSearch(n)
    misses = [np.append(0.0, np.cumsum(frame_labels != c)) for c in range(frame_labels.max() + 1)]
    for first in range(0, n, STARTS):
        starts = np.arange(first, min(first + STARTS, n))
        ends = np.minimum(starts + np.arange(1, longest + 1)[:, None], n)
        for label, running in enumerate(misses):
            costs = running[ends] - running[starts]
            costs[: shortest - 1] = np.inf
            search.offer(costs, label)
        search.advance(first)
    return search.result()[:2]


def embed(affinity: np.ndarray, k: int) -> np.ndarray:
    return NormalisedCut(affinity, k, regularised=False).embedding


def cluster(embedding: np.ndarray, k: int, rng: np.random.Generator) -> np.ndarray:
    kmeans = KMeans(k, n_init=KMEANS_RESTARTS, random_state=rng.integers(2**31))
    return kmeans.fit_predict(embedding)
