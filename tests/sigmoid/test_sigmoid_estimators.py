"""What KCSR, SKCSR and MKCSR find, with and without annealing."""

import signal
from types import SimpleNamespace

import dense_oracle
import numpy as np
import pytest
from sklearn.datasets import load_digits
from support import baseline, real_recordings, steps
from threadpoolctl import threadpool_limits

from kcsr import KCSR, MKCSR, SKCSR, objective
from kcsr._core.kernels import KERNELS
from kcsr.metrics import accuracy

ALL = pytest.mark.parametrize("estimator", [KCSR, SKCSR, MKCSR])
ANNEAL = pytest.mark.parametrize("anneal", [False, True])


def found(model, X):
    return np.ravel(model.fit(X).change_points_).tolist()


@ALL
@ANNEAL
@pytest.mark.parametrize("kernel", KERNELS)
def test_finds_clear_changes(estimator, anneal, kernel):
    X = np.repeat(np.eye(3), [50, 80, 60], axis=0)
    X += np.random.default_rng(0).normal(0, 0.05, X.shape)
    assert found(estimator(3, kernel=kernel, anneal=anneal), X) == [50, 130]


@ALL
@ANNEAL
def test_finds_a_change_when_the_median_distance_is_zero(estimator, anneal):
    assert found(estimator(2, anneal=anneal), [0] * 50 + [500, 530, 510]) == [50]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("estimator", [KCSR, SKCSR])
@pytest.mark.parametrize("kernel", ["rbf", "linear"])
@pytest.mark.parametrize(("scale", "offset"), [(1e-100, 0), (1e100, 0), (1, 1e9)])
def test_scale_and_offset_do_not_matter(estimator, kernel, scale, offset):
    X, truth = steps([60, 40, 50])
    assert found(estimator(3, kernel=kernel), X * scale + offset) == truth.tolist()


@pytest.mark.filterwarnings("error")
@ALL
@ANNEAL
@pytest.mark.parametrize("k", [1, 2, 11, 12])
def test_no_segment_is_empty(estimator, anneal, k):
    X = np.random.default_rng(0).normal(size=12)
    model = estimator(k, anneal=anneal, balance=0.1)
    points = found(model, X)
    assert len(points) == k - 1
    assert model.objective_ == pytest.approx(objective(X, points, balance=0.1))
    assert np.isfinite(model.convergence_).all()


@ALL
def test_constant_data_is_split_equally(estimator):
    with pytest.warns(UserWarning, match="nothing changes"):
        assert found(estimator(3), np.ones(30)) == [10, 20]


@ALL
@ANNEAL
def test_threads_do_not_change_the_descent(estimator, anneal):
    X = np.random.default_rng(0).normal(size=(200, 150))
    curves = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            curves.append(estimator(3, anneal=anneal).fit(X).convergence_.tolist())
    assert curves[0] == curves[1]


@pytest.mark.parametrize(
    "argument",
    [
        {"batch_size": 1},
        {"n_epochs": 0},
        {"step_rule": "adam"},
        {"step_size": 0},
        {"anneal": "no"},
        {"random_state": -1},
    ],
)
def test_bad_arguments_are_named(argument):
    ((name, value),) = argument.items()
    with pytest.raises(ValueError, match=f"{name}.{value!r}"):
        SKCSR(2, **argument).fit(np.arange(10))


def test_kcsr_descends_until_the_tolerance():
    model = KCSR(4).fit(steps([50, 80, 60, 40], noise=2.0)[0])
    drops = -np.diff(model.convergence_)
    assert len(drops) == model.n_iter_ > 1
    assert drops[:-1].min() > 1e-6 >= drops[-1] >= 0


def test_kcsr_refuses_what_memory_cannot_hold(monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=16e9))
    with pytest.raises(MemoryError, match=r"KCSR needs 40\.\d GB.*SKCSR"):
        KCSR(2).fit(np.arange(100_000))


