"""LaTeX that needs only the booktabs and graphicx packages, and fits the page."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from kcsr.harness._present.tables.table import NOTHING, Best, Panel, Table, Withheld

# A larger panel is cut into several, since one tabular can neither wrap nor span pages.
MOST_COLUMNS = 10
MOST_ROWS = 32
# Nor can a float span pages. These sizes are those of the article class, whose page is small.
MOST_LINES = 46
LINE_LENGTH = 75
LONGEST_WORD = 40  # a longer one, as error messages have, may break across lines
MARKS = ("* ", "† ", "‡ ", "§ ")  # with which the notes on them start

_SYMBOLS = {
    **{char: rf"\{char}" for char in "&%#_{}"},
    "$": r"{\char36}",  # \$ falls back to a bitmap font on a small TeX installation
    # Braces stop ligatures, and stop a row's first character from joining the command before it.
    **{char: f"{{{char}}}" for char in "[]*`"},
    "-": "-{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "±": r"$\pm$",
    "†": r"$^\dagger$",
    "‡": r"$^\ddagger$",
    "§": r"$^\mathsection$",
    "²": "$^2$",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "×": r"$\times$",
    "√": r"$\surd$",
    "α": r"$\alpha$",
    "λ": r"$\lambda$",
    "σ": r"$\sigma$",
    "…": r"\ldots{}",
    "–": "--{}",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))

Block = tuple[list[str], int]  # source lines, and the height of what they print, in lines


def to_latex(table: Table) -> str:
    """A float with the caption and the label `tab:<name>`, continued in others if it is long."""
    # LaTeX numbers the floats itself.
    title = escape(re.sub(r"^Table (?=\d)", "The paper's Table ", table.title))
    caption = rf"\caption[{{{title}}}]{{{title}. {escape(table.caption)}}}"
    blocks = [_tabular(piece) for panel in table.panels for piece in _pieces(panel)]
    for note in table.notes if table.panels else [NOTHING, *table.notes]:
        blocks.append(([rf"{{\footnotesize\raggedright {escape(note)}\par}}"], _height(note)))

    floats = [[caption, rf"\label{{tab:{table.name}}}"]]
    used = _height(table.title + table.caption) + 1
    for lines, height in blocks:
        if used + height > MOST_LINES:
            floats.append([rf"\addtocounter{{table}}{{-1}}\caption[]{{{title}, continued.}}"])
            used = 2
        floats[-1] += lines
        used += height
    source = [r"% Needs \usepackage{booktabs,graphicx}."]
    for lines in floats:
        source += [r"\begin{table}[!htbp]\centering\small", *lines, r"\end{table}"]
    return "\n".join([*source, ""])


def to_bare(table: Table) -> str:
    """One tabular for a manuscript, its panels below each other. Comments explain the marks."""
    panels = table.panels[: table.n_bare] or [Panel("", [NOTHING], [])]
    # A column of times is of no use in print if some of them are withheld.
    dropped = {
        header
        for panel in panels
        for row in panel.rows
        for header, text in zip(panel.header, row, strict=True)
        if isinstance(text, Withheld)
    }
    panels = [_without(panel, dropped) for panel in panels]
    kinds = zip_longest(*(panel.numeric_columns for panel in panels))
    columns = "".join("r" if any(numeric) else "l" for numeric in kinds)
    lines = [f"% {escape(note)}" for note in table.notes if note.startswith(MARKS)]
    lines.append(rf"\begin{{tabular}}{{{columns}}}")
    for panel in panels:
        lines.append(r"\toprule" if panel is panels[0] else r"\midrule")
        if panel.heading and panels[1:]:
            heading = rf"\textbf{{{escape(panel.heading)}}}"
            lines.append(_line([rf"\multicolumn{{{len(columns)}}}{{l}}{{{heading}}}"]))
        lines += _body(panel)
    return "\n".join(
        [r"% Needs \usepackage{booktabs}.", *lines, r"\bottomrule", "\\end{tabular}%\n"]
    )


def document(names: Iterable[str]) -> str:
    inputs = "\\clearpage\n".join(f"\\input{{{name}.tex}}\n" for name in names)
    return (
        "\\documentclass{article}\n"
        "\\usepackage[a4paper,margin=18mm]{geometry}\n"
        "\\usepackage{booktabs,graphicx}\n"
        f"\\begin{{document}}\n{inputs or NOTHING}\\end{{document}}\n"
    )


def escape(text: str) -> str:
    return " ".join(map(_word, unicodedata.normalize("NFC", text).split()))


def _word(word: str) -> str:
    parts = (word[start : start + LONGEST_WORD] for start in range(0, len(word), LONGEST_WORD))
    return r"\allowbreak{}".join("".join(map(_character, part)) for part in parts)


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii() and char.isprintable():
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(char):04X})"  # pdfLaTeX stops at a character that it has no glyph for


def _pieces(panel: Panel) -> Iterator[Panel]:
    labels, n_values = panel.n_labels, len(panel.header) - panel.n_labels
    width, height = _even_share(n_values, MOST_COLUMNS), _even_share(len(panel.rows), MOST_ROWS)
    for left in range(labels, len(panel.header), width):
        header, *rows = (
            row[:labels] + row[left : left + width] for row in [panel.header, *panel.rows]
        )
        for top in range(0, len(rows), height):
            yield Panel(panel.heading, header, rows[top : top + height], labels)


def _even_share(total: int, most: int) -> int:
    return math.ceil(total / math.ceil(total / most)) if total else 1


def _without(panel: Panel, headers: set[str]) -> Panel:
    kept = [at for at, header in enumerate(panel.header) if header not in headers]
    header, *rows = ([row[at] for at in kept] for row in [panel.header, *panel.rows])
    return Panel(panel.heading, header, rows, panel.n_labels)


def _body(panel: Panel) -> list[str]:
    has_groups = any(not row[0] for row in panel.rows)
    body = [_line(map(escape, panel.header)), r"\midrule"]
    for index, (row, paddings) in enumerate(zip(panel.rows, panel.paddings(), strict=True)):
        if has_groups and index and row[0]:
            body.append(r"\addlinespace[2pt]")
        body.append(_line(map(_cell, row, paddings)))
    return body


def _tabular(panel: Panel) -> Block:
    columns = "".join("r" if numeric else "l" for numeric in panel.numeric_columns)
    heading = rf"\textbf{{{escape(panel.heading)}}}\par\smallskip" if panel.heading else ""
    lines = [
        r"\medskip " + heading,
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        *_body(panel),
        r"\bottomrule",
        r"\end{tabular}}\par\smallskip",
    ]
    return lines, len(panel.rows) + 4


def _height(text: str) -> int:
    return math.ceil(len(text) / LINE_LENGTH)


def _cell(text: str, padding: str) -> str:
    source = escape(text)
    if isinstance(text, Best):  # unlike those of \textbf, these digits keep their width
        source = rf"{{\fontseries{{b}}\selectfont {source}}}"
    return source + (rf"\phantom{{{escape(padding)}}}" if padding else "")


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
