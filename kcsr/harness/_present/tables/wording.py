"""How numbers, marks and the reasons for empty cells are written."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol

from kcsr.harness._present.tables.paths import without_folders
from kcsr.harness._present.tables.results import EQUAL, Cell, Results

METRIC_NAMES = {"acc": "ACC", "nmi": "NMI", "f1": "F1"}
AVERAGING = (
    "A cell is the mean over sequences, then mean ± standard deviation over seeds; "
    "a single run has no ±."
)
NONE = "–"
LONGEST_REASON = 200


class Stored(Protocol):
    """The stored results of either benchmark."""

    folder: Path
    budget: dict[str, float]
    methods: dict[str, dict[str, Any]]
    datasets: dict[str, dict[str, Any]]


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def score_text(mean: float, spread: float = math.nan) -> str:
    if math.isnan(mean):
        return NONE
    # The nudge rounds the paper's four decimals half up, whatever their binary error.
    return "±".join(f"{value + 1e-9:.3f}" for value in (mean, spread) if not math.isnan(value))


def seconds_text(seconds: float) -> str:
    if seconds < 0.001:
        return "<0.001"
    return f"{seconds:.0f}" if seconds >= 10 else f"{seconds:.2g}"


def oracle_mark(*cells: Cell) -> str:
    return "†" if any(cell["oracle"] for cell in cells) else ""


def why_empty(results: Results, cell: Cell) -> str:
    if cell["status"] == "no-data":
        return results.datasets[cell["dataset"]].get("reason") or "no data"
    return cell["status"]


def cell_text(results: Results, cell: Cell, metric: str) -> str:
    if cell["status"] != "ok":
        return why_empty(results, cell)
    return score_text(cell[metric], cell[f"{metric}_sd"]) + oracle_mark(cell)


def method_text(results: Stored, method: str) -> str:
    return f"{method}‡" if results.methods.get(method, {}).get("note") else method


def method_notes(results: Stored, methods: Iterable[str]) -> list[str]:
    by_note = defaultdict(list)
    for method in dict.fromkeys(methods):
        if note := results.methods.get(method, {}).get("note"):
            by_note[note].append(method)
    return [f"‡ {', '.join(names)}: {note}." for note, names in by_note.items()]


def cell_notes(results: Results, cells: list[Cell]) -> list[str]:
    """Explain the marks and the empty cells among `cells`."""
    notes = []
    if oracle_mark(*cells):
        notes.append("† Oracle: a parameter was chosen with the true labels.")
    notes += method_notes(results, (cell["method"] for cell in cells))
    if any(cell["method"] == EQUAL for cell in cells):
        notes.append(f"{EQUAL} cuts segments of equal length and never looks at the data.")

    methods_by_cause: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
    for cell in cells:
        place = cell["dataset"]
        if cell["status"] == "no-data":
            advice = without_folders(results.datasets[place].get("message") or "", results.folder)
            notes.append(f"{place}: {why_empty(results, cell)}. {advice}".strip())
        elif cell["status"] == "not run":
            notes.append("not run: left out by the configuration.")
        elif cell["status"] != "ok":
            place += " joined" * (cell["task"] == "joint")
            methods_by_cause[place, cell["status"], cell["reason"]][cell["method"]] = None
    for (place, status, reason), methods in methods_by_cause.items():
        short = textwrap.shorten(reason, LONGEST_REASON, placeholder=" …")
        notes.append(f"{place}, {', '.join(methods)} ({status}): {short}".removesuffix(": "))
    return list(dict.fromkeys(notes))
