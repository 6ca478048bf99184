"""The peers of the comparison. Those with an environment are tested where it is installed."""

import inspect
import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, baseline, real_recordings, steps

from kcsr.harness._plan.registry import find_methods
from kcsr.metrics import change_point_covering

ruptures = pytest.importorskip("ruptures")


LIBRARIES = {
    "pelt": "ruptures",
    "binary_segmentation": "ruptures",
    "kernel_pelt": "ruptures",
    "change_forest": "changeforest",
    "skchange": "skchange",
    "clasp": "claspy",
    "clap": "claspy",
    "fluss": "claspy",
}


def peer(name):
    pytest.importorskip(LIBRARIES[name])
    if name == "clap":
        baseline("clasp")  # which cannot be loaded after it; the workflow gives each a process
    return baseline(name)


def unknown_count(name, X, **setting):
    module = peer(name)
    if "n_segments" in inspect.signature(module.segment).parameters:
        setting["n_segments"] = "auto"
    found = module.segment(module.prepare(X) if name == "fluss" else X, **setting)
    return (np.flatnonzero(np.diff(found)) + 1).tolist() if name == "clap" else found


def standardised(X):
    return (X - X.mean(axis=0)) / X.std(axis=0)


def waves(frequencies, length):
    phase = np.cumsum(np.repeat(frequencies, length))
    return (np.sin(phase) + np.random.default_rng(0).normal(0, 0.1, len(phase)))[:, None]


@given(st.integers(0, 1000), st.integers(1, 3))
def test_pelt_equals_ruptures_plain_pelt(seed, d):
    X = steps([12, 9, 14], d, noise=1, seed=seed)[0]
    plain = ruptures.Pelt("l2", jump=1).fit(standardised(X))
    assert unknown_count("pelt", X, penalty=1) == plain.predict(pen=d * np.log(len(X)))[:-1]


@given(st.integers(0, 1000), st.integers(1, 3))
def test_running_sums_cut_where_ruptures_own_cost_does(seed, d):
    X = steps([12, 9, 14], d, noise=1, seed=seed)[0]
    plain = ruptures.Binseg("l2", jump=1).fit(standardised(X))
    assert peer("binary_segmentation").segment(X, 5) == plain.predict(n_bkps=4)[:-1]
    penalised = plain.predict(pen=d * np.log(len(X)))[:-1]
    assert unknown_count("binary_segmentation", X, penalty=1) == penalised


@given(st.integers(0, 1000), st.integers(1, 3))
def test_kernel_pelt_has_ruptures_own_width_on_short_series(seed, d):
    X = steps([22, 19, 24], d, noise=1, seed=seed)[0]
    plain = ruptures.KernelCPD("rbf").fit(standardised(X))
    assert unknown_count("kernel_pelt", X, penalty=0.5) == plain.predict(pen=np.log(65) / 2)[:-1]


@pytest.mark.parametrize("name", ["pelt", "binary_segmentation", "kernel_pelt", "skchange"])
def test_units_do_not_matter_and_noise_is_not_cut(name):
    X, truth = steps([41, 62, 53])
    setting = {"penalty_scale": 1} if name == "skchange" else {}  # the tuned one misses a step
    assert unknown_count(name, X * [1e-6, 1, 1e6] + 7, **setting) == truth.tolist()
    assert unknown_count(name, np.random.default_rng(0).normal(size=(500, 1))) == []


@pytest.mark.parametrize("name", LIBRARIES)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 15, 400])
def test_a_constant_series_is_not_cut(name, n):
    assert unknown_count(name, np.ones((n, 2))) == []


@pytest.mark.parametrize("name", ["clasp", "clap", "fluss"])
def test_cuts_of_an_averaged_series_are_in_its_own_samples(name, monkeypatch):
    X = waves([0.3, 0.9], 600)
    cuts = unknown_count(name, X)
    monkeypatch.setattr(peer(name), "MOST_WORK", len(X) ** 2 * 2.1)
    longer = np.c_[np.repeat(X, 2, axis=0), np.ones(2 * len(X))]  # with a constant channel
    assert cuts
    assert unknown_count(name, longer) == [2 * cut for cut in cuts]


def test_change_forest_cuts_a_long_series_in_its_own_samples():
    X, truth = steps([900, 1200, 800])
    assert unknown_count("change_forest", X) == truth.tolist()


def test_clap_knows_a_state_that_returns():
    states = peer("clap").segment(waves([0.3, 0.9, 0.3], 600))
    assert states[300] == states[1500] != states[900]


@pytest.mark.parametrize(
    "name", ["PELT", "BinarySegmentation", "KernelPELT", "Skchange", "ChangeForest", "FLUSS"]
)
def test_the_default_is_the_best_of_the_documented_grid(name):
    text = (ROOT / "docs/peers.md").read_text()
    lines = text.partition(f"### {name}\n\n")[2].partition("\n\n")[0].splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines]
    best = max(rows[2:], key=lambda row: float(row[-1].strip("*")))
    source = Path(find_methods(ROOT)[name].path).read_text()
    defaults = dict(re.findall(r"(\w+): float = ([\d.]+)", source))
    assert defaults == {key.strip("`"): cell for key, cell in zip(rows[0][:-7], best, strict=False)}


@given(st.integers(1, 20), st.integers(1, 20))
def test_binary_segmentation_cuts_any_short_series(n, k):
    X = np.random.default_rng(n).normal(size=(n, 1))
    points = baseline("binary_segmentation").segment(X, k)
    assert all(start < end for start, end in pairwise([0, *points, n]))
    assert len(points) == k - 1 if n >= 4 * k else len(points) < k


@pytest.mark.parametrize(("name", "column"), [("pelt", "pelt"), ("binary_segmentation", "binseg")])
def test_they_are_as_good_on_tcpd_as_published(name, column, mirror):
    published = pd.read_csv(ROOT / "tests/reference/tcpd_default_covering.csv", index_col=0)

    def cuts(X):  # the published figures are for the modified BIC, not for our tuned penalty
        return unknown_count(name, X, penalty=1 + 2 / X.shape[1])

    scores = [
        change_point_covering(r.change_points, cuts(r.features), len(r.features))
        for r in real_recordings("tcpd", mirror)
        if r.name in published.index
    ]
    print(name, np.mean(scores))
    assert np.mean(scores) == pytest.approx(published[column].mean(), abs=0.01)


def test_environments_are_pinned_and_claspys_is_shared():
    methods = find_methods(ROOT)
    assert methods["ClaSP"].environment == methods["FLUSS"].environment
    assert methods["ClaSP"].environment == methods["CLaP"].environment
    for name in ("ClaSP", "ChangeForest", "Skchange"):
        assert {"==" in requirement for requirement in methods[name].environment} == {True}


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
    fluss = baseline("fluss")
    assert fluss.segment(fluss.prepare(x[:, None]), 4) == pytest.approx(sorted(cuts), abs=2)


def test_clasp_keeps_given_cuts_from_the_ends_unless_it_then_stops_short(mirror):
    for name, truth in [("ToeSegmentation1", [1385]), ("WordSynonyms", [202, 2227])]:
        X = np.loadtxt(mirror / "tssb" / f"{name}.txt", ndmin=2)
        cuts = peer("clasp").segment(X, len(truth) + 1)
        assert change_point_covering(truth, cuts, len(X)) > 0.9
