"""The runs of several cells, one sequence at a time, so that they share a method's `prepare`."""

from collections.abc import Iterator
from itertools import zip_longest

from kcsr.harness._plan.jobs import Cell
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.runner import Runner
from kcsr.harness._store.records import Manifest, Run


def run_in_turn(
    runner: Runner, trials: list[tuple[Cell, list[Problem]]], manifest: Manifest, patience: int
) -> list[list[Run]]:
    """For each cell, its runs in the order of its problems."""
    walks = [_walk(runner, cell, problems, manifest, patience) for cell, problems in trials]
    found: list[dict[str, list[Run]]] = [{one.name: [] for one in own} for _, own in trials]
    for turn in zip_longest(*walks):
        for by_name, runs in zip(found, turn, strict=True):
            if runs:
                by_name[runs[0]["sequence"]] = runs
    return [[run for runs in by_name.values() for run in runs] for by_name in found]


def _walk(
    runner: Runner, cell: Cell, problems: list[Problem], manifest: Manifest, patience: int
) -> Iterator[list[Run]]:
    """Shortest first, so that any which are not tried are longer than those that were stopped."""
    stopped: list[Run] = []
    for problem in sorted(problems, key=lambda one: manifest["sequences"][one.indices[0]]["n"]):
        runs: list[Run] = []
        for seed in runner.seeds(cell["seeds"]):
            if len(stopped) == patience:
                reason = f"not tried: an earlier run {stopped[-1]['reason']}"
                run = stopped[-1] | {"seed": seed, "reason": reason, "identity": ""}
            else:
                run = runner.run(problem, cell["tuned"] | cell["fixed"], seed)
                was_stopped = run["status"] == "timeout" and run["reason"].startswith("stopped")
                stopped = [*stopped, run] if was_stopped else []
            print(problem.name, seed, run["status"], run.get("seconds", run["reason"]), flush=True)
            asked = Run(sequence=problem.name, by_stretch=problem.by_stretch)
            runs.append(asked | {"count": cell["task"]["count"]} | run)
        yield runs
