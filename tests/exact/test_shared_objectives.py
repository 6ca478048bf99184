"""Many objectives at once equal each one alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from slow_solvers import wandering

from kcsr import objective
from kcsr._exact.objectives import objectives


@given(st.lists(st.sets(st.integers(1, 499), max_size=6).map(sorted), max_size=5))
def test_equal_the_public_objective(segmentations):
    X = wandering(500, 3, 0)
    expected = [objective(X, points, sigma=1.2) for points in segmentations]
    assert objectives(X, segmentations, 1.2) == pytest.approx(expected, rel=1e-11)


def test_long_signals_keep_seven_digits_whatever_the_company():
    X = wandering(4500, 64, 1).astype(np.float32)
    segmentations = [[1000, 2000, 3333], [95, 96, 97, 2880], [1000, 2000, 3333]]
    values = objectives(X, segmentations, 12.0)
    assert values == pytest.approx([objective(X, p, sigma=12.0) for p in segmentations], rel=1e-7)
    assert values[0] == values[2] == objectives(X, segmentations[:1], 12.0)[0]


def test_bad_change_points_are_named():
    with pytest.raises(ValueError, match=r"change_points=\[4, 2\]"):
        objectives(np.arange(9.0), [[3], [4, 2]], 1.0)
