"""MNIST: all 70,000 handwritten digits, sorted by digit."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source, ordered_by_class

ADDRESSES = [
    "https://ossci-datasets.s3.amazonaws.com/mnist/",
    "https://storage.googleapis.com/cvdf-datasets/mnist/",
]
# Each file's checksum as it is published, with gzip, and unpacked.
CHECKSUMS = {
    "train-images-idx3-ubyte": (
        "440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
        "ba891046e6505d7aadcbbe25680a0738ad16aec93bde7f9b65e87a2fc25776db",
    ),
    "train-labels-idx1-ubyte": (
        "3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
        "65a50cbbf4e906d70832878ad85ccda5333a97f0f4c3dd2ef09a8a9eef7101c5",
    ),
    "t10k-images-idx3-ubyte": (
        "8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
        "0fa7898d509279e482958e8ce81c8e77db3f2f8254e26661ceb7762c4d494ce7",
    ),
    "t10k-labels-idx1-ubyte": (
        "f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
        "ff7bcfd416de33731a308c3f266cc351222c34898ecbeaf847f06e48f7ec33f2",
    ),
}
SOURCES = [
    Source(f"{name}.gz", packed, [f"{address}{name}.gz" for address in ADDRESSES])
    for name, (packed, _) in CHECKSUMS.items()
]


def sources(folder: str | None = None) -> list[Source]:
    """The published files, or those in torchvision's `root`, `root/MNIST` or `root/MNIST/raw`."""
    if folder is None:
        return SOURCES
    root = Path(str(folder)).expanduser().resolve()
    raw = next((path for path in (root / "MNIST" / "raw", root / "raw") if path.is_dir()), root)
    chosen = [
        (name, unpacked) if (raw / name).is_file() else (f"{name}.gz", packed)
        for name, (packed, unpacked) in CHECKSUMS.items()
    ]
    return [Source(name, sha256, [(raw / name).as_uri()]) for name, sha256 in chosen]


def load(files: dict[str, Path], folder: str | None = None) -> Iterator[Recording]:
    """`folder` has done its work in `sources`: `files` lie in it."""
    images, labels = (
        np.concatenate([_read_idx(files, f"{part}-{kind}-ubyte") for part in ("train", "t10k")])
        for kind in ("images-idx3", "labels-idx1")
    )
    yield ordered_by_class("mnist", images, labels, white=255)


def _read_idx(files: dict[str, Path], name: str) -> np.ndarray:
    """An idx file is three magic bytes, the number of axes, their lengths, and the values."""
    if name in files:
        content = files[name].read_bytes()
    else:
        content = gzip.decompress(files[f"{name}.gz"].read_bytes())
    shape = np.frombuffer(content, ">u4", count=content[3], offset=4)
    return np.frombuffer(content, np.uint8, offset=4 + shape.nbytes).reshape(shape)
