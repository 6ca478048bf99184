"""Table 1: the paper's complexities beside the measured growth with n."""

import math
from statistics import median

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from kcsr.harness._present.stored import Record, withhold_reused
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.table import NONE, Number, Panel, Table, duration
from kcsr.harness._store import growth_points
from kcsr.harness._store.files import file_name, read_json
from kcsr.harness._store.growth_points import LEAST_GROWTH, N_FITTED, Measure, Point, by_length

PAPER = {
    "SSC": ("O(n²dt + n²)", "O(n²)"),
    "TSC": ("O(n²dt + n²)", "O(n²)"),
    "ACA": ("O(n²mt)", "O(n²m)"),
    "AKS": ("O(r²n + r log(k) n)", "O((k + r)n)"),
    "GKS": ("O(kn + n²)", "O(n²)"),
    "KCSR": ("O(n²kt + n²)", "O(n²)"),
    "SKCSR": ("O(nbkt + b²)", "O(b²)"),
}
MEASURES: dict[str, Measure] = {"time": "seconds", "memory": "extra_mb"}
FLOORS = {"seconds": 0.001, "extra_mb": 1.0}  # below these, a measurement is noise
WIDEST = 0.5  # a wider interval cannot tell one whole exponent from the next
COLUMNS = ["method", "paper_time", "paper_space", "time_exponent", "memory_exponent"]
COLUMNS += ["largest_n", "seconds", "extra_mb", "stopped_by", "time_error", "memory_error"]
HEADER = ["Method", "Paper's time", "Paper's space", "Time exp.", "Memory exp.", "Largest n"]
HEADER += ["Time (s)", "Memory (MB)"]
CAPTION = (
    "The paper's complexities, beside the exponents of n measured for this implementation: the "
    f"log-log slope over all runs at the {N_FITTED} greatest lengths that a method finished, ± its "
    "95% interval. Protocol: default. Time and memory are the medians at the largest n; memory is "
    "the peak above the level before the fit."
)
NOTES = [
    "n: samples; k: segments; d: dimension of the representation; t: iterations; m: ACA's longest "
    "piece; r: rank of the approximation; b: batch size.",
    "An exponent holds at these lengths, where terms of a lower order still count.",
    f"A dash ({NONE}) means that no slope can be had: the longest signal costs less than "
    f"{LEAST_GROWTH} times the cheapest, so fixed costs dominate; or too few runs exceed "
    f"{FLOORS['seconds']:g} s or {FLOORS['extra_mb']:g} MB; or the interval is wider than "
    f"±{WIDEST}.",
]


def table1(results: Results) -> Table:
    paths = {m: results.folder / "growth" / f"{file_name(m)}.json" for m in results.methods}
    points = {name: read_json(path)["points"] for name, path in paths.items() if path.exists()}
    records = [_measure(method, own) for method, own in points.items()]
    data = pd.DataFrame(records, columns=[*COLUMNS, "status", "reused"])
    notes = NOTES + results.name_notes(points) + withhold_reused(data, list(FLOORS))
    rows = [
        [results.name(one["method"]), one["paper_time"], one["paper_space"]]
        + [Number(one[f"{m}_exponent"], 2, f"±{one[f'{m}_error']:.2f}") for m in MEASURES]
        + [f"{one['largest_n']:,.0f}", duration(one["seconds"], one["reused"])]
        + [Number(one["extra_mb"], 0)]
        for one in data.dropna(subset="largest_n").to_dict("records")
    ]
    counts = {name: {one.get("n_segments") for one in own} for name, own in points.items()}
    if growing := [name for name in points if len(counts[name]) > 1]:  # format 1 has no counts
        notes.append(
            f"{', '.join(growing)}: k grows with n, which keeps the work per sample fixed, as a "
            "minibatch with no sample near a change is skipped. For the others k is fixed."
        )
    notes += [
        f"{one['method']} stops early: {one['stopped_by']}." for one in records if one["stopped_by"]
    ]
    panels, notes = ([Panel("", HEADER, rows, n_labels=3)], notes) if rows else ([], [])
    title = "Table 1: complexity and measured growth"
    return Table("table1", title, CAPTION, panels, notes, data[COLUMNS])


def exponent(points: list[Point], measure: Measure) -> tuple[float, float]:
    """The slope of log(measure) against log(n) and the half-width of its 95% interval, or NaNs."""
    longest = list(by_length(points, measure).items())[-N_FITTED:]
    fitted = {n: values for n, values in longest if min(values) >= FLOORS[measure]}
    pairs = [(n, value) for n, values in fitted.items() for value in values]
    if len(fitted) < 2 or len(pairs) < 3 or not growth_points.outgrows_fixed_costs(points, measure):
        return math.nan, math.nan
    x, y = (np.log(pairs) - np.log(pairs).mean(axis=0)).T
    slope, freedom = x @ y / (x @ x), len(pairs) - 2
    error = stdtrit(freedom, 0.975) * math.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x))
    return (float(slope), float(error)) if error <= WIDEST else (math.nan, math.nan)


def _measure(method: str, points: list[Point]) -> Record:
    stops = (f"{one['status']} at n = {one['n']:,}" for one in points if one["status"] != "ok")
    record: Record = {"method": method, "stopped_by": next(stops, "")}
    record["reused"] = any(one.get("reused") for one in points)
    record["paper_time"], record["paper_space"] = PAPER.get(method, ("", ""))
    for name, measure in MEASURES.items():
        record[f"{name}_exponent"], record[f"{name}_error"] = exponent(points, measure)
        if values := by_length(points, measure):
            n = max(values)
            record |= {"status": "ok", "largest_n": n, measure: median(values[n])}
    return record
