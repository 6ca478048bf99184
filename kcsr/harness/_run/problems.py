"""What a method is asked to segment, and the truth that its answer is held to."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness._store.prepared import load_labels
from kcsr.harness._store.records import Manifest, Values


@dataclass(frozen=True)
class Problem:
    """What one run segments: a sequence, or several joined."""

    name: str
    folder: Path
    indices: list[int]
    checksums: list[str]
    n_segments: int | str  # "auto" where the count is unknown
    median_sigma: float
    by_stretch: bool = False  # a label that recurs counts anew each time
    lesson: list[Values] | None = None  # for a method that learns
    is_live: bool = False


def applies(task: Values, manifest: Manifest) -> bool:
    if task["sequences"] == "joint":
        return bool(manifest["joined"])
    return not (task["needs_changes"] and manifest.get("false_alarms"))


def problems_in(task: Values, folder: Path, manifest: Manifest, contiguous: bool) -> list[Problem]:
    problems = problems_of(folder, manifest, task["sequences"], contiguous, task["count"])
    return [replace(problem, is_live=task["is_live"]) for problem in problems]


def problems_of(
    folder: Path, manifest: Manifest, task: str, contiguous: bool = False, count: str = "given"
) -> list[Problem]:
    """A contiguous method cannot return to a label, so it is told the number of stretches."""
    sequences = manifest["sequences"]
    singles = [[index] for index in range(len(sequences))]
    problems = []
    for indices in singles if task == "single" else [list(range(manifest["joined"]))]:
        parts = [sequences[index] for index in indices]
        first = parts[0]
        stretches = {part["n_stretches"] for part in parts}
        by_stretch = contiguous and len(stretches) == 1 and stretches != {first["n_segments"]}
        told = first["n_stretches"] if by_stretch else first["n_segments"]
        problem = Problem(
            name="+".join(part["name"] for part in parts),
            folder=folder,
            indices=indices,
            checksums=[part["checksum"] for part in parts],
            n_segments=told if count == "given" else "auto",
            median_sigma=first["sigma"] if task == "single" else manifest["joined_sigma"],
            by_stretch=by_stretch,
        )
        problems.append(problem)
    return problems


def true_labels(problem: Problem) -> np.ndarray:
    parts = [load_labels(problem.folder, index) for index in problem.indices]
    if problem.by_stretch:
        parts = [labels_from(change_points_from(part), len(part)) for part in parts]
    return np.concatenate(parts)
