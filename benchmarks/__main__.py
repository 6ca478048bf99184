"""Measure speed, memory and quality against their targets. Exits with 1 if one is missed."""

import argparse
import os
import shutil
import sys
import time
from importlib import import_module
from pathlib import Path

import pandas as pd

from benchmarks.measuring import Row
from benchmarks.tables import fill_in, markdown
from kcsr.harness._store.files import write_text
from kcsr.harness._store.scores_file import write_csv

PARTS = ["speed", "startup", "growth", "real_data", "detection", "sigmoid", "reading"]
PARTS += ["many_files", "auto", "auto_speed", "auto_changes", "auto_states", "ablation"]
PARTS += ["learning", "watching"]
DOCS = Path(__file__).resolve().parents[1] / "docs"


def main() -> int:
    arguments = _parse_arguments()
    os.environ["KCSR_PROGRESS"] = "0"
    output = arguments.output
    output.mkdir(parents=True, exist_ok=True)

    rows: list[Row] = []
    sections = []
    for part in arguments.only:
        print(f"## {part}\n", flush=True)
        started = time.perf_counter()
        measure = import_module(f"benchmarks.{part}").measure
        own = list(measure(output if part == "growth" else arguments.data))
        table = markdown(own)
        print(f"{table}\nTook {time.perf_counter() - started:.0f} s.\n", flush=True)
        rows += [{"part": part, **row} for row in own]
        sections.append(f"## {part}\n\n{table}")
        write_csv(output / "benchmarks.csv", pd.DataFrame(rows))
        write_text(output / "benchmarks.md", "\n".join(sections))
        if arguments.publish:
            for page in DOCS.glob("*.md"):
                fill_in(page, part, table)
            if part == "growth":
                shutil.copy(output / "growth.png", DOCS)
    print(f"Written to {output}")
    return int(any(row["met"] is False for row in rows))


def _parse_arguments() -> argparse.Namespace:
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
    parser.add_argument("--publish", action="store_true", help="also put the tables into docs/")
    return parser.parse_args()


if __name__ == "__main__":
    sys.exit(main())
