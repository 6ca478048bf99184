"""The adapter steers round each of ruptures' pitfalls."""

import numpy as np
import pytest

pytest.importorskip("ruptures")

from ruptures import Binseg, BottomUp, Dynp, KernelCPD, Pelt, Window
from ruptures.costs import CostRbf

from kcsr._core.segments import change_points_from
from kcsr.harness._helpers.ruptures_adapter import memory_of, seconds_of, segment_with

SIGNAL = np.repeat([0.0, 3, 0], [43, 58, 49]) + np.random.default_rng(0).normal(0, 0.1, 150)


def cuts(estimator_class, X=SIGNAL, k=3, sigma=1.0, **arguments):
    return change_points_from(segment_with(estimator_class, X, k, sigma, **arguments)).tolist()


@pytest.mark.parametrize(
    ("estimator_class", "arguments"),
    [
        (KernelCPD, {}),
        (KernelCPD, {"kernel": "linear"}),
        (Dynp, {}),
        (Binseg, {"model": "l2"}),
        (BottomUp, {}),
        (Window, {"width": 20}),
        (Pelt, {"pen": 5}),
    ],
)
def test_every_position_can_be_a_cut(estimator_class, arguments):
    assert cuts(estimator_class, SIGNAL.tolist(), **arguments) == [43, 101]


def test_the_users_arguments_win():
    assert cuts(Binseg, jump=5) == [45, 100]
    assert cuts(KernelCPD, sigma=1e3) != [43, 101]  # the exponent is clipped away
    assert cuts(KernelCPD, sigma=1e3, params={"gamma": 0.5}) == [43, 101]


def test_sigma_becomes_gamma():
    X = np.random.default_rng(1).normal(size=(60, 2))
    found = [cuts(KernelCPD, X, 8, sigma) for sigma in (0.25, 2)]
    direct = [KernelCPD("rbf", 1, params={"gamma": g}).fit_predict(X, 7)[:-1] for g in (8, 0.125)]
    assert found == direct
    assert found[0] != found[1]


def test_missing_cuts_are_not_invented():
    assert cuts(Window) == []
    assert cuts(Binseg, [0, 0, 0, 5, 5, 5], min_size=2) == [3]


def test_a_cost_object_forgets_the_last_signal():
    cost = CostRbf(gamma=0.5)
    assert cuts(Binseg, custom_cost=cost) == [43, 101]
    assert cuts(Binseg, SIGNAL[::-1], custom_cost=cost) == [49, 107]


@pytest.mark.parametrize(
    ("estimator_class", "arguments", "message"),
    [
        (KernelCPD, {"params": {"gamma": -1}}, "gamma=-1"),
        (KernelCPD, {"min_size": 51}, "min_size=51"),
        (KernelCPD, {"X": np.zeros(50_000), "k": 50_000}, "below 2³¹"),
        (Binseg, {"custom_cost": "rbf"}, "BaseCost"),
        (Binseg, {"jump": 100}, "jump=100"),
        (Binseg, {"jump": 0}, "jump=0"),
        (Pelt, {}, "give it pen"),
    ],
)
def test_bad_arguments_are_named(estimator_class, arguments, message):
    with pytest.raises(ValueError, match=message):
        cuts(estimator_class, **arguments)


def test_predictions_tell_the_feasible_from_the_hopeless():
    assert seconds_of(KernelCPD, 3867, 2, 4) < 300 < seconds_of(KernelCPD, 70_000, 784, 10)
    assert seconds_of(Dynp, 3867, 2, 4, jump=100) < 300 < seconds_of(Dynp, 3867, 2, 4)
    size = 70_000, 64, 10
    assert memory_of(KernelCPD, *size) < 1e9 < 9e10 < memory_of(Window, *size)
    assert memory_of(Window, *size, model="l2") < 1e9
