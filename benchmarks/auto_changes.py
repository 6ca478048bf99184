"""Whether `changes()` names the right kind and channel, on generated single changes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.known_changes import KINDS, known_change
from benchmarks.measuring import Row, row
from kcsr import AutoSegmenter

DRAWS = 60  # of each kind
NEAR = 0.05  # of the length: a cut so near the change has found it
CLOSE = 0.2  # of the change's size: values so near the true ones are right


def measure(data_folder: Path) -> Iterator[Row]:
    shares = {
        kind: 100 * np.mean([_judge(kind, seed) for seed in range(DRAWS)], axis=0) for kind in KINDS
    }
    cases = ["found", "found, with kind and channel right", "and with the values right"]
    for case, share in zip(cases, np.mean(list(shares.values()), axis=0), strict=True):
        yield row("All kinds", share, "%", case=case, at_least=95 if case == cases[1] else None)
    for kind, own in shares.items():
        yield from (
            row(kind, share, "%", case=case) for case, share in zip(cases, own, strict=True)
        )


def _judge(kind: str, seed: int) -> np.ndarray:
    known = known_change(np.random.default_rng([2, seed]), kind)
    changes = AutoSegmenter().fit(known.values).changes()
    distances = (changes["position"] - known.position).abs()
    if not (distances <= NEAR * len(known.values)).any():
        return np.zeros(3, bool)
    found = changes.loc[distances.idxmin()]
    errors = np.abs([found["before"] - known.before, found["after"] - known.after])
    are_close = kind == "shape" or errors.max() <= CLOSE * abs(known.after - known.before)
    is_named = (found["kind"], found["channel"]) == (kind, known.channel)
    return np.array([True, is_named, is_named and are_close])
