"""For each series, the signal with every annotator's and every method's cuts.

They are SVG from a template: matplotlib would take a minute for the benchmark's series.
"""

from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter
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
    key_of = itemgetter("count", "method", "dataset", "sequence")
    found = {key_of(run): run["change_points"] for run in comparison.finished_runs}
    rows = defaultdict(list)
    for half in comparison.standings:
        for key, texts in half.series_entries.items():
            rows[key].append(Row("heading", TITLES[half.count].capitalize()))
            for method, text in zip(half.methods, texts, strict=True):
                cuts = found.get((half.count, method, *key))
                kind = "lost" if cuts is None else "method"
                rows[key].append(Row(kind, comparison.name(method, short), cuts or (), text))
    plots: dict[str, dict[str, Markup]] = defaultdict(dict)
    for (dataset, name), methods in rows.items():
        plots[dataset][name] = _draw(comparison, dataset, name, methods)
    return plots


def _draw(comparison: Comparison, dataset: str, name: str, methods: list[Row]) -> Markup:
    folder = comparison.data_folder(dataset)
    place = [one["name"] for one in comparison.datasets[dataset]["sequences"]].index(name)
    signal, points = load_features(folder, place), load_truths(folder, place)
    names = [f"Annotator {n + 1}" for n in range(len(points))] if points[1:] else ["Truth"]
    truths = [Row("truth", who, own.tolist()) for who, own in zip(names, points, strict=True)]
    n, d = signal.shape
    shown = np.linspace(0, d - 1, min(d, MOST_TRACES)).astype(int)
    height = max(LEAST_TRACE_HEIGHT, LEAST_HEIGHT // len(shown))
    ticks = MaxNLocator(8, integer=True, steps=[1, 2, 5]).tick_values(0, n)
    return render(
        "series.svg",
        title=f"{dataset}: {name}" + f" ({len(shown)} of {d} channels)" * (len(shown) < d),
        width=WIDTH,
        signal_height=height * len(shown),
        traces=[_trace(signal[:, one], level * height, height) for level, one in enumerate(shown)],
        # Cuts that fall on one unit are drawn once: a clusterer may make thousands.
        rows=[(row, sorted({round(x * WIDTH / n) for x in row.cuts})) for row in truths + methods],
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
    moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist()))
    return f"M {x[0]} {y[0, 0]} l {moves}"
