"""Fetch a data set's raw files and store its sequences."""

import inspect
import sys
import traceback
from pathlib import Path
from typing import Any

import numpy as np

from kcsr._core.annotations import check_annotations, median_annotation
from kcsr._core.checks import check_sequences, check_signal
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from, labels_from
from kcsr.harness import MissingData, Recording
from kcsr.harness._data.download import fetch
from kcsr.harness._plan.registry import Dataset
from kcsr.harness._run.loading import load_module
from kcsr.harness._store.files import write_json
from kcsr.harness._store.prepared import load_features, save_recording


def main(job: dict[str, Any]) -> None:
    dataset, output = Dataset(**job["dataset"]), Path(job["output"])
    manifest: dict[str, Any] = {
        "name": dataset.name,
        "status": "ok",
        "reason": "",
        "message": "",
        "options": dataset.options,
        "attempt": job["attempt"],
        "joined": 0,
        "sources": {},
        "sequences": [],
    }
    try:
        module = load_module(Path(dataset.path))
        manifest["joined"] = int(getattr(module, "JOINED", 0))
        manifest |= _prepare(module, dataset, output.parent, manifest["joined"])
    except MissingData as missing:
        manifest |= {"status": "no-data", "reason": missing.reason, "message": str(missing)}
        manifest["urls"] = missing.urls
    except Exception as error:  # a broken data set costs its own rows only
        traceback.print_exc(file=sys.stdout)
        message = f"{type(error).__name__}: {error}"
        manifest |= {"status": "failed", "reason": message, "message": message}
    write_json(output, manifest)


def _prepare(module: Any, dataset: Dataset, folder: Path, joined: int) -> dict[str, Any]:
    options = dataset.options
    valid = list(inspect.signature(module.load).parameters)[1:]
    if unknown := [name for name in options if name not in valid]:
        raise ValueError(f"unknown option {unknown[0]!r}; valid ones: {', '.join(valid) or 'none'}")
    if hasattr(module, "sources"):
        taken = inspect.signature(module.sources).parameters
        takes_all = any(one.kind is one.VAR_KEYWORD for one in taken.values())
        sources = module.sources(**{k: v for k, v in options.items() if takes_all or k in taken})
    else:
        sources = getattr(module, "SOURCES", [])
    loaded = module.load(fetch(dataset.name, sources), **options)
    recordings = [loaded] if isinstance(loaded, Recording) else loaded
    sequences = [store(folder, index, recording) for index, recording in enumerate(recordings)]
    names = [sequence["name"] for sequence in sequences]
    if not names or len(set(names)) < len(names):
        raise ValueError(f"load must yield recordings with distinct names, got {names}")
    return {
        "sources": {source.name: source.sha256 for source in sources},
        "sequences": sequences,
        **_describe_joined(folder, sequences[:joined]),
    }


def store(folder: Path, index: int, recording: Recording) -> dict[str, Any]:
    """Check and save a recording, and return its entry in the manifest."""
    name = str(recording.name)
    features = check_signal(recording.features, f"sequence {name!r}")
    dtype = np.float32 if features.dtype == np.float32 else np.float64
    features = np.ascontiguousarray(features, dtype=dtype)
    if (recording.labels is None) == (recording.change_points is None):
        raise ValueError(f"sequence {name!r} needs either labels or change_points, and not both")
    annotated = {}
    if recording.labels is None:
        truths = check_annotations(f"sequence {name!r}", recording.change_points, len(features))
        annotated["annotations"] = [points.tolist() for points in truths]
        labels = labels_from(median_annotation(truths), len(features))
    else:
        labels = _check_labels(name, recording.labels, len(features))
    checked = Recording(name, features, labels, recording.extras)
    return {
        "name": name,
        "n": len(features),
        "d": features.shape[1],
        "n_segments": len(np.unique(labels)),
        "n_stretches": len(change_points_from(labels)) + 1,
        "sigma": _median_sigma([features]),
        "checksum": save_recording(folder, index, checked),
        **annotated,
    }


def _check_labels(name: str, labels: Any, n_samples: int) -> np.ndarray:
    labels = np.asarray(labels)
    if labels.shape != (n_samples,):
        raise ValueError(
            f"sequence {name!r} has {n_samples} samples but labels of shape {labels.shape}; "
            "give one label per sample, or change_points= in their place"
        )
    if len(missing := np.flatnonzero(labels != labels)):
        raise ValueError(f"sequence {name!r} has no label at sample {missing[0]}")
    return labels.astype(str) if labels.dtype.kind == "O" else labels


def _describe_joined(folder: Path, sequences: list[dict[str, Any]]) -> dict[str, Any]:
    if len(sequences) < 2:
        return {"joined": 0}
    if len({sequence["n_segments"] for sequence in sequences}) > 1:
        raise ValueError("JOINED sequences must have the same number of classes")
    features = check_sequences([load_features(folder, index) for index in range(len(sequences))])
    return {"joined": len(sequences), "joined_sigma": _median_sigma(features)}


def _median_sigma(signals: list[np.ndarray]) -> float:
    # Rounded, so that the last bits of another machine's arithmetic do not reach the runs.
    return float(f"{fit_kernel(signals).sigma:.6g}")
