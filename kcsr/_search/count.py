"""The number of segments: how many counts to solve for, and which of them to take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kcsr._core.embedding import Embedding
from kcsr._search.curve import NOISE_FROM, Curve
from kcsr._search.noise import Noise
from kcsr._search.optima import Solutions, Solver

USUAL_LIMIT = 30  # without `max_segments`, only clear changes give more segments
HIGHEST_LIMIT = 1000
EXCERPT_LIMIT = 120
SHORTEST_TO_ZOOM = 400  # samples; fewer are quickly solved for any count


class Choice(NamedTuple):
    n_segments: int
    solutions: Solutions  # of all counts that were allowed
    binding_limit: int | None
    is_firm: bool  # there are changes, and twice the penalty would keep them all


def choose_count(
    signals: Sequence[np.ndarray],
    embedding: Embedding,
    solver: Solver,
    max_segments: int | None,
    balance: float,
    min_size: int,
) -> Choice:
    shortest = min(map(len, signals))
    limit = max_segments or USUAL_LIMIT
    curve = _first_curve(signals, embedding, solver, limit)
    is_crowded = False
    if curve.is_too_short() and (wider := _clear_excerpt(signals[0], embedding, solver, curve)):
        highest = max_segments or HIGHEST_LIMIT
        if len(signals) > 1 or wider.n_samples < shortest:
            expected = wider.count(wider.weight()) * len(signals[0]) // wider.n_samples
            wider = _widen(signals, embedding, solver, curve, highest, expected)
        is_crowded = not wider.is_settled() and wider.last_trusted >= highest
        if is_crowded or wider.is_clear():
            curve, limit = wider, highest

    allowed = min(limit, len(curve.objectives), shortest // min_size)
    weight = 0.0 if is_crowded or shortest == 1 else curve.weight()
    wanted, is_settled = curve.count(weight), curve.is_settled()
    if balance or min_size > 1:  # the weight is that of the free problem
        curve = Curve(solver(signals, embedding, allowed, balance, min_size), curve.noises)
    solutions = curve.solutions._replace(objectives=curve.objectives[:allowed])
    count = curve.count(weight, allowed)
    is_at_limit = count == limit > 1 and (max_segments or not is_settled)
    binds = is_at_limit or min(wanted, shortest // min_size) > limit
    is_firm = is_settled and not binds and count == curve.count(2 * weight, allowed) > 1
    return Choice(count, solutions, limit if binds else None, is_firm)


def _first_curve(
    signals: Sequence[np.ndarray], embedding: Embedding, solver: Solver, limit: int = USUAL_LIMIT
) -> Curve:
    shortest = min(map(len, signals))
    # Segments of one or two samples no longer follow the penalty's shape.
    most = min(_counts_needed(limit), max(shortest // 3, 4), shortest)
    noises = [Noise(signal, embedding) for signal in signals]
    return Curve(solver(signals, embedding, most, 0.0, 1), noises)


def _counts_needed(limit: int) -> int:
    return math.ceil(max(limit, USUAL_LIMIT) / NOISE_FROM)


def _widen(
    signals: Sequence[np.ndarray],
    embedding: Embedding,
    solver: Solver,
    curve: Curve,
    limit: int,
    expected: int = 0,
) -> Curve:
    """Solve for more counts, until the last of them fit noise."""
    most = min(_counts_needed(limit), *map(len, signals))
    while len(curve.objectives) < most:
        counts = min(2 * max(len(curve.objectives), expected), most)
        curve = Curve(solver(signals, embedding, counts, 0.0, 1), curve.noises)
        if curve.is_settled():
            break
    return curve


def _clear_excerpt(
    signal: np.ndarray, embedding: Embedding, solver: Solver, curve: Curve
) -> Curve | None:
    """The curve of a stretch with some dozens of segments, unless the signal only drifts.

    Autocorrelated signals gain from every further cut too, and many counts are slow to solve for.
    """
    if len(curve.noises) > 1:  # one of several sequences stands for all
        curve = _first_curve([signal], embedding, solver)
    while len(signal) > SHORTEST_TO_ZOOM:
        edges, length = curve.solutions.edges(curve.last_trusted)[0], len(signal) // 3
        cuts_ahead = np.searchsorted(edges, edges + length) - np.arange(len(edges))
        start = min(edges[np.argmax(cuts_ahead)], len(signal) - length)
        closer = _first_curve([signal[start : start + length]], embedding, solver)
        if closer.is_settled():
            break
        signal, curve = signal[start : start + length], closer
    curve = _widen([signal], embedding, solver, curve, EXCERPT_LIMIT)
    return curve if curve.is_clear() else None
