"""Compiled loops over all pairs of a few rows and a few columns.

Columns are packed into panels, one vector wide, and rows are taken six at a time: with AVX2
that fills the registers. Unlike a BLAS, this gives the same bits on any number of threads.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from kcsr._core.compile import compiled, compiled_within
from kcsr._vector import simd
from kcsr._vector.simd import Vector

TILE = 96  # a multiple of six, and of the lanes of two vectors

Fill = Callable[[np.ndarray, np.ndarray, np.ndarray], None]  # rows, panels, out


def whole_tiles(count: int) -> int:
    return -(-count // TILE) * TILE


@compiled()
def pack(columns: np.ndarray) -> np.ndarray:
    """Lay out points as (panels, d, lanes), followed by zeros up to whole tiles."""
    count, depth = columns.shape
    lanes = simd.VECTOR_BYTES // columns.itemsize
    panels = np.zeros((-(-count // TILE) * TILE // lanes, depth, lanes), columns.dtype)
    for first in range(0, count, lanes):
        panel, own = panels[first // lanes], columns[first : first + lanes]
        for feature in range(depth):
            for lane in range(len(own)):
                panel[feature, lane] = own[lane, feature]
    return panels


def _all_pairs(accumulate: Callable[..., Vector]) -> Fill:
    @compiled_within
    def fill(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
        n_panels, depth, _ = panels.shape
        lanes, width = simd.lanes(panels), out.shape[1]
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


@compiled_within
def _add_squared_difference(total: Vector, left: Vector, right: Vector) -> Vector:
    difference = simd.subtract(left, right)
    return simd.add_product(total, difference, difference)


# Differences, unlike ‖a‖² + ‖b‖² − 2a·b, cancel no digits, and equal points give exactly 0.
fill_squared_distances = _all_pairs(_add_squared_difference)
fill_products = _all_pairs(simd.add_product)


@compiled(_nrt=False)
def apply_rbf(squares: np.ndarray) -> None:
    """Turn whole tiles of squared distances q into 1 − 2^(−q)."""
    lanes = simd.lanes(squares)
    for at in range(0, squares.size, 2 * lanes):  # by twos: each step of one waits for the last
        first, second = simd.load(squares, at), simd.load(squares, at + lanes)
        simd.store(squares, at, simd.one_minus_exp2(first))
        simd.store(squares, at + lanes, simd.one_minus_exp2(second))


@compiled()
def _products(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
    fill_products(rows, panels, out)


@compiled()
def _squared_distances(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
    fill_squared_distances(rows, panels, out)


def _apply(fill: Fill, rows: np.ndarray, panels: np.ndarray) -> np.ndarray:
    spare = -len(rows) % 6
    out = np.empty((len(rows) + spare, len(panels) * panels.shape[2]), panels.dtype)
    if spare:
        rows = np.concatenate([rows, np.zeros((spare, rows.shape[1]), rows.dtype)])
    fill(np.ascontiguousarray(rows), panels, out)
    return out[: len(out) - spare]


products, squared_distances = partial(_apply, _products), partial(_apply, _squared_distances)
