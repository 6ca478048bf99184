"""The workflow's configuration, checked before any job starts."""

import json
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, Literal, NotRequired, TypedDict, cast

import jsonschema
import yaml

from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._store.records import Budget, Values

LISTS = ("datasets", "methods", "protocols", "seeds", "sigma_grid")
TYPED = (
    *("seeds", "more_seeds", "sigma_grid", "budget", "fixed", "estimators"),
    *("strict", "gap", "tolerance", "reuse", "rerun", "variants", "search_every"),
)
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


ByTask = dict[str, dict[str, dict[str, Values]]]  # by task, data set and method


class Config(TypedDict):
    """workflow/config.yaml explains each key."""

    datasets: list[str] | None
    methods: list[str] | None
    protocols: list[str]
    seeds: list[int]
    more_seeds: dict[str, dict[str, int]]
    strict: bool
    budget: Budget
    compare_seconds: float | None
    compare_predicted_seconds: NotRequired[float]
    reuse: bool | Literal["all"]
    rerun: bool
    gap: bool
    growth_seconds: float
    tolerance: float
    data: dict[str, Values]
    estimators: dict[str, Values]
    commands: dict[str, Values]
    variants: dict[str, Values]
    focus: str | None
    search_every: dict[str, int]
    sigma_grid: list[float]
    fixed: ByTask


@cache
def shipped_config() -> Config:
    return cast(Config, read_yaml(WORKFLOW / "config.yaml"))


def config_here() -> Config:
    """Outside the workflow: the defaults, and what kcsr.yaml in the current folder changes."""
    own = Path("kcsr.yaml")
    return check_config({**shipped_config(), **(read_yaml(own) if own.is_file() else {})})


@contextmanager
def plain_errors() -> Iterator[None]:
    """In the Snakefile, where an exception would be shown with Snakemake's own traceback."""
    try:
        yield
    except ValueError as error:
        sys.exit(f"Error: {error}")


def check_start(files: list[Path]) -> None:
    """Name what Snakemake would only stumble over: the platform, or an error in users' YAML."""
    if sys.platform == "win32":
        raise ValueError("the workflow needs Linux or macOS; on Windows, run it in WSL")
    for path in filter(Path.is_file, files):
        try:
            json.loads(path.read_bytes())  # which Snakemake takes too, even with tabs
        except ValueError:
            read_yaml(path)


def check_config(given: Mapping[str, Any], from_command_line: Collection[str] = ()) -> Config:
    config = dict(given)
    for key in LISTS:
        if isinstance(config.get(key), str):
            config[key] = [item.strip() for item in config[key].split(",")]
        elif isinstance(config.get(key), int | float):
            config[key] = [config[key]]
    # Snakemake leaves `true` and nested values of --config as text, and YAML does that to 1e-6.
    for key in {*TYPED, *{"data"}.intersection(from_command_line)}.intersection(config):
        config[key] = _typed(config[key])
    schema = read_yaml(WORKFLOW / "config.schema.yaml")
    errors = jsonschema.Draft202012Validator(schema).iter_errors(config)
    if error := jsonschema.exceptions.best_match(errors):
        place = ".".join(map(str, error.absolute_path)) or "top level"
        message = error.message
        if error.validator == "additionalProperties":
            valid = error.schema["properties"]
            unknown = next(key for key in error.instance if key not in valid)
            message = f"unknown key {unknown!r}; valid ones: {', '.join(valid)}"
        raise ValueError(f"configuration, {place}: {message}")
    return cast(Config, config)


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.safe_load(path.read_bytes()) or {}
    except yaml.MarkedYAMLError as error:
        marks = [(error.context_mark, error.context), (error.problem_mark, error.problem)]
        places = [f"line {mark.line + 1}: {text}" for mark, text in marks if mark and text]
        raise ValueError(f"{path}, {'; '.join(places)}") from error
    except yaml.YAMLError as error:
        raise ValueError(f"{path} is not YAML: {error}") from error
    if not isinstance(content, dict):
        raise ValueError(f"{path} must hold lines of the form `key: value`")
    return content


def _typed(value: object) -> object:
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_typed, value))
    if not isinstance(value, str):
        return value
    if NUMBER.fullmatch(value):
        return int(value) if value.lstrip("+-").isdigit() else float(value)
    return {"true": True, "false": False, "null": None}.get(value.lower(), value)
