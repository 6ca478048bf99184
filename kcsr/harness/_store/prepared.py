"""Prepared data on disk: results/data/<data set>/dataset.json and NumPy files beside it."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.segments import change_points_from
from kcsr.harness._store.files import StoredFileError, atomic, file_sha256, read_json
from kcsr.harness._store.records import Manifest, Values


def save_recording(
    folder: Path, index: int, features: ArrayLike, labels: ArrayLike, extras: Values | None = None
) -> str:
    """Store a checked recording and return the checksum of its features."""
    for part, array in {"features": features, "labels": labels}.items():
        with atomic(folder / f"{index}.{part}.npy") as temporary:
            np.save(temporary, array, allow_pickle=False)
    with atomic(folder / f"{index}.extras.npz") as temporary:
        np.savez_compressed(temporary, **extras or {})
    return file_sha256(folder / f"{index}.features.npy")


def load_features(folder: Path, index: int) -> np.ndarray:
    return np.asarray(np.load(folder / f"{index}.features.npy", mmap_mode="r"))


def load_labels(folder: Path, index: int) -> np.ndarray:
    """One label per sample. Of several annotators, they are the median one's."""
    return np.load(folder / f"{index}.labels.npy")


def load_manifest(folder: Path) -> Manifest:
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


def load_extras(folder: Path, index: int) -> dict[str, np.ndarray]:
    with np.load(folder / f"{index}.extras.npz") as extras:
        return dict(extras)


def check_features(folder: Path, manifest: Manifest) -> None:
    for index, sequence in enumerate(manifest["sequences"]):
        path = folder / f"{index}.features.npy"
        if not path.exists() or file_sha256(path) != sequence["checksum"]:
            raise StoredFileError(
                f"{path} is missing or corrupt. Delete {folder} and run the same command again."
            )
