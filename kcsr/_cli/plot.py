"""The picture of `kcsr segment --plot`: one panel a file, one trace a column."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from kcsr._cli.messages import printable
from kcsr._cli.results import Result
from kcsr._core.plot import MOST_TRACES, draw_traces, name_rows, panel_height, shade_segments
from kcsr.harness._present.figures.style import SETTINGS, new_figure
from kcsr.harness._store.files import atomic

TALLEST = 200  # inches
MOST_NAMED = 30  # changes; the names of more would run into each other
NAME_STYLE: dict[str, Any] = {
    "rotation": 90,
    "va": "top",
    "size": 7,
    "backgroundcolor": "#FFFFFFCC",
}


def save_plot(path: Path, results: list[Result]) -> None:
    heights = [panel_height(result.signal.features) for result in results]
    # The drawing escapes dollar signs itself.
    with mpl.rc_context(SETTINGS | {"text.parse_math": True}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = new_figure(min(sum(heights), TALLEST))
        panels = figure.subplots(len(results), squeeze=False, height_ratios=heights)
        for axes, result in zip(panels.flat, results, strict=True):
            _draw(axes, result)
        with atomic(path) as temporary:
            figure.savefig(temporary)


def _draw(axes: Axes, result: Result) -> None:
    signal, classes = result.signal, result.fit.classes[result.position]
    draw_traces(axes, signal.features, list(map(printable, signal.columns)), signal.file_rows)
    edges = np.array([0, *result.change_points, signal.n_rows]) - 0.5
    shade_segments(axes, edges, classes if result.states is None else result.states)
    changes = result.changes or []
    for change in changes if len(changes) <= MOST_NAMED else []:
        place, height = (change["position"], 1), axes.get_xaxis_transform()
        axes.annotate(change["kind"], place, (4, -4), height, "offset points", **NAME_STYLE)
    axes.set_xlabel(printable(signal.time_name or "row"), parse_math=False)
    if signal.time_name:

        def time_at(row: int) -> str | None:
            time = signal.time(row)
            return None if time is None else printable(str(time))

        name_rows(axes, signal.n_rows, time_at)
    width = signal.features.shape[1]
    some = f"; {MOST_TRACES} of {width} columns" if width > MOST_TRACES else ""
    name = printable(signal.name.replace(str(signal.path), signal.path.name, 1))
    title = f"{name}: {len(classes)} segments by {result.fit.method}{some}"
    axes.set_title(title, loc="left", parse_math=False)
