"""Writing the tables' files and the report. A template escapes all that it gets."""

import base64
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from kcsr.harness._present.stored import Record, Stored, oracle_mark, without_folders
from kcsr.harness._present.tables import latex, markdown
from kcsr.harness._present.tables.table import Best, Panel, Table
from kcsr.harness._store.files import read_json, write_text
from kcsr.harness._store.records import Manifest, Run, Values
from kcsr.harness._store.scores_file import write_csv

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.tests["best"] = lambda text: isinstance(text, Best)


def save_tables(tables: list[Table], folder: Path) -> None:
    for table in tables:
        write_csv(folder / f"{table.name}.csv", table.data)
        write_text(folder / f"{table.name}.md", markdown.to_markdown(table))
        write_text(folder / f"{table.name}.tex", latex.to_latex(table))
    write_text(folder / "tables.tex", latex.document(one.name for one in tables if one.panels))


def render(template: str, **values: object) -> Markup:
    return Markup(_TEMPLATES.get_template(f"{template}.jinja").render(values))


def write_page(stored: Stored, template: str, kinds: list[str], **values: object) -> None:
    """`kinds` are the fields that tell a method's kinds of run apart."""
    fields = ["name", "group", "note", "description"]
    methods = ([str(one.get(field) or "") for field in fields] for one in stored.methods.values())
    values |= {
        "methods": Panel("", ["Method", "Group", "Note", "Description"], methods),
        "parameters": [_parameters(stored, dataset, kinds) for dataset in stored.datasets],
        "versions": _versions(stored.finished_runs),
        "data": {name: _data(one, stored.folder) for name, one in stored.datasets.items()},
    }
    write_text(stored.root / "report.html", render(template, stored=stored, **values))


def read_figures(folder: Path) -> tuple[dict[str, Record], list[str]]:
    """The drawn figures by name, each with its picture to embed, and why others are not."""
    entries = read_json(folder / "index.json")["figures"]
    drawn = {entry["name"]: entry for entry in entries if not entry["skipped"]}
    for name, entry in drawn.items():
        entry["png"] = base64.b64encode((folder / f"{name}.png").read_bytes()).decode()
    return drawn, [f"{one['title']} ({one['skipped']})." for one in entries if one["skipped"]]


def settings_text(settings: list[Values], results: Path) -> str:
    """Those of several runs, with a range for one that varies, as the median σ does."""
    texts = []
    for name, first in settings[0].items():
        values: list[Any] = [one.get(name) for one in settings]
        if not any(value != first for value in values[1:]):
            texts.append(f"{name} = {f'{first:.4g}' if isinstance(first, float) else repr(first)}")
        elif all(isinstance(value, int | float) for value in values):
            texts.append(f"{name} = {min(values):.4g} to {max(values):.4g}")
        else:
            texts.append(f"{name} varies")
    return without_folders(", ".join(texts), results)


def _parameters(stored: Stored, dataset: str, kinds: list[str]) -> Panel:
    alike, rows = defaultdict(list), []
    for run in stored.finished_runs:
        if run["dataset"] == dataset:
            alike[run["method"], *(str(run.get(field)) for field in kinds)].append(run)
    for key, runs in alike.items():
        text = settings_text([run["parameters"] for run in runs], stored.folder) or "none"
        rows.append([*key, f"{text} {oracle_mark(*runs)}".strip()])
    return Panel(dataset, ["Method", *map(str.capitalize, kinds), "Parameters"], rows)


def _versions(runs: list[Run]) -> Panel:
    """A method with an environment of its own may have other versions than the rest."""
    uses = sorted(
        {(*release, run["method"]) for run in runs for release in run["versions"].items()}
    )
    users = {key: [use[2] for use in own] for key, own in groupby(uses, lambda use: use[:2])}
    everyone = sorted({method for *_, method in uses})
    rows = ([*key, "all" if own == everyone else ", ".join(own)] for key, own in users.items())
    return Panel("", ["Package", "Version", "Methods"], rows)


def _data(manifest: Manifest, results: Path) -> tuple[str, list[Panel]]:
    """A data set's options, sources and sequences."""
    rows = []
    for one in manifest["sequences"]:
        sizes = (f"{size:,}" for size in (one["n"], one["d"], one["n_segments"]))
        rows.append([one["name"], *sizes, f"{one['sigma']:.4g}", one["checksum"]])
    return settings_text([manifest["options"]], results), [
        Panel("", ["Source file", "SHA-256"], manifest["sources"].items()),
        Panel("", ["Sequence", "n", "d", "k", "Median σ", "Checksum"], rows),
    ]
