"""Prepared data on disk: results/data/<data set>/dataset.json and NumPy files beside it."""

from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.segments import change_points_from
from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._store.files import StoredFileError, atomic, file_sha256, read_json


def save_recording(folder: Path, index: int, recording: Recording) -> str:
    """Store a checked recording and return the checksum of its features."""
    for part, array in {"features": recording.features, "labels": recording.labels}.items():
        with atomic(folder / f"{index}.{part}.npy") as temporary:
            np.save(temporary, array, allow_pickle=False)
    with atomic(folder / f"{index}.extras.npz") as temporary:
        np.savez_compressed(temporary, **recording.extras)
    return file_sha256(folder / f"{index}.features.npy")


def load_features(folder: Path, index: int) -> np.ndarray:
    return np.asarray(np.load(folder / f"{index}.features.npy", mmap_mode="r"))


def load_labels(folder: Path, index: int) -> np.ndarray:
    """One label per sample. Of several annotators, they are the median one's."""
    return np.load(folder / f"{index}.labels.npy")


def load_manifest(folder: Path) -> dict[str, Any]:
    manifest = read_json(folder / "dataset.json")
    for index, sequence in enumerate(manifest.get("sequences", [])):
        # Data prepared by an earlier release lacks this count.
        if "n_stretches" not in sequence and (folder / f"{index}.labels.npy").exists():
            sequence["n_stretches"] = len(change_points_from(load_labels(folder, index))) + 1
    return manifest


def load_truths(folder: Path, index: int) -> list[np.ndarray]:
    """Each annotator's change points. Labels count as one annotator, who marks every stretch."""
    annotations = read_json(folder / "dataset.json")["sequences"][index].get("annotations")
    if annotations is None:
        return [change_points_from(load_labels(folder, index))]
    return [np.array(points, dtype=int) for points in annotations]


def load_recording(folder: Path, index: int) -> Recording:
    name = load_manifest(folder)["sequences"][index]["name"]
    with np.load(folder / f"{index}.extras.npz") as extras:
        return Recording(
            name, load_features(folder, index), load_labels(folder, index), dict(extras)
        )


def check_features(folder: Path, manifest: dict[str, Any]) -> None:
    for index, sequence in enumerate(manifest["sequences"]):
        path = folder / f"{index}.features.npy"
        if not path.exists() or file_sha256(path) != sequence["checksum"]:
            raise StoredFileError(
                f"{path} is missing or corrupt. Delete {folder} and run the same command again."
            )
