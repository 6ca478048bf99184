"""Table 1: the paper's complexities beside the measured growth with n."""

import math
from typing import Any

import numpy as np
import pandas as pd

from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.table import Panel, Table
from kcsr.harness._present.tables.wording import NONE, method_notes, method_text, seconds_text
from kcsr.harness._store.files import file_name, read_json

PAPER = {
    "SSC": ("O(n²dt + n²)", "O(n²)"),
    "TSC": ("O(n²dt + n²)", "O(n²)"),
    "ACA": ("O(n²mt)", "O(n²m)"),
    "AKS": ("O(r²n + r log(k) n)", "O((k + r)n)"),
    "GKS": ("O(kn + n²)", "O(n²)"),
    "KCSR": ("O(n²kt + n²)", "O(n²)"),
    "SKCSR": ("O(nbkt + b²)", "O(b²)"),
}
# Fixed costs dominate short runs, so only the longest are fitted, and only above the noise.
N_FITTED = 3
FLOORS = {"seconds": 0.001, "extra_mb": 1.0}
COLUMNS = ["method", "paper_time", "paper_space", "time_exponent", "memory_exponent"]
COLUMNS += ["largest_n", "seconds", "extra_mb", "stopped_by"]
HEADER = ["Method", "Paper's time", "Paper's space", "Time exp.", "Memory exp.", "Largest n"]
HEADER += ["Time (s)", "Memory (MB)"]
CAPTION = (
    "The paper's complexities, beside the exponents of n measured for this "
    f"implementation: the log-log slope over the {N_FITTED} longest generated signals that a "
    "method finished. Protocol: default. Time and memory are those at the largest n; memory is "
    "the peak above the level before the fit."
)
NOTES = [
    "n: samples; k: segments; d: dimension of the representation; t: iterations; m: ACA's longest "
    "piece; r: rank of the approximation; b: batch size.",
    f"A dash ({NONE}) means that fewer than two of those runs exceed {FLOORS['seconds']:g} s or "
    f"{FLOORS['extra_mb']:g} MB, too few for a slope.",
    "Each length is run once. A time exponent well below 1, or negative, means that fixed costs "
    "and the number of steps taken outweigh n at these lengths.",
]


def table1(results: Results) -> Table:
    paths = {
        name: results.folder / "growth" / f"{file_name(name)}.json" for name in results.methods
    }
    points = {name: read_json(path)["points"] for name, path in paths.items() if path.exists()}
    methods = list(dict.fromkeys([*PAPER, *points]))
    records = [_measure(method, points.get(method, [])) for method in methods]
    stops = [
        f"{one['method']} stops early: {one['stopped_by']}." for one in records if one["stopped_by"]
    ]
    return Table(
        "table1",
        "Table 1: complexity and measured growth",
        CAPTION,
        [Panel("", HEADER, [_row(results, record) for record in records], n_labels=3)],
        NOTES + method_notes(results, methods) + stops,
        pd.DataFrame(records, columns=COLUMNS),
    )


def exponent(points: list[dict[str, Any]], measure: str) -> float:
    """The slope of log(measure) against log(n), for finished points in order of n."""
    longest = points[-N_FITTED:]
    pairs = [(one["n"], one[measure]) for one in longest if one[measure] >= FLOORS[measure]]
    if len(pairs) < 2:
        return math.nan
    log_n, log_measure = np.log(pairs).T
    return float(np.polyfit(log_n, log_measure, 1)[0])


def _measure(method: str, points: list[dict[str, Any]]) -> dict[str, Any]:
    points = sorted(points, key=lambda point: point["n"])
    finished = [point for point in points if point["status"] == "ok"]
    stops = (f"{one['status']} at n = {one['n']:,}" for one in points if one["status"] != "ok")
    paper_time, paper_space = PAPER.get(method, ("", ""))
    record: dict[str, Any] = {
        "method": method,
        "paper_time": paper_time,
        "paper_space": paper_space,
        "time_exponent": exponent(finished, "seconds"),
        "memory_exponent": exponent(finished, "extra_mb"),
        "stopped_by": next(stops, ""),
    }
    if finished:
        last = finished[-1]
        record.update(largest_n=last["n"], seconds=last["seconds"], extra_mb=last["extra_mb"])
    return record


def _row(results: Results, record: dict[str, Any]) -> list[str]:
    start = [method_text(results, record["method"]), record["paper_time"], record["paper_space"]]
    if "largest_n" not in record:
        return [*start, "not measured", "", "", "", ""]
    exponents = (record["time_exponent"], record["memory_exponent"])
    return [
        *start,
        *(NONE if math.isnan(value) else f"{value:z.1f}" for value in exponents),
        f"{record['largest_n']:,}",
        seconds_text(record["seconds"]),
        f"{record['extra_mb']:.0f}",
    ]
