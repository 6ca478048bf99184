"""Figures with a mark for each method: a score against time, and our ACC against the paper's."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from kcsr.harness._present.figures import style
from kcsr.harness._present.figures.style import COLOURS, MARKERS, Drawing, short
from kcsr.harness._present.stored import Skip
from kcsr.harness._present.tables.beside_paper import judged
from kcsr.harness._present.tables.results import EQUAL, Results

LEGEND_COLUMNS = 5
SHORTEST_SECONDS = 1e-4  # a logarithmic axis has no zero


def against_time(
    panels: dict[str, pd.DataFrame], score: str, label: str, names: dict[str, str]
) -> Figure:
    """A panel has a row for each method, and `names` has their text in the legend."""
    seconds = pd.concat(panels)["seconds"].clip(lower=SHORTEST_SECONDS)
    figure, grid = style.panel_grid(len(panels), 3, 2.3, 0.2 * (1 + len(names) // LEGEND_COLUMNS))
    for axes, (title, own) in zip(grid, panels.items(), strict=True):
        own = own.assign(seconds=own["seconds"].clip(lower=SHORTEST_SECONDS))
        mark_methods(axes, own, "seconds", score, names)
        axes.set(xscale="log", xlim=(seconds.min() / 4, seconds.max() * 4))
        axes.xaxis.set(major_locator=LogLocator(numticks=6), minor_locator=NullLocator())
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(title=short(title), xlabel="Time (s)", ylabel=label, axisbelow=True)
        axes.grid(color="0.93")
    spacing = {"ncols": LEGEND_COLUMNS, "columnspacing": 1, "handletextpad": 0.2}
    figure.legend(handles=grid[0].collections, loc="outside lower center", **spacing)
    return figure


def accuracy_against_time(results: Results) -> Drawing:
    cells = results.finished(results.protocol)
    timed = cells[cells["method"] != EQUAL].dropna(subset="seconds")
    if timed.empty:
        raise Skip("no method but the equal split finished on a single sequence")
    names = {m: results.name(m, short) for m in results.methods if m in set(timed["method"])}
    panels = dict(iter(timed.groupby("dataset", sort=False)))
    figure = against_time(panels, "acc", "ACC", names)
    for axes, dataset in zip(figure.axes, panels, strict=True):
        equal = results.cell(results.protocol, "single", dataset, EQUAL)["acc"]
        axes.axhline(equal, color="0.5", linestyle="--", linewidth=0.8)
    caption = [
        f"Mean ACC against the mean time of a run on one thread, {results.protocol} protocol. Up "
        "and left is better. A method without a result on a data set has no mark there. The "
        "dashed line is the equal split's ACC."
    ]
    if timed["oracle"].any():
        caption.append("The tables mark the cells that the oracle tuned; its search is not timed.")
    return figure, " ".join(caption + results.method_notes(names))


def against_paper(results: Results) -> Drawing:
    cells = pd.DataFrame(judged(results)).query("metric == 'acc'").dropna(subset="difference")
    if cells.empty:
        raise Skip("no cell of the paper's tables was run")
    names = {method: results.name(method) for method in cells["method"]}
    figure = style.new_figure(2.9, width=5)
    axes = figure.add_subplot(xlim=(0, 1.03), ylim=(0, 1.03))
    axes.set(xlabel="The paper's ACC", ylabel="Our ACC")
    axes.axline((0, 0), slope=1, color="0.6", linewidth=0.8, zorder=0)
    mark_methods(axes, cells, "paper_mean", "mean", names)
    figure.legend(loc="outside right center")
    caption = (
        f"Each mark is a cell of the paper's Tables 2 and 3, {results.protocol} protocol. On the "
        "line the two agree; above it, ours is higher."
    )
    return figure, " ".join([caption, *results.method_notes(names)])


def mark_methods(axes: Axes, points: pd.DataFrame, x: str, y: str, names: dict[str, str]) -> None:
    for index, (method, name) in enumerate(names.items()):
        own = points[points["method"] == method]
        # Ten colours and seven markers repeat as a pair only after seventy methods.
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        label = f" {name}"  # the space keeps a name that starts with "_" in the legend
        axes.scatter(own[x], own[y], 40, colour, marker=marker, ec="white", lw=0.3, label=label)
