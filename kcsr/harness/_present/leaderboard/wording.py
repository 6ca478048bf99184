"""The leaderboard's marks, and the notes that explain them and its empty cells."""

import textwrap
from collections.abc import Callable, Iterable

import pandas as pd

from kcsr.harness._present.leaderboard.standings import Standings
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables.paths import without_folders
from kcsr.harness._present.tables.wording import LONGEST_REASON, listed, method_notes, method_text

# These methods' constants were chosen with their scores on these data sets in view.
DEVELOPED = ["Auto", "Pattern", "Trend"]
DEVELOPED_ON = ["tssb", "tcpd", "mocap"]
REFERENCES = {"NoChange": "never cuts", "Equal": "cuts segments of equal length"}
TEST = "two-sided Wilcoxon signed-rank test over series, with Holm's correction over all pairs"
INCOMPLETE = "*"
INCOMPLETE_NOTE = (
    f"{INCOMPLETE} Some series have no result. They count as a covering and an F1 of 0 and share "
    "the last ranks; time and the error in the count are over the others."
)


def name_text(comparison: Comparison, method: str, shorten: Callable[[str], str] = str) -> str:
    marks = method_text(comparison, method).removeprefix(method)
    return shorten(method) + marks + "§" * bool(development_notes(comparison, [method]))


def development_notes(comparison: Comparison, methods: Iterable[str]) -> list[str]:
    shipped = {name for name in methods if comparison.methods[name]["group"] != "user"}
    developed = [name for name in DEVELOPED if name in shipped]
    datasets = [name for name in DEVELOPED_ON if name in comparison.datasets]
    if not (developed and datasets):
        return []
    verb, their = ("were", "their") if len(developed) > 1 else ("was", "its")
    return [
        f"§ {listed(developed)} {verb} developed on {listed(datasets)}, so {their} scores there "
        "may be optimistic."
    ]


def name_notes(comparison: Comparison, methods: list[str]) -> list[str]:
    return development_notes(comparison, methods) + method_notes(comparison, methods)


def reference_notes(methods: list[str]) -> list[str]:
    return [
        f"{name} {habit}, whatever the data."
        for name, habit in REFERENCES.items()
        if name in methods
    ]


def absent_data_notes(comparison: Comparison) -> list[str]:
    return [
        without_folders(
            f"{name} is left out: {manifest['reason']}. {manifest.get('message') or ''}".strip(),
            comparison.folder,
        )
        for name, manifest in comparison.datasets.items()
        if manifest["status"] != "ok"
    ]


def lost_runs(standings: Standings) -> pd.DataFrame:
    return standings.runs[standings.runs["status"] != "ok"]


def lost_run_notes(standings: Standings) -> list[str]:
    """For each method and cause, how many series have no result, and the reason for the first."""
    notes = []
    for (method, status), runs in lost_runs(standings).groupby(["method", "status"]):
        sizes = runs.groupby("dataset", sort=False).size()
        places = listed(f"{size} of {dataset}" for dataset, size in sizes.items())
        first = runs.iloc[0]
        reason = textwrap.shorten(first["reason"], LONGEST_REASON, placeholder=" …")
        example = f" On {first['sequence']}: {reason}" if reason else ""
        notes.append(f"{method}, no result ({status}) on series: {places}.{example}")
    return notes
