"""Our accuracy against the paper's, cell by cell."""

import math
from collections import defaultdict

from kcsr.harness._present.figures.style import COLOURS, MARKERS, Drawing, Skip, new_figure
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.wording import method_notes, method_text


def against_paper(results: Results) -> Drawing:
    points = defaultdict(list)
    for (task, dataset, method, metric), (theirs, _) in results.paper.items():
        cell = results.cell(results.protocol, task, dataset, method)
        if metric == "acc" and cell["status"] == "ok" and not math.isnan(theirs):
            points[method].append((theirs, cell["acc"]))
    if not points:
        raise Skip("no cell of the paper's tables was run")

    figure = new_figure(2.9, width=5)
    axes = figure.add_subplot(xlim=(0, 1.03), ylim=(0, 1.03), xlabel="The paper's ACC")
    axes.set_ylabel("Our ACC")
    axes.axline((0, 0), slope=1, color="0.6", linewidth=0.8)
    for index, (method, pairs) in enumerate(points.items()):
        axes.scatter(
            [theirs for theirs, _ in pairs],
            [ours for _, ours in pairs],
            s=30,
            color=COLOURS[index],
            marker=MARKERS[index % len(MARKERS)],
            edgecolors="white",
            linewidths=0.3,
            label=method_text(results, method),
            zorder=2,
        )
    figure.legend(loc="outside right center")
    caption = (
        f"Each mark is a cell of the paper's Tables 2 and 3, {results.protocol} protocol. On the "
        "line the two agree; above it, ours is higher."
    )
    return figure, " ".join([caption, *method_notes(results, points)])
