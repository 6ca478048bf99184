"""The generator, and the network in PyTorch against its twin in NumPy."""

import numpy as np
import pytest
from support import ROOT

from kcsr._auto.finding.measures import measure
from kcsr._auto.finding.network import KINDS, Hints, kinds_of_change, read, shipped_weights
from kcsr._auto.finding.search import Level
from kcsr._auto.finding.windows import cut_out, edges_of, finer, top_size


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)


@pytest.fixture
def torch():
    return pytest.importorskip("torch", reason="PyTorch is only in the environment of `make train`")


def test_every_family_draws_the_same_valid_recording_from_a_seed():
    from training.signals.chance import Chance
    from training.signals.families import FAMILIES

    for draw in FAMILIES:
        for seed in range(5):
            values, cuts, kind, _ = draw(Chance(seed))
            assert not np.isinf(values).any() and kind in KINDS
            assert (np.diff([0, *cuts, len(values)]) > 0).all()
        assert np.array_equal(draw(Chance(seed)).values, values, equal_nan=True)


def test_a_cut_keeps_its_weight_and_its_place_among_the_boundaries():
    from training.examples import counts_at

    edges = np.arange(100, 1101, 8)
    for cut in (100, 101, 555, 1099):
        counts = counts_at(edges, np.array([3, cut, 5000]))
        assert (counts.sum(), counts @ edges) == pytest.approx((1, cut))


@pytest.mark.parametrize("n", [50, 1000])
def test_numpy_and_pytorch_give_the_same_output(torch, n):
    from training.fitting import _inherit
    from training.model import Batch, Network

    weights, hints = shipped_weights(), Hints(40, False, "trend")
    network = Network(weights["local.centre"][None], weights["kernels.centre"][None])
    network.load_state_dict({name: torch.tensor(values) for name, values in weights.items()})
    X = np.random.default_rng(0).normal(size=(n, 2)).cumsum(axis=0)

    def both(edges, ours, theirs):
        size, count = int(edges[0, 1] - edges[0, 0]), edges.shape[1]
        measures = measure(cut_out(X, None, edges), ours is None, 0)
        padding = [(0, 0), (0, 129 - count), (0, 0)]
        padded = [None if one is None else torch.tensor(np.pad(one, padding)) for one in measures]
        present = (torch.arange(129) < count).float()[None, :, None]
        said = torch.tensor(hints.encoded(size))[None]
        with torch.no_grad():
            theirs = network(Batch(*padded, present, torch.tensor([size]), said), theirs)
        ours = read(weights, measures, size, hints, ours)
        assert ours[..., 0] == pytest.approx(theirs[0][:, :count].numpy(), abs=2e-3)
        assert kinds_of_change(weights, ours) == network.kinds(theirs[1], present).argmax().item()
        return ours, theirs

    size, first = top_size(n), np.zeros(1, int)
    edges = edges_of(first, n, size)
    ours, theirs = both(edges, None, None)
    if n > 128:
        inner = edges_of(first + 2, n, finer(size))
        places = torch.tensor(inner / size).float()
        both(inner, Level(edges, ours).at(first, inner), _inherit(*theirs, places))


def test_the_measures_and_the_network_give_what_they_gave_in_training():
    from training.reference import REFERENCE, outputs

    with np.load(REFERENCE) as stored:
        for name, now in outputs().items():
            # Another processor's rounding may move a sample to another bucket.
            assert np.quantile(np.abs(now - stored[name]), 0.99, axis=0).mean() < 0.02, name
            assert np.median(np.abs(now - stored[name]), axis=0).max() < 0.02, name


def test_interrupted_training_ends_where_it_would_have(torch, tmp_path, monkeypatch):
    from training import examples, fitting
    from training.signals.chance import Chance
    from training.signals.growth import trends

    monkeypatch.setattr(examples, "RECORDINGS", 6)
    monkeypatch.setattr(fitting, "SAVED_EVERY", 2)
    examples.write_examples(tmp_path / "some.npy", trends, Chance(0))
    some, losses = fitting.Examples([tmp_path / "some.npy"]), fitting._losses

    def trained(name):
        torch.manual_seed(0)
        network = some.new_network()
        fitting.fit(network, [(some, 3)], 4, 0.01, 0, tmp_path / name)
        return network.weights()["odds.weight"]

    def until_saved(*arguments):
        if (tmp_path / "broken").exists():
            raise KeyboardInterrupt
        return losses(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fitting, "_losses", until_saved)
        trained("broken")
    whole = trained("whole")
    assert whole.any() and np.array_equal(trained("broken"), whole)
