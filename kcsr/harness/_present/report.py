"""One self-contained page: the tables, the figures, and how each number was made."""

import base64
from collections import defaultdict
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from kcsr.harness._present.tables.build import build_tables
from kcsr.harness._present.tables.paths import settings_text
from kcsr.harness._present.tables.results import PROTOCOLS, Results
from kcsr.harness._present.tables.table import NOTHING, Panel, grouped
from kcsr.harness._present.tables.wording import oracle_mark
from kcsr.harness._store.files import read_json, write_text

TEMPLATE = Path(__file__).with_name("report.html.jinja")
LEADING_TABLES = ["table2", "table3", "table2_further", "status"]

Runs = dict[tuple[str, str], list[dict[str, Any]]]  # finished runs by data set and method


def write_report(results: Path, figures: Path) -> None:
    stored = Results(results)
    tables = {table.name: table for table in build_tables(stored)}
    runs = {
        (dataset, method): [run for run in stored.runs(dataset, method) if run["status"] == "ok"]
        for dataset in stored.datasets
        for method in stored.methods
    }
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        tables=[tables[name] for name in dict.fromkeys([*LEADING_TABLES, *tables])],
        nothing=NOTHING,
        figures=[_embedded(one, figures) for one in read_json(figures / "index.json")["figures"]],
        protocols=[PROTOCOLS[name] for name in stored.protocols],
        outcomes=stored.scores["status"].value_counts().to_dict(),
        seeds=sorted(stored.scores["seed"].dropna().unique()),
        budget=stored.budget,
        methods=_methods(stored),
        parameters=_parameters(stored, runs),
        versions=_versions(runs),
        data=_data(stored),
    )
    write_text(results / "report.html", page)


def _embedded(entry: dict[str, Any], figures: Path) -> dict[str, Any]:
    if entry["skipped"]:
        return entry
    png = (figures / f"{entry['name']}.png").read_bytes()
    return entry | {"png": base64.b64encode(png).decode()}


def _methods(results: Results) -> Panel:
    fields = ("name", "group", "note", "description")
    rows = [[method[field] or "" for field in fields] for method in results.methods.values()]
    return Panel("", ["Method", "Group", "Note", "Description"], rows)


def _parameters(results: Results, runs: Runs) -> list[Panel]:
    panels = []
    for dataset in results.datasets:
        rows = []
        for method in results.methods:
            alike = defaultdict(list)
            for run in runs[dataset, method]:
                alike[run["protocol"], run["task"]].append(run)
            rows += grouped(method, [[*key, _shared(results, same)] for key, same in alike.items()])
        if rows:
            panels.append(Panel(dataset, ["Method", "Protocol", "Task", "Parameters"], rows))
    return panels


def _shared(results: Results, runs: list[dict[str, Any]]) -> str:
    """The parameters of a cell's runs, with a range for one that varies, as the median σ does."""
    texts = []
    for name, first in runs[0]["parameters"].items():
        values = [run["parameters"].get(name) for run in runs]
        text = settings_text({name: first}, results.folder)
        if any(value != first for value in values):
            numeric = all(isinstance(value, int | float) for value in values)
            text = (
                f"{name} = {min(values):.4g} to {max(values):.4g}" if numeric else f"{name} varies"
            )
        texts.append(text)
    return f"{', '.join(texts) or 'none'} {oracle_mark(*runs)}".strip()


def _versions(runs: Runs) -> Panel:
    seen = defaultdict(set)
    for same in runs.values():
        for run in same:
            for package, version in run["versions"].items():
                seen[package].add(version)
    rows = [[package, ", ".join(sorted(seen[package]))] for package in sorted(seen)]
    return Panel("", ["Package", "Version"], rows)


def _data(results: Results) -> list[dict[str, Any]]:
    described = []
    for name, manifest in results.datasets.items():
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
        described.append(
            {
                "name": name,
                "absent": manifest["status"] != "ok" and manifest["reason"],
                "options": settings_text(manifest["options"], results.folder),
                "panels": [panel for panel in panels if panel.rows],
            }
        )
    return described
