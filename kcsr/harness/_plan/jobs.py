"""What the steps are told. A job goes to its step as JSON, and `inputs` must be made before it."""

from typing import TypedDict

from kcsr.harness._store.records import Budget, Values


class MethodJob(TypedDict):
    method: Values  # the fields of a Method
    code: str  # the stamp of all that it runs and reads
    environment: str | None  # the record of its installation, if a job has made one
    budget: Budget
    cache: str
    published: list[str]  # files with runs of this code
    rerun: bool
    inputs: list[str]
    output: str


class GrowthJob(MethodJob):
    growth_seconds: float


class Cell(TypedDict):
    """The runs of one task under one protocol."""

    task: Values  # the fields of a Task
    protocol: str
    seeds: list[int]
    fixed: Values
    tuned: Values
    is_oracle: bool


class RunJob(MethodJob):
    data: str
    cells: list[Cell]
    patience: int


class SearchJob(RunJob):
    sigma_grid: list[float]  # for a method that takes σ and has none in its grid
    sequences: tuple[int, int | None, int]  # a slice of them
    is_split: bool  # every other sequence is searched, and the rest are left to be scored
    scores: tuple[str, ...]
    scores_missing: bool


class PrepareJob(TypedDict):
    dataset: Values  # fields of a Dataset
    code: str
    local_files: str
    inputs: list[str]
    output: str


class ScoreJob(TypedDict):
    data: str
    half: str
    tuned_on: list[str]  # sequences that belong to the development half, whatever `half` says
    runs: list[str]
    protocols: list[str]
    optimum: str | None
    objective_code: str
    least_margin: int
    scores_states: bool
    scores_missing: bool
    scores_alarms: bool
    inputs: list[str]
    cache: str
    output: str


class Folders(TypedDict):
    results: str
    figures: str
