"""The baselines against what their original programs return; see tests/reference/README.md."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ROOT, baseline

from kcsr import ExactSegmenter
from kcsr._core.segments import change_points_from
from kcsr.harness import NormalisedCut, fit_kernel, unit_rows
from kcsr.metrics import accuracy

aca, aks, gks, ssc, tsc = map(baseline, ["aca", "aks", "gks", "ssc", "tsc"])


def cases(name):
    stored = json.loads((ROOT / f"tests/reference/{name}.json").read_text())
    found = [SimpleNamespace(**case | {"X": np.array(case["X"], float)}) for case in stored]
    return pytest.mark.parametrize("case", found)


def frame_kernel(case):
    return aca.prepare(case.X, case.n_clusters, case.sigma, start="random").K


@cases("aca")
def test_aca_aligns_and_sweeps(case):
    K, start = frame_kernel(case), (np.array(case.start_edges), np.array(case.start_labels))
    assert_allclose(aca.alignments(K, aca.pieces_of(start[0])), case.dtak, rtol=0, atol=1e-7)
    for advance, edges, labels, cost in [
        (aca.sweep, case.step_edges, case.step_labels, case.step_cost),
        (aca.descend, case.final_edges, case.final_labels, case.final_cost),
    ]:
        found = advance(K, *start, case.longest)
        assert (found[0].tolist(), found[1].tolist()) == (edges, labels)
        assert found[2] == pytest.approx(cost, abs=1e-5)


@cases("aca")
def test_aca_propagates_its_kernel(case):
    sums = aca.propagated_affinity(frame_kernel(case), case.longest).sum(axis=1)
    assert_allclose(sums, case.propagated_row_sums, rtol=1e-6)


@cases("aca")
def test_the_first_pieces_of_aca_contradict_no_more_frames_than_the_originals(case):
    def contradicted(edges, labels):
        return np.count_nonzero(np.repeat(labels, np.diff(edges)) != case.frame_labels)

    ours = aca.closest_pieces(np.array(case.frame_labels), case.shortest, case.longest)
    assert case.shortest <= np.diff(ours[0]).min() <= np.diff(ours[0]).max() <= case.longest
    assert contradicted(*ours) <= contradicted(case.merged_edges, case.merged_labels)


@cases("osc")
def test_osc_finds_the_same_codes(case):
    points, weights = unit_rows(case.X), np.full(len(case.X) - 1, case.sequential_weight)
    Z = ssc.self_expression(
        points, case.sparsity, weights, grouped=True, zero_diagonal=case.zero_diagonal
    )
    assert_allclose(Z, case.Z, rtol=0, atol=2e-4)
    misfit = np.square(points.T - points.T @ Z).sum() / 2
    penalty = case.sparsity * np.abs(Z).sum() + weights @ np.linalg.norm(np.diff(Z), axis=0)
    assert misfit + penalty == pytest.approx(case.objective, rel=2e-4)


@cases("osc")
def test_the_normalised_cut_embeds_alike(case):
    ours = NormalisedCut(np.abs(case.Z) + np.abs(case.Z).T, case.n_clusters).embedding
    theirs = np.array(case.cut_embedding)
    assert_allclose(ours @ ours.T, theirs @ theirs.T, rtol=0, atol=1e-5)


@cases("osc")
def test_osc_gives_the_same_labels(case):
    parameters = case.sequential_weight, case.sparsity, "osc", case.zero_diagonal
    cut = ssc.prepare(case.X, case.n_clusters, *parameters)
    for seed in range(5):
        assert max(accuracy(labels, ssc.segment(cut, seed)) for labels in case.labels) == 1


@cases("tsc")
def test_tsc_learns_the_same_dictionary_and_codes(case):
    smoothing = case.sequential_weight * tsc.laplacian_bands(len(case.X), case.reach)
    rng = np.random.default_rng(case.seed)
    D, Z, _ = tsc.learn_codes(unit_rows(case.X).T, smoothing, 0, case.n_atoms, rng)
    assert_allclose(D, case.D, rtol=0, atol=1e-9)
    assert_allclose(Z, case.Z, rtol=0, atol=1e-9)


@cases("tsc")
@pytest.mark.parametrize("affinity", ["cosine", "squared_norms"])
def test_tsc_gives_the_same_labels(case, affinity):
    parameters = case.sequential_weight, 0, case.n_atoms, case.reach
    labels = tsc.segment(case.X, case.n_clusters, case.seed, *parameters, False, affinity)
    assert accuracy(getattr(case, f"labels_{affinity}"), labels) == 1


@cases("kernseg")
def test_aks_makes_the_same_binary_cuts(case):
    cost = aks.NystromCost(fit_kernel([case.X], sigma=case.sigma), case.X[case.landmarks])
    gains = aks.binary_cuts(cost.fit(case.X), len(case.X), case.n_segments - 1)
    assert list(gains) == case.binary_cuts_repaired
    assert_allclose(list(gains.values()), case.binary_gains_repaired, rtol=1e-8)


@cases("kernseg")
def test_aks_keeps_the_same_cuts(case):
    given = case.X, case.n_segments, case.sigma, case.seed, len(case.landmarks)
    for refined in case.refined_repaired:
        labels = aks.segment(*given, cuts_per_segment=refined["kmax"] // case.n_segments)
        assert change_points_from(labels).tolist() == refined["change_points"]
    np.testing.assert_array_equal(aks.segment(*given), labels)  # the last has 5k cuts


@cases("kernseg")
def test_the_exact_solver_equals_kernsegs(case):
    for exact in case.exact:
        for k, value in enumerate(exact["objectives"], 1):
            model = ExactSegmenter(k, sigma=case.sigma, min_size=exact["min_size"]).fit(case.X)
            assert model.objective_ == pytest.approx(value, rel=1e-9)
        assert model.change_points_.tolist() == exact["change_points"]


@cases("gks")
def test_gks_equals_the_linear_original(case):
    sums = gks.gram_sums(fit_kernel([case.X], "linear"), case.X)
    assert gks.pursue(sums, case.n_segments - 1) == case.linear_cuts


@cases("gks")
def test_gks_differs_from_the_kernel_original_by_its_weight_only(case, monkeypatch):
    def cuts():
        return change_points_from(gks.segment(case.X, case.n_segments, case.sigma)).tolist()

    def reweighted(sums, start, end, residuals=gks.residuals):
        t = np.arange(start + 1, end)
        return residuals(sums, start, end) * (len(case.X) - t) / (len(case.X) - t + 1)

    assert (cuts() != case.kernel_cuts) == (case.seed in (0, 2, 4))
    monkeypatch.setattr(gks, "residuals", reweighted)
    assert cuts() == case.kernel_cuts
