"""Join the data sets' scores into one CSV file, with a description of the benchmark beside it."""

from pathlib import Path

from kcsr.harness._store.files import read_json, write_json
from kcsr.harness._store.records import Values
from kcsr.harness._store.scores_file import write_scores


def main(job: Values) -> None:
    rows = [row for path in job["inputs"] for row in read_json(Path(path))["rows"]]
    write_scores(Path(job["results"], "scores.csv"), rows)
    write_json(Path(job["results"], "methods.json"), job["description"])
