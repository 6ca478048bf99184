"""For each series, the signal with every annotator's and every method's cuts.

They are SVG from a template: matplotlib would take a minute for the benchmark's series.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator

from kcsr._core.plot import MOST_TRACES
from kcsr.harness._present.figures.style import short
from kcsr.harness._present.leaderboard.standings import TITLES, Comparison
from kcsr.harness._present.tables.table import Entry
from kcsr.harness._present.writer import render
from kcsr.harness._store.prepared import load_features, load_truths

WIDTH = 640  # of the signal, in the drawing's units
LEAST_HEIGHT = 100
LEAST_TRACE_HEIGHT = 30


class Row(NamedTuple):
    kind: str  # truth, heading, method or lost
    name: str
    cuts: Sequence[int] = ()  # in samples
    text: Entry = ""


def series_plots(comparison: Comparison) -> dict[str, dict[str, Markup]]:
    """The drawings by data set and series, the leading half first."""
    plots: dict[str, dict[str, Markup]] = defaultdict(dict)
    places = comparison.every_run.groupby(["dataset", "sequence"])["place"].first()
    for key, methods in _method_rows(comparison).items():
        folder = comparison.data_folder(key[0])
        points = load_truths(folder, places[key])
        names = [f"Annotator {n + 1}" for n in range(len(points))] if points[1:] else ["Truth"]
        truths = [Row("truth", name, own.tolist()) for name, own in zip(names, points, strict=True)]
        signal = load_features(folder, places[key])
        plots[key[0]][key[1]] = _draw(": ".join(key), signal, truths, methods)
    return plots


def _draw(title: str, signal: np.ndarray, truths: list[Row], methods: list[Row]) -> Markup:
    n, d = signal.shape
    shown = np.linspace(0, d - 1, min(d, MOST_TRACES)).astype(int)
    height = max(LEAST_TRACE_HEIGHT, LEAST_HEIGHT // len(shown))
    ticks = MaxNLocator(8, integer=True, steps=[1, 2, 5]).tick_values(0, n)
    return render(
        "series.svg",
        title=title + f" ({len(shown)} of {d} channels)" * (len(shown) < d),
        width=WIDTH,
        signal_height=height * len(shown),
        traces=[_trace(signal[:, one], level * height, height) for level, one in enumerate(shown)],
        truth=_places([point for row in truths for point in row.cuts], n),
        rows=[(row, _places(row.cuts, n)) for row in truths + methods],
        ticks=[(round(tick * WIDTH / n), f"{tick:,.0f}") for tick in ticks if tick <= n],
    )


def _trace(values: np.ndarray, top: int, height: int) -> str:
    """The lowest and highest value at each unit of width, which keeps short spikes visible."""
    x, starts = np.unique(np.arange(len(values)) * WIDTH // len(values), return_index=True)
    x += WIDTH // (2 * len(values))  # a sample lies between the cuts before and after it
    extremes = np.stack([pick.reduceat(values, starts) for pick in (np.minimum, np.maximum)], 1)
    shares = (extremes - extremes.min()) / (np.ptp(extremes) or 1)
    y = np.rint(top + (height - 4) * (1 - shares)).astype(int)
    points = np.stack([np.repeat(x, 2), y.ravel()], axis=1)
    steps = np.diff(points, axis=0)  # shorter to write than the points
    return " ".join(
        ["M", *map(str, points[0]), "l", *map(str, steps[steps.any(axis=1)].ravel().tolist())]
    )


def _places(change_points: Sequence[int], n_samples: int) -> list[int]:
    """Cuts that fall on one unit are drawn once: a clusterer may make thousands."""
    return sorted({round(point * WIDTH / n_samples) for point in change_points})


def _method_rows(comparison: Comparison) -> dict[tuple[str, str], list[Row]]:
    found = {
        (run["count"], method, dataset, run["sequence"]): run["change_points"]
        for (dataset, method), runs in comparison.finished_runs.items()
        for run in runs
    }
    rows = defaultdict(list)
    for standings in comparison.standings:
        for key, texts in standings.series_entries.items():
            rows[key].append(Row("heading", TITLES[standings.count].capitalize()))
            for method, text in zip(standings.methods, texts, strict=True):
                cuts = found.get((standings.count, method, *key))
                kind = "lost" if cuts is None else "method"
                rows[key].append(Row(kind, comparison.name(method, short), cuts or (), text))
    return rows
