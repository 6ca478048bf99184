"""Figures that explain the method, drawn from its formulas."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import expit

from kcsr._core.segments import labels_from
from kcsr.harness._present.figures import style
from kcsr.harness._present.figures.style import BLUE, COLOURS, MARKERS, ROSE, Drawing, new_figure

ALPHA = 10
K = 7
FIRST = labels_from([3, 7, 9, 13, 16, 20], 23)
SECOND = labels_from([5, 8, 13, 17, 22, 26], 30)


def indicator_matrix() -> Drawing:
    figure = new_figure(2.5, width=5.5)
    samples, matrix = figure.subplots(2, sharex=True, height_ratios=[1, K])
    _samples_and_indicator(samples, matrix, FIRST)
    return figure, (
        f"A sequence of {len(FIRST)} samples in k = {K} segments, and its indicator matrix G: "
        "each column has a single 1, in the row of its sample's segment."
    )


def two_tasks() -> Drawing:
    figure = new_figure(1.8)
    axes = figure.subplots(2, 2, sharex=True, height_ratios=[1, 3])
    clusters = np.array([0, 2, 1, 0, 0, 2, 1, 1, 2, 0, 2, 1])
    tasks = {"Cluster": clusters, "Segment": np.sort(clusters)}
    for (top, bottom), (unit, labels) in zip(axes.T, tasks.items(), strict=True):
        _samples_and_indicator(top, bottom, labels)
        bottom.set_ylabel(unit)
    axes[0, 0].set_title("(a) Clustering")
    axes[0, 1].set_title("(b) Segmentation")
    return figure, (
        "A cluster may hold samples from anywhere in the sequence; a segment holds consecutive "
        "ones, so its indicator matrix is a staircase."
    )


def sigmoid() -> Drawing:
    figure = new_figure(2.4, width=4.2)
    axes = figure.subplots()
    x = np.linspace(-6, 6, 400)
    lines = zip([0.5, 1, 2, ALPHA], [":", "-.", "--", "-"], [5, 2, 6, 0], strict=True)
    for alpha, dashes, colour in lines:
        axes.plot(x, expit(alpha * x), dashes, color=COLOURS[colour], label=f"α = {alpha}")
    axes.set(xlabel="x − β", ylabel="Sigmoid")
    axes.legend()
    return figure, "The sigmoid 1/(1 + exp(−α(x − β))) nears a step at its midpoint β as α grows."


def sum_of_sigmoids() -> Drawing:
    figure = new_figure(2.7, width=5.0)
    axes = figure.subplots()
    j, midpoints = np.linspace(0.5, len(FIRST) + 0.5, 800), _midpoints(FIRST)
    _soft_labels(axes, j, 1 + _steps(j, midpoints), FIRST)
    for midpoint in midpoints:
        axes.axvline(midpoint, color="0.7", linewidth=0.6, linestyle="--", zorder=0)
    axes.secondary_xaxis("top").set_xticks(midpoints, [f"β{digit}" for digit in "₁₂₃₄₅₆"])
    return figure, (
        f"One plus k − 1 sigmoids (α = {ALPHA}, k = {K}) gives each sample j a label τ that is "
        "nearly an integer, yet smooth in the midpoints β."
    )


def cut_off_sum() -> Drawing:
    figure = new_figure(6.0)
    samples, matrix, rising, cut, total = figure.subplots(
        5, sharex=True, height_ratios=[0.7, 5, 4, 2.5, 4]
    )
    labels, junction = np.concatenate([FIRST, SECOND]), len(FIRST) + 0.5
    _samples_and_indicator(samples, matrix, labels)
    j = np.linspace(0.5, len(labels) + 0.5, 1600)
    first = 1 + _steps(j, _midpoints(labels))
    second = (1 - K) * _steps(j, np.array([junction]))
    rising.plot(j, first, color=BLUE)
    rising.set(ylabel="Sum of sigmoids", yticks=[1, K, 2 * K - 1])
    cut.plot(j, second, color=ROSE)
    cut.set(ylabel="Cut-off", yticks=[1 - K, 0])
    _soft_labels(total, j, first + second, labels)
    matrix.set_xlabel("")
    for axes in (matrix, rising, cut, total):
        axes.axvline(junction, color="black", linewidth=0.8, linestyle="--")
    figure.align_ylabels()
    return figure, (
        f"Two joined sequences of {len(FIRST)} and {len(SECOND)} samples and their indicator "
        f"matrix (k = {K}). The sum of sigmoids climbs through both; the cut-off term falls by "
        "k − 1 at the junction (dashed), so their total τ starts again from 1."
    )


def _midpoints(labels: np.ndarray) -> np.ndarray:
    """Halfway between the samples, counted from 1, where the label rises."""
    return np.flatnonzero(np.diff(labels) > 0) + 1.5


def _steps(j: np.ndarray, midpoints: np.ndarray) -> np.ndarray:
    return expit(ALPHA * (j[:, np.newaxis] - midpoints)).sum(axis=1)


def _mark_samples(axes: Axes, labels: np.ndarray, heights: np.ndarray, size: float) -> None:
    for label in np.unique(labels):
        own = np.flatnonzero(labels == label)
        axes.scatter(own + 1, heights[own], size, COLOURS[label], marker=MARKERS[label], zorder=3)


def _soft_labels(axes: Axes, j: np.ndarray, tau: np.ndarray, labels: np.ndarray) -> None:
    axes.plot(j, tau, color="0.3", linewidth=1)
    _mark_samples(axes, labels, labels + 1, size=16)
    axes.set(xlabel="Sample j", ylabel="Label τ", yticks=range(1, K + 1))


def _samples_and_indicator(top: Axes, bottom: Axes, labels: np.ndarray) -> None:
    n, k = len(labels), labels.max() + 1
    _mark_samples(top, labels, np.zeros(n), size=30)
    top.set_axis_off()
    cells = np.full((k, n, 4), (0.94, 0.94, 0.94, 1))
    cells[labels, np.arange(n)] = style.colours_of(labels, k)
    edges = (np.arange(n + 1) + 0.5, np.arange(k + 1) + 0.5)
    bottom.pcolormesh(*edges, cells, edgecolors="white", linewidth=0.8)
    for j, label in enumerate(labels):
        ink = "black" if cells[label, j, :3].mean() > 0.5 else "white"
        bottom.text(j + 1, label + 1, "1", ha="center", va="center", color=ink, fontsize=7)
    bottom.set(xlabel="Sample j", ylabel="Segment", yticks=range(1, k + 1), ylim=(k + 0.5, 0.5))
    bottom.tick_params(length=0)
    bottom.spines[:].set_visible(False)
