"""A job's output, which says what it holds for."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kcsr.harness._store.files import StoredFileError, digest, read_json, write_json
from kcsr.harness._store.stamps import Stamps, still_hold

Job = Mapping[str, Any]
NEVER = {"$": "tried again by the next call"}  # a stamp that nothing has


def as_json(job: object) -> str:
    return json.dumps(job, sort_keys=True, default=str)


def write_output(job: Job, content: Mapping[str, object], rests_on: Stamps) -> None:
    write_json(Path(job["output"]), {**content, "job": digest(as_json(job)), "rests_on": rests_on})


def current_output(job: Job) -> Any:
    """What this very job stored, if all that it rests on is unchanged; else None."""
    stored = read_if_there(Path(job["output"])) or {}
    is_of_job = stored.get("job") == digest(as_json(job)) and not job.get("rerun")
    return stored if is_of_job and still_hold(stored["rests_on"]) else None


def read_if_there(path: Path) -> Any:
    try:
        return read_json(path)
    except FileNotFoundError:
        return None
    except StoredFileError:
        print(f"{path} is corrupt and will be computed again", file=sys.stderr)
        return None
