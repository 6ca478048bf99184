"""Fetch a data set's raw files and store its sequences."""

import glob
import os
import sys
import traceback
from pathlib import Path

import numpy as np

from kcsr._core.checks import check_sequences
from kcsr._core.kernels import fit_kernel
from kcsr._core.segments import change_points_from
from kcsr.harness._data.dataset_types import MissingData, Recording
from kcsr.harness._data.download import cache_folder
from kcsr.harness._data.recordings import check_recording, read_recordings
from kcsr.harness._plan.jobs import PrepareJob
from kcsr.harness._plan.locations import DATASETS, PACKAGE, plugin_root
from kcsr.harness._plan.registry import Dataset
from kcsr.harness._run.loading import load_module
from kcsr.harness._store.outputs import NEVER, write_output
from kcsr.harness._store.prepared import load_features, save_recording
from kcsr.harness._store.records import Manifest, SequenceEntry
from kcsr.harness._store.stamps import (
    PACKAGES,
    Stamps,
    import_stamps,
    imported_files,
    is_version,
    stamps,
)


def main(job: PrepareJob) -> None:
    dataset, output = Dataset(**job["dataset"]), Path(job["output"])
    manifest: Manifest = {
        "name": dataset.name,
        "status": "ok",
        "reason": "",
        "message": "",
        "options": dataset.options,
        "joined": 0,
        "false_alarms": False,
        "sources": {},
        "sequences": [],
    }
    try:
        _prepare(dataset, output.parent, manifest)
        # Not on versions, or an upgrade would need the raw files again.
        imports = import_stamps(
            imported_files(), PACKAGE, DATASETS, plugin_root(Path(dataset.path))
        )
        rests_on = {name: value for name, value in imports.items() if not is_version(name)}
    except MissingData as missing:
        manifest |= {"status": "no-data", "reason": missing.reason, "message": str(missing)}
        manifest["urls"], rests_on = missing.urls, _could_supply(dataset)
    except Exception as error:  # a broken data set costs its own rows only
        traceback.print_exc(file=sys.stdout)
        message = f"{type(error).__name__}: {error}"
        manifest |= {"status": "failed", "reason": message, "message": message}
        rests_on = NEVER
    write_output(job, manifest, rests_on)


def _could_supply(dataset: Dataset) -> Stamps:
    if not Path(dataset.path).is_relative_to(DATASETS):  # a user's may look anywhere
        return NEVER
    places = filter(None, [str(cache_folder()), os.environ.get("KCSR_MIRROR")])
    files = [f"{glob.escape(place)}/{dataset.name}/**" for place in places]
    return stamps([*files, "$KCSR_CACHE", "$KCSR_MIRROR", "$KCSR_OFFLINE", PACKAGES])


def _prepare(dataset: Dataset, folder: Path, manifest: Manifest) -> None:
    """If this fails, the manifest still says which tasks the data set has."""
    module = load_module(Path(dataset.path))
    manifest["joined"] = int(getattr(module, "JOINED", 0))
    manifest["false_alarms"] = bool(getattr(module, "FALSE_ALARMS", False))
    sources, recordings = read_recordings(module, dataset.name, dataset.options)
    numbers: dict[object, int] | None = {} if getattr(module, "SHARED_STATES", True) else None
    sequences = [store(folder, index, one, numbers) for index, one in enumerate(recordings)]
    joined = sequences[: manifest["joined"]]
    if len(joined) > 1:
        manifest["joined_sigma"] = _joined_sigma(folder, joined)
    manifest["joined"] = len(joined) if len(joined) > 1 else 0
    manifest["sources"] = {source.name: source.sha256 for source in sources}
    manifest["sequences"] = sequences


def store(
    folder: Path, index: int, recording: Recording, numbers: dict[object, int] | None = None
) -> SequenceEntry:
    """Check and save a recording, and return its entry. `numbers` gathers the set's states."""
    checked = check_recording(recording)
    entry: SequenceEntry = {
        "name": checked.name,
        "n": len(checked.features),
        "d": checked.features.shape[1],
        "n_segments": len(np.unique(checked.labels)),
        "n_stretches": len(change_points_from(checked.labels)) + 1,
        "sigma": _median_sigma([checked.features]),
        "checksum": save_recording(folder, index, checked.features, checked.labels, checked.extras),
    }
    if recording.labels is None:
        entry["annotations"] = checked.change_points
    if checked.states is not None:
        entry["states"] = checked.states
    if checked.states is not None and numbers is not None:
        starts = [0, *checked.change_points[0]]
        names = checked.labels[starts] if recording.states is None else recording.states
        entry["set_states"] = [numbers.setdefault(name, len(numbers)) for name in names]
    return entry


def _joined_sigma(folder: Path, sequences: list[SequenceEntry]) -> float:
    if len({sequence["n_segments"] for sequence in sequences}) > 1:
        raise ValueError("JOINED sequences must have the same number of classes")
    features = check_sequences([load_features(folder, index) for index in range(len(sequences))])
    return _median_sigma(features)


def _median_sigma(signals: list[np.ndarray]) -> float:
    # Rounded, so that the last bits of another machine's arithmetic do not reach the runs.
    return float(f"{fit_kernel(signals).sigma:.6g}")
