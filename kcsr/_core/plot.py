"""A signal with its segments, for the estimators' `plot` and for the command line."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from kcsr._core.checks import check_change_points, check_signal, is_sequence_list
from kcsr._core.segments import change_points_from
from kcsr._core.tables import as_pandas
from kcsr._core.times import indexed_by_dates

# Paul Tol's colour-blind-safe "muted" scheme, and a grey for the tenth segment.
COLOURS = ["#332288", "#DDCC77", "#117733", "#88CCEE", "#882255"]
COLOURS += ["#44AA99", "#CC6677", "#999933", "#AA4499", "#555555"]
LONGEST_NAME = 30
MOST_TRACES = 8
MOST_BINS = 2000


def plot_fit(X: Any, labels: Any, truth: Any, axes: Any, states: np.ndarray | None = None) -> Any:
    """One panel for each sequence of a fit. Segments of one state share a colour."""
    X = as_pandas(X)
    is_joint = isinstance(labels, list)
    labels = labels if is_joint else [labels]
    sequences = list(X) if is_joint and is_sequence_list(X) else [indexed_by_dates(X)]
    truths = list(truth) if is_joint and truth is not None else [truth] * len(labels)
    if len(sequences) != len(labels) or len(truths) != len(labels):
        raise ValueError(f"X and truth must each list the {len(labels)} sequences of the fit")
    signals = [check_signal(sequence, allow_nan=True) for sequence in sequences]
    for signal, found in zip(signals, labels, strict=True):
        if len(signal) != len(found):
            raise ValueError(
                f"X has {len(signal):,} samples, but the fit had {len(found):,}; "
                "true change points are passed as truth="
            )
    truths = [
        None if one is None else _as_change_points(one, len(signal))
        for one, signal in zip(truths, signals, strict=True)
    ]
    panels = np.ravel(_new_panels(signals) if axes is None else axes)
    if len(panels) != len(labels):
        raise ValueError(f"ax must hold one axes for each of the {len(labels)} sequences")
    for parts in zip(panels, sequences, signals, labels, truths, strict=True):
        _draw_sequence(*parts, states)
    return panels if is_joint else panels[0]


def panel_height(signal: np.ndarray) -> float:
    """In inches."""
    return max(1.8, 1.1 + 0.4 * min(signal.shape[1], MOST_TRACES))


def draw_traces(
    axes: Axes,
    signal: np.ndarray,
    names: Sequence[object],
    place: Callable[[np.ndarray], np.ndarray],
) -> None:
    """One channel on its own scale, or some of several above each other. `place` gives rows' x."""
    n, d = signal.shape
    shown = np.linspace(0, d - 1, min(d, MOST_TRACES)).astype(int)
    # Each bin's lowest and highest value keep short spikes visible in a long signal.
    starts = np.arange(0, n, -(-n // MOST_BINS))
    positions = place(np.repeat(starts, 2))
    for level, column in enumerate(shown):
        extremes = [pick.reduceat(signal[:, column], starts) for pick in (np.fmin, np.fmax)]
        trace = np.stack(extremes, axis=1, dtype=np.float64).ravel()
        if d > 1:
            low, high = np.fmin.reduce(trace), np.fmax.reduce(trace)
            trace = 0.85 * ((trace - low) / (high - low or 1) - 0.5) - level
        axes.plot(positions, trace, color="black", linewidth=0.6)
        # A line would not show a value with a hole on both sides.
        is_known = np.r_[False, ~np.isnan(trace[::2]), False]
        if (alone := np.repeat(is_known[1:-1] & ~is_known[:-2] & ~is_known[2:], 2)).any():
            axes.plot(positions[alone], trace[alone], "k.", markersize=1.5)
    titles = [_as_label(names[column]) for column in shown]
    if d > 1:
        axes.set_yticks(-np.arange(len(shown)), titles)
    else:
        axes.set_ylabel(titles[0])


def shade_segments(axes: Axes, edges: np.ndarray, classes: Sequence[int] | np.ndarray) -> None:
    edges = np.asarray(axes.convert_xunits(edges), np.float64)
    limits = axes.get_ylim()
    axes.broken_barh(
        list(zip(edges[:-1], np.diff(edges), strict=True)),
        (0, 1),
        transform=axes.get_xaxis_transform(),
        facecolors=[(COLOURS[label % len(COLOURS)], 0.35) for label in classes],
        edgecolors="#555555",  # neighbours may share a colour
        linewidths=0.8,
    )
    axes.set_ylim(limits)
    if edges[0] != edges[-1]:
        axes.set_xlim(edges[0], edges[-1])


def name_rows(axes: Axes, n_rows: int, name_of: Callable[[int], object]) -> None:
    """Label an axis of row numbers with each row's name."""

    def label(row: float, _: int) -> str:
        return _as_label(name_of(int(row))) if 0 <= row < n_rows else ""

    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.xaxis.set_major_formatter(FuncFormatter(label))


def _draw_sequence(
    axes: Axes,
    X: Any,
    signal: np.ndarray,
    labels: np.ndarray,
    truth: np.ndarray | None,
    states: np.ndarray | None,
) -> None:
    n, d = signal.shape
    index: Any = X.index if hasattr(X, "iloc") else None
    is_axis = index is not None and index.dtype.kind in "iufM" and index.is_monotonic_increasing

    def place(rows: np.ndarray) -> np.ndarray:
        return index[rows].to_numpy() if is_axis else rows

    names = getattr(X, "columns", range(d) if d > 1 else [getattr(X, "name", None)])
    draw_traces(axes, signal, names, place)
    points = change_points_from(labels)
    shade_segments(
        axes,
        place(np.r_[0, points, n - 1]),
        (labels if states is None else states)[np.r_[0, points]],
    )
    if truth is not None and len(truth):
        height = axes.get_xaxis_transform()
        axes.vlines(place(truth), 0, 1, "#CC3311", "dashed", label="truth", transform=height)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderpad=0)
    if index is not None and not is_axis:
        name_rows(axes, n, index.__getitem__)
    axes.set_xlabel("sample" if index is None else _as_label(index.name))


def _new_panels(signals: list[np.ndarray]) -> np.ndarray:
    from matplotlib import pyplot  # it picks a window system, which a given axes does not need

    heights = list(map(panel_height, signals))
    figure = pyplot.figure(figsize=(9, 0.5 + sum(heights)), layout="constrained")
    return figure.subplots(len(signals), squeeze=False, height_ratios=heights)


def _as_change_points(truth: Any, n_samples: int) -> np.ndarray:
    if len(truth) == n_samples:
        return change_points_from(truth)
    try:
        return np.array(check_change_points(truth, n_samples)[1:-1], int)
    except ValueError:
        raise ValueError(
            f"truth must be {n_samples:,} labels, or change points as increasing integers "
            f"from 1 to {n_samples - 1:,}"
        ) from None


def _as_label(name: object) -> str:
    """A "$" in a user's name is a dollar sign."""
    return "" if name is None else str(name)[:LONGEST_NAME].replace("$", r"\$")
