"""Kernel values and their parts equal the plain formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from kcsr._core.kernels import fit_kernel
from kcsr._vector.tiles import pack, products, squared_distances


@pytest.mark.parametrize("sigma", [0.02, 1.0])
def test_the_rbf_keeps_its_digits_until_it_vanishes(sigma):
    X = np.random.default_rng(0).normal(size=(60, 2))
    kernel = fit_kernel([X], sigma=sigma)
    values = kernel.gram(kernel.embed(X), kernel.embed(X))
    expected = np.exp(-cdist(X, X, "sqeuclidean") / (2 * sigma**2))
    np.testing.assert_allclose(values, expected, rtol=1e-10, atol=1e-303)
    assert not values[expected == 0].any()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@given(st.integers(1, 13), st.integers(1, 110), st.integers(1, 40), st.integers(1, 6))
def test_tiles_equal_numpy(dtype, n_rows, n_columns, depth, n_panels):
    points = np.random.default_rng(0).integers(-9, 9, (n_rows + n_columns, depth)).astype(dtype)
    rows, panels = points[:n_rows], pack(points[n_rows:])[:n_panels]
    columns = np.pad(points[n_rows:], [(0, 96), (0, 0)])[: n_panels * panels.shape[2]]
    assert np.array_equal(products(rows, panels), rows @ columns.T)
    assert np.array_equal(squared_distances(rows, panels), cdist(rows, columns, "sqeuclidean"))
