"""FastSegmenter comes close to the optimum, alone and jointly."""

import tracemalloc
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slow_solvers import all_labelings, class_objective, gram, wandering
from support import baseline, real_recordings, steps

from kcsr import ExactSegmenter, FastSegmenter
from kcsr._exact.objectives import objectives
from kcsr._search.candidates import _merge
from kcsr.metrics import accuracy

seeds = st.integers(0, 10**6)
kernels = st.sampled_from(["rbf", "linear", "cosine"])


@settings(max_examples=10)
@given(seeds, st.integers(2, 10))
def test_close_to_the_optimum(seed, k):
    X = wandering(9000, 4, seed)
    fast, exact = FastSegmenter(k).fit(X), ExactSegmenter(k).fit(X)
    found, least = objectives(X, [fast.change_points_, exact.change_points_], exact.sigma_)
    assert found <= least * (1 + 1e-4)
    assert found * (1 - 1e-6) <= fast.objective_ <= found * 1.01


@pytest.mark.parametrize("kernel", ["rbf", "linear", "cosine"])
@pytest.mark.parametrize("constraint", [{}, {"balance": 1e-3}, {"min_size": 700}])
def test_kernels_and_constraints(kernel, constraint):
    X = wandering(6000, 3, 4)
    fast = FastSegmenter(7, kernel=kernel, **constraint).fit(X)
    exact = ExactSegmenter(7, kernel=kernel, **constraint).fit(X)
    assert fast.objective_ == pytest.approx(exact.objective_, rel=1e-3)
    assert np.bincount(fast.labels_).min() >= constraint.get("min_size", 1)


