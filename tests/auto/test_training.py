"""The generator, and the network in PyTorch against its twin in NumPy."""

import numpy as np
import pytest
from support import ROOT

from kcsr._auto.blocks import Signal, block_edges
from kcsr._auto.measures import measure
from kcsr._auto.network import KINDS, Hints, kind_of_change, read, shipped_weights
from kcsr._auto.zoom import inherit


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)


@pytest.fixture
def torch():
    return pytest.importorskip("torch", reason="PyTorch is only in the environment of `make train`")


def test_every_family_draws_the_same_valid_recording_from_a_seed():
    from training.signals.chance import Chance
    from training.signals.families import FAMILIES, LATE_FAMILIES

    for draw in FAMILIES | LATE_FAMILIES:
        for seed in range(5):
            values, cuts, kind = draw(Chance(seed))
            assert np.isfinite(values).all() and kind in KINDS
            assert (np.diff([0, *cuts, len(values)]) > 0).all()
        assert np.array_equal(draw(Chance(seed)).values, values)


def test_a_cut_keeps_its_weight_and_its_place_among_the_boundaries():
    from training.examples import counts_at

    edges = block_edges(100, 1100)
    for cut in (100, 101, 555, 1099):
        counts = counts_at(edges, np.array([3, cut, 5000]))
        assert (counts.sum(), counts @ edges) == pytest.approx((1, cut))


@pytest.mark.parametrize("n", [50, 1000])
def test_numpy_and_pytorch_give_the_same_output(torch, n):
    from training.fitting import _inherit
    from training.model import Network

    weights, hints = shipped_weights(), Hints(40, False, "trend").encoded(3)
    network = Network(weights["centre"], weights["scale"])
    network.load_state_dict({name: torch.tensor(values) for name, values in weights.items()})
    signal = Signal(np.random.default_rng(0).normal(size=(n, 2)).cumsum(axis=0), 0)

    def both(edges, ours, theirs):
        measures = measure(signal, edges)
        padded = torch.tensor(np.pad(measures, [(0, 129 - len(edges)), (0, 0)]))[None]
        present = (torch.arange(129) < len(edges)).float()[None, :, None]
        with torch.no_grad():
            theirs = network(padded, present, torch.tensor(hints)[None], theirs)
        ours = read(weights, measures, hints, ours)
        assert ours == pytest.approx(theirs[0, : len(edges)].numpy(), abs=2e-3)
        assert kind_of_change(weights, ours) == KINDS[network.kinds(theirs, present).argmax()]
        return ours, theirs

    edges = block_edges(0, n)
    ours, theirs = both(edges, None, None)
    if n > 128:
        inner = block_edges(300, 550)
        places = torch.tensor(np.interp(inner, edges, np.arange(129))).float()[None]
        both(inner, inherit(edges, ours, inner), _inherit(theirs, places))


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
        return network.weights()["rate.weight"]

    def until_saved(*arguments):
        if (tmp_path / "broken").exists():
            raise KeyboardInterrupt
        return losses(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fitting, "_losses", until_saved)
        trained("broken")
    whole = trained("whole")
    assert whole.any() and np.array_equal(trained("broken"), whole)
