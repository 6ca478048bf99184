"""torchvision sets as sequences, against a small stand-in for torchvision."""

import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from kcsr.harness import MissingData
from kcsr.harness._data import vision as _vision

LABELS = [2, 0, 1, 0, 2, 0]


class Shades:
    """Image i is filled with the value 51 i."""

    classes = ("shirt", "shoe", "bag")

    def __init__(self, root, train=True, download=False):
        if download:
            Path(root, "shades").touch()
        if not Path(root, "shades").exists():
            raise RuntimeError("Dataset not found.")
        self.targets = np.array(LABELS if train else LABELS[:3])

    def __len__(self):
        return len(self.targets)

    def __getitem__(self, index):
        return Image.new("L", (3, 2), 51 * index), self.targets[index]


class Unreachable(Shades):
    def __init__(self, root, **kwargs):
        raise OSError("no route" if kwargs.get("download") else "not found")


class Manual(Unreachable):
    def __init__(self, root, **kwargs):
        Path(root, "absent").read_bytes(**kwargs)


class Listed(list):
    def __init__(self, root, items):
        super().__init__(items)


@pytest.fixture
def load(tmp_path, monkeypatch):
    module = SimpleNamespace(Shades=Shades, Unreachable=Unreachable, Manual=Manual, Listed=Listed)
    monkeypatch.setitem(sys.modules, "torchvision.datasets", module)
    monkeypatch.delenv("KCSR_OFFLINE", raising=False)
    return lambda name, **options: next(_vision.load({}, name, str(tmp_path), **options))


def test_images_are_stably_ordered_by_class(load):
    recording = load("Shades")
    assert recording.labels.tolist() == [0, 0, 0, 1, 2, 2]
    assert (recording.features.shape, recording.features.dtype) == ((6, 6), np.float32)
    np.testing.assert_allclose(recording.features[:, 0], [0.2, 0.6, 1, 0.4, 0, 0.8])
    assert recording.extras["segment_names"].tolist() == ["shirt", "shoe", "bag"]


def test_arguments_size_and_limit(load):
    assert load("Shades", arguments={"train": False}).labels.tolist() == [0, 1, 2]
    recording = load("Shades", size=[4, 5], per_class=2)
    assert recording.extras["frames"].shape == (3, 4, 5)
    np.testing.assert_allclose(recording.features[:, 0], [0.2, 0.6, 0.4, 0, 0.8])


def test_images_of_mixed_size_and_colour(load):
    red, white = Image.new("RGBA", (4, 4), "red"), Image.new("L", (2, 3), 255)
    arguments = {"items": [(red, 7), (white, -1), (white, 7)]}
    with pytest.raises(ValueError, match="set `size`"):
        load("Listed", arguments=arguments)
    recording = load("Listed", arguments=arguments, size=1, per_class=1)
    assert recording.features.tolist() == [[1, 1, 1], [1, 0, 0]]
    assert recording.extras["segment_names"].tolist() == ["-1", "7"]


def test_offline_never_downloads_but_uses_files_that_are_there(load, tmp_path, monkeypatch):
    monkeypatch.setenv("KCSR_OFFLINE", "1")
    with pytest.raises(MissingData, match=r"KCSR_OFFLINE.*Put its files"):
        load("Shades", arguments={"download": True})
    assert not list(tmp_path.iterdir())
    (tmp_path / "shades").touch()
    assert len(load("Shades").labels) == 6


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("Unreachable", {}, MissingData, "no route"),
        ("Shades", {"arguments": {"download": False}}, MissingData, "Dataset not found"),
        ("Manual", {}, MissingData, "absent"),
        ("Shade", {}, ValueError, "valid ones: Listed, Manual, Shades"),
        ("Shades", {"arguments": {"split": "test"}}, ValueError, "does not accept.*split"),
        ("Shades", {"size": [1, 2, 3]}, ValueError, "size="),
        ("Shades", {"per_class": 0}, ValueError, "per_class=0"),
        ("Listed", {"arguments": {"items": []}}, MissingData, "no images"),
        ("Listed", {"arguments": {"items": [(None, {})]}}, ValueError, "not a classification"),
        ("Listed", {"arguments": {"items": [(None, 0)]}}, ValueError, "not a set of images"),
    ],
)
def test_bad_settings_are_named(load, name, options, error, message):
    with pytest.raises(error, match=message):
        load(name, **options)


def test_a_set_too_large_for_memory_is_refused(load, monkeypatch):
    monkeypatch.setattr(_vision.psutil, "virtual_memory", lambda: SimpleNamespace(available=100))
    with pytest.raises(MemoryError, match="per_class"):
        load("Shades")


def test_without_torchvision_the_message_names_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "torchvision.datasets", None)
    with pytest.raises(MissingData, match=r"\[vision\]"):
        load("Shades")
