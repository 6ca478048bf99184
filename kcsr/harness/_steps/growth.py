"""Time and memory of one method on a generated signal whose length doubles (Table 1)."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from kcsr._core.segments import labels_from
from kcsr.harness._plan.jobs import GrowthJob
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner
from kcsr.harness._store.growth_points import N_FITTED, Point, by_length, outgrows_fixed_costs
from kcsr.harness._store.prepared import save_recording
from kcsr.harness._store.records import Run

LENGTHS = [250 * 2**power for power in range(12)]
N_REPEATS = 3
MOST_RUNS = len(LENGTHS) + (N_REPEATS - 1) * N_FITTED
N_FEATURES = 16
CHANGES_AT = np.array([0.15, 0.4, 0.55, 0.85])
SAMPLES_PER_CHANGE = 1000  # for methods that draw minibatches
SIGMA = 6.0  # about the median distance of this signal


def main(job: GrowthJob) -> None:
    runs: list[Run] = []
    with Runner(job) as runner:
        points = climb(partial(_measure, runner, runs), job["growth_seconds"])
        runner.write(runs, {"method": runner.method.name, "points": points})


def climb(measure: Callable[[int, int], Point], seconds: float) -> list[Point]:
    """Double n until repeating a run would take about `seconds`, then repeat the longest."""
    points = []
    for n in LENGTHS:
        points.append(last := measure(n, 0))
        if (taken := last.get("seconds")) is None:  # it did not finish
            break
        if outgrows_fixed_costs(points, "seconds"):
            if taken > seconds / (N_REPEATS + 1):
                break
        elif taken > seconds:
            return points  # repeats would give no slope either
    fitted = list(by_length(points, "seconds"))[-N_FITTED:]
    return points + [measure(n, repeat) for repeat in range(1, N_REPEATS) for n in fitted]


def _measure(runner: Runner, runs: list[Run], n: int, repeat: int) -> Point:
    n_sequences = 2 if runner.method.joint_only else 1
    length = n // n_sequences
    changes = CHANGES_AT
    if "batch_size" in runner.signature["arguments"]:
        # A minibatch with no sample near a change is skipped. With a fixed number of changes ever
        # more are, and the work per sample would fall as n grows.
        count = max(1, length // SAMPLES_PER_CHANGE)
        changes = np.arange(1, count + 1) / (count + 1)
    labels = labels_from((changes * length).astype(int), length)
    levels = 0.5 * np.random.default_rng(0).normal(size=(len(changes) + 1, N_FEATURES))
    rng = np.random.default_rng([n, repeat])  # new noise, so no repeat comes from the cache
    with tempfile.TemporaryDirectory() as name:
        folder, indices, checksums = Path(name) / "steps", list(range(n_sequences)), []
        for index in indices:
            features = levels[labels] + rng.normal(size=(length, N_FEATURES))
            checksums.append(save_recording(folder, index, features, labels))
        problem = Problem("steps", folder, indices, checksums, len(levels), SIGMA)
        runner.supervisor.release_memory()
        run = runner.run(problem, {}, runner.seeds([repeat])[0])
    runs.append(run | {"sequence": f"{n}.{repeat}", "change_points": [], "segment_labels": []})
    point = Point(
        n=n, status=run["status"], seconds=run.get("seconds"), extra_mb=run.get("extra_mb")
    )
    return point | {"n_segments": len(levels), "reused": run.get("reused", False)}
