"""Install a method's own environment, and record what it holds or why it cannot be had."""

from pathlib import Path
from typing import Any

from kcsr.harness._data.download import cache_folder
from kcsr.harness._run.environments import InstallError, install, installed_versions
from kcsr.harness._store.files import write_json


def main(job: dict[str, Any]) -> None:
    requirements = job["method"]["environment"]
    record: dict[str, Any] = {"requirements": requirements}
    try:
        python = install(requirements, cache_folder())
        record |= {"status": "ok", "python": str(python), "versions": installed_versions(python)}
    except InstallError as error:
        record |= {"status": "unavailable", "reason": f"cannot install its environment: {error}"}
    write_json(Path(job["output"]), record)
