"""Time and memory of one method on a generated signal whose length doubles (Table 1)."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.segments import labels_from
from kcsr.harness import Recording
from kcsr.harness._run.runner import Problem, open_runner
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import save_recording

LENGTHS = [250 * 2**power for power in range(11)]
N_FEATURES = 16
CHANGES_AT = np.array([0.15, 0.4, 0.55, 0.85])
SIGMA = 6.0  # about the median distance of this signal


def main(job: dict[str, Any]) -> None:
    n_sequences = 2 if job["method"]["joint_only"] else 1
    points = []
    with open_runner(job) as runner, tempfile.TemporaryDirectory() as folder:
        for n in LENGTHS:
            problem = _generate(Path(folder) / str(n), n, n_sequences)
            run = runner.run(problem, {}, runner.seeds([0])[0])
            points.append(
                {"n": n} | {key: run.get(key) for key in ("status", "seconds", "extra_mb")}
            )
            if run["status"] != "ok" or run["seconds"] > job["growth_seconds"]:
                break
    write_json(Path(job["output"]), {"method": job["method"]["name"], "points": points})


def _generate(folder: Path, n: int, n_sequences: int) -> Problem:
    rng = np.random.default_rng(0)
    length = n // n_sequences
    labels = labels_from((CHANGES_AT * length).astype(int), length)
    levels = 0.5 * rng.normal(size=(len(CHANGES_AT) + 1, N_FEATURES))
    checksums = []
    for index in range(n_sequences):
        features = levels[labels] + rng.normal(size=(length, N_FEATURES))
        checksums.append(save_recording(folder, index, Recording("steps", features, labels)))
    return Problem("steps", folder, list(range(n_sequences)), checksums, len(levels), SIGMA)
