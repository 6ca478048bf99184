"""Paired differences between methods, with confidence intervals."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._present.tables.table import Panel, Table
from kcsr.harness._present.tables.wording import (
    METRIC_NAMES,
    cell_notes,
    method_text,
    oracle_mark,
    why_empty,
)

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
    ok = results.scores[(results.scores["task"] == "single") & (results.scores["status"] == "ok")]
    by_sequence = {
        key: runs.groupby("sequence")[list(METRIC_NAMES)].mean().to_numpy(float)
        for key, runs in ok.groupby(["protocol", "dataset", "method"])
    }
    panels, records, cells = [], [], []
    for protocol in results.protocols:
        methods = results.methods_of(protocol, "single")
        datasets = results.datasets_of(protocol, "single")
        cells += [results.cell(protocol, "single", d, m) for d in datasets for m in methods]
        datasets = [name for name in datasets if results.datasets[name]["status"] == "ok"]
        for method in results.in_groups("user") + ALWAYS_COMPARED:
            if method not in methods or len(methods) == 1:
                continue
            rows = []
            for other in methods:
                if other != method:
                    row, found = _compare(results, by_sequence, protocol, datasets, method, other)
                    rows.append(row)
                    records += found
            heading = f"{method_text(results, method)}, {protocol} protocol"
            panels.append(Panel(heading, ["Against", *datasets, "Overall", "Sets"], rows))
    notes = [PROTOCOLS[name] for name in results.protocols] + cell_notes(results, cells)
    data = pd.DataFrame(records, columns=COLUMNS)
    return Table("comparison", "Paired comparisons", CAPTION, panels, notes if panels else [], data)


def interval(differences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's mean, and the half-width of its 95% interval (NaN for a single row)."""
    n, mean = len(differences), differences.mean(axis=0)
    if n == 1:
        return mean, np.full_like(mean, np.nan)
    return mean, stdtrit(n - 1, 0.975) * differences.std(axis=0, ddof=1) / math.sqrt(n)


def _compare(
    results: Results,
    by_sequence: dict[Any, np.ndarray],
    protocol: str,
    datasets: list[str],
    method: str,
    other: str,
) -> tuple[list[str], list[dict[str, Any]]]:
    """One pair of methods: its row of the panel, and its rows of the CSV."""
    records: list[dict[str, Any]] = []

    def record(differences: np.ndarray, over: str, dataset: str, mark: str) -> str:
        means, widths = interval(differences)
        start = (protocol, method, other)
        for metric, mean, width in zip(METRIC_NAMES, means, widths, strict=True):
            numbers = (len(differences), mean, mean - width, mean + width)
            values = (*start, metric, over, dataset, bool(mark), *numbers)
            records.append(dict(zip(COLUMNS, values, strict=True)))
        return f"{means[0]:+z.3f}" + ("" if np.isnan(widths[0]) else f"±{widths[0]:.3f}") + mark

    row, dataset_means, compared = [method_text(results, other)], [], []
    for dataset in datasets:
        pair = [results.cell(protocol, "single", dataset, name) for name in (method, other)]
        if empty := [cell for cell in pair if cell["status"] != "ok"]:
            row.append(why_empty(results, empty[0]))
            continue
        differences = by_sequence[protocol, dataset, method] - by_sequence[protocol, dataset, other]
        row.append(record(differences, "sequences", dataset, oracle_mark(*pair)))
        dataset_means.append(differences.mean(axis=0))
        compared += pair
    overall = ""
    if dataset_means:
        overall = record(np.array(dataset_means), "datasets", "", oracle_mark(*compared))
    return [*row, overall, str(len(dataset_means))], records
