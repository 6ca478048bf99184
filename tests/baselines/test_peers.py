"""The peers of the comparison. ClaSP and FLUSS are tested where their libraries are installed."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, baseline, real_recordings, steps

from kcsr.harness._plan.registry import find_methods
from kcsr.metrics import change_point_covering

ruptures = pytest.importorskip("ruptures")


def unknown_count(name, X):
    return baseline(name).segment(X) if name == "pelt" else baseline(name).segment(X, "auto")


@given(st.integers(0, 1000), st.integers(1, 3))
def test_pelt_equals_ruptures_plain_pelt(seed, d):
    X = steps([12, 9, 14], d, noise=1, seed=seed)[0]
    plain = ruptures.Pelt("l2", jump=1).fit((X - X.mean(axis=0)) / X.std(axis=0))
    assert unknown_count("pelt", X) == plain.predict(pen=(d + 2) * np.log(len(X)))[:-1]


@pytest.mark.parametrize("name", ["pelt", "binary_segmentation"])
def test_units_do_not_matter_and_noise_is_not_cut(name):
    X, truth = steps([41, 62, 53])
    assert unknown_count(name, X * [1e-6, 1, 1e6] + 7) == truth.tolist()
    assert unknown_count(name, np.random.default_rng(0).normal(size=(500, 1))) == []
    for n in (1, 2, 3, 4, 15):
        assert unknown_count(name, np.ones((n, 2))) == []


@given(st.integers(1, 20), st.integers(1, 20))
def test_binary_segmentation_cuts_any_short_series(n, k):
    X = np.random.default_rng(n).normal(size=(n, 1))
    points = baseline("binary_segmentation").segment(X, k)
    assert all(start < end for start, end in pairwise([0, *points, n]))
    assert len(points) == k - 1 if n >= 4 * k else len(points) < k


@pytest.mark.parametrize(("name", "column"), [("pelt", "pelt"), ("binary_segmentation", "binseg")])
def test_they_are_as_good_on_tcpd_as_published(name, column, mirror):
    published = pd.read_csv(ROOT / "tests/reference/tcpd_default_covering.csv", index_col=0)
    scores = [
        change_point_covering(r.change_points, unknown_count(name, r.features), len(r.features))
        for r in real_recordings("tcpd", mirror)
        if r.name in published.index
    ]
    print(name, np.mean(scores))
    assert np.mean(scores) == pytest.approx(published[column].mean(), abs=0.01)


def test_clasp_and_fluss_share_one_pinned_environment():
    methods = find_methods(ROOT)
    assert methods["ClaSP"].environment == methods["FLUSS"].environment
    assert all("==" in requirement for requirement in methods["ClaSP"].environment)


def test_clasp_finds_its_published_change_points(mirror):
    pytest.importorskip("claspy")
    published = pd.read_csv(ROOT / "tests/reference/tssb_clasp.csv", index_col=0).change_points
    for name in ("Adiac", "ArrowHead", "CBF"):
        X = np.loadtxt(mirror / "tssb" / f"{name}.txt", ndmin=2)
        assert unknown_count("clasp", X) == list(map(int, published[name].split()))


def test_fluss_equals_stumpys_own_search(mirror):
    suss = pytest.importorskip("claspy.window_size").suss
    stumpy = pytest.importorskip("stumpy")
    x = np.loadtxt(mirror / "tssb" / "Adiac.txt")
    _, cuts = stumpy.fluss(stumpy.stump(x, suss(x)).I_, suss(x), 4)
    assert baseline("fluss").segment(x[:, None], 4) == pytest.approx(sorted(cuts), abs=2)
