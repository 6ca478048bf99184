"""For each series, the signal with every annotator's and every method's cuts.

They are SVG from a template: matplotlib would take a minute for the benchmark's series.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator

from kcsr._core.plot import MOST_TRACES
from kcsr.harness._present.figures.style import short
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.leaderboard.wording import name_text
from kcsr.harness._present.page import render
from kcsr.harness._store.prepared import load_features, load_truths

WIDTH = 640  # of the signal, in the drawing's units
LEAST_HEIGHT = 100
LEAST_TRACE_HEIGHT = 30


@dataclass(frozen=True)
class Row:
    kind: str  # truth, heading, method or lost
    name: str
    cuts: Sequence[int] = ()  # in the drawing's units
    text: str = ""


def series_plots(comparison: Comparison) -> dict[str, dict[str, Markup]]:
    """The drawings by data set and series."""
    rows = _method_rows(comparison)
    plots: dict[str, dict[str, Markup]] = defaultdict(dict)
    for dataset, manifest in comparison.datasets.items():
        folder = comparison.data_folder(dataset)
        for index, sequence in enumerate(manifest["sequences"]):
            key = dataset, sequence["name"]
            signal = load_features(folder, index)
            truths = list(_truth_rows(load_truths(folder, index), len(signal)))
            plots[dataset][sequence["name"]] = _draw(": ".join(key), signal, truths, rows[key])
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
        truth=sorted({x for row in truths for x in row.cuts}),
        rows=truths + methods,
        ticks=[(round(tick * WIDTH / n), f"{tick:,.0f}") for tick in ticks if tick <= n],
    )


def _trace(values: np.ndarray, top: int, height: int) -> str:
    """The lowest and highest value at each unit of width, which keeps short spikes visible."""
    x, starts = np.unique(np.arange(len(values)) * WIDTH // len(values), return_index=True)
    x += WIDTH // (2 * len(values))  # a sample lies between the cuts before and after it
    extremes = np.stack([pick.reduceat(values, starts) for pick in (np.minimum, np.maximum)], 1)
    shares = (extremes - extremes.min()) / (np.ptp(extremes) or 1)
    y = np.rint(top + (height - 4) * (1 - shares)).astype(int)
    columns = zip(x.tolist(), y.tolist(), strict=True)
    return " ".join(f"{at},{level}" for at, ends in columns for level in dict.fromkeys(ends))


def _places(change_points: Any, n_samples: int) -> list[int]:
    """Cuts that fall on one unit are drawn once: a clusterer may make thousands."""
    return np.unique(np.rint(np.asarray(change_points) * WIDTH / n_samples)).astype(int).tolist()


def _truth_rows(truths: list[np.ndarray], n_samples: int) -> Iterator[Row]:
    for number, points in enumerate(truths, 1):
        name = f"Annotator {number}" if len(truths) > 1 else "Truth"
        yield Row("truth", name, _places(points, n_samples))


def _method_rows(comparison: Comparison) -> dict[tuple[str, str], list[Row]]:
    lengths = {
        (dataset, sequence["name"]): sequence["n"]
        for dataset, manifest in comparison.datasets.items()
        for sequence in manifest["sequences"]
    }
    found = {
        (run["count"], method, dataset, run["sequence"]): run["change_points"]
        for (dataset, method), runs in comparison.runs.items()
        for run in runs
    }
    names = {method: name_text(comparison, method, short) for method in comparison.methods}
    rows = defaultdict(list)
    for task in comparison.tasks:
        for key, texts in task.series_texts.items():
            rows[key].append(Row("heading", task.title.capitalize()))
            for method, text in zip(task.methods, texts, strict=True):
                points = found.get((task.count, method, *key))
                kind, cuts = ("lost", []) if points is None else ("method", points)
                rows[key].append(Row(kind, names[method], _places(cuts, lengths[key]), text))
    return rows
