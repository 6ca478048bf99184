"""Train AutoSegmenter's network from a seed. Run again, it carries on where it stopped."""

import argparse
import os
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kcsr._auto.finding.network import WEIGHTS, load_weights
from kcsr._core.progress import progress_bar
from kcsr._core.threads import usable_cores
from kcsr.harness import MissingData, load_dataset
from kcsr.harness._plan.sources import content_stamp, source_files
from kcsr.harness._store.files import atomic
from training.examples import write_examples
from training.reference import write_reference
from training.signals.chance import Chance
from training.signals.families import FAMILIES, LOOKALIKES, USUAL
from training.signals.real import TRAINED_ON, varied


class Stage(NamedTuple):
    steps: int
    rate: float
    batch: tuple[int, int, int]  # usual recordings, lookalikes, and real ones


HERE = Path(__file__).parent
# Files of 200 recordings.
GENERATED = [{draw.__name__: count for draw, count in one.items()} for one in (USUAL, LOOKALIKES)]
REAL = {"tssb": 12, "mocap": 3, "tcpd": 3, "gaze": 3}
LEFT_OUT = [("tssb", "gaze"), ("mocap", "tcpd")]  # each gets a model that has not seen it
FIRST, SECOND = Stage(8000, 0.005, (32, 0, 0)), Stage(5000, 0.003, (19, 13, 0))
LAST = Stage(500, 0.0008, (17, 9, 6))  # with more real recordings it forgets the others
# Workers share the cores, and glibc would hand every large array back to the system at once.
WORKERS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | dict.fromkeys(
    ["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"], str(1 << 30)
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cores", type=int, default=usable_cores())
    parser.add_argument("--work", type=Path, default=HERE / "work", help="it takes 11 GB")
    arguments = parser.parse_args()
    try:
        for name in TRAINED_ON:
            load_dataset(name)
    except MissingData as missing:
        parser.exit(1, f"{missing}\n")
    os.environ.update(WORKERS)
    seed, run = arguments.seed, partial(_run_all, arguments.cores)

    # A folder is named after the code that fills it, so an edit is never resumed from.
    examples = arguments.work / f"{seed}-{_drawing_stamp()}"
    models = examples / content_stamp(HERE.glob("*.py"))

    def files(counts: dict[str, int], without: Sequence[str] = ()) -> list[Path]:
        names = [name for name in counts if name not in without]
        return [examples / f"{name}-{i}.npy" for name in names for i in range(counts[name])]

    def training(
        stage: Stage, start: Path | None, target: Path, unseen: Sequence[str] = ()
    ) -> Callable[[], None]:
        sources = [*map(files, GENERATED), files(REAL, unseen)]
        return partial(_train, stage, sources, start, target, models, seed)

    wanted = [path for counts in (*GENERATED, REAL) for path in files(counts)]
    run("drawing examples", [partial(_draw, path, seed) for path in wanted if not path.exists()])
    first, second = models / "first.npz", models / "second.npz"
    run("training", [training(FIRST, None, first)])
    run("training with lookalikes", [training(SECOND, first, second)])
    targets = {WEIGHTS: (), **{HERE / "left_out" / f"{'+'.join(x)}.npz": x for x in LEFT_OUT}}
    run("training with real recordings", [training(LAST, second, *one) for one in targets.items()])
    write_reference()
    print(f"Wrote {WEIGHTS} and {HERE / 'left_out'}. `make benchmark` scores them.")


def _drawing_stamp() -> str:
    files = source_files(HERE / "examples.py", *HERE.glob("signals/*.py"))
    return content_stamp(file for file in files if file.endswith(".py"))


def _run_all(cores: int, description: str, jobs: Sequence[Callable[[], None]]) -> None:
    with (
        ProcessPoolExecutor(cores, get_context("spawn")) as pool,
        progress_bar(description, len(jobs)) as bar,
    ):
        try:
            for future in as_completed([pool.submit(job) for job in jobs]):
                future.result()
                bar.update()
        finally:
            pool.shutdown(cancel_futures=True)


def _draw(path: Path, seed: int) -> None:
    name, index = path.stem.split("-")
    families = {family.__name__: family for family in FAMILIES}
    draw = families.get(name) or partial(varied, name)
    write_examples(path, draw, Chance(seed, zlib.crc32(name.encode()), int(index)))


def _train(
    stage: Stage, files: list[list[Path]], start: Path | None, target: Path, work: Path, seed: int
) -> None:
    import torch  # here, so that the workers that draw examples do not wait for it

    from training.fitting import Examples, fit

    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    sources = [
        (Examples(paths), count) for paths, count in zip(files, stage.batch, strict=True) if count
    ]
    network = sources[0][0].new_network()
    if start:
        network.load_state_dict({k: torch.tensor(v) for k, v in load_weights(start).items()})
    fit(network, sources, stage.steps, stage.rate, seed, work / f"{target.stem}.pt")
    with atomic(target) as temporary:
        halved = {name: one.astype(np.float16) for name, one in network.weights().items()}
        np.savez_compressed(temporary, allow_pickle=False, **halved)
