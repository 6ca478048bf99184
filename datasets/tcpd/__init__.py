"""The Turing Change Point Dataset: 27 short real series, each marked by several people."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, Source

BENCHMARKS = ["compare"]
HALF = "development"

ADDRESS = (
    "https://raw.githubusercontent.com/alan-turing-institute/TCPD/"
    "83b3039b5c67eaf21a720e3eac4ffdade3fb421c/"
)
ANNOTATIONS = "annotations.json"
CHECKSUMS = Path(__file__).with_name("SHA256SUMS").read_text().splitlines()


def _address(name: str) -> str:
    return ADDRESS + (name if name == ANNOTATIONS else f"datasets/{Path(name).stem}/{name}")


SOURCES = [Source(name, sha256, [_address(name)]) for sha256, name in map(str.split, CHECKSUMS)]


def load(files: dict[str, Path]) -> Iterator[Recording]:
    annotations = json.loads(files[ANNOTATIONS].read_bytes())
    for file in sorted(files.keys() - {ANNOTATIONS}):
        name = Path(file).stem
        channels = [series["raw"] for series in json.loads(files[file].read_bytes())["series"]]
        values = np.column_stack([_fill_nulls(channel) for channel in channels])
        yield Recording(name, values, change_points=list(annotations[name].values()))


def _fill_nulls(channel: list[float | None]) -> np.ndarray:
    """Interpolate linearly: dropping the samples would shift the annotators' change points."""
    values = np.array(channel, dtype=np.float64)
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known])
