"""Time and peak memory against the length of the signal."""

from collections.abc import Iterator
from pathlib import Path

import matplotlib
import pandas as pd

from benchmarks.contenders import HAS_RUPTURES, time_and_memory
from benchmarks.measuring import Row, in_fresh_process, row
from kcsr.harness._present.figures.style import COLOURS, MARKERS, SETTINGS, new_figure
from kcsr.harness._store.scores_file import write_csv

D, K = 16, 20
LENGTHS = {
    "KernelCPD": [1_000, 10_000] if HAS_RUPTURES else [],
    "Exact": [1_000, 10_000, 100_000],
    "Fast": [1_000, 10_000, 100_000, 1_000_000, 10_000_000],
}


def measure(output_folder: Path) -> Iterator[Row]:
    points = pd.DataFrame(
        [
            (name, n, *in_fresh_process(time_and_memory, name, n, D, K, 1 + (name != "KernelCPD")))
            for name, lengths in LENGTHS.items()
            for n in lengths
        ],
        columns=["method", "n", "seconds", "extra_mb"],
    )
    write_csv(output_folder / "growth.csv", points)
    plot(points, output_folder / "growth.png")
    *_, tenth, longest = points[points.method == "Fast"].itertuples()
    case = f"Fast at (n, d, k) = ({longest.n:,}, {D}, {K})"
    yield row(case, longest.seconds, "s", at_most=10)
    yield row(f"{case}, memory beside the input", longest.extra_mb, "MB", at_most=500)
    ratio = longest.seconds / tenth.seconds
    yield row(f"{case}, time against n = {tenth.n:,}", ratio, "×", at_most=12)


def plot(points: pd.DataFrame, path: Path) -> None:
    panels = {"seconds": "Time (s)", "extra_mb": "Peak memory beside the input (MB)"}
    with matplotlib.rc_context({**SETTINGS, "text.parse_math": True}):
        figure = new_figure(3.0)
        for axes, (column, label) in zip(figure.subplots(1, 2), panels.items(), strict=True):
            for index, (name, own) in enumerate(points.groupby("method")):
                colour, marker = COLOURS[2 * index], MARKERS[index]
                axes.plot(own.n, own[column], color=colour, marker=marker, label=name)
            axes.set(xscale="log", xlabel=f"Samples (d = {D}, k = {K})", ylabel=label)
        figure.axes[0].set_yscale("log")
        figure.axes[1].set_ylim(bottom=0)
        figure.axes[1].legend()
        figure.savefig(path)
