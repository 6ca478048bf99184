"""Environments of a method's own: installed once, in the cache folder, for every project."""

import fcntl
import os
import platform
import shutil
import subprocess
import sys
import venv
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.sources import local_requirements, requirements_stamp
from kcsr.harness._store.files import digest
from kcsr.harness._store.records import Environment

PIP_OPTIONS = ["--disable-pip-version-check", "--no-input", "--no-compile", "--retries", "1"]


class InstallError(Exception):
    """The requirements cannot be had here and now."""


def install(requirements: list[str], cache: Path) -> Path:
    """The interpreter of an environment with these requirements."""
    identity = [sorted(requirements), sys.base_prefix, sys.version, platform.machine()]
    identity += map(str, local_requirements(requirements))  # ./mine differs between projects
    stamp = requirements_stamp(requirements)
    folder = cache / "environments" / digest(identity)
    python, finished = folder / "bin" / "python", folder / "finished"
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (finished.exists() and python.exists() and finished.read_text() == stamp):
                shutil.rmtree(folder, ignore_errors=True)  # what a kill, a failure or an edit left
                _build(python, requirements, lock.fileno())
                finished.write_text(stamp)
    except OSError as error:
        raise InstallError(f"{error}; set KCSR_CACHE to another folder") from error
    return python


@cache
def environment_for(*requirements: str) -> Environment:
    """What the environment holds once it is installed, or why it cannot be had."""
    try:
        python = install(list(requirements), cache_folder())
    except InstallError as error:
        return {"status": "unavailable", "reason": f"cannot install its environment: {error}"}
    folders = list(map(str, python.parents[1].glob("lib/*/site-packages")))
    versions = sorted((one.name, one.version) for one in metadata.distributions(path=folders))
    return {"status": "ok", "python": str(python), "versions": dict(versions)}


def variables_for(python: str | Path) -> dict[str, str]:
    """Without PYTHONPATH, through which other packages would take the place of the pinned ones."""
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return variables | {"PATH": os.pathsep.join([str(Path(python).parent), *os.get_exec_path()])}


def _build(python: Path, requirements: list[str], lock: int) -> None:
    has_pip = find_spec("pip") is not None
    venv.create(python.parents[1], symlinks=True, with_pip=not has_pip)
    pip = [sys.executable if has_pip else str(python), "-P", "-m", "pip", "--python", str(python)]
    done = subprocess.run(
        [*pip, "install", *PIP_OPTIONS, "--", *requirements],
        env=variables_for(python),
        pass_fds=[lock],  # so that it holds while a pip that outlives a kill still writes
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    print(done.stdout, flush=True)  # into the job's log
    if done.returncode:
        raise InstallError(_cause(done.stdout))


def _cause(output: str) -> str:
    if "Retrying" in output and "No matching distribution" in output:
        return "the package index cannot be reached"
    errors = [line for line in output.splitlines() if line.lower().startswith("error: ")]
    return errors[-1][len("error: ") :] if errors else "pip failed"
