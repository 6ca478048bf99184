"""Fetch a data set's raw files and store its sequences."""

import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from kcsr._core.checks import check_sequences
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from
from kcsr.harness import MissingData, Recording
from kcsr.harness._data.recordings import check_recording, read_recordings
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
        "false_alarms": False,
        "sources": {},
        "sequences": [],
    }
    try:
        module = load_module(Path(dataset.path))
        manifest["joined"] = int(getattr(module, "JOINED", 0))
        manifest["false_alarms"] = bool(getattr(module, "FALSE_ALARMS", False))
        manifest |= _prepare(module, dataset, output.parent, manifest["joined"])
    except MissingData as missing:
        manifest |= {"status": "no-data", "reason": missing.reason, "message": str(missing)}
        manifest["urls"] = missing.urls
    except Exception as error:  # a broken data set costs its own rows only
        traceback.print_exc(file=sys.stdout)
        message = f"{type(error).__name__}: {error}"
        manifest |= {"status": "failed", "reason": message, "message": message}
    write_json(output, manifest)


def _prepare(module: ModuleType, dataset: Dataset, folder: Path, joined: int) -> dict[str, Any]:
    sources, recordings = read_recordings(module, dataset.name, dataset.options)
    sequences = [store(folder, index, recording) for index, recording in enumerate(recordings)]
    return {
        "sources": {source.name: source.sha256 for source in sources},
        "sequences": sequences,
        **_describe_joined(folder, sequences[:joined]),
    }


def store(folder: Path, index: int, recording: Recording) -> dict[str, Any]:
    """Check and save a recording, and return its entry in the manifest."""
    checked = check_recording(recording)
    entry = {
        "name": checked.name,
        "n": len(checked.features),
        "d": checked.features.shape[1],
        "n_segments": len(np.unique(checked.labels)),
        "n_stretches": len(change_points_from(checked.labels)) + 1,
        "sigma": _median_sigma([checked.features]),
        "checksum": save_recording(folder, index, checked),
    }
    if recording.labels is None:
        entry["annotations"] = checked.change_points
    if checked.states is not None:
        entry["states"] = checked.states
    return entry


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
