"""Join the data sets' scores into one CSV file, with a description of the benchmark beside it."""

from pathlib import Path

import pandas as pd

from kcsr.harness._plan.jobs import CollectJob
from kcsr.harness._store.files import read_json, write_json
from kcsr.harness._store.scores_file import COMPARISON_MEASURES, MEASURES, write_csv

COLUMNS = [
    *["dataset", "sequence", "task", "method", "protocol", "seed", "status", "reason"],
    *MEASURES,
    *["oracle", "parameters"],
]
COMPARISON_COLUMNS = ["count", "n_found", "split", *COMPARISON_MEASURES, "reused"]


def main(job: CollectJob) -> None:
    rows = [row for path in job["scores"] for row in read_json(Path(path))["rows"]]
    columns = COLUMNS + COMPARISON_COLUMNS * (job["benchmark"] == "compare")
    whole_numbers = {name: "Int64" for name in ("seed", "n_found") if name in columns}
    scores = pd.DataFrame(rows, columns=columns).astype(whole_numbers)
    results = Path(job["results"])
    write_csv(
        results / "scores.csv", scores.round(dict.fromkeys(MEASURES + COMPARISON_MEASURES, 9))
    )
    write_json(results / "methods.json", job["description"])
