"""One run of a method: from the cache if it is there, else checked against the budget and made."""

import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path

import kcsr
from kcsr.harness._plan.jobs import MethodJob
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.supervisor import RunLost, Supervisor
from kcsr.harness._store.files import StoredFileError, digest, read_json, write_json
from kcsr.harness._store.prepared import load_features
from kcsr.harness._store.records import Budget, Environment, Run, Values

PACKAGES = ["numpy", "scipy", "numba", "scikit-learn", "ruptures"]
LIMITS = {
    "memory_mb": ("memory", "MB", "the budget"),
    "seconds": ("timeout", "s", "the budget"),
    "predicted_seconds": ("timeout", "s", "compare_predicted_seconds"),
}


class Runner:
    def __init__(
        self, supervisor: Supervisor, code: list[str], cache: Path, environment: Environment
    ) -> None:
        self.supervisor = supervisor
        self.cache = cache
        self.versions = _versions(supervisor.method, environment)
        self._code = code
        self._lost: dict[str, Run] = {}
        self._import_error: RunLost | None = None
        self.arguments: Values = {}
        self.grid: dict[str, list[object]] = {}
        try:
            if "reason" in environment:
                raise RunLost(environment["status"], environment["reason"])
            self.arguments, self.grid = supervisor.start()
        except RunLost as error:
            self._import_error = error

    def seeds(self, wanted: list[int]) -> list[int | None]:
        """A method that takes no seed is deterministic, and runs once."""
        return [*wanted] if "seed" in self.arguments else [None]

    def run(self, problem: Problem, choices: Values, seed: int | None) -> Run:
        """The record of a run with the given choices in place of the method's defaults."""
        choices = dict(choices)
        factor = choices.pop("sigma_factor", 1.0)
        if "sigma" in self.arguments:
            choices.setdefault("sigma", factor * problem.median_sigma)
        given = ("n_segments", "seed")
        parameters = {k: v for k, v in self.arguments.items() if k not in given} | choices
        method = self.supervisor.method
        identity = [method.name, method.estimator, method.command, self._code, self.versions]
        key = digest([identity, problem.checksums, problem.n_segments, parameters, seed])
        result = self._lost.get(key) or self._cached(key)
        if result is None:
            try:
                result = self._compute(problem, choices, seed)
                write_json(self.cache / f"{key}.json", result)
            except RunLost as lost:
                result = self._lost[key] = {"status": lost.status, "reason": str(lost)}
        return {"seed": seed, "parameters": parameters, "versions": self.versions, **result}

    def _cached(self, key: str) -> Run | None:
        try:
            result = read_json(self.cache / f"{key}.json")
            self._check_budget(result["needs"], "needs")
        except StoredFileError:
            print(f"{self.cache / key}.json is corrupt; computing it again", file=sys.stderr)
        except (FileNotFoundError, RunLost):
            pass
        else:
            return result
        return None

    def _compute(self, problem: Problem, choices: Values, seed: int | None) -> Run:
        if self._import_error:
            raise self._import_error
        if unknown := [name for name in choices if name not in self.arguments]:
            valid = ", ".join(self.arguments)
            raise RunLost("failed", f"unknown parameter {unknown[0]!r}; valid ones: {valid}")
        named = choices | {"n_segments": problem.n_segments, "seed": seed}
        features = [load_features(problem.folder, index) for index in problem.indices]
        predicted = self.supervisor.predict([X.shape for X in features], named)
        predicted["memory_mb"] += sum(X.nbytes for X in features) / 1e6
        self._check_budget(predicted | {"predicted_seconds": predicted["seconds"]}, "would need")
        result = self.supervisor.run(problem.folder, problem.indices, named)
        needs = {
            "memory_mb": max(predicted["memory_mb"], result["peak_mb"]),
            "seconds": max(predicted["seconds"], result["seconds"]),
            "predicted_seconds": predicted["seconds"],
        }
        self._check_budget(needs, "needed")
        return {"status": "ok", "reason": "", "needs": needs, **result}

    def _check_budget(self, needs: Budget, verb: str) -> None:
        budget = self.supervisor.budget
        for resource, (status, unit, name) in LIMITS.items():
            if resource in budget and (need := needs[resource]) > budget[resource]:
                amount = f"{need:,.0f}" if need > 9 else f"{need:.2g}"
                reason = f"{verb} {amount} {unit}; {name} is {budget[resource]:,g} {unit}"
                raise RunLost(status, reason)


@contextmanager
def open_runner(job: MethodJob) -> Iterator[Runner]:
    environment: Environment = read_json(Path(job["environment"])) if job["environment"] else {}
    supervisor = Supervisor(Method(**job["method"]), job["budget"], environment.get("python"))
    try:
        yield Runner(supervisor, job["code"], Path(job["cache"]), environment)
    finally:
        supervisor.stop(grace_seconds=2)


def _versions(method: Method, environment: Environment) -> dict[str, str]:
    versions = {"python": platform.python_version(), "kcsr": kcsr.__version__}
    versions |= environment.get("versions", {})
    # An environment without NumPy borrows ours.
    for package in ["numpy"] if environment else [*PACKAGES, *method.requires]:
        with suppress(metadata.PackageNotFoundError):
            versions.setdefault(package, metadata.version(package))
    return versions
