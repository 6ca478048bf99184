"""Labelled images as a sequence."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kcsr.harness._data.dataset_types import Recording


def ordered_by_class(
    name: str,
    images: NDArray[np.number],
    labels: NDArray[np.integer],
    white: float,
    dtype: type = np.float32,
    class_names: Sequence[str] | None = None,
) -> Recording:
    """Return a `Recording` that shows all images of one class, then those of the next.

    Parameters
    ----------
    name : str
        The recording's name.
    images : ndarray of shape (n, height, width) or (n, height, width, 3)
        Each becomes one sample. Within a class they keep their order.
    labels : ndarray of shape (n,)
        Each image's class, as an integer.
    white : float
        The value of a white pixel, by which all are divided.
    dtype : type
        The type of the features.
    class_names : sequence of str, optional
        The classes' names in figures; else their numbers.
    """
    order = np.argsort(labels, kind="stable")
    pixels = np.divide(images[order], white, dtype=dtype)
    classes, starts = np.unique(labels[order], return_index=True)
    frames = pixels[starts]
    extras = {
        "frames": frames.mean(axis=3) if frames.ndim == 4 else frames,
        "segment_names": np.array([class_names[c] if class_names else str(c) for c in classes]),
    }
    return Recording(name, pixels.reshape(len(pixels), -1), labels[order].astype(np.int64), extras)