@pytest.mark.parametrize("step_rule", ["line_search", "momentum"])
@pytest.mark.parametrize("n", [500, 20_000])
def test_step_rules_need_no_step_size_at_any_length(step_rule, n):
    X, truth = steps([n // 5, n // 2, 3 * n // 10])
    model = SKCSR(3, step_rule=step_rule).fit(X)
    assert np.abs(model.change_points_ - truth).max() <= n / 50
    assert model.n_iter_ * 256 >= 50 * n
    assert len(model.convergence_) == 51
    assert model.objective_ == model.convergence_.min()


@pytest.mark.parametrize("step_rule", ["line_search", "momentum"])
def test_minibatches_smaller_than_k(step_rule):
    X, _ = steps([10] * 8)
    model = SKCSR(8, batch_size=3, n_epochs=5, step_rule=step_rule).fit(X)
    assert model.objective_ == pytest.approx(objective(X, model.change_points_))


@pytest.mark.parametrize(("kernel", "excess"), [("rbf", 0.01), ("linear", 1e-9), ("cosine", 1e-9)])
def test_objective_of_a_long_sequence_is_a_close_upper_bound(kernel, excess):
    X, _ = steps([900, 1500, 700], noise=1.0)
    model = SKCSR(3, kernel=kernel, balance=1e-5, n_epochs=3).fit(X)
    exact = objective(X, model.change_points_, kernel=kernel, balance=1e-5)
    assert exact * (1 - 1e-7) <= model.objective_ <= exact * (1 + excess)


@ANNEAL
def test_mkcsr_matches_sequences_of_different_lengths(anneal):
    lengths = [[40, 60, 50], [25, 15, 20], [90, 120, 70]]
    sequences = [steps(row, n_features=1, seed=seed)[0] for seed, row in enumerate(lengths)]
    # After the default 100 epochs, rounding decides whether descent has arrived.
    model = MKCSR(3, anneal=anneal, balance=1e-4, n_epochs=400)
    labels = model.fit_predict(sequences)
    assert [np.bincount(part).tolist() for part in labels] == lengths
    G = np.eye(3)[np.concatenate(labels)].T
    K = dense_oracle.kernel_matrix(np.concatenate(sequences), model.sigma_)
    assert model.objective_ == pytest.approx(dense_oracle.indicator_objective(G, K, 1e-4))


def test_mkcsr_objective_of_long_sequences_is_over_shared_classes():
    sequences = [steps([700, 600], seed=0)[0], steps([500, 800], seed=1)[0]]
    model = MKCSR(2, n_epochs=2).fit(sequences)
    labels = np.concatenate(model.labels_)
    by_class = np.concatenate(sequences)[np.argsort(labels)]
    exact = objective(by_class, [np.sum(labels == 0)], sigma=model.sigma_)
    assert model.objective_ == pytest.approx(exact, rel=1e-3)


def test_mkcsr_names_a_sequence_that_is_too_short():
    with pytest.raises(ValueError, match="n_segments=3 exceeds the 2 samples of sequence 1"):
        MKCSR(3).fit([np.arange(9), np.arange(2)])


@pytest.mark.parametrize("estimator", [KCSR, SKCSR])
def test_annealing_finds_changes_far_from_an_equal_split(estimator):
    X, truth = steps([150, 550, 200, 400, 200], noise=1.0)
    assert found(estimator(5, anneal=True), X) == pytest.approx(truth, abs=2)


@pytest.mark.parametrize("seed", range(5))
def test_annealed_skcsr_keeps_changes_near_an_equal_split(seed):
    X, y = load_digits(return_X_y=True)
    order = np.argsort(y, kind="stable")
    assert (
        accuracy(y[order], SKCSR(10, anneal=True, random_state=seed).fit_predict(X[order])) > 0.98
    )


def test_wide_sigmoids_do_not_empty_short_segments():
    X, truth = steps([100, 700, 150, 500, 50], noise=1.0)
    assert found(KCSR(5, anneal=True), X) == pytest.approx(truth, abs=2)


@pytest.mark.parametrize("suffix", ["", "_annealed"])
def test_benchmark_methods_pass_their_arguments_on(suffix):
    X, _ = steps([30, 50, 40], noise=5.0)
    shared = {"sigma": 3.0, "balance": 0.001, "step_size": 0.02}
    own = {"batch_size": 32, "n_epochs": 2, "step_rule": "momentum"}
    fixed = {"anneal": bool(suffix), "random_state": 4}
    seed = {} if suffix else {"seed": 4}
    labels = baseline(f"kcsr{suffix}").segment(X, 3, **shared, **seed)
    assert np.array_equal(labels, KCSR(3, **shared, **fixed).fit_predict(X))
    labels = baseline(f"skcsr{suffix}").segment(X, 3, seed=4, **shared, **own)
    assert np.array_equal(labels, SKCSR(3, **shared, **own, **fixed).fit_predict(X))
    labels = baseline(f"mkcsr{suffix}").segment_jointly([X, X], 3, seed=4, **shared, **own)
    assert np.array_equal(labels, MKCSR(3, **shared, **own, **fixed).fit_predict([X, X]))


@pytest.mark.parametrize("sigma", ["median", 7])
def test_annealed_skcsr_on_mnist(mirror, sigma):
    (recording,) = real_recordings("mnist", mirror)
    labels = SKCSR(10, sigma=sigma, anneal=True).fit_predict(recording.features)
    assert accuracy(recording.labels, labels) >= 0.99


def test_annealed_kcsr_comes_close_to_the_optimum_on_spoken_digits(mirror):
    (recording,) = real_recordings("gsc", mirror)
    model = KCSR(19, sigma=10, balance=0.01, anneal=True).fit(recording.features)
    assert model.objective_ == pytest.approx(1013.38073, rel=1e-4)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_ctrl_c_in_compiled_code_is_a_keyboard_interrupt():
    X = np.random.default_rng(0).normal(size=(3000, 4))
    SKCSR(3, n_epochs=1).fit(X)  # compile
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        for _ in range(5):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
                SKCSR(3, batch_size=2048, n_epochs=5000).fit(X)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
