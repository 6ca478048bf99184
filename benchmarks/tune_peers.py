"""Score each peer's grid on the development sets, with the count unknown."""

import argparse
import json
import subprocess
import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from kcsr.harness import load_dataset
from kcsr.harness._data.download import cache_folder
from kcsr.harness._plan.registry import Method, find_methods
from kcsr.harness._run.environments import install, variables_for
from kcsr.metrics import change_point_covering

Setting = dict[str, object]

DEVELOPMENT = ["tssb", "tcpd", "mocap", "rtt", "hapt", "gaze"]
GRIDS: dict[str, dict[str, list[object]]] = {
    "PELT": {"penalty": [2, 4, 8, 16, 32]},
    "BinarySegmentation": {"penalty": [2, 4, 8, 16, 32]},
    "KernelPELT": {"penalty": [0.75, 1.5, 3, 6]},
    "Skchange": {"penalty_scale": [1, 2, 4, 8]},
    "ChangeForest": {"alpha": [0.006, 0.02], "shortest_share": [0.02, 0.04, 0.08]},
    "FLUSS": {"threshold": [0.15, 0.3, 0.45, 0.6, 0.75, 0.9]},
}
# The slow ones take only every so many series of each set.
STRIDES = {"KernelPELT": 3, "Skchange": 3, "ChangeForest": 4, "FLUSS": 2}
WORKER = Path(__file__).with_name("peer_worker.py")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tune_peers", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=GRIDS, default=GRIDS, help="the peers to tune")
    for name in parser.parse_args().only:
        grid = GRIDS[name]
        settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
        method = find_methods(WORKER.parents[1])[name]
        scores = np.column_stack([coverings(method, settings, data) for data in DEVELOPMENT])
        print(f"## {name}\n\n{table(settings, scores)}\n", flush=True)


def coverings(method: Method, settings: list[Setting], dataset: str) -> np.ndarray:
    """Each setting's mean over the series."""
    recordings = load_dataset(dataset)[:: STRIDES.get(method.name, 1)]
    found = change_points(method, settings, [one.features for one in recordings])
    scores = [
        [change_point_covering(one.change_points, cuts, len(one.features)) for cuts in of_series]
        for one, of_series in zip(recordings, found, strict=True)
    ]
    return np.mean(scores, axis=0)


def change_points(
    method: Method, settings: list[Setting], signals: list[np.ndarray]
) -> list[list[list[int]]]:
    """For each signal and each setting, from a process in the peer's own environment."""
    python = install(method.environment, cache_folder()) if method.environment else sys.executable
    count: Setting = {"n_segments": "auto"} if "given" in method.counts else {}
    arguments = json.dumps([count | setting for setting in settings])
    with TemporaryDirectory() as folder:
        stored = Path(folder, "signals.npz")
        np.savez(stored, *signals)
        command = [str(python), "-P", str(WORKER), method.path, str(stored), arguments]
        return json.loads(subprocess.check_output(command, env=variables_for(python)))


def table(settings: list[Setting], scores: np.ndarray) -> str:
    """Markdown with a row for each setting. The best mean is bold."""
    means = scores.mean(axis=1)
    rows = [[*(f"`{name}`" for name in settings[0]), *DEVELOPMENT, "Mean"]]
    rows.append(["--:"] * len(rows[0]))
    for index, setting in enumerate(settings):
        mark = "**" if index == means.argmax() else ""
        cells = [f"{score:.3f}" for score in scores[index]]
        rows.append([*map(str, setting.values()), *cells, f"{mark}{means[index]:.3f}{mark}"])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


if __name__ == "__main__":
    main()
