"""Accuracy against time."""

from typing import Any

from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator

from kcsr.harness._present.figures.style import COLOURS, MARKERS, Drawing, Skip, panel_grid, short
from kcsr.harness._present.tables.results import EQUAL, Results
from kcsr.harness._present.tables.wording import method_notes, method_text

LEGEND_COLUMNS = 5
SHORTEST_SECONDS = 1e-4  # a logarithmic axis has no zero


def accuracy_against_time(results: Results) -> Drawing:
    cells = results.cells
    cells = cells[
        (cells["protocol"] == results.protocol)
        & (cells["task"] == "single")
        & (cells["status"] == "ok")
    ]
    timed = cells[cells["method"] != EQUAL]
    methods = [name for name in results.methods if name in set(timed["method"])]
    datasets = [name for name in results.datasets if name in set(timed["dataset"])]
    if not methods:
        raise Skip("no method but the equal split finished on a single sequence")

    # Ten colours and seven markers repeat as a pair only after seventy methods.
    looks: dict[str, dict[str, Any]] = {
        name: {
            "color": COLOURS[index % len(COLOURS)],
            "marker": MARKERS[index % len(MARKERS)],
            "markersize": 6.5,
            "markeredgecolor": "white",
            "markeredgewidth": 0.3,
            "linestyle": "",
        }
        for index, name in enumerate(methods)
    }
    equal_look: dict[str, Any] = {"color": "0.5", "linestyle": "--", "linewidth": 0.8}
    seconds = timed["seconds"].clip(lower=SHORTEST_SECONDS)
    legend_height = 0.2 * (1 + len(methods) // LEGEND_COLUMNS)
    figure, panels = panel_grid(len(datasets), 3, 2.3, legend_height, xscale="log")
    for axes, dataset in zip(panels, datasets, strict=True):
        own = cells[cells["dataset"] == dataset]
        for cell in own.itertuples():
            if cell.method == EQUAL:
                axes.axhline(cell.acc, **equal_look)
            else:
                axes.plot(max(cell.seconds, SHORTEST_SECONDS), cell.acc, **looks[cell.method])
        axes.set_xlim(seconds.min() / 4, seconds.max() * 4)
        axes.xaxis.set_major_locator(LogLocator(numticks=6))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(title=short(dataset), xlabel="Time (s)", ylabel="ACC")
        axes.grid(color="0.93")

    # The space keeps a name that starts with "_" in the legend.
    handles = [
        Line2D([], [], label=f" {short(method_text(results, name))}", **looks[name])
        for name in methods
    ]
    if len(timed) < len(cells):
        handles.append(Line2D([], [], label=f" {EQUAL}", **equal_look))
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=LEGEND_COLUMNS,
        columnspacing=1,
        handletextpad=0.2,
    )
    caption = [
        f"Mean ACC against the mean time of a run on one thread, {results.protocol} protocol. Up "
        "and left is better. A method without a result on a data set has no mark there."
    ]
    if timed["oracle"].any():
        caption.append("The tables mark the cells that the oracle tuned; its search is not timed.")
    return figure, " ".join(caption + method_notes(results, methods))
