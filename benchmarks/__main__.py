"""Measure speed, memory and quality against their targets. Exits with 1 if one is missed."""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path

import pandas as pd

from benchmarks.measuring import Row
from kcsr._vector.threads import thread_count
from kcsr.harness._store.files import write_text
from kcsr.harness._store.scores_file import write_csv

PARTS = ["startup", "speed", "growth", "real_data", "detection", "sigmoid"]
VERDICTS = {True: "yes", False: "NO", None: ""}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("results/benchmarks"), metavar="FOLDER")
    parser.add_argument(
        "--data",
        type=Path,
        default=Path("results/data"),
        metavar="FOLDER",
        help="the data sets that the workflow prepared",
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    arguments = parser.parse_args()
    os.environ["KCSR_PROGRESS"] = "0"
    arguments.output.mkdir(parents=True, exist_ok=True)

    rows: list[Row] = []
    lines = [f"Threads: {thread_count()}", "", "| Check | Measured | Target | Unit | Met |"]
    lines.append("|---|--:|--:|---|---|")
    print("\n".join(lines))
    for part in arguments.only:
        folder = arguments.output if part == "growth" else arguments.data
        for row in import_module(f"benchmarks.{part}").measure(folder):
            rows.append(row)
            lines.append(_markdown(row))
            print(lines[-1], flush=True)
        write_csv(arguments.output / "benchmarks.csv", pd.DataFrame(rows))
        write_text(arguments.output / "benchmarks.md", "\n".join(lines) + "\n")
    print(f"\nWritten to {arguments.output}")
    return int(any(row["met"] is False for row in rows))


def _markdown(row: Row) -> str:
    measured = "" if row["measured"] is None else f"{row['measured']:.4g}"
    cells = [row["check"], measured, row["target"], row["unit"], VERDICTS[row["met"]]]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    sys.exit(main())
