"""Markdown that also reads well unrendered, in a terminal."""

import re
import textwrap

from kcsr.harness._present.tables.table import NOTHING, Panel, Table

WIDTH = 88
# Only what would otherwise be markup: an underscore inside a word, or "a < b", is left readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$]|<(?=[A-Za-z/!?])|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")
_BLOCK_START = re.compile(r"^( *\d*)((?<!\d)[-+=#>]|(?<=\d)[.)](?= |$))")


def to_markdown(table: Table) -> str:
    blocks = [f"## {escape(table.title)}", "\n".join(_wrap(table.caption))]
    for panel in table.narrow_panels or table.panels:
        if panel.heading:
            blocks.append(f"### {escape(panel.heading)}")
        blocks.append(grid(panel))
    if not table.panels:
        blocks.append(NOTHING)
    if table.notes:
        blocks.append("\n".join("- " + "\n  ".join(_wrap(note)) for note in table.notes))
    return "\n\n".join(blocks) + "\n"


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _wrap(text: str) -> list[str]:
    lines = textwrap.wrap(escape(text), WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return [_BLOCK_START.sub(r"\1\\\2", line) for line in lines]


def grid(panel: Panel) -> str:
    header, *rows = ([escape(text) for text in row] for row in [panel.header, *panel.rows])
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * width for width in widths]
    return "\n".join(
        "| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in [header, rule, *rows]
    )
