"""python -m kcsr.harness._steps STEP JOB LOG: run a step, with its output going to the log."""

import json
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path


def main(step: str, job: str, log: str) -> int:
    console = os.fdopen(os.dup(sys.stderr.fileno()), "w")
    with Path(log).open("w", encoding="utf-8") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        if step != "prepare":  # downloads show their progress and warnings as they happen
            os.dup2(file.fileno(), sys.stderr.fileno())
            os.environ["KCSR_PROGRESS"] = "0"
        try:
            import_module(f"kcsr.harness._steps.{step}").main(json.loads(job))
        except Exception as error:
            traceback.print_exc(file=sys.stdout)
            print(f"{step}: {error} (details: {log})", file=console, flush=True)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
