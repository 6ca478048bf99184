"""Write the best point of each grid to the file that the `paper` protocol reads."""

import json
from pathlib import Path

import pandas as pd
import yaml

from kcsr.harness._plan.config import read_yaml
from kcsr.harness._store.files import read_json, write_text
from kcsr.harness._store.records import Values
from kcsr.harness._store.scores_file import write_csv

HEADER = """\
# Written by the `tune` target: task, data set, method, and the best point of its grid.
# The true labels of the first sequence chose these, so scores that use them are an oracle's.
"""
COLUMNS = ["dataset", "method", "task", "choices", "status", "reason", "acc", "nmi"]


def main(job: Values) -> None:
    output = Path(job["tuned"])
    tuned = read_yaml(output) if output.exists() else {}
    rows = []
    for path in job["inputs"]:
        search = read_json(Path(path))
        dataset, method = search["dataset"], search["method"]
        if not search["has_data"]:
            continue  # choices made when the data was there still hold
        for task in ("single", "joint"):
            points = [point for point in search["points"] if point["task"] == task]
            if points:
                tuned.setdefault(task, {}).setdefault(dataset, {})[method] = _choose(points)
            else:
                tuned.get(task, {}).get(dataset, {}).pop(method, None)
        for point in search["points"]:
            choices = json.dumps(point["choices"], ensure_ascii=False)
            rows.append(point | {"dataset": dataset, "method": method, "choices": choices})
    write_text(output, HEADER + yaml.safe_dump(tuned, default_flow_style=None, allow_unicode=True))
    write_csv(Path(job["table"]), pd.DataFrame(rows, columns=COLUMNS))


def _choose(points: list[Values]) -> Values:
    feasible = [point for point in points if point["status"] == "ok"]
    counts: Values = {"points": len(points), "infeasible": len(points) - len(feasible)}
    if not feasible:
        return counts | {"choices": {}}
    best = max(feasible, key=lambda point: (point["acc"], point["nmi"]))  # ties: the first
    return counts | {"choices": best["choices"], "acc": round(best["acc"], 4)}
