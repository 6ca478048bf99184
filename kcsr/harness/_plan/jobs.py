"""What the steps are told. A job goes to its step as JSON, and a change in it reruns the step."""

from typing import TypedDict

from kcsr.harness._store.records import Budget, Values


class MethodJob(TypedDict):
    method: Values  # the fields of a Method
    code: list[str]  # stamps of all that it runs and reads
    environment: str | None
    budget: Budget
    cache: str


class GrowthJob(MethodJob):
    growth_seconds: float
    output: str


class DataJob(MethodJob):
    data: str
    fixed: dict[str, Values]  # by task
    output: str


class SearchJob(DataJob):
    sigma_grid: list[float]


class RunJob(DataJob):
    benchmark: str
    identity: str | None
    seeds: dict[str, list[int]]  # by protocol
    tuned: dict[str, Values]  # by task


class PrepareJob(TypedDict):
    dataset: Values  # fields of a Dataset
    attempt: str
    code: str
    local_files: str
    output: str


class ScoreJob(TypedDict):
    data: str
    half: str
    runs: list[str]
    protocols: list[str]
    optimum: str | None
    code: str
    objective_code: str
    cache: str
    output: str


class CollectJob(TypedDict):
    scores: list[str]
    results: str
    benchmark: str
    description: dict[str, object]


class Offer(TypedDict):
    """A method's published runs."""

    method: Values
    identity: str
    datasets: list[str]
    file: str
    sha256: str


class ReuseJob(TypedDict):
    offers: dict[str, Offer]
    budget: Budget
    seed: int
    runs: str
    data: str
    output: str


class Folders(TypedDict):
    results: str
    figures: str
