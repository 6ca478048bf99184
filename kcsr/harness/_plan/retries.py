"""When a job must run again although its output exists and nothing that it uses has changed.

Such jobs have the file CALL among their inputs. Each call of the workflow rewrites it, and a job
heeds its date only if it is to be tried again. So a job's description never depends on its own
output, and a cluster's node, which reads the Snakefile again, arrives at the same one.
"""

import os
import sys
import sysconfig
import time
from functools import cache
from pathlib import Path
from typing import Any

from kcsr.harness._data.download import cache_folder, reachable
from kcsr.harness._plan.locations import DATASETS, plugin_root
from kcsr.harness._plan.registry import OPTIONAL, Dataset, is_installed
from kcsr.harness._plan.sources import date_stamp
from kcsr.harness._store.files import StoredFileError, digest, read_json, write_text
from kcsr.harness._store.records import Environment, Manifest

CALL = ".snakemake/last-call"


def note_call() -> None:
    write_text(Path(CALL), str(time.time_ns()))  # Snakemake overlooks a file that is only newer


def retry_runs(output: str) -> bool:
    """Failed runs are tried again, since the cause may lie outside the tracked files.

    Reused runs were put there by another step, so they never count as this job's output.
    """
    stored = read_earlier(output)
    wanted = ["failed", "unavailable"] if is_installed(OPTIONAL) else ["failed"]
    return stored is None or any(r["status"] in wanted or r.get("reused") for r in stored["runs"])


def retry_environment(output: str) -> bool:
    stored: Environment | None = read_earlier(output)
    return stored is None or stored["status"] != "ok" or not Path(stored["python"]).exists()


def retry_data(dataset: Dataset, output: str) -> bool:
    stored: Manifest | None = read_earlier(output)
    if stored is None or stored["status"] != "no-data":
        return stored is None or stored["status"] == "failed"
    is_shipped = plugin_root(Path(dataset.path)).parent == DATASETS  # a user's may look anywhere
    return not is_shipped or reachable(stored["urls"])


def data_attempt(dataset: Dataset, output: str) -> str:
    """For missing data, a stamp of all that could supply it. Prepared data keeps the one it has."""
    stored: Manifest | None = read_earlier(output)
    if stored and stored["status"] == "ok":
        return stored["attempt"]
    mirror = os.environ.get("KCSR_MIRROR")
    places = [cache_folder(), Path(mirror)] if mirror else [cache_folder()]
    return digest(
        [
            os.environ.get("KCSR_OFFLINE"),
            date_stamp(place / dataset.name for place in places),
            Path(sysconfig.get_path("purelib")).stat().st_mtime,  # an extra was installed
        ]
    )


@cache  # Snakemake asks again after it has deleted the output
def read_earlier(path: str) -> Any:
    try:
        return read_json(Path(path))
    except FileNotFoundError:
        return None
    except StoredFileError:
        print(f"{path} is corrupt and will be computed again", file=sys.stderr)
        return None
