"""The kernel's default width against the median of all distances."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from kcsr._core.kernels import _median_root, fit_kernel


@given(n=st.integers(2, 200), d=st.integers(1, 3), decimals=st.integers(0, 5), seed=st.integers(0))
def test_the_width_is_the_median_distance(n, d, decimals, seed):
    X = np.random.default_rng(seed).normal(0, 0.4, (n, d)).round(decimals)
    X[0] += 10
    distances = pdist(X)
    expected = np.median(distances) or np.median(distances[distances > 0])
    assert fit_kernel([X]).sigma == pytest.approx(expected)


@pytest.mark.parametrize("wild", [0, 1e9])
def test_the_median_when_the_few_mislead(wild):
    squares = np.random.default_rng(0).random(10_000)
    squares[::3] = wild
    assert _median_root(squares) == np.median(np.sqrt(squares))
