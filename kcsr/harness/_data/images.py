"""Labelled images as a sequence."""

from collections.abc import Sequence

import numpy as np

from kcsr.harness._data.dataset_types import Recording


def ordered_by_class(
    name: str,
    images: np.ndarray,
    labels: np.ndarray,
    white: float,
    dtype: type = np.float32,
    class_names: Sequence[str] | None = None,
) -> Recording:
    """Sort images stably by label and scale their pixels from 0..white to 0..1."""
    order = np.argsort(labels, kind="stable")
    pixels = np.divide(images[order], white, dtype=dtype)
    classes, starts = np.unique(labels[order], return_index=True)
    frames = pixels[starts]
    extras = {
        "frames": frames.mean(axis=3) if frames.ndim == 4 else frames,
        "segment_names": np.array([class_names[c] if class_names else str(c) for c in classes]),
    }
    return Recording(name, pixels.reshape(len(pixels), -1), labels[order].astype(np.int64), extras)
