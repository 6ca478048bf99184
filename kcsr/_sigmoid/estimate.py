"""J of several hard segmentations at once, without labels and in time linear in n."""

from functools import cache
from itertools import pairwise

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.progress import progress_bar
from kcsr._sigmoid.points import TO_POWER_OF_TWO, Points
from kcsr._sigmoid.problem import Problem
from kcsr._sigmoid.table import build_table, table_bytes
from kcsr._vector import simd
from kcsr._vector.tiles import fill_squared_distances, pack

EXACT_UP_TO = 2048
N_LANDMARKS = 128
ROWS_AT_ONCE = 510  # a multiple of the six that a tile takes


def estimate_objectives(problem: Problem, candidates: np.ndarray) -> np.ndarray:
    """J of each candidate, which holds one row of change points per sequence.

    For the RBF kernel on long data it is an upper bound, and otherwise exact.
    """
    n_candidates, n_sequences, _ = candidates.shape
    k = problem.n_segments
    ends = np.cumsum(problem.lengths)[:, None]
    starts = np.insert(candidates, 0, 0, axis=2) + ends - problem.lengths[:, None]
    edges = np.append(starts.reshape(n_candidates, -1), [ends[-1]] * n_candidates, axis=1)
    lengths = np.diff(edges).reshape(n_candidates, n_sequences, k).sum(axis=1)

    if problem.kernel.name == "rbf" and len(problem.X) <= EXACT_UP_TO:
        table = build_table(problem)
        trace, shape = table.trace, (n_sequences, k, n_sequences, k)
        within = [np.einsum("piqi->i", table.between(row)[1].reshape(shape)) for row in edges]
    else:
        cuts = np.unique(edges)
        trace, running = _running_features(problem, cuts)
        within = []
        for row in np.searchsorted(cuts, edges):
            sums = np.diff(running[row], axis=0).reshape(n_sequences, k, -1).sum(axis=0)
            within.append((sums**2).sum(axis=1))
    return trace + (problem.balance * lengths**2.0 - np.array(within) / lengths).sum(axis=1)


def estimate_bytes(n_samples: int, n_features: int) -> int:
    return table_bytes(min(n_samples, EXACT_UP_TO), n_features)


def _running_features(problem: Problem, cuts: np.ndarray) -> tuple[float, np.ndarray]:
    """Tr K, and the sum of the samples' features (Nyström's, for the RBF) before each cut."""
    kernel, n = problem.kernel, len(problem.X)
    source = Points(problem, ROWS_AT_ONCE)
    landmarks = source.at(np.linspace(0, n - 1, N_LANDMARKS, dtype=int))[0][:N_LANDMARKS]
    landmarks = landmarks.astype(np.float64)
    packed = cache(lambda dtype: pack(landmarks.astype(dtype)))
    stops = np.union1d(cuts, np.arange(0, n, ROWS_AT_ONCE))
    running = np.zeros((len(cuts), N_LANDMARKS if kernel.name == "rbf" else problem.X.shape[1]))
    trace = 0.0
    with progress_bar("objective", n) as bar:
        for (start, end), cut in zip(pairwise(stops), cuts.searchsorted(stops[1:]), strict=True):
            points = source.at(np.arange(start, end))[0]
            trace += kernel.diagonal(points[: end - start]).sum()
            if kernel.name == "rbf":
                _add_rbf_rows(points, end - start, packed(points.dtype), running[cut])
            else:
                running[cut] += points.sum(axis=0)
            bar.update(end - start)
    np.cumsum(running, axis=0, out=running)
    if kernel.name == "rbf":
        values, vectors = np.linalg.eigh(kernel.gram(landmarks, landmarks))
        kept = values > 1e-10 * values[-1]
        running = running @ (vectors[:, kept] / np.sqrt(values[kept]))
    return float(trace), running


@compiled()
def _add_rbf_rows(points: np.ndarray, count: int, panels: np.ndarray, sums: np.ndarray) -> None:
    """Add the kernel between each landmark and the first `count` points."""
    squares = np.empty((6, N_LANDMARKS), points.dtype)
    landmarks = panels[: N_LANDMARKS // panels.shape[2]]  # the rest is padding
    for top in range(0, count, 6):
        fill_squared_distances(points[top : top + 6], landmarks, squares)
        for at in range(0, squares.size, simd.lanes(squares)):
            exponents = simd.multiply(simd.load(squares, at), simd.full(squares, TO_POWER_OF_TWO))
            simd.store(squares, at, simd.one_minus_exp2(exponents))
        for j in range(0, N_LANDMARKS, simd.lanes(sums)):
            total = simd.load(sums, j)
            for row in range(min(6, count - top)):
                total = simd.subtract(total, simd.load_as_float64(squares, row * N_LANDMARKS + j))
            simd.store(sums, j, total)
    for j in range(N_LANDMARKS):
        sums[j] += count
