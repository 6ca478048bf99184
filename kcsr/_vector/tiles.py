"""Compiled loops over all pairs of a few rows and a few columns.

Columns are packed into panels, one vector wide, and rows are taken six at a time: with AVX2
that fills the registers, and AVX-512 has room for two panels at once. Unlike a BLAS, this gives
the same bits on any number of threads.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from kcsr._core.compile import compiled, compiled_within
from kcsr._vector import simd
from kcsr._vector.simd import Vector

TILE = 96  # a multiple of six, and of the lanes of two vectors

Fill = Callable[[np.ndarray, np.ndarray, np.ndarray], None]  # rows, panels, out
Six = tuple[Vector, ...]  # a running total for each of six rows


def whole_tiles(count: int) -> int:
    return -(-count // TILE) * TILE


def pack(columns: np.ndarray) -> np.ndarray:
    """Lay out points as (panels, d, lanes), followed by zeros up to whole tiles."""
    panels = empty_panels(whole_tiles(len(columns)), columns.shape[1], columns.dtype)
    panels[len(columns) // panels.shape[2] :] = 0
    fill_panels(np.ascontiguousarray(columns), panels)
    return panels


def empty_panels(count: int, depth: int, dtype: DTypeLike) -> np.ndarray:
    lanes = simd.VECTOR_BYTES // np.dtype(dtype).itemsize
    return simd.aligned_empty((count // lanes, depth, lanes), dtype)


@compiled(_nrt=False)
def fill_panels(columns: np.ndarray, panels: np.ndarray) -> None:
    count, depth = columns.shape
    lanes = simd.lanes(columns)
    for first in range(0, count, lanes):
        panel, own = panels[first // lanes], columns[first : first + lanes]
        in_squares = depth // lanes * lanes if len(own) == lanes else 0
        for feature in range(0, in_squares, lanes):
            simd.transpose(own, feature, depth, panel[feature], lanes)
        for feature in range(in_squares, depth):
            for lane in range(len(own)):
                panel[feature, lane] = own[lane, feature]


@compiled_within
def _store_six(out: np.ndarray, at: int, width: int, totals: Six) -> None:
    simd.store(out, at, totals[0])
    simd.store(out, at + width, totals[1])
    simd.store(out, at + 2 * width, totals[2])
    simd.store(out, at + 3 * width, totals[3])
    simd.store(out, at + 4 * width, totals[4])
    simd.store(out, at + 5 * width, totals[5])


def _all_pairs(accumulate: Callable[..., Vector]) -> Fill:
    @compiled_within
    def advance(totals: Six, rows: np.ndarray, at: int, depth: int, columns: Vector) -> Six:
        return (
            accumulate(totals[0], simd.broadcast(rows, at), columns),
            accumulate(totals[1], simd.broadcast(rows, at + depth), columns),
            accumulate(totals[2], simd.broadcast(rows, at + 2 * depth), columns),
            accumulate(totals[3], simd.broadcast(rows, at + 3 * depth), columns),
            accumulate(totals[4], simd.broadcast(rows, at + 4 * depth), columns),
            accumulate(totals[5], simd.broadcast(rows, at + 5 * depth), columns),
        )

    @compiled_within
    def fill(rows: np.ndarray, panels: np.ndarray, out: np.ndarray) -> None:
        n_panels, depth, _ = panels.shape
        lanes, width, zero = simd.lanes(panels), out.shape[1], simd.zeros(rows)
        n_paired = n_panels // 2 * 2 if simd.fits_a_register() else 0
        for row in range(0, len(rows), 6):
            for panel in range(0, n_paired, 2):
                left = right = (zero, zero, zero, zero, zero, zero)
                for feature in range(depth):
                    at, own = row * depth + feature, (panel * depth + feature) * lanes
                    left = advance(left, rows, at, depth, simd.load(panels, own))
                    right = advance(right, rows, at, depth, simd.load(panels, own + depth * lanes))
                _store_six(out, row * width + panel * lanes, width, left)
                _store_six(out, row * width + (panel + 1) * lanes, width, right)
            for panel in range(n_paired, n_panels):
                totals = (zero, zero, zero, zero, zero, zero)
                for feature in range(depth):
                    columns = simd.load(panels, (panel * depth + feature) * lanes)
                    totals = advance(totals, rows, row * depth + feature, depth, columns)
                _store_six(out, row * width + panel * lanes, width, totals)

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
