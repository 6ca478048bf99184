"""From one row per run to one row per cell."""

from typing import Any

import numpy as np
import pandas as pd

KEYS = ["protocol", "task", "dataset", "method"]
METRICS = ["acc", "nmi", "f1", "gap", "seconds", "peak_mb"]
COLUMNS = [*KEYS, "status", "reason", "oracle", "n_sequences", "seeded", "n_seeds"]
COLUMNS += [name for metric in METRICS for name in (metric, f"{metric}_sd")]
# When the runs of a cell end in different ways, the first of these names the cell.
STATUS_ORDER = ["failed", "no-data", "unavailable", "memory", "timeout", "ok"]


def summarise(scores: pd.DataFrame) -> pd.DataFrame:
    """The mean over sequences, then mean and deviation over seeds, where every run is ok."""
    cells = [
        dict(zip(KEYS, key, strict=True)) | _cell(runs)
        for key, runs in scores.groupby(KEYS, sort=False)
    ]
    return pd.DataFrame(cells, columns=COLUMNS)


def _cell(runs: pd.DataFrame) -> dict[str, Any]:
    status = min(runs["status"], key=STATUS_ORDER.index)
    if status != "ok":
        reason = runs.loc[runs["status"] == status, "reason"].fillna("").iloc[0]
        n_lost = (runs["status"] != "ok").sum()
        if n_lost < len(runs):
            reason += f" ({n_lost} of {len(runs)} runs gave no result)"
        return {"status": status, "reason": reason.strip(), "oracle": False}

    by_seed = np.array(
        [
            same[METRICS].to_numpy(float).mean(axis=0)
            for _, same in runs.groupby("seed", dropna=False)
        ]
    )
    cell = {
        "status": status,
        "reason": "",
        "oracle": bool(runs["oracle"].any()),
        "n_sequences": runs["sequence"].nunique(),
        "seeded": bool(runs["seed"].notna().any()),
        "n_seeds": len(by_seed),
    }
    for metric, values in zip(METRICS, by_seed.T, strict=True):
        cell[metric] = values.mean()
        cell[f"{metric}_sd"] = values.std(ddof=1) if len(values) > 1 else np.nan
    return cell
