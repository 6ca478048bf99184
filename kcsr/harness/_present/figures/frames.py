"""Sample frames of the image data sets."""

import numpy as np
from matplotlib.figure import FigureBase

from kcsr.harness._data.dataset_types import Recording
from kcsr.harness._present.figures import stored
from kcsr.harness._present.figures.style import WIDTH, Drawing, draw_bars, new_figure
from kcsr.harness._present.tables.results import Results

EXTRAS = ("frames", "segment_names")
MOST_VIDEOS = 5
TALLEST_FRAME = 1.0  # inches


def weizmann_frames(results: Results) -> Drawing:
    first = stored.recording(results, "weizmann", extras=EXTRAS)
    return _draw([first], f"One frame of each action of {first.name}, and the true segments.")


def mnist_frames(results: Results) -> Drawing:
    first = stored.recording(results, "mnist", extras=EXTRAS)
    return _draw([first], "One image of each digit in ordered MNIST, and the true segments.")


def mmi_phases(results: Results) -> Drawing:
    count = min(MOST_VIDEOS, len(stored.manifest(results, "mmi")["sequences"]))
    videos = [stored.recording(results, "mmi", index, EXTRAS) for index in range(count)]
    return _draw(videos, "One face from each phase of a smile, and the true segments.")


def _draw(recordings: list[Recording], caption: str) -> Drawing:
    k, height, width = recordings[0].extras["frames"].shape
    frame_height = min(TALLEST_FRAME, 0.9 * WIDTH / k * height / width)
    figure = new_figure((frame_height + 0.9) * len(recordings))
    parts = figure.subfigures(len(recordings), squeeze=False)[:, 0]
    for part, recording in zip(parts, recordings, strict=True):
        _strip(part, recording, frame_height)
    return figure, caption


def _strip(figure: FigureBase, recording: Recording, frame_height: float) -> None:
    frames, names = (recording.extras[name] for name in EXTRAS)
    grid = figure.add_gridspec(2, len(frames), height_ratios=[frame_height, 0.2])
    for index, (frame, name) in enumerate(zip(frames, names, strict=True)):
        axes = figure.add_subplot(grid[0, index])
        axes.imshow(frame, cmap="gray", interpolation="none")
        axes.set_title(str(name))
        axes.set_axis_off()
    bar = figure.add_subplot(grid[1, :])
    classes, labels = np.unique(recording.labels, return_inverse=True)
    draw_bars(bar, [("", labels)], len(classes))
    bar.set_xlabel(f"Sample of {recording.name} ({len(labels):,} in all)")
