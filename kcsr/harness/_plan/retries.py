"""When a job whose output exists must run again.

Snakemake reruns a job whose parameters changed. Each job here has an `attempt` among them,
which it also stores. Handing back the stored one leaves the job alone; a new one reruns it.
"""

import glob
import os
import sys
import sysconfig
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from kcsr.harness._data.download import cache_folder, reachable
from kcsr.harness._plan.locations import DATASETS, plugin_root
from kcsr.harness._plan.registry import Dataset
from kcsr.harness._store.files import StoredFileError, digest, read_json

PATH_OPTIONS = ("path", "folder", "root")


def run_attempt(output: Path) -> str:
    """Failed runs are tried again, since the cause may lie outside the tracked files."""
    stored = _read(output)
    if stored is None or any(run["status"] == "failed" for run in stored["runs"]):
        return _new()
    return stored["attempt"]


def data_attempt(dataset: Dataset, output: Path) -> str:
    """Missing data is looked for again once something has changed that could supply it."""
    stored = _read(output)
    if stored and stored["status"] == "ok":
        return stored["attempt"]
    if stored is None and output.exists():
        return _new()
    if stored and (
        stored["status"] == "failed"
        or plugin_root(Path(dataset.path)).parent != DATASETS  # a user's may look anywhere
        or reachable(stored["urls"])
    ):
        return _new()
    mirror = os.environ.get("KCSR_MIRROR")
    places = [cache_folder(), Path(mirror)] if mirror else [cache_folder()]
    return digest(
        [
            os.environ.get("KCSR_OFFLINE"),
            _stamps(place / dataset.name for place in places),
            Path(sysconfig.get_path("purelib")).stat().st_mtime,  # an extra was installed
        ]
    )


def local_files_stamp(dataset: Dataset) -> str:
    """Changes with any file or folder that the data set's options name."""
    if dataset.rules:  # Snakemake tracks what a rule makes
        return ""
    paths = []
    for option in PATH_OPTIONS:
        value = dataset.options.get(option) or []
        for pattern in value if isinstance(value, list) else [value]:
            path = Path(str(pattern)).expanduser()
            matches = glob.glob(str(path))  # noqa: PTH207 (Path.glob takes no absolute pattern)
            paths += [path] if path.exists() else sorted(map(Path, matches))
    return digest(_stamps(paths))


def _stamps(paths: Iterable[Path]) -> list[Any]:
    files = [file for path in paths for file in [path, *sorted(path.rglob("*"))] if file.is_file()]
    return [[str(file), file.stat().st_size, file.stat().st_mtime] for file in files]


def _read(path: Path) -> dict[str, Any] | None:
    try:
        return read_json(path)
    except FileNotFoundError:
        return None
    except StoredFileError:
        print(f"{path} is corrupt and will be computed again", file=sys.stderr)
        return None


def _new() -> str:
    return uuid.uuid4().hex
