"""Kernel segmentation of sequences."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kcsr._auto.segmenter import AutoSegmenter
    from kcsr._core.objective import objective
    from kcsr._exact.segmenter import ExactSegmenter
    from kcsr._fast.segmenter import FastSegmenter
    from kcsr._labels.reading import read_labels
    from kcsr._labels.writing import write_labels
    from kcsr._sigmoid.kcsr import KCSR
    from kcsr._sigmoid.mkcsr import MKCSR
    from kcsr._sigmoid.skcsr import SKCSR
    from kcsr._stream.segmenter import StreamSegmenter
    from kcsr._supervised.segmenter import SupervisedSegmenter

__version__ = "0.2.0"
__all__ = [
    "KCSR",
    "MKCSR",
    "SKCSR",
    "AutoSegmenter",
    "ExactSegmenter",
    "FastSegmenter",
    "StreamSegmenter",
    "SupervisedSegmenter",
    "objective",
    "read_labels",
    "write_labels",
]

# Imported on first use, so that `kcsr --help` does not wait for scikit-learn and numba.
_HOMES = {
    "KCSR": "kcsr._sigmoid.kcsr",
    "MKCSR": "kcsr._sigmoid.mkcsr",
    "SKCSR": "kcsr._sigmoid.skcsr",
    "AutoSegmenter": "kcsr._auto.segmenter",
    "ExactSegmenter": "kcsr._exact.segmenter",
    "FastSegmenter": "kcsr._fast.segmenter",
    "StreamSegmenter": "kcsr._stream.segmenter",
    "SupervisedSegmenter": "kcsr._supervised.segmenter",
    "objective": "kcsr._core.objective",
    "read_labels": "kcsr._labels.reading",
    "write_labels": "kcsr._labels.writing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kcsr' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted([*globals(), *__all__])
