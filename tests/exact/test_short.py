"""Short signals need no compiled code, and get the same answers without it."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_solvers import wandering

from kcsr import ExactSegmenter
from kcsr._exact import solve

KINDS = {
    "wandering": lambda rng, n: wandering(n, 3, rng),
    "wide": lambda rng, n: wandering(n, 40, rng),
    "rare events": lambda rng, n: rng.random(n) < 0.04,
    "few values": lambda rng, n: rng.integers(3, size=(n, 2)),
    "periodic": lambda rng, n: np.arange(n) % rng.integers(2, 9),
    "ramp": lambda rng, n: np.arange(n),
    "no noise": lambda rng, n: np.sort(rng.integers(3, size=n)),
    "far levels": lambda rng, n: 1e7 * np.sort(rng.integers(3, size=n)) + rng.normal(size=n),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(36, 400),
    count=st.integers(1, 12) | st.just("auto"),
    kernel=st.sampled_from(["rbf", "linear", "cosine"]),
    balance=st.sampled_from([0.0, 1e-3]),
    min_size=st.integers(1, 3),
)
def test_both_programmes_agree_even_on_ties(kind, seed, n, count, kernel, balance, min_size):
    X, models = KINDS[kind](np.random.default_rng(seed), n), []
    for is_loaded in (False, True):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(solve, "is_compiled_code_loaded", is_loaded.__bool__)
            model = ExactSegmenter(count, kernel=kernel, balance=balance, min_size=min_size)
            models.append(model.fit(X))
    assert models[0].change_points_.tolist() == models[1].change_points_.tolist()
    assert models[0].objectives_ == pytest.approx(models[1].objectives_, rel=1e-11)


def test_a_short_fit_imports_nothing_heavy():
    script = """
import sys, kcsr, numpy
for solver in (kcsr.ExactSegmenter, kcsr.FastSegmenter):
    print(solver().fit(numpy.repeat([0, 1], [700, 1400])).change_points_)
print({"numba", "scipy", "sklearn", "pandas"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["[700]", "[700]", "set()"], done.stderr
