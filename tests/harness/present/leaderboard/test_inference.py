"""The verdict's test and interval, against SciPy and by simulation.

With `-s`, the simulations print the figures of docs/comparison.md.
"""

import numpy as np
import pytest
from scipy import stats

from kcsr.harness._present.inference import resampled_interval, sign_flip_test, votes_needed
from kcsr.harness._present.statistics import LEVEL, holm

N_RIVALS = 15
SPREAD = 0.1  # of the difference between two methods on a data set
NOISES = {  # each with mean 0 and variance 1
    "normal": lambda rng, shape: rng.normal(size=shape),
    "heavy tails": lambda rng, shape: rng.standard_t(3, shape) / np.sqrt(3),
    "ties": lambda rng, shape: rng.choice([-2, 0, 2], shape, p=[1 / 8, 3 / 4, 1 / 8]),
    "skewed": lambda rng, shape: 1 - rng.exponential(size=shape),
}


def simulated_scores(noise="normal", n_votes=12, n_runs=2000):
    """Runs of equally good methods, each with a row for a vote and a column for a method."""
    rng = np.random.default_rng(0)
    return SPREAD / np.sqrt(2) * NOISES[noise](rng, (n_runs, n_votes, 1 + N_RIVALS))


def decided(scores, focus=0):
    leads = scores[:, [focus]] - np.delete(scores, focus, axis=1)
    return holm(sign_flip_test(leads)) <= LEVEL


def shown(label, outcomes):
    print(f"\n{label}: {np.mean(outcomes):.1%}")
    return np.mean(outcomes)


@pytest.mark.parametrize("n", [2, 7, 12])
def test_p_equals_scipys(n):
    differences = np.random.default_rng(n).normal(0.05, 0.1, (n, 4)).round(2)
    expected = stats.permutation_test((differences,), np.mean, permutation_type="samples").pvalue
    assert sign_flip_test(differences) == pytest.approx(expected)


def test_drawn_signs_give_nearly_the_exact_p_and_never_zero():
    wins = np.array([[1.0, 1.0, 0.0]] * 22 + [[-1.0, 1.0, 0.0]] * 8)
    p = sign_flip_test(wins)
    assert p[0] == pytest.approx(stats.binomtest(22, 30).pvalue, abs=0.004)
    assert 0 < p[1] < 0.001 and p[2] == 1


@pytest.mark.parametrize("n_rivals", [1, 2, 6, 15, 51])
def test_the_votes_needed_are_the_fewest_that_can_decide(n_rivals):
    def can_decide(n):
        return (holm(sign_flip_test(np.ones((n, n_rivals)))) <= LEVEL).all()

    assert can_decide(votes_needed(n_rivals)) and not can_decide(votes_needed(n_rivals) - 1)


@pytest.mark.parametrize(
    ("noise", "n_votes", "n_runs"), [*((noise, 12, 2000) for noise in NOISES), ("normal", 20, 500)]
)
def test_it_keeps_its_level(noise, n_votes, n_runs):
    errors = [decided(scores).any() for scores in simulated_scores(noise, n_votes, n_runs)]
    assert shown(f"any false claim, {noise}, {n_votes} votes", errors) <= LEVEL


def test_it_keeps_its_level_where_only_one_rival_is_its_equal():
    runs = simulated_scores()
    runs[:, :, 2:] -= 0.5  # so Holm's correction leaves the whole level to that one
    share = shown("false claim, one equal", [decided(scores)[0] for scores in runs])
    assert share <= LEVEL + 2 * np.sqrt(LEVEL / len(runs))


def test_a_skewed_difference_raises_the_level_somewhat():
    """The test takes a difference to be symmetric, and here only the method in focus is erratic."""
    runs = simulated_scores() * np.sqrt(0.2)
    runs[:, :, 0] = simulated_scores("skewed")[:, :, 0] * np.sqrt(1.8)
    assert shown("any false claim, lopsided", [decided(scores).any() for scores in runs]) < 0.07
    alone = [decided(scores[:, :2]).any() for scores in runs]
    assert shown("false claim, lopsided, one rival", alone) < 0.1


def test_picking_the_leader_flatters_it():
    errors = [decided(scores, scores.mean(axis=0).argmax()).any() for scores in simulated_scores()]
    assert shown("any false claim, the leader", errors) > 2 * LEVEL


@pytest.mark.parametrize(("lead", "least"), [(0.05, 0.05), (0.1, 0.5), (0.15, 0.95)])
def test_it_has_power(lead, least):
    runs = simulated_scores(n_runs=500)
    runs[:, :, 0] += lead
    assert shown(f"rivals beaten, lead {lead}", list(map(decided, runs))) >= least


@pytest.mark.parametrize(
    "sizes", [[2, 3, 5, 10, 20, 40] * 2, [2, 10, 40], [5]], ids=["12 sets", "3 sets", "5 series"]
)
def test_the_interval_holds_the_true_difference(sizes):
    rng, held = np.random.default_rng(0), []
    for _ in range(40):  # each of 50 independent differences
        offsets = rng.normal(0, SPREAD * (len(sizes) > 1), (len(sizes), 50))
        sets = [rng.normal(at, SPREAD, (n, 50)) for at, n in zip(offsets, sizes, strict=True)]
        _, low, high = resampled_interval(sets)
        held.append((low <= 0) & (high >= 0))
    assert 0.93 <= shown(f"interval holds, series {sizes}", held) <= 0.99


def test_the_interval_counts_each_set_once_and_feels_both_kinds_of_spread():
    mean, low, high = resampled_interval([np.full((99, 1), 0.1), np.full((1, 1), 0.3)])
    assert mean == pytest.approx(0.2) and low < 0.1 and high > 0.3
    alike = [np.array([[0.0], [0.2]])] * 12
    _, low, high = resampled_interval(alike)
    assert 0 < low < 0.09 and 0.11 < high < 0.2
    assert resampled_interval(alike)[1] == low
    assert np.isnan(resampled_interval([np.ones((1, 1))])[1:]).all()
