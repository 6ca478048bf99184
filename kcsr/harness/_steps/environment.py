"""Install a method's own environment, and record what it holds or why it cannot be had."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from kcsr.harness._plan.jobs import MethodJob
from kcsr.harness._run.environments import environment_for
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner
from kcsr.harness._store.outputs import NEVER, write_output
from kcsr.harness._store.prepared import save_recording
from kcsr.harness._store.stamps import stamps


def main(job: MethodJob) -> None:
    record = environment_for(*job["method"]["environment"])
    mark = Path(record.get("python", "")).parent.parent / "finished"
    write_output(job, record, stamps([str(mark)]) if record["status"] == "ok" else NEVER)
    if "numba" in record.get("versions", {}):
        _rehearse(job)


def _rehearse(job: MethodJob) -> None:
    """Fill numba's cache, or the method's jobs would start side by side and each compile."""
    labels = np.repeat([0, 1, 2], 400)
    noise = np.random.default_rng(0).normal(scale=0.1, size=len(labels))
    features = (np.sin(np.cumsum(0.2 + 0.3 * labels)) + noise)[:, None]
    with Runner(job) as runner, TemporaryDirectory() as folder:
        checksum = save_recording(Path(folder), 0, features, labels)
        given = Problem("waves", Path(folder), [0], [checksum], 3, 1.0)
        for count in job["method"]["counts"]:
            problem = given if count == "given" else replace(given, n_segments="auto")
            run = runner.run(problem, {}, runner.seeds([0])[0])
            print("rehearsal:", run["status"], run["reason"])  # a fault shows in the real runs
