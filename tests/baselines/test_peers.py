"""The peers of the comparison. Those with an environment are tested where it is installed."""

import inspect
import subprocess
import sys
from contextlib import nullcontext
from itertools import pairwise, permutations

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
    return baseline(name)


def answer(name, X, **setting):
    module = peer(name)
    prepare = getattr(module, "prepare", lambda X: X)
    early = {key: setting.pop(key) for key in {*setting} & {*inspect.signature(prepare).parameters}}
    return module.segment(prepare(X, **early), **setting)


def unknown_count(name, X, **setting):
    if "n_segments" in inspect.signature(peer(name).segment).parameters:
        setting["n_segments"] = "auto"
    found = answer(name, X, **setting)
    return (np.flatnonzero(np.diff(found)) + 1).tolist() if name == "clap" else found


def standardised(X):
    return (X - X.mean(axis=0)) / X.std(axis=0)


def autoregressive(coefficients, length, seed):
    x = np.random.default_rng(seed).normal(size=len(coefficients) * length)
    for index in range(1, len(x)):
        x[index] += coefficients[index // length] * x[index - 1]
    return x[:, None]


def waves(frequencies, length):
    phase = np.cumsum(np.repeat(frequencies, length))
    return (np.sin(phase) + np.random.default_rng(0).normal(0, 0.1, len(phase)))[:, None]


@given(st.integers(0, 1000), st.integers(1, 3))
def test_pelt_equals_ruptures_plain_pelt(seed, d):
    X = steps([12, 9, 14], d, noise=1, seed=seed)[0]
    plain = ruptures.Pelt("l2", jump=1).fit(standardised(X))
    assert unknown_count("pelt", X, penalty=1) == plain.predict(pen=d * np.log(len(X)))[:-1]


@given(st.integers(0, 1000), st.integers(60, 64))
def test_autoregressive_pelt_equals_ruptures_own_on_one_channel(seed, n):
    X = autoregressive([0.9, -0.9], n, seed)
    plain = ruptures.Pelt("ar").fit(standardised(X))
    variance = plain.cost.error(0, len(X)) / len(X)
    expected = plain.predict(pen=variance * np.log(len(X)))[:-1]
    assert unknown_count("pelt", X, cost="ar", penalty=1) == expected


def test_the_autoregressive_cost_sums_channels_of_equal_weight():
    X = np.c_[autoregressive([0.9, -0.9], 52, 0), 1e3 * autoregressive([0.2, 0.99], 52, 1)]
    ours = peer("pelt").prepare(np.c_[X, np.ones(104), np.arange(104)], "ar").cost
    own = [ruptures.costs.CostAR().fit(channel.copy()) for channel in X.T]
    for start, end in [(0, 104), (0, 10), (35, 80), (90, 104)]:
        shares = [cost.error(start, end) / cost.error(0, 104) for cost in own]
        assert ours.error(start, end) == pytest.approx(104 * sum(shares))


def test_autoregressive_pelt_hears_a_change_of_pitch_in_a_long_series():
    X = waves([0.3, 0.9], 10_000)
    assert unknown_count("pelt", X, cost="ar") == [10_000]
    assert unknown_count("pelt", X[:10_000], cost="ar") == []


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("n", [1, 4, 9, 10, 11, 400])
def test_autoregressive_pelt_cuts_no_constant_series(n):
    assert unknown_count("pelt", np.ones((n, 2)), cost="ar") == []


def test_an_unknown_cost_is_named():
    with pytest.raises(ValueError, match="cost='l1'"):
        unknown_count("pelt", np.ones((20, 1)), cost="l1")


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
    bounded = peer(name) if name == "fluss" else peer(name)._claspy
    monkeypatch.setattr(bounded, "MOST_WORK", len(X) ** 2 * 2.1)
    longer = np.c_[np.repeat(X, 2, axis=0), np.ones(2 * len(X))]  # with a constant channel
    assert cuts
    assert unknown_count(name, longer) == [2 * cut for cut in cuts]


def test_change_forest_cuts_a_long_series_in_its_own_samples():
    X, truth = steps([900, 1200, 800])
    assert unknown_count("change_forest", X) == truth.tolist()


def test_clap_knows_a_state_that_returns():
    states = peer("clap").segment(waves([0.3, 0.9, 0.3], 600))
    assert states[300] == states[1500] != states[900]


def test_clap_finds_the_same_states_with_features_computed_once(monkeypatch):
    X, clap = waves([0.3, 0.9, 0.3, 0.6], 300), peer("clap")
    states = clap.segment(X)
    monkeypatch.setattr(clap, "_features_computed_once", nullcontext)
    assert len(set(states)) > 1
    np.testing.assert_array_equal(clap.segment(X), states)


@pytest.mark.parametrize("order", list(permutations(["clasp", "clap"])), ids="-".join)
def test_clasp_and_clap_load_into_one_process(order):
    pytest.importorskip("claspy")
    program = (
        f"import sys; sys.path = {sys.path}; import support; [*map(support.baseline, {order})]"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("name", ["clasp", "clap"])
def test_only_the_plain_distance_sees_a_change_of_level(name):
    X = steps([400, 500], 1)[0]
    assert unknown_count(name, X, distance="euclidean_distance") == pytest.approx([400], abs=30)
    assert unknown_count(name, X) == []


def test_no_single_channel_of_tssb_is_averaged():
    X = waves([0.3], 20_700)
    assert peer("clasp").prepare(X).step == 1
    assert peer("clasp").prepare(np.r_[X, X]).step == 2


@given(st.integers(0, 1000), st.integers(1, 8))
def test_running_counts_give_claspys_own_scores(seed, window):
    shared = peer("clasp")._claspy
    labels = pytest.importorskip("claspy.nearest_neighbour").cross_val_labels
    score = pytest.importorskip("claspy.scoring").roc_auc_score
    neighbours = np.random.default_rng(seed).integers(seed % 60, 60, size=(60, 3))
    own = [score(*labels(neighbours, split, window)) for split in range(window, 60)]
    np.testing.assert_allclose(shared.split_scores(neighbours, window)[window:], own, atol=1e-12)


@pytest.mark.parametrize("n_segments", ["auto", 5])
def test_clasp_cuts_where_it_would_if_it_scored_every_split(n_segments, monkeypatch):
    X = waves([0.3, 0.9, 0.5], 400)
    cuts = answer("clasp", X, n_segments=n_segments)
    clasp = pytest.importorskip("claspy.clasp")
    monkeypatch.setattr(clasp, "_parallel_profile", *clasp._parallel_profile.args)
    assert answer("clasp", X, n_segments=n_segments) == cuts


@pytest.mark.parametrize("name", LIBRARIES)
def test_each_default_is_in_the_grid(name):
    module = peer(name)
    stages = [getattr(module, stage) for stage in ("prepare", "segment") if hasattr(module, stage)]
    arguments = [one for stage in stages for one in inspect.signature(stage).parameters.values()]
    defaults = {one.name: one.default for one in arguments if one.default is not one.empty}
    assert set(defaults) == set(module.GRID)
    assert all(default in module.GRID[key] for key, default in defaults.items())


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
        cuts = answer("clasp", X, n_segments=len(truth) + 1)
        assert change_point_covering(truth, cuts, len(X)) > 0.9
