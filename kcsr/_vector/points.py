"""Points in the form that the compiled loops read."""

import numpy as np
from numpy.typing import DTypeLike

from kcsr._core.checks import row_blocks
from kcsr._core.compile import compiled
from kcsr._core.embedding import Embedding
from kcsr._vector.tiles import whole_tiles


def tiled_points(embedding: Embedding, rows: np.ndarray, dtype: DTypeLike) -> np.ndarray:
    """The rows' points, followed by zeros up to whole tiles."""
    points = np.empty((whole_tiles(len(rows)), rows.shape[1]), dtype)
    points[len(rows) :] = 0
    limit = float(np.finfo(points.dtype).max) / 4  # differences stay finite
    for start, block in row_blocks(rows):
        if embedding.kernel.name == "cosine":
            block = embedding.kernel.embed(block)
        # Two types of input keep the compiled variants few.
        block = np.require(block, "f" if block.dtype == np.float32 else "d", ["C", "A", "E"]).view()
        block.flags.writeable = False
        _shift_and_scale(block, embedding.center, embedding.scale, limit, points[start:])
    return points


@compiled()
def _shift_and_scale(
    rows: np.ndarray, center: np.ndarray, scale: float, limit: float, out: np.ndarray
) -> None:
    for row in range(len(rows)):
        for feature in range(len(center)):
            value = (rows[row, feature] - center[feature]) * scale
            out[row, feature] = min(max(value, -limit), limit)
