"""How each number was made: the methods, parameters, versions and data that end both reports."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from kcsr.harness._present.tables.paths import settings_text
from kcsr.harness._present.tables.table import Panel, grouped
from kcsr.harness._present.tables.wording import Stored, oracle_mark

Runs = dict[tuple[str, str], list[dict[str, Any]]]  # finished runs by data set and method


def provenance(stored: Stored, runs: Runs, settings: list[str]) -> dict[str, Any]:
    """The template's values. `settings` are the fields that tell a method's kinds of run apart."""
    return {
        "budget": stored.budget,
        "methods": _methods(stored),
        "parameters": _parameters(stored, runs, settings),
        "has_oracle": any(oracle_mark(*same) for same in runs.values()),
        "versions": _versions(runs),
        "data": [_data(name, one, stored.folder) for name, one in stored.datasets.items()],
    }


def _methods(stored: Stored) -> Panel:
    fields = ("name", "group", "note", "description")
    rows = [[method[field] or "" for field in fields] for method in stored.methods.values()]
    return Panel("", ["Method", "Group", "Note", "Description"], rows)


def _parameters(stored: Stored, runs: Runs, settings: list[str]) -> list[Panel]:
    header = ["Method", *map(str.capitalize, settings), "Parameters"]
    panels = []
    for dataset in stored.datasets:
        rows = []
        for method in stored.methods:
            alike = defaultdict(list)
            for run in runs[dataset, method]:
                alike[tuple(run[field] for field in settings)].append(run)
            block = [[*key, _shared(same, stored.folder)] for key, same in alike.items()]
            rows += grouped(method, block)
        if rows:
            panels.append(Panel(dataset, header, rows))
    return panels


def _shared(runs: list[dict[str, Any]], results: Path) -> str:
    """The parameters of a cell's runs, with a range for one that varies, as the median σ does."""
    texts = []
    for name, first in runs[0]["parameters"].items():
        values = [run["parameters"].get(name) for run in runs]
        text = settings_text({name: first}, results)
        if any(value != first for value in values):
            numeric = all(isinstance(value, int | float) for value in values)
            text = (
                f"{name} = {min(values):.4g} to {max(values):.4g}" if numeric else f"{name} varies"
            )
        texts.append(text)
    return f"{', '.join(texts) or 'none'} {oracle_mark(*runs)}".strip()


def _versions(runs: Runs) -> Panel:
    """A method with an environment of its own may have other versions than the rest."""
    users = defaultdict(set)
    for (_, method), same in runs.items():
        for run in same:
            for release in run["versions"].items():
                users[release].add(method)
    everyone = set().union(*users.values())
    rows = [
        [*release, "all" if methods == everyone else ", ".join(sorted(methods))]
        for release, methods in sorted(users.items())
    ]
    return Panel("", ["Package", "Version", "Methods"], rows)


def _data(name: str, manifest: dict[str, Any], results: Path) -> dict[str, Any]:
    sources = [list(pair) for pair in manifest["sources"].items()]
    sequences = [
        [
            one["name"],
            *(f"{one[size]:,}" for size in ("n", "d", "n_segments")),
            f"{one['sigma']:.4g}",
            one["checksum"],
        ]
        for one in manifest["sequences"]
    ]
    panels = [
        Panel("", ["Source file", "SHA-256"], sources),
        Panel("", ["Sequence", "n", "d", "k", "Median σ", "Checksum"], sequences),
    ]
    return {
        "name": name,
        "absent": manifest["status"] != "ok" and manifest["reason"],
        "options": settings_text(manifest["options"], results),
        "panels": [panel for panel in panels if panel.rows],
    }
