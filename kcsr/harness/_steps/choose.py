"""Choose the best point of each grid that was searched, and write the whole table."""

import json
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import pandas as pd
import yaml

from kcsr.harness._plan.choices import FOR_ALL, TUNED, in_words
from kcsr.harness._plan.config import read_yaml
from kcsr.harness._store.files import read_json, write_text
from kcsr.harness._store.records import Values
from kcsr.harness._store.scores_file import write_csv

HEADER = """\
# Written by the `tune` target: task, data set, method, and the best point of its grid.
# Under a data set's name, the true labels of its first sequence chose it, so scores that use it are
# an oracle's. Under `development`, that half of the comparison chose it, for all data sets.
"""
COLUMNS = ["dataset", "method", "task", "choices", "status", "reason"]


def main(job: Values) -> str:
    tuned = read_yaml(TUNED) if TUNED.exists() else {}
    said: list[str] = []
    faults: list[str] = []
    for part in job["parts"]:
        searches = [read_json(Path(path)) for path in part["searches"]]
        choose = _choose_for_each if part["is_oracle"] else _choose_for_all
        table, lines = choose([one for one in searches if not one["left_out"]], part, tuned)
        if len(table):
            write_csv(Path(part["table"]), table)
            lines.append(f"The choices are in {TUNED}, and every point in {part['table']}.")
            faults += [] if part["is_oracle"] else _faults(table)
        else:
            lines = [f"Nothing to search: {part['idle'] or _why_idle(searches)}."]
        lacking = {one["dataset"]: one["left_out"] for one in searches if one["left_out"]}
        lines += [f"{name} was left out: {why}." for name, why in lacking.items()]
        said.append("\n  ".join([f"For the benchmark `{part['benchmark']}`:", *lines]))
    if tuned or TUNED.exists():
        write_text(
            TUNED, HEADER + yaml.safe_dump(tuned, default_flow_style=None, allow_unicode=True)
        )
    if faults:
        raise ValueError("\n".join([*faults, *said]))
    return (
        "\n".join(said) or "Nothing to search: no benchmark has both these methods and data sets."
    )


def _choose_for_each(
    searches: list[Values], part: Values, tuned: Values
) -> tuple[pd.DataFrame, list[str]]:
    """The oracle: each data set gets its own best point."""
    for search in searches:
        dataset, method = search["dataset"], search["method"]
        for task in part["tasks"]:
            if points := [point for point in search["points"] if point["task"] == task]:
                tuned.setdefault(task, {}).setdefault(dataset, {})[method] = _best(points, part)
            else:
                tuned.get(task, {}).get(dataset, {}).pop(method, None)
    return pd.DataFrame(_rows(searches), columns=[*COLUMNS, *part["scores"]]), []


def _choose_for_all(
    searches: list[Values], part: Values, tuned: Values
) -> tuple[pd.DataFrame, list[str]]:
    """One point for a method and task, by the mean over the data sets, each counting once."""
    rows, score, lines = _rows(searches), part["scores"][0], []
    grids: dict[tuple[str, str], dict[str, list[Values]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        grids[row["method"], row["task"]][row["choices"]].append(row)
    for (method, task), grid in grids.items():
        own = [search for search in searches if search["method"] == method and search["points"]]
        points = [_mean(of_sets, part["scores"]) for of_sets in grid.values()]
        # Of equal points the first wins, so that a default is left only for a gain.
        defaults = own[0]["signature"]["arguments"]
        points.sort(key=lambda one: sum(defaults.get(k) != v for k, v in one["choices"].items()))
        entry = _best(points, part)
        entry["datasets"] = [search["dataset"] for search in own]
        for point in points:
            for row in point["rows"]:
                row["mean"] = point.get(score)
                row["chosen"] = score in entry and point["choices"] == entry["choices"]
        which = f"{method}, {'count ' * (task in ('given', 'unknown'))}{task}"
        if score not in entry:  # an earlier choice stays
            lines.append(f"{which}: no point could be run: {points[0]['reason']}")
            continue
        if recordings := {one["dataset"]: one["recordings"] for one in own if "recordings" in one}:
            entry["recordings"] = recordings
        tuned.setdefault(task, {}).setdefault(FOR_ALL, {})[method] = entry
        where = ", ".join(entry["datasets"])
        lines.append(
            f"{which}: {in_words(entry['choices'])} ({score} {entry[score]:.3f} on "
            f"{'every other recording of ' * bool(recordings)}{where}; best of {len(points)})"
        )
    columns = [*COLUMNS, "n_series", *part["scores"], "mean", "chosen"]
    return pd.DataFrame(rows, columns=columns), lines


def _rows(searches: list[Values]) -> list[Values]:
    return [
        point
        | {"dataset": search["dataset"], "method": search["method"]}
        | {"choices": json.dumps(point["choices"], ensure_ascii=False)}
        for search in searches
        for point in search["points"]
    ]


def _mean(rows: list[Values], scores: list[str]) -> Values:
    """One point over all data sets. It is ruled out if it is on any."""
    worst = max(rows, key=lambda row: row["status"] != "ok")
    point = {"rows": rows, "choices": json.loads(worst["choices"])}
    point |= {"status": worst["status"], "reason": worst["reason"]}
    if worst["status"] != "ok":
        return point
    return point | {name: fmean(row[name] for row in rows) for name in scores}


def _best(points: list[Values], part: Values) -> Values:
    feasible = [point for point in points if point["status"] == "ok"]
    counts: Values = {"points": len(points), "infeasible": len(points) - len(feasible)}
    if not feasible:
        return counts | {"choices": {}}
    best = max(feasible, key=lambda point: [point[name] for name in part["scores"]])
    score = part["scores"][0]
    return counts | {"choices": best["choices"], score: round(best[score], 4)}


def _faults(table: pd.DataFrame) -> list[str]:
    """Of the methods that got no choice because their runs failed."""
    unchosen = table[~table.groupby(["method", "task"])["chosen"].transform("any")]
    failed = unchosen[unchosen["status"] == "failed"].drop_duplicates("method")
    return [f"{row.method} failed on {row.dataset}: {row.reason}" for row in failed.itertuples()]


def _why_idle(searches: list[Values]) -> str:
    if all(one["left_out"] for one in searches):
        return "no data set can be searched"
    names = ", ".join(dict.fromkeys(one["method"] for one in searches))
    return f"no parameter is left to choose for {names}"
