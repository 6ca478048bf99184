"""What the user can say to AutoSegmenter, and that nothing else moves its answer."""

import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import real_recordings

from kcsr import AutoSegmenter
from kcsr._auto.finding.cuts import candidates, completed, spaced
from kcsr._auto.finding.network import WEIGHTS
from kcsr._auto.finding.search import Expected


def staircase(seed=0, n=1200):
    """Steps of all sizes, from plain to invisible."""
    rng = np.random.default_rng(seed)
    levels = (np.geomspace(4, 0.2, 12) * (-1) ** np.arange(12)).cumsum()
    return np.repeat(levels, n // 12) + rng.normal(size=n)


def rhythm(n=3000):
    return np.sin(np.arange(n) / np.where(np.arange(n) < n // 3, 2, 5))


def answer(X, **options):
    model = AutoSegmenter(**options).fit(X)
    return model.change_points_.tolist(), model.probabilities_.tolist()


@pytest.mark.parametrize("min_size", [1, 150])
def test_a_lower_threshold_only_adds_cuts(min_size):
    found = []
    for threshold in (0.95, 0.5, 0.2, 0.02):
        cuts, probabilities = answer(staircase(), threshold=threshold, min_size=min_size)
        assert all(threshold <= probability <= 1 for probability in probabilities)
        assert set(found) <= set(zip(cuts, probabilities, strict=True))
        found = list(zip(cuts, probabilities, strict=True))
    assert len(found) > len(answer(staircase(), threshold=0.95, min_size=min_size)[0]) > 0


def test_a_cut_that_a_given_count_forces_is_improbable():
    X = 5 * (np.arange(400) >= 150) + np.random.default_rng(0).normal(size=400)
    cuts, probabilities = answer(X, n_segments=4)
    assert probabilities.pop(cuts.index(150)) > 0.9
    assert max(probabilities) < 0.9


def two_rhythms_of_brief_states():
    rng = np.random.default_rng(0)
    lengths = np.r_[rng.integers(14, 27, 60), rng.integers(35, 67, 24)]
    X = np.repeat(np.arange(84) % 2, lengths) + rng.normal(0, 0.1, lengths.sum())
    return X, lengths[:60].sum()


def test_a_large_typical_size_gives_one_cut_between_two_rhythms():
    X, change = two_rhythms_of_brief_states()
    assert answer(X, typical_size=2000)[0] == pytest.approx([change], abs=60)


def test_the_typical_size_chooses_between_brief_states_and_their_rhythm():
    """Under noise, since clean states are all cut at any of these sizes."""
    X, _ = two_rhythms_of_brief_states()
    X += np.random.default_rng(1).normal(0, 0.4, len(X))
    counts = [len(answer(X, typical_size=size)[0]) for size in (240, 60, 15)]
    assert 1 < counts[0] < counts[1] < counts[2] == pytest.approx(83, abs=8)


def test_what_ran_before_does_not_matter():
    before = answer(staircase())
    answer(rhythm())
    assert answer(staircase()) == before


def test_nor_on_a_real_series_that_is_a_close_call(mirror):
    (umd,) = (one.features for one in real_recordings("tssb", mirror) if one.name == "UMD")
    before = answer(umd, threshold=0.02)
    answer(rhythm())
    assert answer(umd, threshold=0.02) == before


def test_fits_on_threads_change_no_global_state():
    def state():
        return list(warnings.filters), np.geterr(), dict(os.environ), np.random.get_state()[2]  # noqa: NPY002

    signals = [staircase(seed, 360) for seed in range(4)] + [rhythm(600)]
    alone, before = list(map(answer, signals)), state()
    with ThreadPoolExecutor(5) as pool:
        assert list(pool.map(answer, signals)) == alone
    assert state() == before


def test_the_number_of_threads_does_not_matter(tmp_path):
    np.save(tmp_path / "x.npy", np.column_stack([staircase(seed) for seed in range(20)]))
    script = (
        "import numpy, kcsr; model = kcsr.AutoSegmenter(threshold=0.1).fit(numpy.load('x.npy'));"
        "print(model.change_points_, model.probabilities_.round(3))"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            cwd=tmp_path,
            env=os.environ | {"OMP_NUM_THREADS": count, "OPENBLAS_NUM_THREADS": count},
        )
        for count in "14"
    }
    assert len(printed) == 1


def test_the_weights_are_small_and_hold_only_numbers():
    assert WEIGHTS.stat().st_size < 1e6
    with np.load(WEIGHTS, allow_pickle=False) as stored:
        assert {stored[name].dtype for name in stored} == {np.dtype(np.float16)}


def test_a_peak_claims_what_is_expected_around_it():
    counts = np.zeros(1001)
    counts[[199, 200, 201]], counts[695:706], counts[900] = [0.2, 0.7, 0.2], 0.06, 0.2
    counts[700] += 0.01
    cuts, probabilities = candidates(Expected(np.arange(1001), counts), 1000)
    assert cuts.tolist() == [200, 700, 900]
    assert probabilities == pytest.approx([1, 0.67, 0.2])


@settings(max_examples=200)
@given(st.data())
def test_any_candidates_give_the_count_and_the_minimum(data):
    n = data.draw(st.integers(2, 60))
    min_size = data.draw(st.integers(1, n))
    count = data.draw(st.integers(1, n // min_size))
    cuts = np.array(data.draw(st.lists(st.integers(1, n - 1), unique=True)), np.intp)
    kept = cuts[spaced(cuts, n, min_size)][: count - 1]
    chosen = completed(kept, n, count, min_size)
    assert len(chosen) == count - 1
    assert np.diff([0, *chosen, n]).min() >= min_size
    if len(kept) == count - 1:
        assert chosen.tolist() == sorted(kept)
