"""A summed-area table of the kernel matrix: the sum of any block in four look-ups."""

from dataclasses import dataclass, replace

import numpy as np

from kcsr._core.compile import compiled
from kcsr._core.progress import progress_bar
from kcsr._sigmoid.problem import Problem

ROWS_AT_ONCE = 64  # of the kernel matrix, while the table is built


@dataclass(frozen=True, eq=False)
class KernelTable:
    """Kernel sums over all samples, which may be taken in blocks that share one τ."""

    areas: np.ndarray  # K[:i, :j].sum() for j ≤ i, row after row
    trace: float
    bounds: np.ndarray  # of the blocks
    positions: np.ndarray

    def between(self, edges: np.ndarray, groups: object = None) -> tuple[np.ndarray, np.ndarray]:
        return _look_up(self.areas, self.bounds[edges])

    def in_blocks(self, size: int) -> "KernelTable":
        bounds = np.append(self.bounds[:-1:size], self.bounds[-1])
        return replace(self, bounds=bounds, positions=(bounds[:-1] + 1 + bounds[1:]) / 2)


def table_bytes(n_samples: int, n_features: int) -> int:
    return 4 * (n_samples + 2) ** 2 + 8 * n_samples * (n_features + 2 * ROWS_AT_ONCE)


def build_table(problem: Problem) -> KernelTable:
    points = problem.embed(problem.X)
    n = len(points)
    areas = np.zeros((n + 1) * (n + 2) // 2)
    with progress_bar("kernel matrix", n * (n + 1) // 2) as bar:
        for start in range(0, n, ROWS_AT_ONCE):
            end = min(start + ROWS_AT_ONCE, n)
            _add_rows(areas, problem.kernel.gram(points[start:end], points[:end]), start)
            bar.update((end - start) * (start + end + 1) // 2)
    trace = float(problem.kernel.diagonal(points).sum())
    return KernelTable(areas, trace, np.arange(n + 1), np.arange(1.0, n + 1))


@compiled()
def _add_rows(areas: np.ndarray, rows: np.ndarray, start: int) -> None:
    for i in range(start, start + len(rows)):
        above, here = i * (i + 1) // 2, (i + 1) * (i + 2) // 2
        left = 0.0
        for j in range(i):
            left += rows[i - start, j]
            areas[here + j + 1] = areas[above + j + 1] + left
        areas[here + i + 1] = areas[here + i] + left + rows[i - start, i]


@compiled()
def _look_up(areas: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    n_pieces = len(edges) - 1
    sizes, sums = np.empty(n_pieces), np.empty((n_pieces, n_pieces))
    for piece in range(n_pieces):
        start, end = edges[piece], edges[piece + 1]
        sizes[piece] = end - start
        top, bottom = areas[start * (start + 1) // 2 :], areas[end * (end + 1) // 2 :]
        before = 0.0
        for other in range(piece):
            right = np.uintp(edges[other + 1])  # unsigned, which spares a test for wrapping
            area = bottom[right] - top[right]
            sums[piece, other] = sums[other, piece] = area - before
            before = area
        sums[piece, piece] = bottom[end] - 2 * bottom[start] + top[start]
    return sizes, sums
