"""The network, run by NumPy. training/model.py is its twin in PyTorch."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

WEIGHTS = Path(__file__).with_name("weights.npz")
DILATIONS = (1, 2, 4, 8, 16, 32, 1)  # of its layers, which together see a whole window
KINDS = ("level", "trend", "pattern")
ZOOM = 4  # how many times a window is as long as the next one within it

Weights = Mapping[str, np.ndarray]


class Hints(NamedTuple):
    """What the user has said."""

    typical_size: float | None = None
    is_exact: bool = False  # that size comes from a given count
    kind: str | None = None

    def encoded(self, block_size: float) -> np.ndarray:
        size = [0.0] * 4
        if self.typical_size:
            blocks = float(np.log(self.typical_size / block_size).clip(-4, 8)) / 3
            size = [1.0, blocks, float(self.is_exact), self.is_exact * blocks]
        return np.array([*size, *(self.kind == kind for kind in KINDS)], np.float32)


@cache
def shipped_weights() -> Weights:
    return load_weights(WEIGHTS)


def load_weights(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def read(
    weights: Weights, measures: np.ndarray, hints: np.ndarray, inherited: np.ndarray | None
) -> np.ndarray:
    """The state at each boundary. Its first column is the log of the number of cuts expected there.

    `inherited` is the state of the window around this one, at the same places. The network says
    only how far to depart from what that expected, so a change that is invisible up close stays.
    """

    def layer(name: str, values: np.ndarray) -> np.ndarray:
        return values @ weights[f"{name}.weight"].T + weights[f"{name}.bias"]

    inputs = (measures - weights["centre"]) / weights["scale"]
    hidden = layer("local", inputs) + layer("overall", np.append(inputs.mean(axis=0), hints))
    if inherited is not None:
        hidden += layer("inherited", _normalised(inherited[:, 1:]))
    for index, dilation in enumerate(DILATIONS):
        seen = _normalised(hidden)
        padding = np.zeros((dilation, seen.shape[1]), np.float32)
        padded = np.vstack([padding, seen, padding])
        nearby = np.hstack([padded[: len(seen)], seen, padded[2 * dilation :]])
        overall = np.append(seen.mean(axis=0), seen.max(axis=0))
        inner = layer(f"nearby.{index}", nearby) + layer(f"pooled.{index}", overall)
        hidden = hidden + layer(f"mixed.{index}", np.maximum(inner, 0))
    log_rates = layer("rate", hidden)
    if inherited is not None:
        log_rates += inherited[:, :1]
    return np.hstack([log_rates, hidden])


def kind_of_change(weights: Weights, state: np.ndarray) -> str:
    summary = _normalised(state[:, 1:]).mean(axis=0)
    return KINDS[int(np.argmax(weights["kind.weight"] @ summary + weights["kind.bias"]))]


def _normalised(hidden: np.ndarray) -> np.ndarray:
    return hidden / np.sqrt(np.square(hidden).mean(axis=1, keepdims=True) + np.float32(1e-5))
