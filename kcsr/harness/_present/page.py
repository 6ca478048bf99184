"""Filling the templates. Whatever goes into one is escaped."""

import base64
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from kcsr.harness._present.provenance import provenance
from kcsr.harness._present.stored import Record, Stored
from kcsr.harness._present.tables.table import Best
from kcsr.harness._store.files import read_json, write_text

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.tests["best"] = lambda text: isinstance(text, Best)


def render(template: str, **values: object) -> Markup:
    return Markup(_TEMPLATES.get_template(f"{template}.jinja").render(values))


def write_page(stored: Stored, template: str, settings: list[str], **values: object) -> None:
    write_text(
        stored.root / "report.html", render(template, **values, **provenance(stored, settings))
    )


def read_figures(folder: Path) -> tuple[dict[str, Record], list[Record]]:
    """The drawn figures by name, each with its picture to embed, and the skipped ones."""
    entries = read_json(folder / "index.json")["figures"]
    drawn = {entry["name"]: entry for entry in entries if not entry["skipped"]}
    for name, entry in drawn.items():
        entry["png"] = base64.b64encode((folder / f"{name}.png").read_bytes()).decode()
    return drawn, [entry for entry in entries if entry["skipped"]]
