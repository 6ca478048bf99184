"""A cell of the paper's tables: one method's runs on one data set, and its text."""

import math

import numpy as np
import pandas as pd

from kcsr.harness._present.statistics import Estimate
from kcsr.harness._present.stored import Record, oracle_mark
from kcsr.harness._present.tables.table import score_text

KEYS = ["protocol", "task", "dataset", "method"]
METRICS = ["acc", "nmi", "f1", "gap", "seconds", "peak_mb"]
METRIC_NAMES = {"acc": "ACC", "nmi": "NMI", "f1": "F1"}
NUMBERS = ["n_sequences", "seeded", "n_seeds"]
NUMBERS += [name for metric in METRICS for name in (metric, f"{metric}_sd")]
COLUMNS = [*KEYS, "status", "reason", "oracle", *NUMBERS]
# When the runs of a cell end in different ways, the first of these names the cell.
STATUS_ORDER = ["failed", "no-data", "unavailable", "memory", "timeout", "ok"]
AVERAGING = (
    "A cell is the mean over sequences, then mean ± standard deviation over seeds; "
    "a single run has no ±."
)

Cell = Record
Key = tuple[str, ...]


def summarise(scores: pd.DataFrame) -> dict[Key, Cell]:
    """The mean over sequences, then mean and deviation over seeds, where every run is ok."""
    return {key: empty_cell(key) | _cell(runs) for key, runs in scores.groupby(KEYS, sort=False)}


def empty_cell(key: Key) -> Cell:
    outcome = {"status": "not run", "why_empty": "not run", "reason": "", "oracle": False}
    return dict(zip(KEYS, key, strict=True)) | outcome | dict.fromkeys(NUMBERS, math.nan)


def cell_text(cell: Cell, metric: str = "acc", with_spread: bool = True) -> str:
    spread = cell[f"{metric}_sd"] if with_spread else math.nan
    return cell["why_empty"] or score_text(cell[metric], spread) + oracle_mark(cell)


def estimate(cell: Cell, metric: str = "acc") -> Estimate:
    if not cell["seeded"]:
        return Estimate(cell[metric], 0.0)
    return Estimate.of_runs(cell[metric], cell[f"{metric}_sd"], cell["n_seeds"])


def place(cell: Cell) -> str:
    return cell["dataset"] + " joined" * (cell["task"] == "joint")


def _cell(runs: pd.DataFrame) -> Cell:
    status = min(runs["status"], key=STATUS_ORDER.index)
    if status != "ok":
        reason = runs.loc[runs["status"] == status, "reason"].iloc[0]
        n_lost = (runs["status"] != "ok").sum()
        if n_lost < len(runs):
            reason += f" ({n_lost} of {len(runs)} runs gave no result)"
        return {"status": status, "why_empty": status, "reason": reason.strip()}

    seeds = runs.groupby("seed", dropna=False)
    by_seed = np.array([same[METRICS].to_numpy(float).mean(axis=0) for _, same in seeds])
    cell = {
        "status": status,
        "why_empty": "",
        "oracle": bool(runs["oracle"].any()),
        "n_sequences": runs["sequence"].nunique(),
        "seeded": bool(runs["seed"].notna().any()),
        "n_seeds": len(by_seed),
    }
    for metric, values in zip(METRICS, by_seed.T, strict=True):
        cell[metric] = values.mean()
        cell[f"{metric}_sd"] = values.std(ddof=1) if len(values) > 1 else np.nan
    return cell
