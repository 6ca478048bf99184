"""One run of a method: from the cache if it is there, else checked against the budget and made."""

import platform
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Self

import kcsr
from kcsr.harness._plan.jobs import MethodJob
from kcsr.harness._plan.locations import BASELINES, PACKAGE, plugin_root
from kcsr.harness._plan.registry import Method
from kcsr.harness._run.cache import Cache, identity, run_key
from kcsr.harness._run.environments import environment_for
from kcsr.harness._run.problems import Problem
from kcsr.harness._run.supervisor import LEARNING_RUNS, RunLost, Supervisor
from kcsr.harness._store.files import read_json
from kcsr.harness._store.outputs import NEVER, write_output
from kcsr.harness._store.prepared import load_features
from kcsr.harness._store.records import Budget, Environment, Run, Values
from kcsr.harness._store.stamps import PACKAGES, Stamps, import_stamps, stamps

REPORTED = ["numpy", "scipy", "numba", "scikit-learn", "ruptures"]
LIMITS = {
    "memory_mb": ("memory", "MB", "the budget"),
    "seconds": ("timeout", "s", "the budget"),
    "predicted_seconds": ("timeout", "s", "compare_predicted_seconds"),
}


class Runner:
    """The method is installed and loaded only when the cache lacks something."""

    def __init__(self, job: MethodJob) -> None:
        self.method = Method(**job["method"])
        self.supervisor = Supervisor(self.method, job["budget"])
        self._job, self._cache = job, Cache(job)
        self._unlearnt: dict[str, RunLost] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.supervisor.stop(grace_seconds=2)

    @cached_property
    def signature(self) -> Values:
        """Its `arguments` with their defaults, and its `grid`."""
        if known := self._cache.signature():
            return known
        if isinstance(loaded := self._loaded, RunLost):
            return {"arguments": {}, "grid": {}}
        self._cache.put("methods", self._job["code"], loaded, self._imports())
        return loaded

    @property
    def grid(self) -> Values:
        """Earlier releases published none, so it may have to be loaded."""
        known = self.signature if self.signature["grid"] is not None else self._loaded
        return {} if isinstance(known, RunLost) else known["grid"]

    @property
    def has_failed_to_load(self) -> bool:
        return isinstance(vars(self).get("_loaded"), RunLost)

    def seeds(self, wanted: list[int]) -> list[int | None]:
        """A method that takes no seed is deterministic, and runs once."""
        return [*wanted] if "seed" in self.signature["arguments"] else [None]

    def run(self, problem: Problem, choices: Values, seed: int | None) -> Run:
        """The record of a run with the given choices in place of the method's defaults."""
        choices, arguments = choices | self.method.parameters, self.signature["arguments"]
        if "sigma_factor" in self.method.parameters:
            choices.pop("sigma", None)
        factor = choices.pop("sigma_factor", 1.0)
        if "sigma" in arguments and not problem.is_live:  # the median is of samples yet to come
            choices.setdefault("sigma", factor * problem.median_sigma)
        given = ("n_segments", "seed", *["learnt"] * self.method.learns)
        parameters = {k: v for k, v in arguments.items() if k not in given} | choices
        own = identity(self._job["code"], problem)
        result = self._cache.get(problem, parameters, seed)
        if result is None:
            try:
                result = self._compute(problem, choices, seed)
            except RunLost as lost:
                result = {"status": lost.status, "reason": str(lost)}
            result |= {"versions": self._versions, "budget": self._job["budget"]}
            rests_on = self._imports() | self._until_retried(result["status"])
            self._cache.put("runs", run_key(own, parameters, seed), dict(result), rests_on)
        return {"identity": own, "seed": seed, "parameters": parameters, **result}

    def write(self, runs: list[Run], more: Mapping[str, object] = {}) -> None:
        """Store the job's output, with all that publishing its runs needs."""
        known = {"code": self._job["code"], "signature": vars(self).get("signature")}
        write_output(self._job, {"runs": runs, **known, **more}, self._cache.rests_on)

    @cached_property
    def _environment(self) -> Environment:
        if self._job["environment"]:
            return read_json(Path(self._job["environment"]))
        return environment_for(*self.method.environment) if self.method.environment else {}

    @cached_property
    def _loaded(self) -> Values | RunLost:
        if "reason" in self._environment:
            return RunLost(self._environment["status"], self._environment["reason"])
        self.supervisor.python = self._environment.get("python")
        try:
            return dict(zip(("arguments", "grid"), self.supervisor.start(), strict=True))
        except RunLost as error:
            return error

    @cached_property
    def _versions(self) -> dict[str, str]:
        versions = {"python": platform.python_version(), "kcsr": kcsr.__version__}
        versions |= self._environment.get("versions", {})
        # An environment without NumPy borrows ours.
        for package in ["numpy"] if self._environment else [*REPORTED, *self.method.requires]:
            with suppress(metadata.PackageNotFoundError):
                versions.setdefault(package, metadata.version(package))
        return versions

    def _imports(self) -> Stamps:
        in_key = PACKAGE, BASELINES, plugin_root(Path(self.method.path))
        return import_stamps(self.supervisor.imported, *in_key)

    def _until_retried(self, status: str) -> Stamps:
        """The cause of a failure may lie anywhere, but ruptures comes only by an installation."""
        if status == "unavailable" and not self.method.environment:
            return stamps([PACKAGES])
        return NEVER if status == "failed" or isinstance(self._loaded, RunLost) else {}

    def _compute(self, problem: Problem, choices: Values, seed: int | None) -> Run:
        if isinstance(self._loaded, RunLost):
            raise self._loaded
        if unknown := [name for name in choices if name not in self._loaded["arguments"]]:
            valid = ", ".join(self._loaded["arguments"])
            raise RunLost("failed", f"unknown parameter {unknown[0]!r}; valid ones: {valid}")
        named = choices | {"n_segments": problem.n_segments, "seed": seed}
        features = [load_features(problem.folder, index) for index in problem.indices]
        learnt = self._learn(problem, named) if problem.lesson else {}
        predicted = self.supervisor.predict([X.shape for X in features], named)
        predicted["memory_mb"] += sum(X.nbytes for X in features) / 1e6
        self._check_budget(predicted | {"predicted_seconds": predicted["seconds"]}, "would need")
        result = self.supervisor.run(problem.folder, problem.indices, named, problem.is_live)
        learning = learnt.get("learn_seconds", 0) / LEARNING_RUNS
        needs = {
            "memory_mb": max(predicted["memory_mb"], result["peak_mb"]),
            "seconds": max(predicted["seconds"], result["seconds"], learning),
            "predicted_seconds": predicted["seconds"],
        }
        self._check_budget(needs, "needed")
        return {"status": "ok", "reason": "", "needs": needs, **result, **learnt}

    def _learn(self, problem: Problem, named: Values) -> Run:
        """The worker keeps what it has learnt, and a failure to learn is kept here."""
        if (key := str([problem.lesson, named])) not in self._unlearnt:
            try:
                return {
                    "learn_seconds": self.supervisor.learn(problem.folder, problem.lesson, named)
                }
            except RunLost as lost:
                self._unlearnt[key] = RunLost(lost.status, f"while learning: {lost}")
        raise self._unlearnt[key]

    def _check_budget(self, needs: Budget, verb: str) -> None:
        budget = self._job["budget"]
        for resource, (status, unit, name) in LIMITS.items():
            if resource in budget and (need := needs[resource]) > budget[resource]:
                amount = f"{need:,.0f}" if need > 9 else f"{need:.2g}"
                reason = f"{verb} {amount} {unit}; {name} is {budget[resource]:,g} {unit}"
                raise RunLost(status, reason)
