"""The runs that a job of one method on one data set stands for, grouped as the tables' cells."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from pathlib import Path

from kcsr.harness._plan.registry import Method
from kcsr.harness._run.problems import Problem, problems_of, tasks_of
from kcsr.harness._store.files import digest
from kcsr.harness._store.records import Manifest, Run


def paper_cells(method: Method, manifest: Manifest, protocols: Iterable[str]) -> list[Run]:
    """A cell is given as the fields that its runs share."""
    names: Run = {"dataset": manifest["name"], "method": method.name}
    pairs = product(tasks_of(method, manifest), protocols)
    return [names | {"task": task, "protocol": protocol} for task, protocol in pairs]


def comparison_cells(method: Method, manifest: Manifest) -> list[Run]:
    cell = Run(dataset=manifest["name"], method=method.name, task="single", protocol="default")
    # Told that there is one segment, no method could raise a false alarm.
    asked = ["unknown"] if manifest.get("false_alarms") else ["given", "unknown"]
    return [cell | {"count": count} for count in method.counts if count in asked]


def problems_in(cell: Run, method: Method, folder: Path, manifest: Manifest) -> list[Problem]:
    problems = problems_of(folder, manifest, cell["task"], method.contiguous)
    if cell.get("count") == "unknown":
        return [replace(problem, n_segments="auto") for problem in problems]
    return problems


def absent_runs(cells: list[Run], manifest: Manifest) -> list[Run]:
    """One record for each cell, which says why the data is not there."""
    absent: Run = {"status": manifest["status"], "reason": manifest["reason"]}
    absent |= {"sequence": "", "seed": None, "parameters": {}, "oracle": False, "versions": {}}
    return [cell | absent for cell in cells]


def run_identity(method_identity: str, problem: Problem) -> str:
    """The same wherever this code is given these samples and this count."""
    return digest([method_identity, problem.checksums, problem.n_segments, problem.by_stretch])
