"""Markdown that also reads well unrendered, in a terminal."""

import re
import textwrap

from kcsr.harness._present.tables.table import NOTHING, Best, Panel, Table

WIDTH = 88
# Only what would otherwise be markup: an underscore inside a word, or "a < b", is left readable.
_MARKUP = re.compile(r"[\\`*\[\]|~$]|<(?=[A-Za-z/!?])|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")
_BLOCK_START = re.compile(r"^( *\d*)((?<!\d)[-+=#>]|(?<=\d)[.)](?= |$))")


def to_markdown(table: Table) -> str:
    body = grid(table.narrow) if table.narrow else grids(table.panels) or NOTHING
    return joined(f"## {escape(table.title)}", paragraph(table.caption), body, bullets(table.notes))


def joined(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def grids(panels: list[Panel]) -> str:
    """Each under its heading, if it has one."""
    return "\n\n".join(
        f"### {escape(one.heading)}\n\n" * bool(one.heading) + grid(one) for one in panels
    )


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _wrap(text: str) -> list[str]:
    lines = textwrap.wrap(escape(text), WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return [_BLOCK_START.sub(r"\1\\\2", line) for line in lines]


def grid(panel: Panel) -> str:
    header, *rows = (
        [f"**{escape(text)}**" if isinstance(text, Best) else escape(text) for text in row]
        for row in [panel.header, *panel.rows]
    )
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    layout = list(zip(widths, panel.numeric_columns, strict=True))
    line = " | ".join(f"{{:{'>' if numeric else '<'}{width}}}" for width, numeric in layout)
    rule = ["-" * (width - 1) + (":" if numeric else "-") for width, numeric in layout]
    return "\n".join(f"| {line.format(*row)} |" for row in [header, rule, *rows])


def paragraph(text: str) -> str:
    return "\n".join(_wrap(text))


def bullets(sentences: list[str]) -> str:
    return "\n".join("- " + "\n  ".join(_wrap(sentence)) for sentence in sentences)
