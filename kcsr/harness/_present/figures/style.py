"""One look for all figures, and the pieces that several of them share."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from kcsr._core.plot import COLOURS, LONGEST_NAME
from kcsr._core.segments import change_points_from

UNMATCHED = "#DDDDDD"
BLUE, ROSE = COLOURS[0], COLOURS[6]
MARKERS = "os^Dv<P"
WIDTH = 7.2  # inches: the text width of a two-column page
MOST_VECTOR_PIECES = 200

SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "figure.dpi": 150,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a "$" in a user's name is a dollar sign
}

Drawing = tuple[Figure, str]  # with its caption


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def panel_grid(
    n_panels: int, most_columns: int, row_height: float, extra_height: float = 0.0, **kind: Any
) -> tuple[Figure, list[Any]]:
    columns = min(n_panels, most_columns)
    rows = -(-n_panels // columns)
    figure = new_figure(row_height * rows + extra_height)
    return figure, [figure.add_subplot(rows, columns, 1 + at, **kind) for at in range(n_panels)]


def short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def colours_of(labels: ArrayLike, n_classes: int) -> np.ndarray:
    """One colour for each label; labels from `n_classes` on match no true class."""
    labels = np.asarray(labels)
    full = to_rgba_array(COLOURS)
    palette = np.vstack([full, (full + 1) / 2])  # paler ones, for up to twenty classes
    matched = labels[:, np.newaxis] < n_classes
    return np.where(matched, palette[labels % len(palette)], to_rgba_array(UNMATCHED))


def draw_bars(
    axes: Axes, rows: list[tuple[str, np.ndarray]], n_classes: int, rate: float = 1.0
) -> None:
    """Draw each named labelling as a bar, from the top down; `rate` is samples per unit of x."""
    for place, (_, labels) in enumerate(rows):
        edges = np.array([0, *change_points_from(labels), len(labels)])
        axes.pcolormesh(
            edges / rate,
            [place - 0.4, place + 0.4],
            colours_of(labels[edges[:-1]], n_classes)[np.newaxis],
            rasterized=len(edges) > MOST_VECTOR_PIECES,
        )
    axes.set_yticks(range(len(rows)), [name for name, _ in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
