"""python -m kcsr.harness._steps MODULE JOBS LOG: run a step, with its output going to the log."""

import json
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path


def main(step: str, jobs: str, log: str) -> int:
    """What a step returns, and the message of what it raises, go to the terminal."""
    console = os.fdopen(os.dup(sys.stderr.fileno()), "w")
    with Path(log).open("w", encoding="utf-8") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        if step != ".prepare":  # downloads show their progress and warnings at once
            os.dup2(file.fileno(), sys.stderr.fileno())
            os.environ["KCSR_PROGRESS"] = "0"
        status = 0
        for job in json.loads(jobs):
            try:
                said = import_module(step, "kcsr.harness._steps").main(job)
            except Exception as error:
                traceback.print_exc(file=sys.stdout)
                said, status = f"Error: {error}", 1
            if said:
                print(f"\n{said}", file=console, flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
