"""The runs that a job of one method on one data set stands for, grouped as the tables' cells."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from kcsr.harness._run.problems import Problem, problems_of, tasks_of
from kcsr.harness._store.files import digest


def cells_of(job: dict[str, Any], manifest: dict[str, Any]) -> list[dict[str, Any]]:
    names = {"dataset": manifest["name"], "method": job["method"]["name"]}
    if job["benchmark"] == "compare":
        cell = names | {"task": "single", "protocol": "default"}
        # Told that there is one segment, no method could raise a false alarm.
        asked = ["unknown"] if manifest.get("false_alarms") else ["given", "unknown"]
        return [cell | {"count": count} for count in job["method"]["counts"] if count in asked]
    pairs = product(tasks_of(job["method"], manifest), job["seeds"])
    return [names | {"task": task, "protocol": protocol} for task, protocol in pairs]


def problems_in(
    cell: dict[str, Any], job: dict[str, Any], manifest: dict[str, Any]
) -> list[Problem]:
    problems = problems_of(Path(job["data"]), manifest, cell["task"], job["method"]["contiguous"])
    if cell.get("count") == "unknown":
        return [replace(problem, n_segments="auto") for problem in problems]
    return problems


def absent_runs(job: dict[str, Any], manifest: dict[str, Any]) -> list[dict[str, Any]]:
    """One record for each cell, which says why the data is not there."""
    absent = {"status": manifest["status"], "reason": manifest["reason"]}
    absent |= {"sequence": "", "seed": None, "parameters": {}, "oracle": False, "versions": {}}
    return [cell | absent for cell in cells_of(job, manifest)]


def run_identity(method_identity: str, problem: Problem) -> str:
    """The same wherever this code is given these samples and this count."""
    return digest([method_identity, problem.checksums, problem.n_segments, problem.by_stretch])
