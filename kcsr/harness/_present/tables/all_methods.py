"""Every method under one protocol: scores, costs and mean ranks."""

from itertools import product

import pandas as pd

from kcsr.harness._present.statistics import mean_ranks
from kcsr.harness._present.tables.cells import AVERAGING, COLUMNS, METRIC_NAMES, Cell, cell_text
from kcsr.harness._present.tables.results import PROTOCOLS, TASKS, Results
from kcsr.harness._present.tables.table import NONE, Column, Table, number_text, seconds_text

HEADER = [*METRIC_NAMES.values(), "Gap", "Time (s)", "Peak (MB)"]
RANKS = {
    f"{metric}_rank_{scope}": f"{METRIC_NAMES[metric]}, {scope}"
    for scope, metric in product(["common", "all"], METRIC_NAMES)
}
MEASURES = (
    "F1 scores boundaries, with a margin of 1% of the length. Gap is (J − J*)/J*, where J* is the "
    "least objective under the sequence's median σ and λ = 0, whatever the method itself "
    f"minimises; it is {NONE} for clusterings, joined sequences and where J* was not computed. "
    "Time and peak memory are those of one run on one thread."
)
RANKING = (
    "Methods are ranked (1 is best) by their mean score on each data set, joined sequences apart, "
    "and the ranks are averaged over data sets. Common: the data sets that every method with any "
    "score finished ({}). All: every data set with a score, where the methods that gave none share "
    "the last places."
)


def all_methods(results: Results, protocol: str) -> Table:
    panels, cells = [], list[Cell]()
    for task, suffix in TASKS.items():
        for dataset, own in results.grid(protocol, task).items():
            cells += own.values()
            if any(cell["status"] != "no-data" for cell in own.values()):
                texts = pd.DataFrame(map(_texts, own.values()), list(own), HEADER)
                columns = [Column(h, texts[h], max if h in HEADER[:3] else None) for h in HEADER]
                panels.append(results.panel(dataset + suffix, own, columns))

    data, notes = pd.DataFrame(cells, columns=COLUMNS), results.notes(cells)
    single = data[data["task"] == "single"]
    ranks = pd.DataFrame(index=single["method"].unique(), columns=list(RANKS), dtype=float)
    if (single["status"] == "ok").any():
        # Averaging over whatever each method finished would reward skipping the hard data sets.
        for metric in METRIC_NAMES:
            scores = single.pivot(index="dataset", columns="method", values=metric)
            scores = scores.dropna(how="all")
            common = scores.dropna(axis=1, how="all").dropna()
            ranks[f"{metric}_rank_common"] = mean_ranks(common)
            ranks[f"{metric}_rank_all"] = mean_ranks(scores)
        order = ranks.sort_values(["acc_rank_common", "acc_rank_all"], kind="stable").index
        texts = ranks.map(number_text, spec=".1f")
        columns = [Column(header, texts[name], min) for name, header in RANKS.items()]
        panels.insert(0, results.panel("Mean rank", order, columns))
        shared = ", ".join(name for name in results.datasets if name in common.index)
        notes.insert(0, RANKING.format(shared or "none"))
    title = f"All methods, {protocol} protocol"
    caption = f"{PROTOCOLS[protocol]} {AVERAGING} {MEASURES}"
    data = data.join(ranks.loc[single["method"]].set_axis(single.index))
    return Table(f"all_{protocol}", title, caption, panels, notes, data)


def _texts(cell: Cell) -> list[str]:
    if cell["why_empty"]:
        return [cell["why_empty"], *[""] * (len(HEADER) - 1)]
    scores = [cell_text(cell, metric) for metric in METRIC_NAMES]
    gap = number_text(cell["gap"], "z.3%")
    return [*scores, gap, seconds_text(cell["seconds"]), f"{cell['peak_mb']:.0f}"]