def test_a_change_that_the_landmarks_barely_see_still_wins():
    """Landmarks describe wide clouds poorly, so they rank the larger change below the smaller."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(12_000, 12)) * np.repeat([0.02, 0.6], 6000)[:, None]
    X[3000:6000, 0] += 0.22
    X[6000:, 1] += 6
    X[9000:, 0] += 2
    exact = ExactSegmenter(3, sigma=1.0).fit(X).change_points_
    assert exact == pytest.approx([6000, 9000], abs=20)
    assert FastSegmenter(3, sigma=1.0).fit(X).change_points_ == pytest.approx(exact, abs=20)


def test_min_size_that_leaves_no_choice():
    model = FastSegmenter(7, min_size=1000).fit(wandering(7000, 2, 0))
    assert np.bincount(model.labels_).tolist() == [1000] * 7


@pytest.mark.parametrize("start", [0, 7, 32_700, 123_457, 299_800])
def test_finds_a_short_segment(start):
    X = np.random.default_rng(start).standard_normal((300_000, 16), np.float32)
    X[start : start + 200] += 1
    truth = [edge for edge in (start, start + 200) if 0 < edge < len(X)]
    assert FastSegmenter(len(truth) + 1).fit(X).change_points_ == pytest.approx(truth, abs=5)


@pytest.mark.parametrize("kernel", ["rbf", "linear"])
def test_finds_three_odd_samples_in_a_constant_signal(kernel):
    x = np.zeros(50_000)
    x[31_001:31_004] = 500, 530, 510
    assert FastSegmenter(3, kernel=kernel).fit(x).change_points_.tolist() == [31_001, 31_004]


def test_reads_an_integer_memory_map_in_blocks(tmp_path):
    X = np.random.default_rng(0).integers(100, size=(400_000, 64), dtype=np.int16)
    X[150_001:] += 40
    np.save(tmp_path / "X.npy", X)
    mapped = np.load(tmp_path / "X.npy", mmap_mode="r")
    FastSegmenter(2).fit(mapped[:5000])  # compiling takes memory too
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OMP_NUM_THREADS", "1")
        tracemalloc.start()
        model = FastSegmenter(2).fit(mapped)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert model.change_points_.tolist() == [150_001]
    assert peak < 4 * X.size / 2  # half of a float32 copy


@given(seeds, st.integers(1, 40), st.integers(1, 45))
def test_merging_equals_plain_ward(seed, size, count):
    rng = np.random.default_rng(seed)
    lengths, sums = rng.integers(1, 9, size), rng.normal(size=(size, 3))
    pieces = list(zip(lengths, sums.copy(), strict=True))
    while len(pieces) > count:
        costs = [
            a * b / (a + b) * np.sum((left / a - right / b) ** 2)
            for (a, left), (b, right) in pairwise(pieces)
        ]
        at = int(np.argmin(costs))
        (a, left), (b, right) = pieces[at : at + 2]
        pieces[at : at + 2] = [(a + b, left + right)]
    merged_lengths, merged_sums = _merge([(lengths, sums)], count)
    assert merged_lengths.tolist() == [length for length, _ in pieces]
    np.testing.assert_allclose(merged_sums, [total for _, total in pieces])


@given(seeds, kernels, st.sampled_from([0.0, 0.02]))
def test_no_single_sequence_can_improve_a_joint_result(seed, kernel, balance):
    rng = np.random.default_rng(seed)
    sequences = [rng.normal(size=(length, 2)) for length in (6, 8, 5)]
    model = FastSegmenter(3, sigma=1.0, kernel=kernel, balance=balance).fit(sequences)
    K = gram(np.concatenate(sequences), 1.0, kernel)
    found = class_objective(K, np.concatenate(model.labels_), balance)
    assert model.objective_ == pytest.approx(found, rel=1e-5)
    for index, sequence in enumerate(sequences):
        for labels in all_labelings(len(sequence), 3):
            changed = [*model.labels_[:index], labels, *model.labels_[index + 1 :]]
            assert class_objective(K, np.concatenate(changed), balance) >= found - 1e-5


@pytest.mark.parametrize(("scale", "n_segments"), list(product([1, 40], [3, "auto"])))
def test_joint_segments_of_unequal_lengths(scale, n_segments):
    shapes = scale * np.array([[100, 20, 50], [15, 90, 30], [40, 45, 170]])
    sequences, truths = zip(*map(steps, shapes), strict=True)
    model = FastSegmenter(n_segments).fit(list(sequences))
    assert [points.tolist() for points in model.change_points_] == [t.tolist() for t in truths]
    assert list(map(len, model.labels_)) == list(map(len, sequences))


def test_joint_descent_escapes_a_bad_equal_split():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        levels = rng.normal(size=(3 + seed % 6, 6))
        shapes = rng.integers(8, 100, size=(2 + seed % 3, len(levels)))
        clean = [np.repeat(levels, lengths, axis=0) for lengths in shapes]
        model = FastSegmenter(len(levels)).fit([X + 0.2 * rng.normal(size=X.shape) for X in clean])
        np.testing.assert_array_equal(model.change_points_, shapes.cumsum(axis=1)[:, :-1])


def test_joint_error_names_the_short_sequence():
    with pytest.raises(ValueError, match="2 samples of sequence 1"):
        FastSegmenter(3).fit([np.arange(9.0), np.arange(2.0)])


def test_joint_accuracy_on_weizmann(mirror):
    recordings = real_recordings("weizmann", mirror)[:3]
    labels = FastSegmenter(10).fit_predict([each.features for each in recordings])
    truth = np.concatenate([each.labels for each in recordings])
    assert accuracy(truth, np.concatenate(labels)) >= 0.97


def test_baseline_files_return_the_true_labels():
    X, truth = steps([30, 50])
    expected = (np.arange(80) >= truth[0]).tolist()
    assert baseline("exact").segment(X, n_segments=2, sigma=2.0).tolist() == expected
    assert baseline("fast").segment(X, n_segments=2, sigma=2.0, seed=1).tolist() == expected
    joint = baseline("fast").segment_jointly([X, X], n_segments=2, sigma=2.0, seed=1)
    assert [labels.tolist() for labels in joint] == [expected, expected]
