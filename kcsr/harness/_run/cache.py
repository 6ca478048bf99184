"""The cache of a method's runs: those made in this folder, and below them the published ones."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import cast

from kcsr.harness._plan.jobs import MethodJob
from kcsr.harness._run.problems import Problem
from kcsr.harness._store.files import digest, write_json
from kcsr.harness._store.outputs import read_if_there
from kcsr.harness._store.published_runs import LASTING, read_published
from kcsr.harness._store.records import RESULT, Budget, Run, Values
from kcsr.harness._store.stamps import Stamps, still_hold

LIMITS = {"timeout": ["seconds", "predicted_seconds"], "memory": ["memory_mb"]}


def identity(code: str, problem: Problem) -> str:
    """The same wherever this code is given these samples and this count, and this lesson."""
    more = filter(None, [problem.lesson, problem.is_live])
    return digest([code, problem.checksums, problem.n_segments, problem.by_stretch, *more])


def run_key(identity: str, parameters: Values, seed: int | None) -> str:
    return digest([identity, parameters, seed])


class Cache:
    """`rests_on` gathers the stamps of all that was taken from it or put into it."""

    def __init__(self, job: MethodJob) -> None:
        self.rests_on: Stamps = {}
        self._job = job
        self._made: dict[str, Values] = {}

    def signature(self) -> Values | None:
        """The method's arguments and grid, so that a run can be found without loading it."""
        published = (read_published(Path(file)).signature for file in self._job["published"])
        return self._local("methods", self._job["code"]) or next(published, None)

    def get(self, problem: Problem, parameters: Values, seed: int | None) -> Run | None:
        found = self._candidates(problem, parameters, seed)
        return next((run for run in found if _ends_alike(run, self._job["budget"])), None)

    def put(self, kind: str, key: str, entry: Values, rests_on: Stamps) -> None:
        self.rests_on |= rests_on
        if entry.get("status", "ok") != "ok":  # so that it displaces no result
            key = digest([key, self._job["budget"]])
        self._made[key] = entry
        if entry.get("status", "ok") in LASTING:
            write_json(
                Path(self._job["cache"], kind, f"{key}.json"), entry | {"rests_on": rests_on}
            )

    def _candidates(self, problem: Problem, parameters: Values, seed: int | None) -> Iterator[Run]:
        key = run_key(identity(self._job["code"], problem), parameters, seed)
        for name in (key, digest([key, self._job["budget"]])):
            if made := self._local("runs", name):
                yield cast(Run, made)
        for file in map(Path, self._job["published"]):
            published = read_published(file)
            key = run_key(identity(published.identity, problem), parameters, seed)
            if run := _by_key(file, file.stat().st_mtime_ns).get(key):
                self.rests_on |= published.rests_on
                yield cast(Run, {k: v for k, v in run.items() if k in RESULT} | {"reused": True})

    def _local(self, kind: str, key: str) -> Values | None:
        if key in self._made or self._job["rerun"]:
            return self._made.get(key)
        entry = read_if_there(Path(self._job["cache"], kind, f"{key}.json"))
        if entry is None or not still_hold(rests_on := entry.pop("rests_on")):
            return None
        self.rests_on |= rests_on
        return entry


@cache
def _by_key(file: Path, date: int) -> dict[str, Run]:
    runs = (run for own in read_published(file).datasets.values() for run in own)
    return {run_key(run["identity"], run["parameters"], run["seed"]): run for run in runs}


def _ends_alike(run: Run, budget: Budget) -> bool:
    """A result holds under any budget that it fits, and a stop only under the same limit."""
    if run["status"] == "ok":
        return all(run["needs"][resource] <= limit for resource, limit in budget.items())
    return all(run["budget"].get(k) == budget.get(k) for k in LIMITS.get(run["status"], []))
