"""Comparison of a run with the published one, cell by cell and method by method.

Descent and clustering amplify a processor's rounding, so on another machine a seed may end where
another seed would have. A mean may therefore move as far as a new draw of its seeds could.
"""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from kcsr.harness._store.scores_file import read_scores

CELL = ["dataset", "task", "method", "protocol", "count"]
# Standard errors. Chance takes one mean in 16,000 further, and a check has a few hundred.
REACH = 4.0
# These say what a machine has, not what a method does.
ABSENT = ["no-data", "unavailable"]

Faults = dict[tuple[str, ...], list[str]]  # by cell, or by method


def compare(ours: Path, published: Path, tolerance: float, metrics: list[str]) -> tuple[bool, str]:
    """Whether all that both runs could compute agrees, and a text that says so."""
    scores, reference = read_scores(ours), read_scores(published)
    scores = scores[~scores["reused"]]  # which would be compared with themselves
    paired = _paired(scores, reference)
    runs = paired[paired["cause"] == ""]
    finished = runs.query("status == 'ok' and status_published == 'ok'")
    means = pd.concat({name: _means(finished, reference, name) for name in metrics}, names=["of"])

    changed: Faults = defaultdict(list)
    statuses = runs.query("status != status_published")[[*CELL, "status", "status_published"]]
    for *key, here, there in statuses.drop_duplicates().to_numpy():
        changed[tuple(key)].append(f"status {here}, published {there}")
    faults = _beyond(means, tolerance) | changed
    shown = len(CELL) - (reference["count"].nunique() == 1)  # the count, if it tells cells apart
    lines = [f"{' / '.join(key[:shown])}: {'; '.join(faults[key])}" for key in sorted(faults)]

    # A loss that hides in the spread of each cell shows in the mean of them all.
    by_method, cells = means.groupby(["of", "method"], sort=False), runs.drop_duplicates(CELL)
    overall = by_method.mean().assign(chance=by_method["chance"].agg(np.linalg.norm))
    overall["chance"] /= by_method.size()
    for (method,), found in _beyond(overall, tolerance).items():
        if not any(key[CELL.index("method")] == method for key in faults):
            n_cells = (cells["method"] == method).sum()
            lines.append(f"{method}, over its {n_cells} cells: {'; '.join(found)}")
    verdict = (
        f"{len(faults)} of {len(cells)} cells differ from the published run, in status or by more "
        f"than both {tolerance:g} and their spread allow ({', '.join(metrics)}). Methods that "
        f"differ only over all their cells: {len(lines) - len(faults)}. Cells not compared: "
        f"{pd.concat([scores, reference]).groupby(CELL).ngroups - len(cells)}."
    )
    remarks = []
    for cause, own in paired[paired["cause"] != ""].groupby("cause"):
        methods = own.groupby("dataset")["method"].unique()
        places = (f"{dataset} ({', '.join(sorted(names))})" for dataset, names in methods.items())
        remarks.append(f"Left out, {cause}: {'; '.join(places)}")
    return len(cells) > 0 and not lines, "\n".join([*remarks, *lines, verdict])


def _paired(ours: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """The runs of the cells in common, beside their published twins. A `cause` leaves one out."""
    by_cell = published.assign(is_empty=published["status"].isin(ABSENT)).groupby(CELL)
    cells = by_cell.agg(is_empty=("is_empty", "all"), first_status=("status", "first"))
    runs = ours.merge(cells.reset_index(), on=CELL)
    runs = runs.merge(published, "left", [*CELL, "sequence", "seed"], suffixes=("", "_published"))
    # A failure may come before the sequences and seeds are known, and so have no twin.
    is_failed = runs["status"] == "failed"
    twin = runs["status_published"].fillna(runs["first_status"].where(is_failed))

    def throughout(holds: pd.Series) -> pd.Series:
        return holds.groupby([runs[name] for name in CELL]).transform("all")

    is_late = ((runs["status"] == "timeout") != (twin == "timeout")) & ~is_failed
    causes = {f"{status} here": throughout(runs["status"] == status) for status in ABSENT} | {
        "empty in the published run": runs["is_empty"],
        "no sequence and seed in common": throughout(twin.isna()),
        "runs that met the time budget on one machine only": is_late & twin.notna(),
    }
    cause = np.select([one.to_numpy(bool) for one in causes.values()], list(causes), "")
    return runs.assign(status_published=twin, cause=cause)[twin.notna() | (cause != "")]


def _means(runs: pd.DataFrame, published: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Each cell's two means, and how far apart rounding alone may put them."""
    by_seed = published.query("status == 'ok'").groupby([*CELL, "seed"])[metric].mean()
    variances = by_seed.groupby(CELL).var().dropna()
    # A few seeds can agree by chance, so no cell counts as steadier than its method is on average.
    variances = variances.clip(lower=variances.groupby("method").transform("mean"))

    runs = runs.assign(ours=runs[metric], published=runs[f"{metric}_published"])
    cells = runs.assign(move=runs["ours"] - runs["published"]).groupby(CELL)
    n_seeds = cells["seed"].nunique()
    over_seeds = REACH * np.sqrt(2 * variances.reindex(n_seeds.index) / n_seeds)
    # With one seed, chance shows in how unevenly the sequences moved.
    over_sequences = stdtrit(cells["move"].count() - 1, ndtr(REACH)) * cells["move"].sem()
    chance = over_seeds.fillna(over_sequences).where(n_seeds > 0).fillna(0)
    return cells[["ours", "published"]].mean().assign(chance=chance).dropna(subset="published")


def _beyond(means: pd.DataFrame, tolerance: float) -> Faults:
    faults: Faults = defaultdict(list)
    for (metric, *key), ours, published, chance in means.itertuples():
        if not abs(ours - published) <= (allowed := max(tolerance, chance)):
            text = f"{metric} {ours:.4f}, published {published:.4f} (allowed ±{allowed:.4f})"
            faults[tuple(key)].append(text)
    return faults
