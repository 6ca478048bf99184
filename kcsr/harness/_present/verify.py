"""Comparison of a run with the published one, cell by cell and method by method.

Descent and clustering amplify a processor's rounding, so on another machine a seed may end where
another seed would have. A mean may therefore move as far as a new draw of its seeds could.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from kcsr.harness._store.scores_file import read_scores

CELL = ["dataset", "task", "method", "protocol", "count"]
RUN = ["sequence", "seed"]
# Standard errors. Chance takes one mean in 16,000 further, and a check has a few hundred.
REACH = 4.0
# These say what a machine has, not what a method does.
ABSENT = ["no-data", "unavailable"]

Key = tuple[str, ...]
Cells = dict[Key, pd.DataFrame]


class Means(NamedTuple):
    ours: float
    published: float
    chance: float  # how far apart rounding alone may put the two


def compare(ours: Path, published: Path, tolerance: float, metrics: list[str]) -> tuple[bool, str]:
    """Whether all that both runs could compute agrees, and a text that says so."""
    scores, reference = read_scores(ours), read_scores(published)
    scores = scores[~scores["reused"]]  # which would be compared with themselves
    here, there = dict(list(scores.groupby(CELL))), dict(list(reference.groupby(CELL)))
    spreads = _spreads(there, metrics)

    faults: dict[Key, list[str]] = {}
    left_out: dict[str, list[Key]] = defaultdict(list)
    by_method: dict[str, dict[Key, dict[str, Means]]] = defaultdict(dict)
    for key in sorted(here.keys() & there.keys()):
        runs, cause = _comparable(here[key], there[key])
        if cause:
            left_out[cause].append(key)
        if runs.empty:
            continue
        finished = runs[(runs["status"] == "ok") & (runs["status_published"] == "ok")]
        means = {name: _means(finished, name, spreads.get((key, name))) for name in metrics}
        by_method[_method(key)][key] = means
        faults[key] = _changes_of_status(runs) or list(_beyond(means, tolerance))

    shown = len(CELL) - (reference["count"].nunique() == 1)  # the count, if it tells cells apart
    lines = [f"{' / '.join(k[:shown])}: {'; '.join(found)}" for k, found in faults.items() if found]
    n_differing = len(lines)
    for method, cells in by_method.items():
        # A loss that hides in the spread of each cell shows in the mean of them all.
        overall = {name: _pooled([one[name] for one in cells.values()]) for name in metrics}
        if not any(faults[key] for key in cells) and (found := list(_beyond(overall, tolerance))):
            lines.append(f"{method}, over its {len(cells)} cells: {'; '.join(found)}")
    verdict = (
        f"{n_differing} of {len(faults)} cells differ from the published run, in status or by more "
        f"than both {tolerance:g} and their spread allow ({', '.join(metrics)}). Methods that "
        f"differ only over all their cells: {len(lines) - n_differing}. Cells not compared: "
        f"{len(here.keys() | there.keys()) - len(faults)}."
    )
    remarks = [f"Left out, {cause}: {_names(cells)}" for cause, cells in left_out.items()]
    return bool(faults) and not lines, "\n".join([*remarks, *lines, verdict])


def _comparable(ours: pd.DataFrame, published: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """A cell's runs beside their published twins, and why some or all are left out."""
    runs = ours.merge(published, how="left", on=RUN, suffixes=("", "_published"))
    for status in ABSENT:
        if (ours["status"] == status).all():
            return runs[:0], f"{status} here"
    # A failure may come before the sequences and seeds are known, and so have no twin.
    absent = published["status"].isin(ABSENT).all()
    lone_failure = runs["status_published"].isna() & (runs["status"] == "failed")
    runs.loc[lone_failure, "status_published"] = published["status"].iloc[0]
    runs = runs.dropna(subset="status_published")
    if absent:
        return runs[:0], "empty in the published run"
    if runs.empty:
        return runs, "no sequence and seed in common"
    is_late = (runs["status"] == "timeout") != (runs["status_published"] == "timeout")
    is_late &= runs["status"] != "failed"
    return runs[~is_late], "runs that met the time budget on one machine only" * int(is_late.any())


def _changes_of_status(runs: pd.DataFrame) -> list[str]:
    changed = runs[runs["status"] != runs["status_published"]]
    pairs = dict.fromkeys(zip(changed["status"], changed["status_published"], strict=True))
    return [f"status {ours}, published {published}" for ours, published in pairs]


def _spreads(published: Cells, metrics: list[str]) -> dict[tuple[Key, str], float]:
    """The deviation over seeds of each cell and metric, if it has several seeds.

    A few seeds can agree by chance, so no cell counts as steadier than its method is on average.
    """
    own = {}
    for key, runs in published.items():
        by_seed = runs[runs["status"] == "ok"].groupby("seed")[metrics].mean()
        if len(by_seed) > 1:
            own[key] = by_seed.var()
    variances = pd.DataFrame(list(own.values()), columns=metrics, dtype=float)
    typical = variances.groupby([_method(key) for key in own]).transform("mean") if own else 0
    deviations = np.sqrt(np.fmax(variances, typical))
    return {(key, name): deviations[name][row] for row, key in enumerate(own) for name in metrics}


def _means(runs: pd.DataFrame, metric: str, spread: float | None) -> Means:
    ours, published = runs[metric], runs[f"{metric}_published"]
    n_seeds = runs["seed"].nunique()
    moves = (ours - published).dropna()
    chance = 0.0
    if n_seeds and spread is not None:
        chance = REACH * spread * math.sqrt(2 / n_seeds)
    elif n_seeds and len(moves) > 1:
        # With one seed, chance shows in how unevenly the sequences moved.
        chance = stdtrit(len(moves) - 1, ndtr(REACH)) * moves.std() / math.sqrt(len(moves))
    return Means(ours.mean(), published.mean(), chance)


def _pooled(cells: list[Means]) -> Means:
    scored = [one for one in cells if not math.isnan(one.published)]
    if not scored:
        return cells[0]
    ours, published, chances = np.array(scored).T
    return Means(ours.mean(), published.mean(), math.hypot(*chances) / len(scored))


def _beyond(means: dict[str, Means], tolerance: float) -> Iterator[str]:
    for metric, (ours, published, chance) in means.items():
        allowed = max(tolerance, chance)
        if not math.isnan(published) and not abs(ours - published) <= allowed:
            yield f"{metric} {ours:.4f}, published {published:.4f} (allowed ±{allowed:.4f})"


def _method(key: Key) -> str:
    return key[CELL.index("method")]


def _names(cells: list[Key]) -> str:
    """The data sets and methods of some cells, in one line."""
    methods: dict[str, dict[str, None]] = defaultdict(dict)
    for key in cells:
        methods[key[0]][_method(key)] = None
    return "; ".join(f"{dataset} ({', '.join(names)})" for dataset, names in methods.items())
