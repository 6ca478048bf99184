"""Input checks shared by all estimators. Each error names the argument and its value."""

import math
import warnings
from collections.abc import Collection, Iterator
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

BLOCK_VALUES = 1 << 18

Seed = int | np.random.RandomState | np.random.Generator | None


class NotNumbersError(ValueError, TypeError):
    """A ValueError like all our refusals, and the TypeError that scikit-learn expects."""


def row_blocks(X: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield (first row, rows) in pieces that fit the processor's cache."""
    step = max(1, BLOCK_VALUES // X.shape[1])
    for start in range(0, len(X), step):
        yield start, X[start : start + step]


def check_signal(X: ArrayLike, name: str = "X", *, allow_nan: bool = False) -> np.ndarray:
    """Return X as an (n, d) array without infinity, and without NaN unless that is allowed.

    A numeric array keeps its dtype and is not copied, so a memory map stays on disk.
    Callers convert what they read, and never write to it.
    """
    signal = _as_real_array(X, name)
    if signal.ndim == 1:
        signal = signal[:, None]
    if signal.ndim != 2:
        raise ValueError(f"{name} must have shape (n, d) or (n,), got {signal.shape}")
    if signal.size == 0:
        lacking = "sample" if len(signal) == 0 else "feature"
        raise ValueError(  # the second sentence is in scikit-learn's words, for its checks
            f"{name} has no {lacking}s: its shape is {signal.shape}. "
            f"Found 0 {lacking}(s) (shape={signal.shape}) while a minimum of 1 is required."
        )
    _warn_if_one_row(signal, name)
    if signal.dtype.kind == "f":
        for start, block in row_blocks(signal):
            is_fine = ~np.isinf(block) if allow_nan else np.isfinite(block)
            if not is_fine.all():
                row, column = np.argwhere(~is_fine)[0]
                value = "NaN" if np.isnan(block[row, column]) else "infinity"
                label = f" ({X.columns[column]!r})" if hasattr(X, "columns") else ""
                raise ValueError(
                    f"{name} holds {value} at row {start + row}, column {column}{label}, "
                    "counting from 0; drop or interpolate such values first"
                    + (". Only AutoSegmenter takes NaN" if (name, value) == ("X", "NaN") else "")
                )
    return signal


def _warn_if_one_row(signal: np.ndarray, name: str) -> None:
    if len(signal) == 1 < signal.shape[1]:
        warnings.warn(
            f"{name} has shape {signal.shape}: one sample of {signal.shape[1]} features. "
            f"Samples are rows, so for a sequence of {signal.shape[1]} samples pass its transpose",
            UserWarning,
            stacklevel=4,
        )


def _as_real_array(X: ArrayLike, name: str) -> np.ndarray:
    if hasattr(X, "toarray"):
        raise ValueError(f"{name} is a sparse matrix; pass {name}.toarray()")
    if isinstance(X, np.ma.MaskedArray):
        X = np.ma.filled(X.astype(np.float64), np.nan)
    try:
        array = np.asarray(X)
        if array.dtype.kind == "O":
            if hasattr(X, "isna"):  # pandas' own missing value has no float form
                array = np.where(np.asarray(X.isna()), np.nan, array)
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise NotNumbersError(f"{name} must be a rectangular array of numbers: {error}") from error
    if array.dtype.kind not in "biuf":
        note = ". Complex data not supported" if array.dtype.kind == "c" else ""
        raise ValueError(f"{name} must hold real numbers, got dtype {array.dtype}{note}")
    return array


def check_sequences(sequences: Any) -> list[np.ndarray]:
    """Check several signals of one width; a single signal counts as a list of one."""
    if not is_sequence_list(sequences):
        return [check_signal(sequences)]
    signals = [check_signal(X, f"sequence {index}") for index, X in enumerate(sequences)]
    for index, signal in enumerate(signals):
        if signal.shape[1] != signals[0].shape[1]:
            raise ValueError(
                f"sequence {index} has {signal.shape[1]} features, "
                f"but sequence 0 has {signals[0].shape[1]}"
            )
    return signals


def is_sequence_list(X: object) -> bool:
    """Tell a list of signals from one signal written as a list of numbers or of rows.

    Plain lists of one length are rows. Arrays, tables and lists of unequal length are signals.
    """
    if isinstance(X, np.ndarray):
        return X.ndim == 3
    if not isinstance(X, list | tuple) or len(X) == 0:
        return False
    if not all(hasattr(item, "__len__") and getattr(item, "ndim", 1) > 0 for item in X):
        return False
    first = X[0]
    if hasattr(first, "shape") or (len(first) > 0 and hasattr(first[0], "__len__")):
        return True
    return len({len(item) for item in X}) > 1


def check_integer(name: str, value: object, minimum: int = 1) -> int:
    """Return the value as an int; raise a ValueError unless it is a large enough integer.

    Parameters
    ----------
    name : str
        What the error calls the value.
    value : object
        The value to check.
    minimum : int, default=1
        The least value allowed.
    """
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}, got {name}={value!r}")
    return int(value)


def check_number(name: str, value: object, *, zero_allowed: bool = False) -> float:
    """Return the value as a float; raise a ValueError unless it is a finite, positive number.

    Parameters
    ----------
    name : str
        What the error calls the value.
    value : object
        The value to check.
    zero_allowed : bool, default=False
        Whether 0 passes too.
    """
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not math.isfinite(number) or number < 0 or (number == 0 and not zero_allowed):
        bound = "non-negative" if zero_allowed else "positive"
        raise ValueError(f"{name} must be a finite {bound} number, got {name}={value!r}")
    return number


def check_flag(name: str, value: object) -> bool:
    """Return the value; raise a ValueError unless it is True or False.

    Parameters
    ----------
    name : str
        What the error calls the value.
    value : object
        The value to check.
    """
    if not isinstance(value, bool):
        raise ValueError(f"{name} must be true or false, got {name}={value!r}")
    return value


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return the value; raise a ValueError unless it is one of the choices.

    Parameters
    ----------
    name : str
        What the error calls the value.
    value : object
        The value to check.
    choices : collection of str
        The values allowed, which the error lists.
    """
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}; valid ones: {', '.join(choices)}")
    return value


def check_n_segments(n_segments: object, n_samples: int, min_size: int = 1, name: str = "X") -> int:
    n_segments = check_integer("n_segments", n_segments)
    min_size = check_integer("min_size", min_size)
    if n_segments > n_samples:
        raise ValueError(f"n_segments={n_segments} exceeds the {n_samples} samples of {name}")
    if n_segments * min_size > n_samples:
        raise ValueError(
            f"min_size={min_size} is too long: n_segments={n_segments} such segments "
            f"do not fit into the {n_samples} samples of {name}"
        )
    return n_segments


def check_count(n_segments: object, n_samples: int, min_size: int, name: str = "X") -> int | None:
    """Like `check_n_segments`, but "auto" is allowed and gives None."""
    if not isinstance(n_segments, str):
        return check_n_segments(n_segments, n_samples, min_size, name)
    if n_segments != "auto":
        raise ValueError(f'n_segments must be an integer or "auto", got n_segments={n_segments!r}')
    check_n_segments(1, n_samples, min_size, name)
    return None


def draw_seed(state: Seed) -> int:
    if isinstance(state, np.random.RandomState):
        return int(state.randint(2**31 - 1))
    if state is None or isinstance(state, np.random.Generator):
        return int(np.random.default_rng(state).integers(2**31))
    return check_integer("random_state", state, minimum=0)


def check_change_points(change_points: ArrayLike, n_samples: int) -> list[int]:
    """Return the edges of the segments: 0, the change points, and n."""
    points = np.asarray(change_points)
    if points.ndim == 1 and (points.size == 0 or points.dtype.kind in "iu"):
        edges = [0, *points.tolist(), n_samples]
        if all(start < end for start, end in pairwise(edges)):
            return edges
    raise ValueError(
        f"change_points must be increasing integers from 1 to {n_samples - 1}, "
        f"got change_points={change_points!r}"
    )


def check_memory(method: str, n_samples: int, needed_bytes: float) -> None:
    """Refuse, before allocating, a fit that the machine cannot hold."""
    import psutil  # short fits never get here, and start sooner without it

    available = psutil.virtual_memory().available
    if needed_bytes > available:
        raise MemoryError(
            f"{method} needs {needed_bytes / 1e9:.1f} GB of memory for {n_samples:,} samples, "
            f"and {available / 1e9:.1f} GB are available. "
            "FastSegmenter, ExactSegmenter and SKCSR need no n² memory."
        )


def is_constant(X: np.ndarray) -> bool:
    return all((block == X[0]).all() for _, block in row_blocks(X))


def warn_nothing_changes() -> None:
    warnings.warn(
        "nothing changes: all samples are equal, so the change points are arbitrary",
        UserWarning,
        stacklevel=3,
    )
