"""Compiled loops over all pairs of a few rows and a few columns.

Columns are packed into panels, one vector wide, and rows are taken six at a time: with AVX2
that fills the registers. Unlike a BLAS, this gives the same bits on any number of threads.
"""

from typing import Any

import numpy as np

from kcsr._core.compile import compiled, compiled_within
from kcsr._vector import simd

TILE = 96  # a multiple of six, and of the lanes of a vector


def whole_tiles(count: int) -> int:
    return -(-count // TILE) * TILE


@compiled()
def pack(columns: np.ndarray) -> np.ndarray:
    """Lay out points as (panels, d, lanes), followed by zeros up to whole tiles."""
    count, depth = columns.shape
    lanes = simd.VECTOR_BYTES // columns.itemsize
    panels = np.zeros((-(-count // TILE) * TILE // lanes, depth, lanes), columns.dtype)
    for column in range(count):
        panel, lane = divmod(column, lanes)
        for feature in range(depth):
            panels[panel, feature, lane] = columns[column, feature]
    return panels


def _all_pairs(accumulate: Any) -> Any:
    @compiled_within
    def fill(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
        n_panels, depth, _ = panels.shape
        lanes = simd.lanes(panels)
        width = n_panels * lanes
        for row in range(0, len(rows), 6):
            for panel in range(n_panels):
                a = b = c = d = e = f = simd.zeros(rows)
                for feature in range(depth):
                    columns = simd.load(panels, (panel * depth + feature) * lanes)
                    at = row * depth + feature
                    a = accumulate(a, simd.broadcast(rows, at), columns)
                    b = accumulate(b, simd.broadcast(rows, at + depth), columns)
                    c = accumulate(c, simd.broadcast(rows, at + 2 * depth), columns)
                    d = accumulate(d, simd.broadcast(rows, at + 3 * depth), columns)
                    e = accumulate(e, simd.broadcast(rows, at + 4 * depth), columns)
                    f = accumulate(f, simd.broadcast(rows, at + 5 * depth), columns)
                at = row * width + panel * lanes
                simd.store(out, at, a)
                simd.store(out, at + width, b)
                simd.store(out, at + 2 * width, c)
                simd.store(out, at + 3 * width, d)
                simd.store(out, at + 4 * width, e)
                simd.store(out, at + 5 * width, f)

    return fill


# Differences, unlike ‖a‖² + ‖b‖² − 2a·b, cancel no digits, and equal points give exactly 0.
fill_squared_distances = _all_pairs(simd.add_squared_difference)
fill_products = _all_pairs(simd.add_product)


@compiled()
def _products(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
    fill_products(rows, panels, out)


@compiled()
def _squared_distances(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
    fill_squared_distances(rows, panels, out)


def products(rows: np.ndarray, panels: np.ndarray) -> np.ndarray:
    return _apply(_products, rows, panels)


def squared_distances(rows: np.ndarray, panels: np.ndarray) -> np.ndarray:
    return _apply(_squared_distances, rows, panels)


def _apply(fill: Any, rows: np.ndarray, panels: np.ndarray) -> np.ndarray:
    out = np.empty((len(rows) + -len(rows) % 6, len(panels) * panels.shape[2]), panels.dtype)
    fill(_padded(rows, len(out)), panels, out)
    return out[: len(rows)]


def _padded(rows: np.ndarray, count: int) -> np.ndarray:
    """The rows, C-contiguous and followed by zeros."""
    if len(rows) == count:
        return np.ascontiguousarray(rows)
    longer = np.zeros((count, rows.shape[1]), rows.dtype)
    longer[: len(rows)] = rows
    return longer
