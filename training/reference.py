"""What the measures and the trained network give on one recording. A test holds them to it, since
the weights are of no use with other measures than those that they were trained on."""

from pathlib import Path

import numpy as np

from kcsr._auto.finding.measures import measure
from kcsr._auto.finding.network import WEIGHTS, Hints, load_weights
from kcsr._auto.finding.search import Search
from kcsr._auto.finding.windows import cut_out, edges_of

REFERENCE = Path(__file__).with_name("reference.npz")


def outputs() -> dict[str, np.ndarray]:
    """Each has a row for each boundary."""
    rows, first = np.arange(4000), np.zeros(1, np.intp)
    X = np.random.default_rng(0).normal(size=(len(rows), 2))
    X[:, 0] += 3 * np.sin(rows / np.where(rows < 2500, 4, 7))
    X[:, 1] += 5 * (rows >= 400) + rows / 1000
    marks = np.column_stack([rows % 700 < 20, rows % 900 < 5]).astype(np.float32)
    search = Search(X, marks, load_weights(WEIGHTS), Hints(1000, False, "pattern"), 0)
    edges, inner = (edges_of(first, len(X), size) for size in (32, 8))
    top = search.score(edges)
    measures = np.dstack(
        [one for one in measure(cut_out(X, marks, edges), True, 0) if one is not None]
    )
    closer = search.score(inner, top.at(first, inner))
    return {"measures": measures[0], "top": top.states[0, :, :1], "closer": closer.states[0, :, :1]}


def write_reference() -> None:
    halved = {name: values.astype(np.float16) for name, values in outputs().items()}
    np.savez_compressed(REFERENCE, allow_pickle=False, **halved)
