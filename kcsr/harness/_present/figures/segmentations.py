"""The data sets' frames and signals, and each method's segmentation beside the truth."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcsr._core.plot import draw_traces
from kcsr._core.segments import change_points_from
from kcsr.harness._present.figures import style
from kcsr.harness._present.figures.style import BLUE, ROSE, Drawing, draw_bars, new_figure, short
from kcsr.harness._present.stored import Skip, oracle_mark
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.records import predicted_labels
from kcsr.metrics import match_labels

BAR_HEIGHT = 0.2  # inches
FRAMES = ("frames", "segment_names")
PICTURED = {  # how many sequences at most, and what their frames show
    "weizmann": (1, "One frame of each action of {}"),
    "mnist": (1, "One image of each digit in ordered MNIST"),
    "mmi": (5, "One face from each phase of a smile"),
}
TALLEST_FRAME = 1.0  # inches


class Segmentations(NamedTuple):
    """Named labellings, the truth first, numbered so that matched clusters are equal."""

    rows: list[tuple[str, np.ndarray]]
    accuracies: list[float]
    n_classes: int
    caption: str


def segmentations(
    results: Results, dataset: str, truth: np.ndarray, task: str = "single"
) -> Segmentations:
    runs = [run for name in results.methods if (run := results.first_run(dataset, name, task))]
    finished = [run for run in runs if run["status"] == "ok"]
    if not finished:
        raise Skip(f"no method finished the {task} task on {dataset}")
    classes, numbered = np.unique(truth, return_inverse=True)
    rows = [("Truth", numbered)]
    for run in finished:
        name = results.name(run["method"], short) + oracle_mark(run)
        rows.append((name, match_labels(truth, predicted_labels(run, len(truth)))))

    sentences = [
        f"Each method's run with the lowest seed, {results.protocol} protocol. A cluster has the "
        "colour of the true segment that it is matched to, or light grey if there is none."
    ]
    if oracle_mark(*finished):
        sentences.append("† Tuned by the oracle.")
    sentences += results.method_notes(run["method"] for run in finished)
    if lost := [f"{run['method']} ({run['status']})" for run in runs if run["status"] != "ok"]:
        sentences.append(f"No result: {', '.join(lost)}.")
    accuracies = [float(np.mean(labels == numbered)) for _, labels in rows]
    return Segmentations(rows, accuracies, len(classes), " ".join(sentences))


def weizmann(results: Results, task: str = "single") -> Drawing:
    """The first subject, or those that the joint task joins."""
    count = results.manifest("weizmann")["joined"] if task == "joint" else 1
    if task == "joint" and count < 2:
        raise Skip("weizmann has no joined sequences in this run")
    subjects = [results.recording("weizmann", index) for index in range(count)]
    found = segmentations(results, "weizmann", np.hstack([one.labels for one in subjects]), task)
    figure, (axes,) = _above_bars(found, [], "Frame")
    if count == 1:
        return figure, f"The actions of {subjects[0].name}. {found.caption}"
    edges = np.cumsum([0, *(len(subject.labels) for subject in subjects)])
    axes.vlines(edges[1:-1], *axes.get_ylim(), color="black", linewidth=1.2)
    top = axes.secondary_xaxis("top")
    top.set_xticks((edges[:-1] + edges[1:]) / 2, [short(subject.name) for subject in subjects])
    top.tick_params(length=0)
    return figure, f"{count} subjects, joined at the black lines. {found.caption}"


def audio(results: Results) -> Drawing:
    extras = ("clean", "noisy", "sample_rate", "clean_log_filter_bank")
    speech = results.recording("gsc", extras=extras)
    clean, noisy, sample_rate, filter_bank = (speech.extras[name] for name in extras)
    found = segmentations(results, "gsc", speech.labels)
    duration = len(clean) / sample_rate
    frame_rate = len(speech.labels) / duration

    figure, axes = _above_bars(found, [0.7, 0.7, 0.9, 0.9], "Time (s)", frame_rate)
    _waveform(axes[0], clean, sample_rate, "Clean audio")
    _waveform(axes[1], noisy, sample_rate, "With white noise")
    truth = change_points_from(speech.labels) / frame_rate
    title = "Log filter-bank energies of the clean audio, and the true boundaries"
    _spectrum(axes[2], filter_bank, duration, truth, ylabel="Filter", title=title)

    run = results.first_run("gsc", "SKCSR")
    title, cuts = "Cepstrum of the noisy audio", np.array([])
    if run.get("status") == "ok":
        title, cuts = f"{title}, and SKCSR's boundaries", np.array(run["change_points"])
    # The first coefficient's offset would otherwise take up the whole colour range.
    cepstrum = speech.features - speech.features.mean(axis=0)
    _spectrum(axes[3], cepstrum, duration, cuts / frame_rate, ylabel="Coefficient", title=title)
    return figure, (
        "The spoken digits one to nine. Methods see only the cepstrum, drawn here less each "
        f"coefficient's mean. {found.caption}"
    )


def acceleration(results: Results) -> Drawing:
    first = results.recording("acceleration", extras=("signal", "sample_rate"))
    found = segmentations(results, "acceleration", first.labels)
    per_minute = 60 * float(first.extras["sample_rate"])
    figure, axes = _above_bars(found, [1.2], "Time (min)", per_minute)
    _waveform(axes[0], first.extras["signal"], per_minute, "x² + y² + z², less its mean")
    return figure, f"Chest acceleration of subject {first.name}. {found.caption}"


def circles(results: Results, in_order: bool) -> Drawing:
    points = results.recording("circles")
    found = segmentations(results, "circles", points.labels)
    projection = "3d" if in_order else None
    figure, panels = style.panel_grid(len(found.rows), 5, 1.7, projection=projection)
    # In the order of the sequence, a segment's last points would hide its first.
    order = np.random.default_rng(0).permutation(len(points.labels))
    x, y = points.features[order, :2].T
    for axes, (name, labels), accuracy in zip(panels, found.rows, found.accuracies, strict=True):
        look = {"c": style.colours_of(labels[order], found.n_classes), "s": 1.5, "linewidths": 0}
        if in_order:
            axes.scatter(x, y, order, depthshade=False, rasterized=True, **look)
            axes.view_init(elev=14)
            axes.set_box_aspect((1, 1, 1), zoom=1.1)
            axes.set_zticks([])
        else:
            axes.scatter(x, y, rasterized=True, **look)
            axes.set_aspect("equal")
            axes.set_axis_off()
        axes.set(xticks=[], yticks=[])
        axes.set_title(name if axes is panels[0] else f"{name}\nACC {accuracy:.3f}", fontsize=8)
    view = "with the place in the sequence as height" if in_order else "in the plane"
    return figure, f"The {len(x):,} points {view}. {found.caption}"


def frames(results: Results, dataset: str) -> Drawing:
    most, caption = PICTURED[dataset]
    count = min(most, len(results.manifest(dataset)["sequences"]))
    recordings = [results.recording(dataset, index, FRAMES) for index in range(count)]
    k, height, width = recordings[0].extras["frames"].shape
    frame_height = min(TALLEST_FRAME, 0.9 * style.WIDTH / k * height / width)
    figure = new_figure((frame_height + 0.9) * len(recordings))
    parts = figure.subfigures(len(recordings), squeeze=False)[:, 0]
    for part, recording in zip(parts, recordings, strict=True):
        images, names = (recording.extras[name] for name in FRAMES)
        grid = part.add_gridspec(2, len(images), height_ratios=[frame_height, 0.2])
        for index, (frame, name) in enumerate(zip(images, names, strict=True)):
            axes = part.add_subplot(grid[0, index], title=str(name))
            axes.imshow(frame, cmap="gray", interpolation="none")
            axes.set_axis_off()
        classes, labels = np.unique(recording.labels, return_inverse=True)
        bar = part.add_subplot(grid[1, :])
        draw_bars(bar, [("", labels)], len(classes))
        bar.set_xlabel(f"Sample of {recording.name} ({len(labels):,} in all)")
    return figure, f"{caption.format(recordings[0].name)}, and the true segments."


def _above_bars(
    found: Segmentations, heights: list[float], unit: str, rate: float = 1.0
) -> tuple[Figure, np.ndarray]:
    """Empty panels of these heights, and the bars below them. `rate` is samples per unit."""
    heights = [*heights, BAR_HEIGHT * len(found.rows)]
    figure = new_figure(sum(heights) + 0.55 + 0.23 * len(heights))
    panels = figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    draw_bars(axes := panels[-1], found.rows, found.n_classes, rate)
    axes.set_xlabel(unit)
    for place, text in enumerate(["ACC", *(f"{one:.3f}" for one in found.accuracies[1:])]):
        axes.text(1.01, place, text, transform=axes.get_yaxis_transform(), va="center")
    return figure, panels


def _waveform(axes: Axes, signal: np.ndarray, rate: float, title: str) -> None:
    draw_traces(axes, signal[:, np.newaxis], ["Amplitude"], lambda rows: rows / rate)
    axes.lines[0].set_color(BLUE)
    axes.set(title=title, xlim=(0, len(signal) / rate))


def _spectrum(axes: Axes, values: np.ndarray, end: float, cuts: np.ndarray, **texts: str) -> None:
    extent = (0, end, 0.5, values.shape[1] + 0.5)
    clipped = values.T.clip(*np.percentile(values, [1, 99]))
    axes.imshow(clipped, "gray_r", aspect="auto", origin="lower", extent=extent)
    axes.vlines(cuts, *extent[2:], color=ROSE, linewidth=1.3)
    axes.set(yticks=[1, values.shape[1]], **texts)
