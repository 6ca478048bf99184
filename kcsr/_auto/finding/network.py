"""The network, run by NumPy. training/model.py is its twin in PyTorch."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kcsr._auto.finding.measures import Measures

WEIGHTS = Path(__file__).with_name("weights.npz")
DILATIONS = (1, 2, 4, 8, 16, 1)  # of its layers, each of which also sees the whole window
KINDS = ("level", "trend", "pattern")
DOUBT = -12.0  # the lowest log odds that a window inherits, so that it can still overrule them

Weights = Mapping[str, np.ndarray]


class Hints(NamedTuple):
    """What the user has said."""

    typical_size: float | None = None
    is_exact: bool = False  # that size comes from a given count
    kind: str | None = None

    def encoded(self, block_size: float) -> np.ndarray:
        size = [0.0] * 4
        if self.typical_size:
            blocks = min(max(float(np.log(self.typical_size / block_size)), -4), 8) / 3
            size = [1.0, blocks, float(self.is_exact), self.is_exact * blocks]
        return np.array([*size, *(self.kind == kind for kind in KINDS)], np.float32)


@cache
def shipped_weights() -> Weights:
    return load_weights(WEIGHTS)


def load_weights(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def read(
    weights: Weights, measures: Measures, size: int, hints: Hints, inherited: np.ndarray | None
) -> np.ndarray:
    """(windows, boundaries, state). A state starts with the log odds of a cut at one sample there.

    `inherited` is the state of the windows around these, at the same places. The network says
    only how far to depart from what those expected, so a change that is invisible up close stays.
    """

    def layer(name: str, values: np.ndarray) -> np.ndarray:
        outputs = values.reshape(-1, values.shape[-1]) @ weights[f"{name}.weight"].T
        outputs += weights[f"{name}.bias"]
        return outputs.reshape(*values.shape[:-1], -1)

    hidden = layer("hints", hints.encoded(size))
    for name, own in measures._asdict().items():
        if own is not None:
            inputs = (own - weights[f"{name}.centre"]) / weights[f"{name}.scale"]
            overall = layer(f"{name}.overall", inputs.mean(axis=1, keepdims=True))
            hidden = layer(f"{name}.each", inputs) + (overall + hidden)
    if inherited is not None:
        hidden += layer("inherited", _normalised(inherited[..., 1:]))
    for index, dilation in enumerate(DILATIONS):
        seen = _normalised(hidden)
        nearby = np.zeros((*seen.shape[:2], 3, seen.shape[2]), np.float32)
        nearby[:, dilation:, 0], nearby[:, :-dilation, 2] = seen[:, :-dilation], seen[:, dilation:]
        nearby[:, :, 1] = seen
        inner = layer(f"nearby.{index}", nearby.reshape(*seen.shape[:2], -1))
        overall = np.hstack([seen.mean(axis=1), seen.max(axis=1, initial=0)])
        inner += layer(f"pooled.{index}", overall)[:, None]
        hidden += layer(f"mixed.{index}", np.maximum(inner, 0, out=inner))
    prior = -np.log(size) if inherited is None else np.maximum(inherited[..., :1], DOUBT)
    return np.concatenate([layer("odds", hidden) + prior, hidden], axis=2, dtype=np.float32)


def expected_cuts(states: np.ndarray, size: int) -> np.ndarray:
    """(windows, boundaries): how many lie at each boundary, or nearer to it than to the next."""
    return size / (1 + np.exp(-states[..., 0].astype(np.float64).clip(-50)))


def kinds_of_change(weights: Weights, states: np.ndarray) -> np.ndarray:
    """For each window, an index into KINDS."""
    summary = _normalised(states[..., 1:]).mean(axis=1)
    return (summary @ weights["kind.weight"].T + weights["kind.bias"]).argmax(axis=1)


def _normalised(hidden: np.ndarray) -> np.ndarray:
    hidden = hidden - np.einsum("...i->...", hidden)[..., None] / hidden.shape[-1]
    squares = np.einsum("...i,...i->...", hidden, hidden)[..., None] / hidden.shape[-1]
    return hidden * (squares + np.float32(1e-5)) ** -0.5
