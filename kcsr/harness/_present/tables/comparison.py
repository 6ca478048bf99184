"""Paired differences between methods, with confidence intervals."""

from itertools import product

import numpy as np
import pandas as pd

from kcsr.harness._present.statistics import Estimate, interval
from kcsr.harness._present.stored import oracle_mark
from kcsr.harness._present.tables.cells import KEYS, METRIC_NAMES, Cell
from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._present.tables.table import Panel, Table

ALWAYS_COMPARED = ["KCSR", "SKCSR", "Fast"]
COLUMNS = ["protocol", "method", "other", "metric", "over", "dataset", "oracle"]
COLUMNS += ["n", "difference", "low", "high"]
CAPTION = (
    "The method's ACC less the other's on the same sequence, each first averaged over seeds; "
    "positive favours the method. ± is the half-width of the 95% Student t interval, over a data "
    "set's sequences where it has several. Overall, each data set that both methods finished "
    "(Sets) counts once, so one with many sequences cannot outvote the rest, and the interval is "
    "over data sets. The intervals are not corrected for multiple comparisons. The CSV adds NMI "
    "and F1."
)


def comparison(results: Results) -> Table:
    by_sequence = {
        key: runs.groupby("sequence")[list(METRIC_NAMES)].mean().to_numpy(float)
        for key, runs in results.scores.query("task == 'single' and status == 'ok'").groupby(KEYS)
    }
    panels, records = [], []

    def record(differences: np.ndarray, pair: list[Cell], dataset: str) -> str:
        """Add rows to the CSV, and give the cell's text."""
        means, widths = interval(differences)
        names = pair[0]["protocol"], pair[0]["method"], pair[1]["method"]
        over, mark = "sequences" if dataset else "datasets", oracle_mark(*pair)
        for metric, mean, width in zip(METRIC_NAMES, means, widths, strict=True):
            numbers = len(differences), mean, mean - width, mean + width
            records.append((*names, metric, over, dataset, bool(mark), *numbers))
        return Estimate(means[0], widths[0]).text() + mark

    def row(pairs: list[list[Cell]]) -> list[str]:
        texts, means, compared = [], [], []
        for pair in pairs:
            if why := pair[0]["why_empty"] or pair[1]["why_empty"]:
                texts.append(why)
                continue
            ours, theirs = (by_sequence[tuple(cell[key] for key in KEYS)] for cell in pair)
            texts.append(record(ours - theirs, pair, pair[0]["dataset"]))
            means.append((ours - theirs).mean(axis=0))
            compared += pair
        return [*texts, record(np.array(means), compared, "") if means else "", str(len(means))]

    grids = {protocol: results.grid(protocol, "single") for protocol in results.protocols}
    cells = [cell for grid in grids.values() for own in grid.values() for cell in own.values()]
    for protocol, method in product(grids, results.in_groups("user") + ALWAYS_COMPARED):
        entered = next(iter(grids[protocol].values()), {})
        grid = {name: own for name, own in grids[protocol].items() if name in results.with_data}
        if method in entered and len(entered) > 1:
            rows = [
                [results.name(other), *row([[own[method], own[other]] for own in grid.values()])]
                for other in entered
                if other != method
            ]
            heading = f"{results.name(method)}, {protocol} protocol"
            panels.append(Panel(heading, ["Against", *grid, "Overall", "Sets"], rows))
    notes = [PROTOCOLS[name] for name in results.protocols] + results.notes(cells)
    data = pd.DataFrame(records, columns=COLUMNS)
    return Table("comparison", "Paired comparisons", CAPTION, panels, notes if panels else [], data)
