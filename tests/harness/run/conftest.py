import textwrap

import numpy as np
import pytest
from planning import do, new_plan

from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner
from kcsr.harness._steps import environment
from kcsr.harness._store.prepared import save_recording


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a method's source, or a command, on 90 samples that change at 20 and 65."""
    folder = tmp_path / "a folder; $(x)"
    (folder / "baselines").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("KCSR_CACHE", str(tmp_path / "cache"))
    labels = np.repeat([0, 1, 2], [20, 45, 25])
    checksum = save_recording(folder, 0, np.c_[labels, -labels] / 3, labels)

    def run(source, n_segments=3, **budget):
        commands = {"own": {"run": source}} if isinstance(source, list) else {}
        if not commands:
            (folder / "baselines/own.py").write_text(textwrap.dedent(source))
        budget = {"seconds": 60, "memory_mb": 2000} | budget
        job = new_plan(commands=commands, budget=budget).environment_job("own")
        if job["environment"]:
            do(environment, job)
        with Runner(job) as runner:
            return runner.run(Problem("steps", folder, [0], [checksum], n_segments, 1.0), {}, 0)

    return run
