"""Four noisy concentric circles, one after the other (generated)."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kcsr.harness import Recording, check_integer

RADII = np.array([1.0, 3.0, 5.0, 7.0])
NOISE = 0.05
PAPER_SIZES = (832, 1018, 1174, 843)
DRAWN_SIZES = np.arange(500, 1501)


def load(
    files: dict[str, Path], sizes: Sequence[int] | str = PAPER_SIZES, seed: int = 0
) -> Iterator[Recording]:
    rng = np.random.default_rng(check_integer("seed", seed, minimum=0))
    if isinstance(sizes, str) and sizes == "drawn":
        sizes = rng.choice(DRAWN_SIZES, len(RADII), replace=False).tolist()
    if not isinstance(sizes, list | tuple) or len(sizes) != len(RADII):
        raise ValueError(f"sizes must be 'drawn' or a list of four integers, got sizes={sizes!r}")
    labels = np.repeat(np.arange(len(RADII)), [check_integer("sizes", size) for size in sizes])
    angles = rng.uniform(0, 2 * np.pi, len(labels))
    points = RADII[labels, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    yield Recording("circles", points + rng.normal(0, NOISE, points.shape), labels)
