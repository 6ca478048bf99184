"""The picture of `kcsr segment --plot`: one panel a file, one trace a column."""

import warnings
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from kcsr._cli.messages import printable
from kcsr._cli.results import Result
from kcsr.harness._present.figures.style import COLOURS, LONGEST_NAME, SETTINGS, new_figure
from kcsr.harness._store.files import atomic

MOST_TRACES = 8
MOST_BINS = 2000
TALLEST = 200  # inches


def save_plot(path: Path, results: list[Result]) -> None:
    heights = [1.1 + 0.4 * min(len(result.signal.columns), MOST_TRACES) for result in results]
    with mpl.rc_context(SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = new_figure(min(sum(heights), TALLEST))
        panels = figure.subplots(len(results), squeeze=False, height_ratios=heights)
        for axes, result in zip(panels.flat, results, strict=True):
            _draw(axes, result)
        with atomic(path) as temporary:
            figure.savefig(temporary)


def _draw(axes: Axes, result: Result) -> None:
    signal = result.signal
    n, d = signal.features.shape
    shown = np.linspace(0, d - 1, min(d, MOST_TRACES)).astype(int)
    # Each bin's lowest and highest value keep short spikes visible in a long signal.
    starts = np.arange(0, n, -(-n // MOST_BINS))
    rows = np.repeat(signal.file_rows(starts), 2)
    for level, column in enumerate(shown):
        values = signal.features[:, column]
        extremes = [pick.reduceat(values, starts) for pick in (np.minimum, np.maximum)]
        trace = np.stack(extremes, axis=1, dtype=np.float64).ravel()
        trace = (trace - trace.min()) / (np.ptp(trace) or 1)
        axes.plot(rows, 0.85 * (trace - 0.5) - level, color="black", linewidth=0.6)
    names = [printable(signal.columns[column])[:LONGEST_NAME] for column in shown]
    axes.set_yticks(-np.arange(len(shown)), names)

    edges = np.array([0, *result.change_points, signal.n_rows]) - 0.5
    classes = result.fit.classes[result.position]
    axes.broken_barh(
        list(zip(edges[:-1], np.diff(edges), strict=True)),
        (0.5 - len(shown), len(shown)),
        facecolors=[COLOURS[label % len(COLOURS)] for label in classes],
        alpha=0.35,
    )
    axes.set(xlim=(edges[0], edges[-1]), ylim=(0.5 - len(shown), 0.5))
    axes.set_xlabel(printable(signal.time_name or "row"))
    axes.xaxis.set_major_locator(MaxNLocator(4 if signal.time_name else 8, integer=True))
    if signal.time_name:

        def time_at(row: float, _: int) -> str:
            time = signal.time(int(row)) if 0 <= row < signal.n_rows else None
            return "" if time is None else printable(str(time))[:LONGEST_NAME]

        axes.xaxis.set_major_formatter(FuncFormatter(time_at))
    some = f"; {len(shown)} of {d} columns" if len(shown) < d else ""
    name = printable(signal.path.name)
    axes.set_title(f"{name}: {len(classes)} segments by {result.fit.method}{some}", loc="left")
