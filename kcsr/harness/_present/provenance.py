"""How each number was made: the methods, parameters, versions and data that end both reports."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from kcsr.harness._present.stored import Record, Stored, oracle_mark, without_folders
from kcsr.harness._present.tables.table import Panel
from kcsr.harness._store.records import Manifest, Run, SequenceEntry, Values


def provenance(stored: Stored, settings: list[str]) -> Record:
    """The template's values. `settings` are the fields that tell a method's kinds of run apart."""
    methods = [
        [one["name"], one["group"], one["note"] or "", one["description"] or ""]
        for one in stored.methods.values()
    ]
    parameters = (_parameters(stored, dataset, settings) for dataset in stored.datasets)
    return {
        "budget": stored.index["budget"],
        "methods": Panel("", ["Method", "Group", "Note", "Description"], methods),
        "parameters": [panel for panel in parameters if panel.rows],
        "has_oracle": any(oracle_mark(*same) for same in stored.finished_runs.values()),
        "versions": _versions(stored),
        "data": [_data(name, one, stored.folder) for name, one in stored.datasets.items()],
    }


def _parameters(stored: Stored, dataset: str, settings: list[str]) -> Panel:
    alike = defaultdict(list)
    for method in stored.methods:
        for run in stored.finished_runs[dataset, method]:
            alike[method, *(str(run.get(field)) for field in settings)].append(run)
    rows = [[*key, _shared(same, stored.folder)] for key, same in alike.items()]
    return Panel(dataset, ["Method", *map(str.capitalize, settings), "Parameters"], rows)


def _settings_text(settings: Values, results: Path) -> str:
    pairs = (
        f"{name} = {value:.4g}" if isinstance(value, float) else f"{name} = {value!r}"
        for name, value in settings.items()
    )
    return without_folders(", ".join(pairs), results)


def _shared(runs: list[Run], results: Path) -> str:
    """The parameters of a cell's runs, with a range for one that varies, as the median σ does."""
    texts = []
    for name, first in runs[0]["parameters"].items():
        values: list[Any] = [run["parameters"].get(name) for run in runs]
        text = _settings_text({name: first}, results)
        if any(value != first for value in values):
            numeric = all(isinstance(value, int | float) for value in values)
            text = (
                f"{name} = {min(values):.4g} to {max(values):.4g}" if numeric else f"{name} varies"
            )
        texts.append(text)
    return f"{', '.join(texts) or 'none'} {oracle_mark(*runs)}".strip()


def _versions(stored: Stored) -> Panel:
    """A method with an environment of its own may have other versions than the rest."""
    users = defaultdict(set)
    for (_, method), same in stored.finished_runs.items():
        for run in same:
            for release in run["versions"].items():
                users[release].add(method)
    everyone = set().union(*users.values())
    rows = [
        [*release, "all" if methods == everyone else ", ".join(sorted(methods))]
        for release, methods in sorted(users.items())
    ]
    return Panel("", ["Package", "Version", "Methods"], rows)


def _sequence_row(entry: SequenceEntry) -> list[str]:
    sizes = (f"{size:,}" for size in (entry["n"], entry["d"], entry["n_segments"]))
    return [entry["name"], *sizes, f"{entry['sigma']:.4g}", entry["checksum"]]


def _data(name: str, manifest: Manifest, results: Path) -> Record:
    sequences = map(_sequence_row, manifest["sequences"])
    panels = [
        Panel("", ["Source file", "SHA-256"], manifest["sources"].items()),
        Panel("", ["Sequence", "n", "d", "k", "Median σ", "Checksum"], sequences),
    ]
    return {
        "name": name,
        "absent": manifest["status"] != "ok" and manifest["reason"],
        "options": _settings_text(manifest["options"], results),
        "panels": [panel for panel in panels if panel.rows],
    }
