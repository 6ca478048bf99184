"""The labelled series that a method learns from. No other labels ever reach it."""

from pathlib import Path

from kcsr._core.segments import change_points_from
from kcsr.harness._store.prepared import load_labels
from kcsr.harness._store.records import Manifest, Values

LEAST_SCORED = 2


def why_unfit(task: Values, manifest: Manifest) -> str:
    """Empty if the task needs no labelled series, or the data set has them and enough others."""
    sequences, least = manifest["sequences"], task["labelled"] + LEAST_SCORED
    if not task["labelled"]:
        return ""
    if len(sequences) < least:
        return f"needs {least} series or more"
    if len({one["d"] for one in sequences}) > 1:
        return "needs the same channels in all series"
    if len({"set_states" in one for one in sequences}) > 1:
        return "needs states in all series or in none"
    return ""


def lesson_of(folder: Path, manifest: Manifest, n_labelled: int) -> list[Values]:
    """For each of the first series, the fields of its Recording, and its samples' checksum."""
    lesson = []
    for index, sequence in enumerate(manifest["sequences"][:n_labelled]):
        points = change_points_from(load_labels(folder, index)).tolist()
        truth = {"change_points": sequence.get("annotations", [points]), "counted": points}
        names = {"name": sequence["name"], "checksum": sequence["checksum"]}
        lesson.append(names | truth | {"states": sequence.get("set_states")})
    return lesson
