"""A benchmark's published runs: one file for each method, and the lower layer of the cache."""

from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from kcsr.harness._store.files import StoredFileError, file_name, read_json, write_json
from kcsr.harness._store.records import Run, Values
from kcsr.harness._store.stamps import Stamps

Block = dict[str, dict[str, Any]]  # the fields that some runs share, and a column for each other

# The other statuses say what a machine lacks, or that something must be mended.
LASTING = ("ok", "timeout", "memory")
MEASURED = ("seconds", "peak_mb", "extra_mb", "needs", "learn_seconds")


class PublishedRuns(NamedTuple):
    identity: str  # of the method's code
    signature: Values
    rests_on: Stamps
    datasets: dict[str, list[Run]]


def runs_file(published: Path, method: str) -> Path:
    return published / "runs" / f"{file_name(method)}.json"


def read_published(path: Path) -> PublishedRuns:
    return _read(path.resolve(), path.stat().st_mtime_ns)


@cache
def _read(path: Path, date: int) -> PublishedRuns:
    try:
        stored = read_json(path)
    except StoredFileError as error:
        raise ValueError(f"{path} is corrupt. Restore it, or do without it: --rerun") from error
    datasets = {name: _unpacked(blocks) for name, blocks in stored["datasets"].items()}
    if "signature" not in stored:  # earlier releases published only runs with the defaults
        run = next(run for runs in datasets.values() for run in runs)
        arguments = run["parameters"] | ({} if run["seed"] is None else {"seed": None})
        stored |= {"signature": {"arguments": arguments, "grid": None}, "rests_on": {}}
    return PublishedRuns(stored["identity"], stored["signature"], stored["rests_on"], datasets)


def add_published(path: Path, new: PublishedRuns) -> None:
    """Runs on other data sets stay, if the same code made them."""
    old = read_published(path) if path.exists() else new
    datasets = (old.datasets if old.identity == new.identity else {}) | new.datasets
    packed = {name: _packed(datasets[name]) for name in sorted(datasets)}
    write_json(path, new._asdict() | {"datasets": packed})


def _packed(runs: list[Run]) -> list[Block]:
    """A table for each status and set of fields, with what all its runs share written once."""
    tables: dict[tuple[str, ...], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for run in sorted(runs, key=lambda run: [run.get(k) for k in ("status", "count", "sequence")]):
        fields: dict[str, Any] = {
            key: value for key, value in sorted(run.items()) if key != "reused"
        }
        for key, value in fields.items():
            tables[run["status"], *fields][key].append(
                _rounded(value) if key in MEASURED else value
            )
    blocks = []
    for columns in tables.values():
        each = {k: v for k, v in columns.items() if k == "sequence" or v.count(v[0]) < len(v)}
        shared = {key: values[0] for key, values in columns.items() if key not in each}
        blocks.append({"shared": shared, "each": each})
    return blocks


def _unpacked(blocks: list[Block]) -> list[Run]:
    return [
        cast(Run, block["shared"] | dict(zip(block["each"], row, strict=True)))
        for block in blocks
        for row in zip(*block["each"].values(), strict=True)
    ]


def _rounded(value: float | dict[str, float]) -> float | dict[str, float]:
    if isinstance(value, dict):
        return {key: round(value[key], 4) for key in sorted(value)}
    return round(value, 4)
