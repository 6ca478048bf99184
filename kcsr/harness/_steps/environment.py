"""Install a method's own environment, and record what it holds or why it cannot be had."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.jobs import MethodJob
from kcsr.harness._run.environments import InstallError, install, installed_versions
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import save_recording
from kcsr.harness._store.records import Environment


def main(job: MethodJob) -> None:
    requirements = job["method"]["environment"]
    record: Environment = {"requirements": requirements}
    try:
        python = install(requirements, cache_folder())
        record |= {"status": "ok", "python": str(python), "versions": installed_versions(python)}
    except InstallError as error:
        record |= {"status": "unavailable", "reason": f"cannot install its environment: {error}"}
    write_json(Path(str(job["environment"])), record)
    if "numba" in record.get("versions", {}):
        _rehearse(job)


def _rehearse(job: MethodJob) -> None:
    """Fill numba's cache, or the method's jobs would start side by side and each compile."""
    labels = np.repeat([0, 1, 2], 400)
    noise = np.random.default_rng(0).normal(scale=0.1, size=len(labels))
    features = (np.sin(np.cumsum(0.2 + 0.3 * labels)) + noise)[:, None]
    with open_runner(job) as runner, TemporaryDirectory() as folder:
        checksum = save_recording(Path(folder), 0, features, labels)
        given = Problem("waves", Path(folder), [0], [checksum], 3, 1.0)
        for count in job["method"]["counts"]:
            problem = given if count == "given" else replace(given, n_segments="auto")
            run = runner.run(problem, {}, runner.seeds([0])[0])
            print("rehearsal:", run["status"], run["reason"])  # a fault shows in the real runs
