"""A data set in a script or notebook, without the workflow."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from kcsr._core.checks import check_choice
from kcsr._core.segments import labels_from
from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._data.recordings import check_recording, read_recordings
from kcsr.harness._plan.config import config_here
from kcsr.harness._plan.registry import find_datasets
from kcsr.harness._run.loading import load_module


def load_dataset(name: str) -> list[Recording]:
    """Load a data set in a script. Its files are downloaded if need be, or `MissingData` is raised.

    Parameters
    ----------
    name : str
        A shipped data set, or one in ./datasets or ./kcsr.yaml.

    Returns
    -------
    list of Recording
        Each has (n, d) `features`, and `change_points` with a list for each annotator. `states`
        has a number for each of the first annotator's segments, or is None. `labels` has each
        sample's state or, without states, the number of its segment (by default the median
        annotator's).
    """
    datasets = find_datasets(Path(), config_here()["data"])
    dataset = datasets[check_choice("data set", name, datasets)]
    _, recordings = read_recordings(load_module(Path(dataset.path)), name, dataset.options)
    return list(map(_complete, recordings))


def _complete(recording: Recording) -> Recording:
    checked = check_recording(recording)
    if recording.states is None:
        return checked
    segments = labels_from(checked.change_points[0], len(checked.features))
    return replace(checked, labels=np.array(checked.states)[segments])
