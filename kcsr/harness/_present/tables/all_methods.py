"""Every method of the paper's run: scores, costs, mean ranks and paired differences."""

from itertools import product
from operator import itemgetter

import numpy as np
import pandas as pd

from kcsr.harness._present.statistics import Estimate, interval, mean_ranks
from kcsr.harness._present.stored import oracle_mark
from kcsr.harness._present.tables.results import (
    AVERAGING,
    COLUMNS,
    KEYS,
    METRIC_NAMES,
    PROTOCOLS,
    TASKS,
    Cell,
    Results,
    entry,
)
from kcsr.harness._present.tables.table import NONE, Column, Entry, Number, Panel, Table, duration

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
ALWAYS_COMPARED = ["KCSR", "SKCSR", "Fast"]
PAIR_COLUMNS = ["protocol", "method", "other", "metric", "over", "dataset", "oracle"]
PAIR_COLUMNS += ["n", "difference", "low", "high"]
PAIRING = (
    "The method's ACC less the other's on the same sequence, each first averaged over seeds; "
    "positive favours the method. ± is the half-width of the 95% Student t interval, over a data "
    "set's sequences where it has several. Overall, each data set that both methods finished "
    "(Sets) counts once, so one with many sequences cannot outvote the rest, and the interval is "
    "over data sets. The intervals are not corrected for multiple comparisons. The CSV adds NMI "
    "and F1."
)


def all_methods(results: Results, protocol: str) -> Table:
    panels, cells = [], list[Cell]()
    for task, suffix in TASKS.items():
        for dataset, own in results.grid(protocol, task).items():
            cells += own.values()
            if any(cell["status"] != "no-data" for cell in own.values()):
                rows = pd.DataFrame(map(_entries, own.values()), list(own), HEADER).to_dict()
                columns = [Column(h, rows[h], max if h in HEADER[:3] else None) for h in HEADER]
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
        numbers = ranks.map(Number, places=1).to_dict()
        columns = [Column(header, numbers[name], min) for name, header in RANKS.items()]
        panels.insert(0, results.panel("Mean rank", order, columns))
        shared = ", ".join(name for name in results.datasets if name in common.index)
        notes.insert(0, RANKING.format(shared or "none"))
    title = f"All methods, {protocol} protocol"
    caption = f"{PROTOCOLS[protocol]} {AVERAGING} {MEASURES}"
    data = data.join(ranks.loc[single["method"]].set_axis(single.index))
    return Table(f"all_{protocol}", title, caption, panels, notes, data)


def comparison(results: Results) -> Table:
    scores = {
        key: runs.groupby("sequence")[list(METRIC_NAMES)].mean().to_numpy(float)
        for key, runs in results.scores.query("task == 'single' and status == 'ok'").groupby(KEYS)
    }
    panels, records, cells = [], [], list[Cell]()

    def lead(differences: np.ndarray, pair: list[Cell], dataset: str) -> str:
        """Add rows to the CSV, and give the cell's text."""
        means, widths = interval(differences)
        names = pair[0]["protocol"], pair[0]["method"], pair[1]["method"]
        over, mark = "sequences" if dataset else "datasets", oracle_mark(*pair)
        for metric, mean, width in zip(METRIC_NAMES, means, widths, strict=True):
            numbers = len(differences), mean, mean - width, mean + width
            records.append((*names, metric, over, dataset, bool(mark), *numbers))
        return Estimate(means[0], widths[0]).text() + mark

    def row(grid: dict[str, dict[str, Cell]], method: str, other: str) -> list[str]:
        texts, means, compared = [results.name(other)], [], []
        for dataset, own in grid.items():
            pair = [own[method], own[other]]
            if not (why := pair[0]["why_empty"] or pair[1]["why_empty"]):
                differences = np.subtract(*(scores[itemgetter(*KEYS)(cell)] for cell in pair))
                means.append(differences.mean(axis=0))
                compared += pair
            texts.append(why or lead(differences, pair, dataset))
        return [*texts, lead(np.array(means), compared, "") if means else "", str(len(means))]

    for protocol in results.protocols:
        grid = results.grid(protocol, "single")
        cells += [cell for own in grid.values() for cell in own.values()]
        entered = next(iter(grid.values()), {})
        grid = {name: own for name, own in grid.items() if name in results.with_data}
        for method in filter(entered.get, results.in_groups("user") + ALWAYS_COMPARED):
            if rows := [row(grid, method, other) for other in entered if other != method]:
                heading = f"{results.name(method)}, {protocol} protocol"
                panels.append(Panel(heading, ["Against", *grid, "Overall", "Sets"], rows))
    notes = [PROTOCOLS[name] for name in results.protocols] + results.notes(cells)
    data = pd.DataFrame(records, columns=PAIR_COLUMNS)
    return Table("comparison", "Paired comparisons", PAIRING, panels, notes if panels else [], data)


def _entries(cell: Cell) -> list[Entry]:
    if cell["why_empty"]:
        return [cell["why_empty"], *[""] * (len(HEADER) - 1)]
    costs = duration(cell["seconds"], cell["reused"]), Number(cell["peak_mb"], 0)
    return [*(entry(cell, name) for name in METRIC_NAMES), Number(cell["gap"], kind="%"), *costs]
