"""The normalised cut, and its eigenvectors against dense ones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcsr.harness import NormalisedCut
from kcsr.harness._helpers.spectral import top_eigenvectors
from kcsr.metrics import accuracy


@pytest.mark.parametrize("kind", ["random", "repeated", "rank one", "zero", "negative"])
def test_the_iterative_eigenvectors_equal_the_dense_ones(kind):
    noise = np.random.default_rng(0).normal(size=(300, 300))
    matrix = {
        "random": (noise + noise.T) / 50,
        "repeated": np.kron(np.eye(4), np.full((75, 75), 1 / 75)),
        "rank one": np.full((300, 300), 1 / 300),
        "zero": np.zeros((300, 300)),
        "negative": np.diag(np.linspace(-1, 0.1, 300)),
    }[kind]
    vectors, values = top_eigenvectors(matrix, 4), np.linalg.eigvalsh(matrix)[:-5:-1]
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(4), atol=1e-10)
    np.testing.assert_allclose(matrix @ vectors, vectors * values, atol=1e-6)


@given(st.integers(0, 10_000), st.integers(1, 6))
def test_the_normalised_cut_finds_scattered_clusters(seed, k):
    rng = np.random.default_rng(seed)
    truth = rng.permutation(200) % k
    affinity = np.equal.outer(truth, truth) + rng.uniform(0, 0.3, (200, 200))
    assert accuracy(truth, NormalisedCut(affinity + affinity.T, k).labels(rng)) == 1
